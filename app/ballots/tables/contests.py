"""A file with several contests: picking one, and noticing them where they have no labels."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from feint.ballots.lexical import fold, shown, tidy
from feint.ballots.model import BallotError
from feint.ballots.tables import vocabulary
from feint.ballots.tables.numbered import number_in
from feint.ballots.tables.table import Column, Table, columns_of
from feint.sim.errors import unknown

PICK_ONE = "pick one with --contest NAME, or name its columns with --column"

_CONTEST = re.compile("(?:contest|office|question)(?: id| name)?|race (?:id|name)")
_MARKS = "!:|/_.,([])–—-"
_SAMPLE = 500
_FEWEST = 3


def names_contests(column: Column) -> bool:
    """Whether the column says which contest each row is for."""
    return bool(_CONTEST.fullmatch(vocabulary.words(column.heading)))


def only(table: Table, contest: str) -> Table:
    """The rows or the columns of one contest, beside those that are no votes."""
    headings = {column.index: column.heading for column in table.columns}
    own = {at: rest for at, heading in headings.items() if (rest := _within(heading, contest))}
    for column in sorted(table.columns, key=names_contests, reverse=True):
        may_name = names_contests(column) or (not own and len(column.values) > 1)
        if may_name and fold(contest) in map(fold, column.values):
            rows = [row for row in table.rows if fold(row.cell(column.index)) == fold(contest)]
            kept = {c.index: c.heading for c in table.columns if not names_contests(c)}
            kept.pop(column.index, None)
            return replace(table, columns=columns_of(kept, rows), rows=rows, empty_rows=[])
    if not own:
        known = [value for c in filter(names_contests, table.columns) for value in c.values]
        known += [vocabulary.grid_parts(h)[0] or h for h in headings.values() if not _is_shared(h)]
        problem = unknown("contest", contest, list(dict.fromkeys(known))[:_SAMPLE])
        raise BallotError(str(problem), "--column works too")
    rows = [row for row in table.rows if any(row.cell(at) != vocabulary.ABSENT for at in own)]
    kept = {at: own.get(at, h) for at, h in headings.items() if at in own or _is_shared(h)}
    return replace(table, columns=columns_of(kept, rows), rows=rows)


def _is_shared(heading: str) -> bool:
    tests = (vocabulary.is_bookkeeping, vocabulary.is_weight, vocabulary.may_be_weight)
    return vocabulary.grid_parts(heading)[0] is None and any(test(heading) for test in tests)


def _within(heading: str, contest: str) -> str | None:
    """What a heading of this contest says beside its name, which may come first or last."""
    question = vocabulary.grid_parts(heading)[0]
    if question is not None or fold(heading) == fold(contest):
        return heading if fold(question or heading) == fold(contest) else None
    name = re.escape(tidy(contest))
    for pattern, side in ((rf"{name}([\W_].*)", 0), (rf"(.+[\W_]){name}[)\]]?", -1)):
        if match := re.fullmatch(pattern, heading, re.IGNORECASE):
            rest = match[1].strip()
            label = rest.lstrip(_MARKS + " ") if side == 0 else rest.rstrip(_MARKS + " ")
            is_rank = vocabulary.rank_in(label) is not None and len(label.split()) < 3
            if label and (label != rest or is_rank):
                return label.removesuffix(")") if side == 0 and "(" not in label else label
    return None


def check_one_contest(table: Table, columns: Sequence[Column]) -> None:
    """Refuse ranks that start again from 1 at some column, on most ballots that go on there."""
    rows = [[number_in(row.cell(c.index)) for c in columns] for row in table.rows[:_SAMPLE]]
    firsts = [[at for at, mark in enumerate(row) if mark == 1] for row in rows]
    spans = [[at for at, mark in enumerate(row) if mark] or [0] for row in rows]
    if all(mark in (None, 0, 1) for row in rows for mark in row):
        return
    for cut in range(2, len(columns) - 1):
        both = [ones for ones, at in zip(firsts, spans, strict=True) if at[0] < cut <= at[-1]]
        twice = sum(sum(at < cut for at in ones) == 1 < len(ones) for ones in both)
        if twice > 1 and 4 * twice > 3 * len(both):
            raise BallotError(
                f"the ranks start again at {columns[cut]}, as if a second contest did",
                f"{PICK_ONE}, or give --cells ranks if these are ties",
                next(row.line for row, own in zip(table.rows, firsts, strict=False) if own[1:]),
            )


def check_rows(table: Table, ignored: Sequence[Column]) -> None:
    """Refuse rows that are for different contests."""
    for column in filter(names_contests, ignored):
        if 1 < len(names := set(map(fold, column.values))) < len(table.rows):
            some = ", ".join(map(shown, list(column.values)[: min(len(names), 12)]))
            raise BallotError(
                f"{column} names several contests: {some}", "pick one with --contest NAME"
            )


def check_shared_names(table: Table, votes: Sequence[Column], ignored: Sequence[Column]) -> None:
    """Refuse rows that fall into groups with no candidate in common."""
    rows = table.rows
    if table.restarts and _are_apart(table, votes, (bisect(table.restarts, r.line) for r in rows)):
        raise BallotError(
            "the headings start again above other names, as if a second contest did",
            "keep one contest in a file, or give --candidates if it is one",
            table.restarts[0],
        )
    for column in ignored:
        few = 1 < len(column.values) <= len(rows) // _FEWEST
        if few and _are_apart(table, votes, (row.cell(column.index) for row in rows)):
            some = ", ".join(map(shown, list(column.values)[:12]))
            raise BallotError(
                f"{column} may name several contests, as no candidate is in two of them: {some}",
                "pick one with --contest NAME, or give --candidates if it is one contest",
            )


def _are_apart(table: Table, votes: Sequence[Column], labels: Iterable[Hashable]) -> bool:
    """Whether the rows of each label have two names or more, which no others have."""
    owners: dict[str, Hashable] = {}
    for row, label in zip(table.rows, labels, strict=True):
        for cell in (row.cell(column.index) for column in votes):
            named = not (vocabulary.is_no_preference(cell) or vocabulary.is_no_vote(cell))
            if named and owners.setdefault(fold(cell), label) != label:
                return False
    return sum(names > 1 for names in Counter(owners.values()).values()) > 1
