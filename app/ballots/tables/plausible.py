"""Whether a text that would become a candidate could well be something else."""

import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from feint.ballots.lexical import fold
from feint.ballots.tables import vocabulary

_LONGEST = 300
_MOST_WORDS = 40
_SYNTAX = re.compile(
    r"""[{}]|\w\(['"\[]|^[(\[]['"]|^\[.*[,;].*\]$|^\[object |</?\w+>|^=\w|\w ?(?:-?>+|→|≻|=) ?\w"""
)
_JOINER = re.compile(r" ?(?:[\n/\\|;+&,<]| and | or | - ) ?")
_TIMES = re.compile(
    r"[0-9]{1,9} ?[xX×*:] ?(\D.*)|(.*\D)(?: [xX]|[×*]|:) ?[0-9]{1,9}|(.*\D) \([0-9]{1,9}\)"
    r"|[0-9]{1,2}[.)] (.*)|(.*\D)/[0-9]{1,3}"
)
_CODE = re.compile(r"[!-/:-@\[-`{-~ ]+|-[0-9]+")
_ABBREVIATION = re.compile(r"[^\w ]*[A-Z](?:\W?[A-Z]){0,3}[^\w ]*|0|9{1,3}[89]")
_MARKUP = "*_`'\"()[]<>“”"
_OPTIONS = ("uwi", "wi", "nota", "ron", "none")


class Doubt(NamedTuple):
    """What the text may be, and the option that says so, if there is one."""

    reading: str
    remedy: str


class Roll:
    """The texts that would be the candidates of one contest."""

    def __init__(self, names: Collection[str], *, once: bool = False) -> None:
        """`once` if no name is on two ballots."""
        self._names, self._keys = names, set(map(fold, names))
        self._bare = Counter(filter(None, map(_without_number, names)))
        self._numbered = once and 1 < self._bare.total() == len(names)
        self._short = sum(" " not in name and fold(name) not in _OPTIONS for name in names)

    def doubt(self, name: str) -> Doubt | None:
        """Why this one may be no candidate."""
        if len(name) > _LONGEST:
            return Doubt("a text, and no name", "name the votes' columns with --column")
        if kind := vocabulary.may_mean(name):
            return Doubt(f"a word for an {kind}", f"give --{kind} {name!r} if so")
        if bare := _without_number(name):
            counted = re.match(r"[0-9]+[xX×*] ", name) and self._bare.total() > 1
            if bare in self._keys or self._bare[bare] > 1 or counted or self._numbered:
                remedy = "if so, move counts to a column `Count`, and ranks to columns of their own"
                return Doubt("a name with a count, a rank or a score", remedy)
        inner = name.strip(_MARKUP)
        if name[0] in _MARKUP and name[-1] in _MARKUP and fold(inner) in self._keys:
            return Doubt(f"{inner!r} with marks around it", "if so, delete them")
        if self._is_made_of_others(name):
            return Doubt("several candidates", "if so, give --cells ticks or --cells lists")
        if _SYNTAX.search(name):
            return Doubt("a ranking or a program's syntax", "give --cells lists for a ranking")
        if self._is_code(name):
            return Doubt("a code for no vote", f"give --overvote {name!r} or --undervote if so")
        return None

    def _is_made_of_others(self, name: str) -> bool:
        parts = [fold(part) in self._keys for part in _JOINER.split(name) if part]
        # `Smith` may stand beside `Smith, John`, and `Fish` beside `Fish and chips`.
        if len(parts) > 1 and (all(parts) or (any(parts) and re.search(r"[\n/\\|;]", name))):
            return True
        return bool(names_within(name, self._keys))

    def _is_code(self, name: str) -> bool:
        """Signs among words, or an abbreviation among full names."""
        if _CODE.fullmatch(name):
            return any(other[0].isalpha() for other in self._names)
        short = _ABBREVIATION.fullmatch(name) and fold(name) not in _OPTIONS
        return bool(short) and self._short <= 2 < len(self._names) - self._short + 1


def names_within(text: str, keys: Collection[str]) -> list[str]:
    """Two or more names that, with spaces between them, make up the text. `keys` are folded."""
    words = text.split()
    reached: dict[int, list[str]] = {0: []}
    for end in range(1, len(words) + 1 if len(words) <= _MOST_WORDS else 0):
        for start in [*reached][end == len(words) :]:
            if fold(name := " ".join(words[start:end])) in keys:
                reached[end] = [*reached[start], name]
    return reached.get(len(words), [])


def _without_number(name: str) -> str | None:
    match = _TIMES.fullmatch(name[:_LONGEST])
    return fold(match[match.lastindex or 0]) if match else None
