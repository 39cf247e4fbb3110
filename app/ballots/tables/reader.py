"""Read the ballots in a table."""

import re
from collections.abc import Sequence
from dataclasses import replace

from feint.ballots.lexical import require_whole, shown
from feint.ballots.model import BallotError, Ballots, Count
from feint.ballots.options import Options
from feint.ballots.tables import contests, vocabulary
from feint.ballots.tables.columns import (
    Layout,
    candidates_layout,
    check_some_agree,
    find_column,
    find_weight,
    guess_layout,
    listed,
    named_layout,
)
from feint.ballots.tables.named import Named
from feint.ballots.tables.numbered import Numbered, check_headings, check_ignored, check_unnamed
from feint.ballots.tables.rows import Row, Source
from feint.ballots.tables.table import Column, Table, find_table

_VOTER = re.compile("e ?mail(?: address)?|user ?name|voter(?: id)?")


def read_table(source: Source, options: Options) -> Ballots:
    """Read a table in any of the three layouts."""
    count = Count()
    notes = count.notes
    table = find_table(source, options.header_line, options.columns, notes)
    if options.contest is not None:
        table = contests.only(table, options.contest)
    options = replace(options, cells=options.cells or table.cells)
    chosen = list(dict.fromkeys(find_column(table, name) for name in options.columns))
    headed = None if chosen else candidates_layout(table, options.candidates)
    weight = find_weight(table, options.weight, headed.columns if headed else chosen)
    layout = headed or (
        named_layout(chosen, options.cells)
        if chosen
        else guess_layout(table, weight, options.cells)
    )
    kind, columns = layout
    ignored = [c for c in table.columns if c not in columns and c is not weight]
    if not chosen and (ignored or kind == "choice"):
        notes.append(
            f"the votes are read from {listed(columns)}"
            + (f", and not from {listed(ignored)}" if ignored else "")
        )
    if weight:
        notes.append(f"each row stands for as many voters as {weight} says")
    _check_rows(table, columns, ignored, notes)
    reader = _reader(table, layout, ignored, options, notes)
    guessed = not (chosen or weight or options.cells or options.candidates)
    if kind == "choice" and guessed and len(reader.names) == len(columns[0].values):
        check_some_agree(columns[0], table)
    only_votes = not ignored and not weight
    blank = _blank_ballots(table, columns, options.empty_rows, only_votes, notes)
    for row in sorted(table.rows + blank):
        voters = 1
        if weight and any(row.cells):
            voters = require_whole(row.cell(weight.index), f"the weight under {weight}", row.line)
        count.add(reader.ranking([row.cell(column.index) for column in columns]), voters, row.line)
    return count.finish(f"csv-{kind}", reader.names)


def _reader(
    table: Table, layout: Layout, ignored: Sequence[Column], options: Options, notes: list[str]
) -> Named | Numbered:
    kind, columns = layout
    if kind != "candidates":
        return Named(table, columns, options, notes)
    if not (options.columns or options.candidates or table.cells):
        check_headings(columns)
    if not (options.columns or options.cells):
        contests.check_one_contest(table, columns)
    rivals = [column for column in ignored if not vocabulary.is_flag(column.heading)]
    if options.candidates and not options.columns:
        check_unnamed(columns, rivals)
    reader = Numbered(table, columns, options.cells, notes)
    if not (options.columns or options.cells == "scores" or table.cells):
        check_ignored(table, columns, rivals, given=bool(options.candidates))
    return reader


def _check_rows(
    table: Table, columns: Sequence[Column], ignored: Sequence[Column], notes: list[str]
) -> None:
    """Look for signs that a row is not one more voter in the same contest."""
    contests.check_rows(table, ignored)
    for column in ignored:
        heading = vocabulary.words(column.heading)
        named = {value: n for value, n in column.values.items() if value != "anonymous"}
        if _VOTER.fullmatch(heading) and (again := sum(named.values()) - len(named)):
            notes.append(f"rows that repeat a value of {column} count as other voters: {again:,}")
    if len(table.rows) > 2 and (remark := _closing_remark(table, columns)):
        raise BallotError(
            f"{shown(remark)} may be a remark under the table, or a ballot",
            "delete the row, or make it look like the other ballots",
            table.rows[-1].line,
        )


def _closing_remark(table: Table, columns: Sequence[Column]) -> str | None:
    """A lone cell in the last row that is unlike the rest of its column."""
    *above, last = table.rows
    column, *others = (column for column in table.columns if last.cell(column.index))
    cell = last.cell(column.index)
    if others or column.values[cell] > 1:
        return None
    gaps = [row.line for row in table.empty_rows if above[0].line < row.line < last.line]
    set_apart = bool(gaps) and gaps[0] > above[-1].line
    among_figures = not cell[0].isdigit() and all(
        value[0].isdigit() for value in column.values if value != cell
    )
    remark = cell.startswith("#") or (" " in cell and (":" in cell or len(cell.split()) > 3))
    usual = any(value.count(" ") >= cell.count(" ") for value in column.values if value != cell)
    odd = set_apart or (column not in columns and among_figures) or (remark and not usual)
    return cell if odd else None


def _blank_ballots(
    table: Table, columns: Sequence[Column], choice: str | None, only_votes: bool, notes: list[str]
) -> list[Row]:
    """The empty rows that are voters. Only a table of nothing but votes leaves room for doubt."""
    if not table.rows:
        return []
    end = table.rows[-1].line
    # A line with no separator on it is spacing, except where there are no separators at all.
    empty = [row for row in table.empty_rows if row.cells or (len(columns) == 1 and row.line < end)]
    if choice or not only_votes or not empty:
        return empty if choice == "abstain" else []
    inner = [row for row in empty if row.cells and row.line < end]
    has_gaps = any(column.values.total() < len(table.rows) for column in columns)
    if inner and (has_gaps or len(columns) == 1):
        raise BallotError(
            "this empty row may be a blank ballot, or spacing",
            "say which with --empty-rows abstain or --empty-rows skip",
            inner[0].line,
        )
    notes.append(f"skipped empty rows: {len(empty):,}; to count them give --empty-rows abstain")
    return []
