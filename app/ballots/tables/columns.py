"""Decide which columns hold the votes, in which layout, and which holds the weights."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from feint.ballots.lexical import fold, shown, tidy, whole
from feint.ballots.model import BallotError
from feint.ballots.tables import vocabulary
from feint.ballots.tables.contests import PICK_ONE
from feint.ballots.tables.numbered import is_mark, is_unranked, number_in
from feint.ballots.tables.table import Column, Table
from feint.sim.errors import unknown

NAME_THEM = "name the columns that hold the votes with --column"

_DATE_OR_ADDRESS = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}.*|[^@ ]+@[^@ ]+")
_ENOUGH_ROWS = 8
_LISTED = 12


class Layout(NamedTuple):
    """The columns that hold the votes. Rank columns come best first."""

    kind: Literal["choice", "ranks", "candidates"]
    columns: list[Column]


def listed(columns: Iterable[Column]) -> str:
    """The columns' headings, for a message."""
    names = list(map(str, columns))
    return ", ".join(names[:_LISTED]) + (", ..." if len(names) > _LISTED else "")


def find_column(table: Table, name: str) -> Column:
    """The column with this heading or, failing that, at this position."""
    key = fold(tidy(name))
    columns = table.columns
    matches = (
        [column for column in columns if fold(column.heading) == key]
        or [column for column in columns if fold(_label(column)) == key]
        or [column for column in columns if column.index + 1 == whole(name)]
    )
    if not matches:
        known = [column.heading or str(column.index + 1) for column in columns]
        raise BallotError(str(unknown("column", name, known)), "a position, from 1, works too")
    if len(matches) > 1:
        positions = " and ".join(str(column.index + 1) for column in matches)
        raise BallotError(f"columns {positions} are called {shown(name)}", "give a position")
    return matches[0]


def find_weight(table: Table, name: str | None, votes: Sequence[Column]) -> Column | None:
    """The column of weights. `votes` are the columns that the user has named as votes."""
    if name is not None:
        column = None if name.lower() == "none" else find_column(table, name)
        if column in votes:
            raise BallotError(f"{column} is named as votes and as weights", "choose one")
        return column
    numeric = [
        column
        for column in table.columns
        if column not in votes and any(value[0].isdigit() for value in column.values)
    ]
    sure = [column for column in numeric if vocabulary.is_weight(column.heading)]
    unsure = [column for column in numeric if vocabulary.may_be_weight(column.heading)]
    if not sure and not votes:
        unsure += [column for column in numeric if column not in unsure and _counts(column, table)]
    if len(table.columns) == 1 or not (sure or unsure):
        return None
    if len(sure) == 1 and not (_is_serial(sure[0], table) and sure[0] not in unsure):
        return sure[0]
    raise BallotError(
        f"{listed(sure or unsure)} may say how many voters a row stands for",
        "name the column of weights with --weight NAME, or give --weight none",
    )


def _counts(column: Column, table: Table) -> bool:
    """Whether the numbers are no IDs, and are called a count or stand beside distinct names."""
    numbers = [whole(row.cell(column.index)) for row in table.rows]
    counts = [number for number in numbers if number is not None]
    if len(counts) < max(2, len(numbers)) or max(counts) < 2:
        return False
    rising = all(one < other for one, other in pairwise(counts))
    others = [c for c in table.columns if c is not column and not _is_bookkeeping(c, table)]
    distinct = len({tuple(row.cell(c.index) for c in others) for row in table.rows}) == len(counts)
    if vocabulary.may_be_count(column.heading):
        return (distinct and not _is_serial(column, table)) or len(column.values) < len(counts)
    plain = not (rising or vocabulary.is_bookkeeping(column.heading) or _rank(column))
    named = any(c.values for c in others) and not any(map(_is_numeric, others))
    return distinct and plain and named and not vocabulary.mentions_vote(column.heading)


def candidates_layout(table: Table, names: Sequence[str]) -> Layout | None:
    """The columns that are headed with these names, if there are any."""
    keys = set(map(fold, names))
    columns = [column for column in table.columns if fold(_label(column)) in keys]
    if len({vocabulary.grid_parts(column.heading)[0] for column in columns}) > 1:
        raise BallotError(f"there are several contests: {listed(columns)}", PICK_ONE)
    return Layout("candidates", columns) if columns else None


def named_layout(columns: list[Column], cells: str | None) -> Layout:
    """The layout of columns that the user has chosen."""
    if _by_candidate(columns, cells):
        return Layout("candidates", columns)
    if len(columns) == 1:
        return Layout("choice", columns)
    if all(_rank(column) is not None for column in columns):
        _check_codes(columns, cells)
        return Layout("ranks", sorted(columns, key=lambda column: _rank(column) or 0))
    return Layout(
        "candidates" if not cells and any(map(_is_numeric, columns)) else "ranks", columns
    )


def guess_layout(table: Table, weight: Column | None, cells: str | None) -> Layout:
    """The layout that the headings and the cells point to; an error if they point to several."""
    columns = [column for column in table.columns if column is not weight]
    if len(columns) == 1 and (
        weight or not (columns[0].heading and _is_bookkeeping(columns[0], table))
    ):
        return named_layout(columns, cells)
    if not any(column.heading for column in columns):
        return named_layout(columns, cells) if cells else _headless(columns)
    ranks = [column for column in columns if _rank(column) is not None]
    if ranks and cells not in ("ranks", "scores"):
        _check_ranks(ranks)
        return named_layout(ranks, cells)
    columns = [column for column in columns if not _is_bookkeeping(column, table)]
    grid = [column for column in columns if vocabulary.grid_parts(column.heading)[0] is not None]
    numeric = [
        column
        for column in (grid if len(grid) > 1 else columns)
        if column in grid or _is_numeric(column) or _is_blank(column)
    ]
    if any(number_in(value) is not None for column in numeric for value in column.values):
        numeric = [column for column in numeric if not _is_boolean(column)]
    if _by_candidate(numeric, cells) or (
        not cells and len(numeric) > 1 and sum(map(_is_numeric, numeric)) >= _needed(columns)
    ):
        others = [column for column in columns if column not in numeric]
        _check_one_question(numeric, others)
        return Layout("candidates", numeric)
    return Layout("choice", [_choice(columns, table)])


def _by_candidate(columns: list[Column], cells: str | None) -> bool:
    """Whether the user's word for the cells makes each of these columns a candidate."""
    ticked = any(is_mark(value) for column in columns for value in column.values)
    return cells in ("ranks", "scores") or (cells == "ticks" and ticked and len(columns) > 1)


def _needed(columns: list[Column]) -> int:
    """How many columns of numbers make a column per candidate: two, if one of text competes."""
    return 2 if any(not _is_numeric(c) and not _is_blank(c) for c in columns) else 1


def _is_boolean(column: Column) -> bool:
    return bool(column.values) and {*map(fold, column.values)} <= {"true", "false"}


def _is_blank(column: Column) -> bool:
    return all(map(is_unranked, column.values))


def _label(column: Column) -> str:
    return vocabulary.grid_parts(column.heading)[1]


def _rank(column: Column) -> int | None:
    """The rank in the heading. A bare number is one only above names."""
    label = _label(column)
    rank = vocabulary.rank_in(label)
    return whole(label.lstrip("#")) if rank is None and not _is_numeric(column) else rank


def _is_numeric(column: Column) -> bool:
    """Whether the column has a rank or a score in it, or nothing but ticks."""
    values = [value for value in column.values if not is_unranked(value)]
    if any(number_in(value) is not None for value in values):
        return True
    return bool(values) and all(map(is_mark, values))


def _is_serial(column: Column, table: Table) -> bool:
    """Whether the column counts the rows."""
    start = whole(table.rows[0].cell(column.index)) if len(table.rows) > 3 else None
    return start is not None and all(
        whole(row.cell(column.index)) == start + at for at, row in enumerate(table.rows)
    )


def _is_bookkeeping(column: Column, table: Table) -> bool:
    return (
        (vocabulary.is_bookkeeping(column.heading) and not _names_choices(column))
        or (vocabulary.is_weight(column.heading) and _is_numeric(column))
        or vocabulary.is_flag(column.heading)
        or (_is_serial(column, table) and len(table.rows) > len(table.columns))
        or (not column.heading and column.index == 0)
        or (bool(column.values) and all(map(_DATE_OR_ADDRESS.fullmatch, column.values)))
    )


def _names_choices(column: Column) -> bool:
    """`Ballot` and `Response` head a column of IDs or, if it holds names, the votes."""
    repeats = len(column.values) < column.values.total()
    return vocabulary.is_vote(column.heading) and (repeats or not _has_digits(column))


def _has_digits(column: Column) -> bool:
    return all(any(map(str.isdigit, value)) for value in column.values)


def _headless(columns: list[Column]) -> Layout:
    """Without headings, columns are ranks if the same names turn up in several."""
    if any(map(_is_numeric, columns)):
        raise BallotError(
            "without headings, the numbers may be ranks, scores or the candidates' names",
            f"say which with --cells ranks, scores or names, and if need be {NAME_THEM}",
        )
    names = [set(map(fold, column.values)) for column in columns]
    if not all(any(mine & other for other in names if other is not mine) for mine in names):
        raise BallotError("without headings, it is unclear what the columns are", NAME_THEM)
    return Layout("ranks", columns)


def _check_ranks(columns: list[Column]) -> None:
    ranks = sorted(_rank(column) or 0 for column in columns)
    questions = {vocabulary.grid_parts(column.heading)[0] for column in columns}
    if ranks[0] > 1 or ranks != list(range(ranks[0], ranks[0] + len(ranks))) or len(questions) > 1:
        raise BallotError(
            f"{listed(columns)} are not the ranks of one contest, from the first on",
            f"pick one contest with --contest NAME, or {NAME_THEM}, best first",
        )


def _check_codes(columns: list[Column], cells: str | None) -> None:
    """Under `Choice 1`, a number may be a candidate's code, or the rank of one so called."""
    values = {value for column in columns for value in column.values if not is_unranked(value)}
    if cells or not values or not all(is_mark(v) or number_in(v) is not None for v in values):
        return
    plain = all(re.search(r"rank|pref|[0-9](st|nd|rd|th)", c.heading.lower()) for c in columns)
    if not plain or not all(map(whole, values)):
        raise BallotError(
            f"the numbers or ticks under {listed(columns)} may be candidates, or their ranks",
            "say which with --cells names or --cells ranks, and leave skipped ranks empty",
        )


def _check_one_question(numeric: list[Column], others: list[Column]) -> None:
    if not numeric:
        raise BallotError("no column holds ranks or scores", NAME_THEM)
    rivals = [column for column in others if vocabulary.mentions_vote(column.heading)]
    rivals += [column for column in numeric if vocabulary.is_vote(column.heading)]
    questions = {vocabulary.grid_parts(column.heading)[0] for column in numeric}
    if rivals or len(questions) > 1:
        both = listed(rivals + numeric)
        raise BallotError(f"there are several questions or contests: {both}", PICK_ONE)


def check_some_agree(column: Column, table: Table) -> None:
    """Refuse to take lines of text for votes, each for a candidate of its own."""
    alike = len(column.values) < column.values.total() or vocabulary.mentions_vote(column.heading)
    if not alike and len(column.values) >= _ENOUGH_ROWS:
        raise BallotError(
            f"no two cells under {column} agree, so they may be no votes",
            f"{NAME_THEM} if they are, or export the ballots with a row for each voter",
            table.rows[0].line,
        )


def _choice(columns: list[Column], table: Table) -> Column:
    """The one column that can hold the votes."""
    columns = [column for column in columns if column.values] or columns
    for column in columns:
        heading = vocabulary.words(column.heading)
        if len(columns) > 1 and re.fullmatch("rank|ranking|preference|score|rating", heading):
            raise BallotError(
                f"{column} suggests a row for each preference, not for each voter",
                f"keep one row a voter, and {NAME_THEM}",
            )
    # Among many voters, some agree.
    shared = [
        column
        for column in columns
        if len(table.rows) < _ENOUGH_ROWS
        or len(column.values) < column.values.total()
        or vocabulary.mentions_vote(column.heading)
    ]
    plain = [column for column in shared if vocabulary.is_vote(column.heading)]
    for found in (plain, shared, columns):
        if len(found) == 1:
            return found[0]
    if not columns:
        raise BallotError(f"none of {listed(table.columns)} looks like votes", NAME_THEM)
    raise BallotError(f"the votes may be in any of {listed(shared or columns)}", NAME_THEM)
