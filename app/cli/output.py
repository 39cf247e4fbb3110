"""How commands speak: results on standard output, everything else on standard error.

Each call prints one escaped line, so a name from a user's file can neither steer the terminal nor
pass for a line of the result.
"""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from typing import Annotated, TypeAlias

import typer

from feint.cli.streams import as_printed
from feint.files.escapes import escaped

JsonFlag: TypeAlias = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]

_PIPED_WIDTH = 160


class Exit(IntEnum):
    """The exit codes."""

    DONE = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3


def say(text: str = "") -> None:
    """Print a line of the result."""
    print(escaped(text))


def complain(text: str) -> None:
    """Print a warning, a note or an error."""
    print(escaped(text), file=sys.stderr)


def say_json(result: Mapping[str, object]) -> None:
    """Print the result as one JSON object."""
    print(json.dumps(result, indent=2))


def say_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table. Numbers go to the right, and a cell folds where the terminal is narrow."""
    from rich.console import Console

    from feint.cli.tables import table_lines

    cells = list(rows)
    numeric = [any(isinstance(row[at], int | float) for row in cells) for at in range(len(headers))]
    head, *body = ([_cell(cell) for cell in row] for row in (headers, *cells))
    console = Console(width=None if sys.stdout.isatty() else _PIPED_WIDTH)
    print("\n".join(table_lines(head, body, numeric, console)))


def _cell(value: object) -> str:
    return f"{value:,}" if isinstance(value, int) else as_printed(escaped(str(value)))
