"""`feint attack`."""

import shutil
import sys
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from feint.cli.options import Group, Out, Seed, note_slower_group
from feint.cli.output import Exit, JsonFlag, complain, say, say_json

if TYPE_CHECKING:
    from feint.api.attack import AttackResult

_WIDEST = 100
_MOST_LISTED = 10
_MOST_NAMED = 3


def command(
    claim: Annotated[
        str, typer.Argument(metavar="CLAIM", help="A name from `feint check --list`, or FILE.py.")
    ],
    out: Out = None,
    seed: Seed = None,
    group: Group = None,
    certificate: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Replay the runs of this certificate, with no search."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Replay a coercion attack with real cryptography.

    If the claim holds, the voter's counter-strategy is replayed instead. Exits with 1 if real
    values do not bear out the terms or the catalogue, and with 3 if the search is undecided.

    Example: feint attack lee/marked-ballot --out replay
    """
    from feint.api.attack import attack
    from feint.attacks.claims.catalogue import FORECASTS

    note_slower_group(group)
    result = attack(claim, out=out, seed=seed, group=group, certificate=certificate)
    if as_json:
        say_json(asdict(result))
    elif result.coercer_wins is None:
        _say_folded(f"{result.claim}: undecided, so there is nothing to replay: {result.evidence}.")
    else:
        _say_story(result)
    if result.coercer_wins is None:
        raise typer.Exit(Exit.UNDECIDED)
    if out is not None:
        complain(f"wrote {out}; `feint report {out}` draws both runs")
    if ".py" in claim and certificate is None:
        complain(
            "only the file's listed programs were tried; to replay generated ones, give "
            "--certificate a certificate from `feint check --out`"
        )
    # A file's claim may have a name from the catalogue, and a certificate its own programs.
    forecast = None if certificate or ".py" in claim else FORECASTS.get(result.claim)
    if forecast and forecast.expected != result.certified:
        complain(f"unexpected: the catalogue has it that {result.claim} {forecast.expected}")
        raise typer.Exit(Exit.NO)
    raise typer.Exit(Exit.DONE if result.as_certified else Exit.NO)


def _say_story(result: "AttackResult") -> None:
    outcome = "the coercer wins" if result.coercer_wins else "the coercer does not win"
    _say_folded(f"{result.claim} on {result.group}: {outcome}.")
    chapters = {
        **result.story,
        "Her other counter-strategies": list(_others(result.strategies)),
        "Where real values disagree with terms": result.disagreements[:_MOST_LISTED],
    }
    for heading, lines in chapters.items():
        if lines:
            say()
            say(heading)
        for line in lines:
            _say_folded(line, "  ")
    count = len(result.disagreements)
    differing = f"{count:,} disagreement(s)" if count else "no disagreement"
    say()
    _say_folded(f"{result.tests:,} tests on real values and on terms: {differing}.")
    if not result.as_certified:
        _say_folded(f"The replay does NOT bear out the certificate, which says {result.certified}.")
    _say_folded(result.scope)


def _others(strategies: Mapping[str, str]) -> Iterator[str]:
    """A line for each but the first. A search generates many, so those that end alike share one."""
    by_ending: dict[str, list[str]] = {}
    for name, ending in list(strategies.items())[1:]:
        by_ending.setdefault(ending, []).append(name)
    for ending, names in by_ending.items():
        more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
        yield f"{', '.join(names[:_MOST_NAMED])}{more}: {ending}"


def _say_folded(text: str, indent: str = "") -> None:
    width = min(_WIDEST, shutil.get_terminal_size().columns) if sys.stdout.isatty() else _WIDEST
    lines = textwrap.wrap(
        text, width, initial_indent=indent, subsequent_indent=2 * indent, break_on_hyphens=False
    )
    for line in lines:
        say(line)
