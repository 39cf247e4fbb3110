"""The options that settle how a file of ballots is read, for every command that takes one.

A command declares each of them, with the default None, and hands them to `load_ballots`.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

import typer

from feint.cli.output import complain
from feint.sim.errors import InputError

if TYPE_CHECKING:
    from feint.ballots import Ballots

Columns: TypeAlias = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="NAME",
        help="Tables: a column that holds votes, by heading or position. Repeat it for several.",
    ),
]
Cells: TypeAlias = Annotated[
    str | None,
    typer.Option(
        "--cells",
        metavar="KIND",
        help="Tables: cells hold names, ranks (lowest wins), scores (highest wins), "
        "lists (of names, best first) or ticks (names in no order).",
    ),
]
Weight: TypeAlias = Annotated[
    str | None,
    typer.Option(
        "--weight",
        metavar="NAME|none",
        help="Tables: the column that says how many voters a row stands for.",
    ),
]
HeaderLine: TypeAlias = Annotated[
    int | None,
    typer.Option(
        "--header-line", metavar="N", help="Tables: the line of the headings; 0 for none."
    ),
]
EmptyRows: TypeAlias = Annotated[
    str | None,
    typer.Option(
        "--empty-rows", metavar="skip|abstain", help="Tables: whether an empty row is a voter."
    ),
]
Candidates: TypeAlias = Annotated[
    list[str] | None,
    typer.Option(
        "--candidates",
        metavar="A,B,...",
        help="The candidates; any other name is an error. Or repeat it, once for each.",
    ),
]
Contest: TypeAlias = Annotated[
    str | None,
    typer.Option("--contest", metavar="NAME", help="Tables: one of several contests or sheets."),
]
Overvote: TypeAlias = Annotated[
    list[str] | None,
    typer.Option("--overvote", metavar="WORD", help="Tables: the file's word for an overvote."),
]
Undervote: TypeAlias = Annotated[
    list[str] | None,
    typer.Option("--undervote", metavar="WORD", help="Tables: its word for a skipped rank."),
]


def load_ballots(path: Path | None, **options: Any) -> "Ballots | None":
    """Read the file if there is one, and tell the user on standard error what was assumed."""
    given = {name: option for name, option in options.items() if option is not None}
    if path is None:
        if given:
            raise InputError("--candidates and the options for CSV need --ballots FILE")
        return None
    from feint.ballots import read_ballots

    ballots = read_ballots(path, **given)
    for note in ballots.notes:
        complain(f"note: {note}")
    return ballots
