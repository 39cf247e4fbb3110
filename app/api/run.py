"""`run`: from a user's arguments to a plan, and from the plan to a result."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike, fspath
from os.path import isfile
from pathlib import Path
from typing import Any, TypeAlias

from feint.ballots import Ballots, read_ballots
from feint.election.plan import Plan, plan_for, voting_for
from feint.election.results import RunResult
from feint.election.runner import run_plan
from feint.files.kinds import Kind, expecting, names_file
from feint.files.protocols import Named, find_protocol
from feint.protocols.catalogue import PROTOCOLS
from feint.sim.errors import InputError, unknown
from feint.sim.progress import Progress
from feint.sim.protocol import MAX_VOTERS

Electorate: TypeAlias = Ballots | Mapping[str, int] | str | PathLike[str]


def run(
    protocol: Named,
    ballots: Electorate | None = None,
    *,
    out: str | PathLike[str] | None = None,
    seed: int | None = None,
    group: str | None = None,
    tellers: int | None = None,
    threshold: int | None = None,
    block_size: int | None = None,
    duplicates: str | None = None,
    noise: tuple[int, int] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    progress: Progress | None = None,
) -> RunResult:
    """Run an election with real cryptography, and write its record to `out` if that is given.

    `protocol` is a protocol's name, a Python file of claims, a `Protocol`, a `Claim`, or a scenario
    file. The other arguments override a scenario and a claim's first setting. `ballots` is a ballot
    file, what `read_ballots` returned, or each candidate's number of votes. An election
    that halts gives a result with a `failure` and no tally.

    The work goes to `workers` processes, by default one for each core, or to the Dask cluster
    whose `scheduler` has that address. `resume` finishes an interrupted run in `out`.
    """
    plan = plan_of(
        protocol,
        ballots,
        seed=seed,
        group=group,
        authorities=tellers,
        threshold=threshold,
        block_size=block_size,
        duplicates=duplicates,
        noise=noise,
    )
    folder = None if out is None else Path(out)
    return run_plan(plan, folder, progress, workers=workers, scheduler=scheduler, resume=resume)


def plan_of(source: Named, ballots: Electorate | None, **options: Any) -> Plan:
    """The plan for a protocol or a scenario file. Options are fields of `Plan`, or None."""
    name = fspath(source) if isinstance(source, str | PathLike) else None
    given = {key: value for key, value in options.items() if value is not None}
    if name is not None and name not in PROTOCOLS and not names_file(name):
        with expecting(Kind.SCENARIO, name):
            if not (name.lower().endswith(".toml") or isfile(name)):
                raise unknown("protocol", name, PROTOCOLS)
            from feint.election.scenarios import read_scenario

            return read_scenario(Path(name), None if ballots is None else _ballots(ballots), given)
    plan = plan_for(find_protocol(source), given)
    if ballots is None:
        raise InputError("the voters are missing: give --ballots FILE, or run a scenario file")
    candidates, votes = _ballots(ballots)
    return replace(plan, candidates=candidates, conducts=[voting_for(vote) for vote in votes])


def _ballots(ballots: Electorate) -> tuple[tuple[str, ...], tuple[str | None, ...]]:
    """The candidates, and each voter's vote."""
    if not isinstance(ballots, Mapping):
        read = ballots if isinstance(ballots, Ballots) else read_ballots(ballots)
        return read.candidates, read.votes
    for name, count in ballots.items():
        if not (isinstance(name, str) and isinstance(count, int) and count >= 0):
            raise InputError(f"{name!r}: {count!r} is not a candidate's name and number of votes")
    if sum(ballots.values()) > MAX_VOTERS:
        raise InputError(f"there are more than the limit of {MAX_VOTERS:,} voters")
    return tuple(ballots), tuple(name for name, count in ballots.items() for _ in range(count))
