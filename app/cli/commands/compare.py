"""`feint compare`."""

import shlex
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from feint.cli.options import Group, Seed, Workers, note_slower_group
from feint.cli.output import Exit, JsonFlag, say, say_json, say_table
from feint.cli.progress import progress_bar
from feint.sim.errors import InputError

if TYPE_CHECKING:
    from feint.api.compare import Comparison, GapReport

_MOST_LISTED = 10
_LONGEST_RECIPE = 400
_SOURCES = {
    "roles": "made by the roles",
    "derived": "derived from the coercer's view",
    "sampled": "near misses of those",
    "tallies": "tallies",
}


def command(
    protocol: Annotated[
        str | None,
        typer.Argument(
            metavar="PROTOCOL|FILE.py",
            help="civitas, lee, lee-extended, okamoto-a, okamoto-b, or a file of claims.",
        ),
    ] = None,
    runs: Annotated[
        int | None, typer.Option(metavar="N", help="How many scenarios. Default: 50.")
    ] = None,
    gaps: Annotated[
        bool, typer.Option("--gaps", help="Carry out the breaks that terms cannot see.")
    ] = False,
    seed: Seed = None,
    group: Group = None,
    workers: Workers = None,
    as_json: JsonFlag = False,
) -> None:
    """Compare terms with real cryptography, on random scenarios.

    Exits with 1 if they disagree on a test, and with 3 if a view is outside the decided fragment.

    Example: feint compare civitas --runs 20 --seed 1
    """
    if gaps and (protocol, runs, workers) != (None, None, None):
        raise InputError("--gaps has its own scenarios: leave out PROTOCOL, --runs and --workers")
    if protocol is None and not gaps:
        raise InputError("name a protocol, as in `feint compare civitas`, or give --gaps")
    from feint.api.compare import DEFAULT_RUNS, compare, compare_gaps

    note_slower_group(group)
    if protocol is None:
        report = compare_gaps(seed=seed, group=group)
        if as_json:
            say_json(_gaps_as_json(report))
        else:
            _say_gaps(report)
        raise typer.Exit(Exit.DONE if report.demonstrated else Exit.NO)

    count = DEFAULT_RUNS if runs is None else runs
    with progress_bar() as progress:
        result = compare(
            protocol, runs=count, seed=seed, group=group, workers=workers, progress=progress
        )
    if as_json:
        outside = [{"seed": at, "reason": why} for at, why in result.outside.items()]
        say_json(asdict(result) | {"tests": result.tests, "outside": outside})
    else:
        _say_comparison(result, protocol)
    if result.disagreements:
        raise typer.Exit(Exit.NO)
    raise typer.Exit(Exit.DONE if result.agree else Exit.UNDECIDED)


def _say_comparison(result: "Comparison", given: str) -> None:
    say(
        f"{result.protocol} on {result.group}: {result.runs:,} run(s) from seed {result.seed}, "
        f"of which {result.halted:,} halted."
    )
    say()
    rows = [(_SOURCES[source], count) for source, count in result.by_source.items()]
    say_table(("Tests on both sides", "Count"), [*rows, ("all", result.tests)])
    say()
    say(f"{result.unequal:,} of the pairs of recipes were unequal on terms.")
    say(f"{result.ill_typed:,} more were ill-typed for real values, and were not compared.")
    for seed, reason in list(result.outside.items())[:_MOST_LISTED]:
        say(f"Seed {seed}: the view is outside the decided fragment: {reason}.")
    for found in result.disagreements[:_MOST_LISTED]:
        cut = "…" if len(found.recipe) > _LONGEST_RECIPE else ""
        say()
        say(f"Seed {found.seed}, at ({found.step}): {found.recipe[:_LONGEST_RECIPE]}{cut}")
        say(f"    real:  {found.real}")
        say(f"    terms: {found.symbolic}")
    if result.disagreements:
        say()
        say(
            f"{len(result.disagreements):,} disagreement(s); --json gives them all in full. "
            f"To repeat the first: feint compare {shlex.quote(given)} --runs 1 "
            f"--seed {result.disagreements[0].seed} --group {result.group}"
        )
    elif result.outside:
        say(f"Undecided: no disagreement, but {len(result.outside):,} view(s) may have more tests.")
    else:
        say("In agreement.")


def _gaps_as_json(report: "GapReport") -> dict[str, object]:
    gaps = [asdict(gap) | {"demonstrated": gap.demonstrated} for gap in report.gaps]
    return asdict(report) | {"demonstrated": report.demonstrated, "gaps": gaps}


def _say_gaps(report: "GapReport") -> None:
    for gap in report.gaps:
        say(f"{gap.name}: {gap.weakness}.")
        say(f"    Guard:     {gap.guard}.")
        parts = {"Guard off:": gap.broken, "On terms: ": gap.unseen, "Guard on: ": gap.stopped}
        for label, shown in parts.items():
            say(f"    {label} {'' if shown.holds else 'NOT AS EXPECTED: '}{shown.evidence}.")
        say()
    count = sum(gap.demonstrated for gap in report.gaps)
    say(
        f"{count} of {len(report.gaps)} breaks work on {report.group}, go unseen by terms, and are "
        f"stopped by their guard (seed {report.seed})."
    )
