"""One column per candidate, with a rank, a score or a tick in each cell."""

import re
from collections.abc import Sequence
from typing import TypeAlias

from feint.ballots.lexical import fold, shown, whole
from feint.ballots.model import BallotError, check_candidates
from feint.ballots.tables import vocabulary
from feint.ballots.tables.plausible import Roll
from feint.ballots.tables.table import Column, Table

_Marks: TypeAlias = tuple[float | None, ...]

# Three digits after a comma or a point may be thousands.
_NUMBER = re.compile(
    r"([-+]?[0-9]{1,15}(?:[.,](?![0-9]{3}\b)[0-9]{1,17})?)(?: [(=:–-] ?\D+| stars?)?"
)
_YES = frozenset({"yes", "y", "true"})
_TICKS = _YES | {"x", "✓", "✔", "checked"}
_NO_TICKS = frozenset({"no", "n", "false", "none", "unchecked", "abstain"})
_SCORING = re.compile(r"\b(?:scores?|rate|ratings?|stars?|points)\b")
_WHICH = "give --cells scores if the highest number wins, or --cells ranks if the lowest does"


def number_in(cell: str) -> float | None:
    """The number in `2`, `2.5`, `2,5`, `1 (best)` or `2nd choice`."""
    if match := _NUMBER.fullmatch(cell.replace("\n", " ")):
        return float(match[1].replace(",", "."))
    if (number := whole(cell)) is not None:
        return number
    return vocabulary.rank_in(cell) if len(cell.split()) <= 3 else None


def is_mark(cell: str) -> bool:
    """Whether the cell is a tick."""
    return fold(cell) in _TICKS


def is_unranked(cell: str) -> bool:
    """Whether the cell leaves its candidate out."""
    return vocabulary.is_no_preference(cell) or fold(cell) in _NO_TICKS


class Numbered:
    """Reads the rows of such a table. Its numbers are ranks unless `cells` says `scores`.

    Raises `BallotError` where `cells` is not given and the numbers contradict ranks.
    """

    def __init__(
        self, table: Table, columns: Sequence[Column], cells: str | None, notes: list[str]
    ) -> None:
        check_candidates(len(columns))
        self.names = _names(columns)
        self._numbers = _numbers(table, columns)
        self._sign = -1 if cells == "scores" else 1
        # The first line of each distinct ballot that is not blank, and how often it occurs.
        ballots: dict[_Marks, list[int]] = {}
        for row in table.rows:
            marks = self._marks([row.cell(column.index) for column in columns])
            if any(mark is not None for mark in marks):
                ballots.setdefault(marks, [row.line, 0])[1] += 1
        if cells == "scores":
            notes.append("numbers are read as scores: the highest is the first preference")
        elif cells == "ranks":
            _check_zeros(ballots, notes)
        elif any(map(is_mark, self._numbers)):
            if not cells and any(fold(value) in _YES for value in self._numbers):
                raise BallotError(
                    "the columns of yes and no may be candidates, or separate questions",
                    "give --cells ticks for candidates, or name one question with --column",
                )
            notes.append("a tick is a vote, and several ticks are an overvote")
        else:
            _check_ranks(ballots, columns)
            notes.append("numbers are read as ranks, 1 the best; for scores give --cells scores")

    def ranking(self, cells: Sequence[str]) -> list[set[int]]:
        """The candidates in first place."""
        marks = self._marks(cells)
        if not any(marks):
            return []
        given = {
            candidate: self._sign * mark
            for candidate, mark in enumerate(marks)
            if mark is not None and (mark != 0 or self._sign < 0)
        }
        best = min(given.values())
        return [{candidate for candidate, mark in given.items() if mark == best}]

    def _marks(self, cells: Sequence[str]) -> _Marks:
        return tuple(map(self._numbers.get, cells))


def check_ignored(
    table: Table, columns: Sequence[Column], ignored: Sequence[Column], given: bool
) -> None:
    """Refuse to guess where the ranks and the headings disagree about who is a candidate.

    A candidate called Ward fills the gaps in the others' ranks, and a column `Year` collides with
    ranks that are otherwise free of ties. The candidates may be `given` by the user.
    """
    rows = [
        {c: n for c in (*columns, *ignored) if (n := number_in(row.cell(c.index)))}
        for row in table.rows[:500]
    ]
    for column in ignored if given else (*ignored, *columns):
        pairs = [
            (row[column], [row[c] for c in columns if c in row and c is not column])
            for row in rows
            if column in row
        ]
        ranked = sum(_is_strict([own, *rest]) for own, rest in pairs)
        if column in ignored:
            odd = 2 * ranked > len(pairs) and not all(_is_strict(rest) for _, rest in pairs if rest)
        else:
            alone = all(rest and _is_strict(rest) for _, rest in pairs)
            odd = alone and len(columns) > 2 and len(pairs) > 3 and 2 * ranked < len(pairs)
            odd = odd and len({own for own, _ in pairs}) > 1
        if odd:
            remedy = "add it to --candidates, or " * given + "name each candidate with --column"
            raise BallotError(f"{column} may or may not be a candidate", remedy)


def check_headings(columns: Sequence[Column]) -> None:
    """Refuse a heading that is unlikely to be a candidate's name."""
    names = [vocabulary.grid_parts(column.heading)[1] for column in columns]
    roll = Roll([name for name in names if name])
    for name, column in zip(names, columns, strict=True):
        doubt = roll.doubt(name) if name else None
        reading = doubt.reading if doubt and not doubt.reading.startswith("a code") else None
        by_program = "_" in name and not column.values and sum("_" in own for own in names) == 1
        if vocabulary.may_be_bookkeeping(name) or by_program:
            reading = "a fact about each ballot"
        if reading:
            raise BallotError(
                f"{column} may be {reading}, or a candidate",
                "name the candidates with --candidates, or their columns with --column",
            )


def check_unnamed(columns: Sequence[Column], ignored: Sequence[Column]) -> None:
    """Refuse a column that the user's candidates lack, if it has cells such as theirs."""
    theirs = {value for column in columns for value in column.values if not is_unranked(value)}
    for column in ignored:
        label, own = vocabulary.grid_parts(column.heading)[1], column.values.keys()
        tests = vocabulary.is_bookkeeping, vocabulary.may_be_bookkeeping, vocabulary.may_mean
        if label and own & (theirs | {"1"}) and not any(test(label) for test in tests):
            raise BallotError(
                f"{column} is not among --candidates, and has cells such as theirs",
                "add it, or name the columns that hold the votes with --column",
            )


def _is_strict(ranks: list[float]) -> bool:
    return sorted(ranks) == list(range(1, len(ranks) + 1))


def _names(columns: Sequence[Column]) -> dict[int, str]:
    names = [vocabulary.grid_parts(c.heading)[1] or f"Column {c.index + 1}" for c in columns]
    seen: dict[str, Column] = {}
    for name, column in zip(names, columns, strict=True):
        if (other := seen.setdefault(fold(name), column)) is not column:
            raise BallotError(
                f"columns {other.index + 1} and {column.index + 1} are both for {shown(name)}",
                "rename one, or choose columns by position with --column",
            )
    return dict(enumerate(names))


def _numbers(table: Table, columns: Sequence[Column]) -> dict[str, float]:
    """The number for each distinct cell that has one. A tick is 1, where all cells are ticks."""
    values = {value for column in columns for value in column.values if not is_unranked(value)}
    if all(map(is_mark, values)):
        return dict.fromkeys(values, 1)
    numbers = {value: n for value in values if (n := number_in(value)) is not None}
    if strays := values - numbers.keys():
        row, column = next((r, c) for r in table.rows for c in columns if r.cell(c.index) in strays)
        raise BallotError(
            f"{shown(row.cell(column.index))} under {column} is neither a rank nor a score",
            "write a number or leave the cell empty, or name the votes' columns with --column",
            row.line,
        )
    return numbers


def _check_zeros(ballots: dict[_Marks, list[int]], notes: list[str]) -> None:
    """Among ranks, 0 means unranked, unless it looks like the first rank."""
    for marks, (line, _) in ballots.items():
        if any(mark and mark < 0 for mark in marks):
            raise BallotError("a rank is negative", "leave unranked candidates empty", line)
    once = sum(count for marks, (_, count) in ballots.items() if marks.count(0) == 1)
    if 4 * once > 3 * sum(count for _, count in ballots.values()):
        raise BallotError(
            "0 may be the first rank, or no rank", "count ranks from 1, and leave the others empty"
        )
    if any(0 in marks for marks in ballots):
        notes.append("a rank of 0 is read as unranked")


def _check_ranks(ballots: dict[_Marks, list[int]], columns: Sequence[Column]) -> None:
    size = len(columns)
    for marks, (line, _) in ballots.items():
        for column, mark in zip(columns, marks, strict=True):
            if mark is not None and mark not in range(1, size + 1):
                raise BallotError(
                    f"{mark:g} under {column} is not a rank among {size} candidates",
                    f"{_WHICH}; if that is no candidate, name those who are with --column, "
                    "and a column of counts with --weight",
                    line,
                )
    if all(_SCORING.search(vocabulary.words(column.heading)) for column in columns):
        raise BallotError("the headings speak of scores", _WHICH)
    unlike = [entry for marks, entry in ballots.items() if not _is_ranking(marks)]
    if 5 * sum(count for _, count in unlike) > 2 * sum(count for _, count in ballots.values()):
        raise BallotError(
            "this row and many others do not count 1, 2, 3 as ranks do", _WHICH, unlike[0][0]
        )
    leaning = [(_leaning(marks), *entry) for marks, entry in ballots.items()]
    as_ranks, as_scores = (sum(n for own, _, n in leaning if own == side) for side in (1, -1))
    if as_scores > max(1, as_ranks, sum(count for *_, count in leaning) // 10):
        raise BallotError(
            "this row and others have a clear favourite only if the highest number is best",
            _WHICH,
            next(line for own, line, _ in leaning if own < 0),
        )


def _leaning(marks: _Marks) -> int:
    """1 if they are a ranking with one favourite only from 1 up, and -1 if only from the top."""
    turned = tuple([None if mark is None else len(marks) + 1 - mark for mark in marks])
    upwards, downwards = (own.count(1) == 1 and _is_ranking(own) for own in (marks, turned))
    return upwards - downwards


def _is_ranking(marks: _Marks) -> bool:
    """Whether the marks count up from 1, with ties as 1, 1, 2 or 1, 1, 3, or are the last rank."""
    previous = 0.0
    for position, mark in enumerate(sorted(mark for mark in marks if mark is not None), start=1):
        if mark not in (previous, previous + 1, position) and (mark != len(marks) or not previous):
            return False
        previous = mark
    return True
