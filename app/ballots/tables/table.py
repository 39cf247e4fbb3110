"""Find the table in a file: its headings, and which of the rows are ballots."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from feint.ballots.lexical import fold, shown, tidy
from feint.ballots.model import BallotError
from feint.ballots.tables import vocabulary
from feint.ballots.tables.exports import plain_table
from feint.ballots.tables.rows import SINGLE_COLUMN, Row, Source

_TITLE_ROWS = 12
_SAMPLE = 500
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum)(?: votes| ballots| responses)?(?: [0-9]+)?")
_WHICH_LINE = "give the line of the headings with --header-line N, or 0 if there are none"


@dataclass(frozen=True, eq=False)
class Column:
    """A column's heading, and how often each value that is not empty occurs in it."""

    index: int
    heading: str
    values: Counter[str]

    def __str__(self) -> str:
        return shown(self.heading) if self.heading else f"column {self.index + 1}"


@dataclass(frozen=True)
class Table:
    """The columns that have a heading or a value, and the rows under the headings."""

    columns: list[Column]
    rows: list[Row]
    empty_rows: list[Row]
    cells: str | None = None
    """What `--cells` would say, where the export is known."""

    def line_of(self, value: str) -> int:
        """The first line that has this value in a cell."""
        return next(row.line for row in self.rows if value in row.cells)


def columns_of(headings: dict[int, str], rows: list[Row]) -> list[Column]:
    """Of the columns with these indexes, those that have a heading or a value."""
    columns = (
        Column(index, tidy(heading), Counter(cell for row in rows if (cell := row.cell(index))))
        for index, heading in headings.items()
    )
    return [column for column in columns if column.heading or column.values]


def find_table(
    source: Source, header_line: int | None, named: Sequence[str], notes: list[str]
) -> Table:
    """The table in a file. `named` are headings that the user has given."""
    rows = source.rows(source.separator)
    filled = [row for row in rows if any(row.cells)]
    if not filled:
        raise BallotError("the file holds no ballots", "give a PrefLib, BLT, ABIF or CSV file")
    if header_line is None and (plain := plain_table(filled, notes)):
        first, *body = plain.rows
        _check_widths(first, body, source)
        return Table(columns_of(dict(enumerate(first.cells)), body), body, [], plain.cells)
    header = _header(filled, header_line, named)
    # Under a lone heading, commas are part of the names.
    lone = header or (filled[0] if header_line is None else None)
    if lone and len(lone.cells) == 1 and any(len(row.cells) > 1 for row in filled):
        whole_lines = source.rows(SINGLE_COLUMN) if _splits_names(filled, lone) else rows
        rows, filled = whole_lines, [row for row in whole_lines if any(row.cells)]
        header = _header(filled, header_line, named)
    if header_line is None:
        _check_header(header, filled, named)
    start = header.line if header else 0
    if filled[0].line < start:
        title = next(filter(None, filled[0].cells))
        notes.append(f"skipped what is above the headings in line {start}: {shown(title)}")
    if header is None:
        notes.append("there are no headings: the first line is a ballot")
    body = _without_extras([row for row in filled if row.line > start], header, notes)
    if header:
        _check_widths(header, body, source)
    width = max(len(row.cells) for row in filled)
    headings = {index: header.cell(index) if header else "" for index in range(width)}
    empty = [row for row in rows if row.line > start and not any(row.cells)]
    return Table(columns_of(headings, body), body, empty)


def _splits_names(rows: list[Row], heading: Row) -> bool:
    """Whether the rows have values beyond the first column, and not just trailing separators."""
    return any(any(row.cells[1:]) for row in rows if row.line > heading.line)


def _header(rows: list[Row], line: int | None, named: Sequence[str]) -> Row | None:
    """The likeliest row of headings, above the first that shares a value with a row below."""
    if line == 0:
        return None
    if line is not None:
        for row in rows:
            if row.line == line:
                return row
        raise BallotError(f"no row starts on line {line}", _WHICH_LINE)
    sample = rows[:_SAMPLE]
    used = {index for row in sample for index, cell in enumerate(row.cells) if cell}
    best, best_fit = None, (False, -1)
    for at, row in enumerate(sample[:_TITLE_ROWS]):
        strength = _strength(row, named, alone=len(used) == 1)
        repeated = strength > 1 and len(used) > 1
        below = [other for other in sample[at + 1 :] if not (repeated and other.cells == row.cells)]
        if any(
            fold(cell) == fold(other.cell(index))
            for index, cell in enumerate(row.cells)
            if cell
            for other in below
        ) and not (best is None and strength > 1):
            break
        fit = 2 * sum(map(bool, row.cells)) > len(used), strength
        if best and best_fit[0] and not _outranks(row, strength, below, alone=len(used) == 1):
            continue
        if fit > best_fit and (best is None or not _has_figures(row)):
            best, best_fit = row, fit
    return best


def _outranks(row: Row, strength: int, below: list[Row], *, alone: bool) -> bool:
    """Whether the row is so plainly headings that a full row above it must be a title."""
    if alone:
        return not any(_strength(other, (), alone=True) >= strength for other in below)
    return strength > 2 and {cell for other in below for cell in other.cells if cell}.isdisjoint(
        row.cells
    )


def _strength(row: Row, named: Sequence[str], *, alone: bool) -> int:
    """How much the row's cells sound like headings."""
    wanted = set(map(fold, named))
    total = 0
    for cell in filter(None, row.cells):
        if fold(cell) in wanted and not cell.isdigit():
            total += 100
        elif vocabulary.is_no_preference(cell):
            continue
        elif vocabulary.is_vote(cell) or cell.endswith("?"):
            total += 2
        elif vocabulary.rank_in(cell) == 1:
            total += 1 if alone else 2
        elif not alone and (vocabulary.is_bookkeeping(cell) or vocabulary.is_weight(cell)):
            total += 0 if vocabulary.words(cell) == "no" else 2
        elif vocabulary.mentions_vote(cell):
            total += 1
    return total


def _has_figures(row: Row) -> bool:
    """Whether a cell is a number or a date, as in a ballot and hardly in a heading."""
    return any(re.fullmatch("[0-9][0-9 :./T+Z-]*(?:[AP]M.*)?", cell) for cell in row.cells)


def _check_header(header: Row | None, rows: list[Row], named: Sequence[str]) -> None:
    """Refuse to go on where a ballot could be taken for headings, or headings for a ballot."""
    alone = len({index for row in rows[:_SAMPLE] for index, c in enumerate(row.cells) if c}) == 1
    if header is None:
        if not alone:
            raise BallotError("no row looks like headings", _WHICH_LINE, rows[0].line)
        return
    strength = _strength(header, named, alone=alone)
    first, *others = [row for row in rows[:_SAMPLE] if row.line > header.line] or [header]
    elsewhere = {fold(cell) for row in others for cell in row.cells if cell}
    names = {fold(cell) for cell in header.cells}
    # `Option A` sounds like a heading, but not above `Option B`.
    if alone and strength == 1 and others and _first_word(header) == _first_word(first):
        strength = 0
    if not strength and (alone or _has_figures(header) or names & elsewhere):
        raise BallotError(
            f"{shown(', '.join(filter(None, header.cells)))} may be headings or a ballot",
            _WHICH_LINE,
            header.line,
        )
    if others and elsewhere.isdisjoint(map(fold, first.cells)) and _is_second_header(first, others):
        raise BallotError("this row may be headings, and no ballot", _WHICH_LINE, first.line)


def _first_word(row: Row) -> str:
    return vocabulary.words("".join(row.cells)).partition(" ")[0]


def _is_second_header(first: Row, others: list[Row]) -> bool:
    """Whether a row with no value in common with the others also sounds or looks unlike them."""
    if _strength(first, (), alone=True) and not any(_strength(r, (), alone=True) for r in others):
        return not _has_figures(first)
    return len(others) > 1 and not _has_figures(first) and all(map(_has_figures, others))


def _is_import_row(row: Row) -> bool:
    """Qualtrics puts a row of field names under the headings."""
    return row.cell(0).startswith('{"ImportId"')


def _without_extras(rows: list[Row], header: Row | None, notes: list[str]) -> list[Row]:
    """The rows without repeated headings and a closing total."""
    kept = [
        row
        for row in rows
        if not (header and row.cells == header.cells) and not _is_import_row(row)
    ]
    if header and any(cell.isdigit() for cell in header.cells):
        kept = rows
    if len(kept) < len(rows):
        notes.append(f"skipped rows that repeat the headings: {len(rows) - len(kept):,}")
    if kept:
        label = next(filter(None, kept[-1].cells))
        if _TOTAL.fullmatch(vocabulary.words(label)) and not any(
            label in row.cells for row in kept[:-1]
        ):
            notes.append(f"skipped the total in line {kept.pop().line}")
    return kept


def _check_widths(header: Row, rows: list[Row], source: Source) -> None:
    """Refuse a row whose cells have slid to the right, or that ends with the file too soon."""
    width = max(index for index, cell in enumerate(header.cells) if cell) + 1
    spaced = source.separator + " "
    tight = spaced not in source.text(header.line)
    usual = Counter(len(row.cells) for row in rows).most_common(1)
    for row in rows:
        longer = len(row.cells) > max(len(header.cells), usual[0][0])
        if any(row.cells[width:]) or (longer and tight and _has_bare(spaced, source, row)):
            raise BallotError(
                f"the row has more cells than there are headings in line {header.line}",
                f"put quotes round a cell that holds {source.separator!r}, give every column a "
                "heading, or choose other headings with --header-line N",
                row.line,
            )
    short = [row for row in rows if len(row.cells) < width]
    if len(rows) > 2 and short == rows[-1:] and source.ends_on(short[0].line):
        raise BallotError(
            "the file ends in the middle of a row",
            "fetch it again if it was cut short, or complete the row",
            short[0].line,
        )


def _has_bare(spaced: str, source: Source, row: Row) -> bool:
    """Whether a separator outside quotes is followed by a space, as in `Smith, John`."""
    outside = source.text(row.line).split('"')[::2]
    return any(spaced in part.rstrip(spaced) for part in outside)
