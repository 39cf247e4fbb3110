"""The table of targets: whole commands and the shuffle on each group, and static equivalence."""

import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import belenios
import equivalence
import meter
from meter import Cost, command_cost, cost_of, unit_seconds
from primitives import shuffle_costs

import feint
from feint.cli.output import say, say_table
from feint.crypto import pedersen

CIVITAS_VOTERS = 100
EQUIVALENCE_BALLOTS = 400
CIVITAS_TARGETS = {"p256": 140_000, "secp256k1": 110_000}
LEE_TARGETS = {"p256": 100, "secp256k1": 55}
SHUFFLE_TARGETS = {"p256": (8, 3.5)}
SPEED_UP_TARGET, KILOBYTES_TARGET, EQUIVALENCE_TARGET = 1.7, 4, 4700

Row = tuple[str, ...]


def votes_of(voters: int) -> dict[str, int]:
    """So many voters, divided among three candidates."""
    return {name: len(range(at, voters, 3)) for at, name in enumerate(("Ada", "Bo", "Cy"))}


def run_cost(protocol: str, voters: int, **options: Any) -> Cost:
    """A whole run in this process, with its record written, and its tally checked."""
    votes = votes_of(voters)
    pedersen.generator.cache_clear()
    with tempfile.TemporaryDirectory() as folder:
        options |= {"out": Path(folder, "record"), "group": "p256", "workers": 1}
        return cost_of(lambda: feint.run(protocol, votes, **options).tally == votes)


def report(
    groups: Sequence[str], rows: int, voters: int, many: int, peer_rows: int, repeats: int
) -> None:
    """Print a table for each group. A cost is the median of so many measurements."""
    headers = ("Work", "Time", "Figure", "In the group library", "Best peer", "Target", "")
    say(f"M = {unit_seconds() * 1e6:.0f} µs")
    with tempfile.TemporaryDirectory() as folder:
        for group in groups:
            say("")
            say(group)
            costs = _costs(group, folder, rows, voters, repeats)
            say_table(headers, [*costs, *_growth(group, folder, voters, many)])
        path = Path(folder, "frames.toml")
        path.write_text(equivalence.frame_file(EQUIVALENCE_BALLOTS), encoding="utf-8")
        seconds, in_m = sorted(equivalence.cost(path) for _ in range(5))[2]
    work = f"feint equiv, {EQUIVALENCE_BALLOTS} signed ballots"
    cost = Cost(seconds, unit=seconds / in_m)
    say("")
    say_table(headers, [_row(work, [cost], 1, 95_000, EQUIVALENCE_TARGET)])
    for line in _belenios(peer_rows):
        say(line)


def _election(
    protocol: str, voters: int, group: str, folder: str, *options: object
) -> list[object]:
    """The arguments of a run that writes its record into a new folder."""
    home = Path(tempfile.mkdtemp(dir=folder))
    lines = [f"{name},{count}\n" for name, count in votes_of(voters).items()]
    (home / "votes.csv").write_text("".join(["vote,count\n", *lines]), encoding="utf-8")
    files = ["--ballots", home / "votes.csv", "--out", home / "record"]
    return ["run", protocol, *files, "--group", group, *options]


def _costs(group: str, folder: str, rows: int, voters: int, repeats: int) -> Iterator[Row]:
    def runs(protocol: str, count: int, *options: object) -> list[Cost]:
        options = (*options, "--workers", 1)
        elections = [_election(protocol, count, group, folder, *options) for _ in range(repeats)]
        return [command_cost(arguments, folder) for arguments in elections]

    command_cost(_election("lee", 1, group, folder), folder)  # This compiles the modules.
    count = CIVITAS_VOTERS
    civitas = runs("civitas", count, "--tellers", 1, "--block-size", count)
    work = f"Civitas: {count} voters, one block, one teller"
    yield _row(work, civitas, 1, 2e6, CIVITAS_TARGETS.get(group))
    work = f"Lee, a voter, at {voters:,}, three tellers and mixers"
    yield _row(work, runs("lee", voters, "--tellers", 3), voters, None, LEE_TARGETS.get(group))
    proving, verifying = zip(*[shuffle_costs(rows, group) for _ in range(repeats)], strict=True)
    targets = SHUFFLE_TARGETS.get(group, (None, None))
    yield _row(f"shuffle and prove, per ciphertext, at {rows:,}", proving, rows, 14, targets[0])
    yield _row("verify that shuffle, per ciphertext", verifying, rows, 4, targets[1])


def _growth(group: str, folder: str, voters: int, many: int) -> Iterator[Row]:
    """What a second worker and a further voter do to Lee."""
    few, one, two = (
        meter.feint(_election("lee", count, group, folder, "--workers", workers))
        for count, workers in ((voters, 1), (many, 1), (many, 2))
    )
    ratio, kilobytes = one.wall / two.wall, (one.megabytes - few.megabytes) * 1e3 / (many - voters)
    work, times = f"Lee at {many:,}, two workers against one", f"{two.wall:.0f} s, {one.wall:.0f} s"
    met = _verdict(ratio >= SPEED_UP_TARGET)
    yield work, times, f"{ratio:.2f}×", "", "none", f"{SPEED_UP_TARGET}×", met
    figure, met = f"{kilobytes:.1f} kB", _verdict(kilobytes <= KILOBYTES_TARGET)
    yield "Lee, memory for a further voter", "", figure, "", "none", f"{KILOBYTES_TARGET} kB", met


def _row(
    work: str, costs: Sequence[Cost], items: int, peer: float | None, target: float | None
) -> Row:
    cost = sorted(costs, key=lambda cost: cost.in_m)[len(costs) // 2]
    seconds, in_m = cost.seconds / items, cost.in_m / items
    time = f"{seconds:.2f} s" if seconds > 0.1 else f"{seconds * 1e3:.2f} ms"
    share = f"{cost.inside / cost.seconds:.0%}" if cost.inside else ""
    goal = (_m(target), _verdict(in_m <= target)) if target else ("none", "")
    return work, time, _m(in_m), share, _m(peer) if peer else "none", *goal


def _verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def _m(amount: float) -> str:
    return f"{amount:,.0f} M" if amount >= 100 else f"{amount:.3g} M"


def _belenios(rows: int) -> Iterator[str]:
    if not belenios.is_installed():
        yield f"{belenios.TOOL} is not installed, so it was not measured."
        return
    before = unit_seconds()
    try:
        figures = belenios.shuffle_seconds(rows)
    except subprocess.CalledProcessError as error:
        yield f"{belenios.TOOL} was not measured, as it lacks version 2.0's commands: {error}"
        return
    unit = (before + unit_seconds()) / 2
    yield f"{belenios.TOOL}, in a 2048-bit group, per ciphertext at {rows:,} rows:"
    for work, seconds in zip(("shuffle and prove", "verify"), figures, strict=True):
        yield f"  {work}: {seconds * 1e3:.0f} ms, {_m(seconds / unit)}"
