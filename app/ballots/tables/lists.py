"""Cells that hold several names: whether a table has them, and what they mean."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from typing import NamedTuple

from feint.ballots.lexical import fold, shown, tidy, whole
from feint.ballots.model import BallotError
from feint.ballots.tables.plausible import names_within
from feint.ballots.tables.table import Table

_RANKING = ("->", "→", "≻", ">>", ">")
_USUAL = (";", "|", "=", ",")
_RARE = ("\n", "/", "\\", "+", "&", " and ", " or ", " then ", " - ", " ")
"""These are in many names too, so they take more evidence."""

_QUOTED = re.compile(r"""'([^']*+)'|"([^"]*+)\"""")
_CONTAINER = re.compile(
    rf"(?:frozenset|set|list|tuple|c)?[(\[{{]++(?:(?:{_QUOTED.pattern}),? ?)*+[)\]}}]++"
)


class Lists(NamedTuple):
    """The separator inside cells, if they hold several names, and whether those are ranked."""

    separator: str | None = None
    ranked: bool = False
    known: Collection[str] = ()
    """Folded names that are not to be split."""

    def groups(self, value: str) -> list[list[str]]:
        """A cell's groups of names. A spreadsheet's `476.0` is the candidate `476`."""
        pieces = _pieces(value, self.separator, self.known)
        names = [p.split(".")[0] if "." in p and whole(p) is not None else p for p in pieces]
        if not self.ranked:
            return [names]
        tie = "=" if self.separator in _RANKING else None
        return [_pieces(name, tie, self.known) for name in names]


def _pieces(value: str, separator: str | None, known: Collection[str]) -> list[str]:
    """A program's `frozenset({'A'})` or `["A", "B"]` needs no separator."""
    if separator != " " and fold(value) in known:
        return [tidy(value)]
    if _CONTAINER.fullmatch(value):
        return [tidy(single or double) for single, double in _QUOTED.findall(value)]
    if separator == " " and known:
        return names_within(value, known) or [tidy(value)]
    return [*filter(None, map(tidy, value.split(separator) if separator else [value]))]


def find_lists(
    table: Table, values: Collection[str], cells: str | None, known: Collection[str], several: bool
) -> Lists:
    """`several` if there is a column for each rank. `known` are the user's candidates, folded."""
    if cells == "names":
        return Lists()
    values = [value for value in values if fold(value) not in known]
    plain = [value for value in values if not _CONTAINER.fullmatch(value)]
    for separator in (*_RANKING, *_USUAL, *_RARE):
        if not any(separator in value for value in plain):
            continue
        lists = {value: tuple(map(fold, _pieces(value, separator, known))) for value in plain}
        example = _evident_list(lists, separator, known)
        if cells and (example or separator not in _RARE):
            return Lists(separator, cells == "lists", known)
        if separator == "\n" and not known and (odd := _partly_a_list(lists)):
            raise _unclear(table, odd, several)
        if example is None:
            continue
        if separator in _RANKING:
            return Lists(separator, True, known)
        if separator == "=" or (several and (known or separator in (*_USUAL, "\n"))):
            return Lists(separator, False, known)
        # A form's ranking question lists every option, in the voter's order.
        if not several and len(set(map(frozenset, lists.values()))) == 1 and separator != ",":
            return Lists(separator, True, known)
        raise _unclear(table, example, several)
    for value in () if cells or several else values:
        if len(_pieces(value, None, known)) > 1:
            raise _unclear(table, value, several)
    return Lists(None, cells == "lists", known)


def _unclear(table: Table, example: str, several: bool) -> BallotError:
    if several:
        cause, options = "an overvote or one name", "--cells ticks or --cells names"
    else:
        cause, options = "a ranking, several ticks or one name", "--cells lists, ticks or names"
    return BallotError(
        f"{shown(example)} may be {cause}", f"say which with {options}", table.line_of(example)
    )


def _has_full_names(lists: Collection[tuple[str, ...]]) -> bool:
    """Whether some word, wherever it is, has the same word after it."""
    after = defaultdict[str, list[str | None]](list)
    for words in lists:
        for word, following in zip(words, (*words[1:], None), strict=False):
            after[word].append(following)
    return any(len(own) > 1 and len({*own}) == 1 and own[0] for own in after.values())


def _partly_a_list(lists: dict[str, tuple[str, ...]]) -> str | None:
    """A cell with a part that also stands alone, and one that is nowhere else."""
    distinct = set(lists.values())
    uses = Counter(name for names in distinct for name in set(names))
    for value, names in lists.items():
        alone = len(names) > 1 and any((name,) in distinct for name in names)
        if alone and any(uses[name] == 1 for name in names):
            return value
    return None


def _evident_list(
    lists: dict[str, tuple[str, ...]], separator: str, known: Collection[str]
) -> str | None:
    """A cell whose parts turn up apart from each other, as those of `Smith, John` do not."""
    distinct = set(lists.values())
    alone = {names[0] for names in distinct if len(names) == 1}.union(known)
    uses = Counter(name for names in distinct for name in set(names))
    first = {names[0] for names in distinct if names}
    later = {name for names in distinct for name in names[1:]}
    for value, names in lists.items():
        if len(names) < 2:
            continue
        if known or separator in (",", *_RARE):
            moving = not known and len(first & later & {*names}) > 1
            moving = moving and not (separator == " " and _has_full_names(distinct))
            if alone.issuperset(names) or moving:
                return value
        elif any(uses[name] > 1 for name in names) or value.endswith(separator):
            return value
    return None
