"""`feint run`."""

import secrets
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from feint.cli.ballot_options import (
    Candidates,
    Cells,
    Columns,
    Contest,
    EmptyRows,
    HeaderLine,
    Overvote,
    Undervote,
    Weight,
    load_ballots,
)
from feint.cli.options import (
    Group,
    Noise,
    Out,
    Scheduler,
    Seed,
    Workers,
    noise_range,
    note_slower_group,
)
from feint.cli.output import Exit, JsonFlag, complain, say, say_json, say_table
from feint.cli.progress import progress_bar
from feint.cli.tallies import say_tally, shared_keys, warn
from feint.sim.errors import InputError

if TYPE_CHECKING:
    from feint.election.results import RunResult

_PROTOCOLS = "civitas, lee, lee-extended, okamoto-a, okamoto-b, a file of claims, or a scenario."


def command(
    protocol: Annotated[
        str, typer.Argument(metavar="PROTOCOL|FILE.py|SCENARIO.toml", help=_PROTOCOLS)
    ],
    ballots: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The voters: PrefLib, BLT, ABIF, CSV or .xlsx."),
    ] = None,
    out: Out = None,
    seed: Seed = None,
    group: Group = None,
    tellers: Annotated[
        int | None,
        typer.Option(metavar="N", help="Authorities of each kind. Default: 3, or a file's own."),
    ] = None,
    threshold: Annotated[
        int | None,
        typer.Option(metavar="T", help="Tellers (lee) or PRC shares (okamoto-b) that suffice."),
    ] = None,
    block_size: Annotated[
        int | None, typer.Option(metavar="N", help="Civitas: most voters in a block. Default: 25.")
    ] = None,
    duplicates: Annotated[
        str | None,
        typer.Option(metavar="first|last|none", help="Which of a voter's ballots is kept."),
    ] = None,
    noise: Noise = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Finish the interrupted run in --out.")
    ] = False,
    trace: Annotated[
        bool, typer.Option("--trace", help="Print every message in the paper's notation.")
    ] = False,
    column: Columns = None,
    cells: Cells = None,
    weight: Weight = None,
    header_line: HeaderLine = None,
    empty_rows: EmptyRows = None,
    candidates: Candidates = None,
    contest: Contest = None,
    overvote: Overvote = None,
    undervote: Undervote = None,
    as_json: JsonFlag = False,
) -> None:
    """Run an election with real cryptography.

    Exits with 1, and names who is at fault, if the election halts.

    Example: feint run civitas --ballots examples/club.soi --out record
    """
    from feint.api.run import plan_of
    from feint.election.resume.state import can_resume
    from feint.election.runner import run_plan

    plan = plan_of(
        protocol,
        load_ballots(
            ballots,
            columns=column,
            cells=cells,
            weight=weight,
            header_line=header_line,
            empty_rows=empty_rows,
            candidates=candidates,
            contest=contest,
            overvote=overvote,
            undervote=undervote,
        ),
        seed=seed,
        group=group,
        authorities=tellers,
        threshold=threshold,
        block_size=block_size,
        duplicates=duplicates,
        noise=noise_range(noise),
    )
    note_slower_group(plan.group)
    lines: list[str] = []
    if trace:
        from feint.election.trace import trace_plan

        if resume and plan.seed is None:
            raise InputError("--trace repeats the run, so with --resume it needs the run's --seed")
        # The traced run and the recorded one are the same run only if they share a seed.
        plan = replace(plan, seed=secrets.randbits(256)) if plan.seed is None else plan
        lines = trace_plan(plan)
    try:
        with progress_bar() as bar:
            result = run_plan(plan, out, bar, workers=workers, scheduler=scheduler, resume=resume)
    except KeyboardInterrupt:
        if out and can_resume(out):
            complain(f"interrupted; the same command with --resume finishes the record in {out}")
        raise
    warn(result)
    if as_json:
        say_json(_as_json(result) | ({"trace": lines} if trace else {}))
    else:
        for line in lines:
            say(line)
        _say_result(result, out)
    raise typer.Exit(Exit.NO if result.failure else Exit.DONE)


def _as_json(result: "RunResult") -> dict[str, object]:
    return {
        **shared_keys(result),
        "ballots": result.ballots,
        "abstained": result.abstained,
        "winners": result.winners,
        "phases": [asdict(phase) for phase in result.phases],
        **({"fingerprint": result.fingerprint} if result.fingerprint else {}),
    }


def _say_result(result: "RunResult", out: Path | None) -> None:
    say(
        f"{result.protocol} on {result.group}: "
        f"{result.ballots:,} voters, of whom {result.abstained:,} abstain."
    )
    say()
    say_table(
        ("Phase", "Messages", "Simulated time"),
        [
            (p.name, p.messages, f"{p.start / 1000:.2f} s to {p.end / 1000:.2f} s")
            for p in result.phases
        ],
    )
    say()
    if result.failure:
        say(f"Halted: {result.failure}")
    else:
        say_tally(result)
        winners = result.winners
        say(f"{'Tied' if len(winners) > 1 else 'Winner'}: {', '.join(winners) or 'none'}.")
    if out:
        say(f"Record: {out}")
        say(f"Fingerprint: {result.fingerprint}")
