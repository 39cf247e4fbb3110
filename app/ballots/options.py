"""What the user says about a ballot file; see `read_ballots`."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass

from feint.ballots.lexical import fold, shown, tidy
from feint.sim.errors import InputError, unknown

_CELLS = ("names", "ranks", "scores", "lists", "ticks")
_EMPTY_ROWS = ("skip", "abstain")


@dataclass(frozen=True)
class Options:
    """All but `candidates` are for tables."""

    columns: tuple[str, ...] = ()
    cells: str | None = None
    weight: str | None = None
    header_line: int | None = None
    empty_rows: str | None = None
    contest: str | None = None
    overvote: tuple[str, ...] = ()
    undervote: tuple[str, ...] = ()
    candidates: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.cells not in (None, *_CELLS):
            raise unknown("value of --cells", str(self.cells), _CELLS)
        if self.empty_rows not in (None, *_EMPTY_ROWS):
            raise unknown("value of --empty-rows", str(self.empty_rows), _EMPTY_ROWS)
        if self.header_line is not None and self.header_line < 0:
            raise InputError("--header-line is negative; give a line number, or 0 for no headings")
        if self.contest is not None and not fold(self.contest):
            raise InputError("--contest is empty; give the name of a contest")
        seen = set()
        for name in (*self.candidates, *self.overvote, *self.undervote):
            if not fold(name) or fold(name) in seen:
                raise InputError(
                    f"{shown(name)} is empty or given twice among --candidates, --overvote and "
                    "--undervote; give each once"
                )
            seen.add(fold(name))


def several(given: str | Sequence[str]) -> tuple[str, ...]:
    """One value or many."""
    return (given,) if isinstance(given, str) else tuple(given)


def names_in(given: str | Sequence[str]) -> tuple[str, ...]:
    """A lone text lists the names, between semicolons if it has any and else between commas."""
    names = tuple(map(tidy, several(given)))
    if len(names) != 1:
        return names
    separator = ";" if ";" in names[0] else ","
    try:
        (cells,) = csv.reader(names, delimiter=separator, skipinitialspace=True, strict=True)
    except csv.Error as error:
        raise InputError(f"--candidates is no list of names ({error}); close each quote") from None
    return tuple(filter(None, map(str.strip, cells))) or ("",)
