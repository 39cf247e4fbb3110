"""Scripts: along one run, all that a side does beyond its honest programs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from feint.attacks.model.claim import Coercer
from feint.attacks.model.dummy import carried, is_order
from feint.symbolic.terms import (
    HOLE,
    NUMBER,
    TEXT,
    Term,
    constant,
    filled,
    hole,
    kind_of_hole,
    name,
    open_parts,
)

END = 10**6
"""After every event of a tick."""
LAST = 10**9
"""A tick that never comes."""
OWN = "free"
"""The owner that the names in a script's recipes show."""
UNUSED_NUMBER = 10**6


class When(NamedTuple):
    """A free message's moment. At the latest it arrives just before the next that he sees."""

    seen: int
    """The length of the coercer's view."""
    tick: int = 0
    skip: int = 0
    """How many events of that tick go first."""


class Free(NamedTuple):
    """A free message, which is delivered at once."""

    when: When
    sender: str
    receiver: str
    step: str
    recipe: Term
    """Its body as a tuple of fields, over the sender's view."""


class Withheld(NamedTuple):
    """A letter that one of his honest programs makes, and that he does not send."""

    when: When
    """When it is made. That does not identify it."""
    sender: str
    step: str
    number: int
    """Among the sender's letters of this step, from 0."""


Script: TypeAlias = tuple[Free | Withheld, ...]
Ends: TypeAlias = tuple[str, str, str]
"""A letter's sender, receiver and step."""


@dataclass(frozen=True)
class Scripted(Coercer):
    """A coercer whose parties are honest but for a script."""

    script: Script = ()


def destined(message: Free) -> Ends:
    """Those of a message, or of the letter that she is to send if it is an order."""
    _, sender, receiver, step, recipe = message
    if is_order(step):
        return receiver, str(recipe.args[0].label), carried(step)
    return sender, receiver, step


def has_room(script: Script, most: int) -> bool:
    """Whether one more message may be within a bound."""
    sent = sum(isinstance(atom, Free) for atom in script)
    return cost(script) < most or 2 * sent < len(script)


def cost(script: Script) -> int:
    """A message counts once with a letter in whose place it is sent: of its step, or its moment."""
    sent = [atom for atom in script if isinstance(atom, Free)]
    return len(script) - _paired([atom for atom in script if isinstance(atom, Withheld)], sent)


def _paired(kept: list[Withheld], sent: list[Free]) -> int:
    if not (kept and sent):
        return 0
    first, *rest = kept
    fitting = (n for n, own in enumerate(sent) if own.step == first.step or own.when == first.when)
    ways = (1 + _paired(rest, sent[:n] + sent[n + 1 :]) for n in fitting)
    return max(_paired(rest, sent), *ways, 0)


def holes_in(recipe: Term) -> Iterator[Term]:
    """Each hole once."""
    return (part for part in open_parts(recipe) if part.symbol is HOLE)


def holes_of(script: Script) -> dict[Term, int]:
    """Each hole, with the place of the first message that has it."""
    places: dict[Term, int] = {}
    for place, atom in enumerate(script):
        for blank in holes_in(atom.recipe) if isinstance(atom, Free) else ():
            places.setdefault(blank, place)
    return places


def refined(script: Script, values: Mapping[Term, Term]) -> Script:
    """The script with these holes filled, and the others numbered from 1."""
    script = _filled(script, values)
    return _filled(script, renumbering(list(holes_of(script))))


def renumbering(holes: list[Term]) -> dict[Term, Term]:
    """Holes of the same kinds, numbered from 1."""
    return {blank: hole(str(kind_of_hole(blank)), n) for n, blank in enumerate(holes, 1)}


def unused(blank: Term) -> Term:
    """A value for a hole that passes no test: a new text, a large number, or a new name."""
    kind, number = kind_of_hole(blank), int(str(blank.label)[1:])
    if kind == TEXT:
        return constant(f"unused {number}")
    return constant(UNUSED_NUMBER + number) if kind == NUMBER else name(f"{OWN}.{number}")


def frozen(script: Script) -> Script:
    """The script with no hole left."""
    return _filled(script, {blank: unused(blank) for blank in holes_of(script)})


def _filled(script: Script, values: Mapping[Term, Term]) -> Script:
    return tuple(
        atom._replace(recipe=filled(atom.recipe, values)) if isinstance(atom, Free) else atom
        for atom in script
    )
