"""The rows of tidy cells in CSV text, whose separator is found on the way, or in a sheet."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from feint.ballots.lexical import tidy, visible
from feint.ballots.model import BallotError

MAX_COLUMNS = 2_000
MAX_CELLS = 50_000_000
MAX_ROWS = 1 << 20
"""In a sheet, as in Excel."""

SINGLE_COLUMN = "\x00"
"""A separator that no text holds."""

_SEPARATORS = "\t;,|"
_HINT = re.compile(r'"?sep=([\t;,|])"?[\t;,|]*(?=\n)', re.IGNORECASE)
_SPACING = ("", "```", "```csv")
_SAMPLE = 200


class Row(NamedTuple):
    """A record, and the line on which it starts. An empty line has no cells."""

    line: int
    cells: tuple[str, ...]

    def cell(self, column: int) -> str:
        """The cell in a column; a short row is empty from its end on."""
        return self.cells[column] if column < len(self.cells) else ""


class Sheet:
    """Cells that a spreadsheet has kept apart, so no separator can have slipped."""

    separator = SINGLE_COLUMN

    def __init__(self, records: Iterable[tuple[int, list[str]]]) -> None:
        rows = _tidied((line, cells if any(cells) else []) for line, cells in records)
        width = max((len(row.cells) for row in rows), default=0)
        self._rows = [Row(line, cells + ("",) * (width - len(cells))) for line, cells in rows]

    def text(self, line: int) -> str:
        return ""

    def ends_on(self, line: int) -> bool:
        return False

    def rows(self, separator: str) -> list[Row]:
        return self._rows


class Text:
    """The text of a table, and the separator that fits it best."""

    def __init__(self, text: str) -> None:
        hint = _HINT.match(text)
        self._lines = visible(text[hint.end() :] if hint else text).split("\n")
        self.separator = hint[1] if hint else max(_SEPARATORS, key=self._fit)

    def text(self, line: int) -> str:
        """A line as it is written."""
        return self._lines[line - 1]

    def ends_on(self, line: int) -> bool:
        """Whether the text stops on this line, with no line break after it."""
        return line == len(self._lines)

    def rows(self, separator: str) -> list[Row]:
        """Every row, the empty ones included."""
        return _tidied(
            (line, [] if len(cells) == 1 and self.text(line).strip() in _SPACING else cells)
            for line, cells in self._records(separator, strict=True)
        )

    def _records(self, separator: str, *, strict: bool) -> Iterator[tuple[int, list[str]]]:
        padding = re.compile(f'" +(?={re.escape(separator)}|$)')
        lines = (padding.sub('"', line) + "\n" for line in self._lines)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
        line = 1
        try:
            for cells in reader:
                yield line, cells
                line = reader.line_num + 1
        except csv.Error as error:
            raise BallotError(
                f"this is not well-formed CSV ({error})",
                "close every quote, and double the quotes inside a quoted cell",
                line,
            ) from None

    def _fit(self, separator: str) -> tuple[float, float]:
        """The share of the first rows that the separator splits, and that it splits alike."""
        widths: Counter[int] = Counter()
        with suppress(BallotError):
            for _, cells in islice(self._records(separator, strict=False), _SAMPLE):
                if any(cells):
                    widths[len(cells)] += 1
        rows = widths.total() or 1
        del widths[1]
        return widths.total() / rows, max(widths.values(), default=0) / rows


Source = Text | Sheet


def _tidied(records: Iterable[tuple[int, list[str]]]) -> list[Row]:
    rows: list[Row] = []
    width = 0
    clean = lru_cache(maxsize=4096)(_clean)
    for line, cells in records:
        # A spreadsheet may pad rows with thousands of empty cells.
        if any(cells[MAX_COLUMNS:]):
            raise BallotError(
                f"the row has more than the limit of {MAX_COLUMNS:,} columns",
                "delete the columns that hold no votes",
                line,
            )
        rows.append(Row(line, tuple(map(clean, cells[:MAX_COLUMNS]))))
        width = max(width, len(rows[-1].cells))
        if width * len(rows) > MAX_CELLS:
            raise BallotError(
                f"the table has more than the limit of {MAX_CELLS:,} cells",
                "delete the columns that hold no votes",
                line,
            )
    return rows


def _clean(cell: str) -> str:
    """A cell with tidy lines, without the `="..."` that keeps a spreadsheet from changing it."""
    cell = "\n".join(filter(None, map(tidy, cell.splitlines())))
    return cell[2:-1].strip() if cell.startswith('="') and cell.endswith('"') else cell
