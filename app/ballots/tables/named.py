"""One choice column, or one column per rank: the cells hold candidates' names."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from feint.ballots.lexical import fold, shown
from feint.ballots.model import MAX_CANDIDATES, BallotError, check_candidates
from feint.ballots.options import Options
from feint.ballots.tables import vocabulary
from feint.ballots.tables.lists import find_lists
from feint.ballots.tables.plausible import Doubt, Roll
from feint.ballots.tables.table import Column, Table
from feint.sim.errors import unknown

_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|#+)")
_MAX_DISTINCT_CELLS = 200 * MAX_CANDIDATES

# A group of two, so that a cell which voids the ballot abstains as a tie does.
_VOID = frozenset({"", " "})


class _Habits(NamedTuple):
    """What the ballots show about folded cells, where there is a column for each rank."""

    ranked_by_all: set[str]
    """They are on each of many ballots exactly once, in more than one place, as candidates are."""
    fillers: set[str]
    """On every ballot that has one, and that is more than one, it is at every rank."""


def _habits(table: Table, columns: Sequence[Column]) -> _Habits:
    if len(columns) == 1:
        return _Habits(set(), set())
    ballots = Counter(tuple([fold(row.cell(c.index)) for c in columns]) for row in table.rows)
    mixed = {key for ballot in ballots if len(set(ballot)) > 1 for key in ballot}
    common = {key for key in next(iter(ballots), ()) if all(own.count(key) == 1 for own in ballots)}
    moving = {key for key in common if len({own.index(key) for own in ballots}) > 1}
    repeated = {ballot[0] for ballot, count in ballots.items() if count > 1}
    return _Habits(moving if len(table.rows) > 5 else set(), repeated - mixed if mixed else set())


class Named:
    """Reads the rows of such a table.

    Spellings that differ only in case or spacing are one candidate, under the commonest of them.
    `cells` says what several names in a cell are: one name (`names`), a ranking (`lists`) or an
    overvote (`ticks`). Without it they are refused unless the file shows which.
    """

    def __init__(
        self, table: Table, columns: Sequence[Column], options: Options, notes: list[str]
    ) -> None:
        values: Counter[str] = sum((column.values for column in columns), Counter())
        if len(values) > _MAX_DISTINCT_CELLS:
            check_candidates(len(values))
        self._known, self._several = set(map(fold, options.candidates)), len(columns) > 1
        self._words = dict.fromkeys(map(fold, options.overvote), "overvote")
        self._words |= dict.fromkeys(map(fold, options.undervote), "undervote")
        for value in values:
            if _SPREADSHEET_ERROR.fullmatch(value) and fold(value) not in self._words:
                raise BallotError(
                    f"{value} is a spreadsheet's error", "restore the cell", table.line_of(value)
                )
        habits = _habits(table, columns)
        named = dict.fromkeys(
            value
            for value in values
            if not (self._meaning(value) or fold(value) in habits.ranked_by_all)
        )
        lists = find_lists(table, named, options.cells, self._known, self._several)
        if lists.separator:
            meaning = "a ranking, best first" if lists.ranked else "an overvote"
            notes.append(f"names with {lists.separator!r} between them are read as {meaning}")
        spellings: dict[str, Counter[str]] = {}
        special, cell_of = set[str](), dict[str, str]()
        self._groups: dict[str, list[frozenset[str]]] = {}
        for value, count in values.items():
            groups = self._groups[value] = []
            whole_cell = value not in named and not (lists.separator and lists.separator in value)
            for names in (
                [[value]] if whole_cell or fold(value) in self._words else lists.groups(value)
            ):
                group: frozenset[str] = frozenset()
                for name in names:
                    if kind := self._meaning(name):
                        special.add(name)
                        group |= _VOID if kind == "overvote" else set()
                    else:
                        spellings.setdefault(fold(name), Counter())[name] += count
                        cell_of.setdefault(fold(name), value)
                        group |= {fold(name)}
                groups.append(group)
        if spellings:
            check_candidates(len(spellings))
        self.names = {key: _usual(spellings[key]) for key in sorted(spellings, key=_natural)}
        roll = Roll({self.names[key]: own.total() for key, own in spellings.items()})
        self._check(table, options, cell_of, roll, habits)
        self.names = {fold(name): name for name in options.candidates} or self.names
        for key, own in spellings.items():
            if others := [other for other in own if other != self.names[key]]:
                notes.append(f"read as {shown(self.names[key])}: {', '.join(map(shown, others))}")
        if special:
            notes.append(f"not read as candidates: {', '.join(map(shown, sorted(special)))}")

    def ranking(self, cells: Sequence[str]) -> list[frozenset[str]]:
        """The groups of equally liked candidates, best first."""
        return [group for cell in cells if cell for group in self._groups[cell]]

    def _meaning(self, name: str) -> str | None:
        """`overvote`, `undervote`, or None for a candidate."""
        if fold(name) in self._known or fold(name) in self._words:
            return self._words.get(fold(name))
        if vocabulary.is_no_vote(name):
            return "overvote"
        if vocabulary.is_no_preference(name) or (self._several and name == "None"):
            return "undervote"
        return vocabulary.may_mean(name) if self._known else None

    def _check(
        self, table: Table, options: Options, cell_of: dict[str, str], roll: Roll, habits: _Habits
    ) -> None:
        """Refuse the first name that the user has not given or, if none is given, is unlikely."""
        for key, cell in cell_of.items():
            name = self.names[key]
            if self._known and key not in self._known:
                raise BallotError(
                    str(unknown("candidate", name[:200], options.candidates)),
                    "add it to --candidates, or give it as --overvote or --undervote",
                    table.line_of(cell),
                )
            if self._known or options.cells == "names" or key in habits.ranked_by_all:
                continue
            filler = Doubt(
                "a word for no vote: it fills every rank", f"give --undervote {name!r} if so"
            )
            if doubt := filler if key in habits.fillers else roll.doubt(name):
                raise BallotError(
                    f"{shown(name)} may be {doubt.reading}",
                    f"{doubt.remedy}, or --cells names or --candidates if it is a candidate",
                    table.line_of(cell),
                )


def _usual(spellings: Counter[str]) -> str:
    """The commonest spelling; among equals, the first that has both capitals and small letters."""
    return max(
        spellings, key=lambda name: (spellings[name], not (name.islower() or name.isupper()))
    )


def _natural(key: str) -> str:
    """A sort key that puts `option 2` before `option 10`."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), key)
