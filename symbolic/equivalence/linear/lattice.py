"""The linear relations among vectors, by elimination over the integers.

The observer can move any vector that he has under a key that he knows, so a row stands for all of
its *shifts*: the row with known keys put in front of every place. Places are ordered so that
shifting keeps their order. Once no row's leading place is a shift of another's, the rows and their
shifts are independent, and the rows that were reduced to zero on the way generate every relation.
"""

from bisect import insort
from collections.abc import Iterable, Iterator
from math import gcd
from typing import TypeAlias

from feint.symbolic.equivalence.knowledge import Knowledge
from feint.symbolic.equivalence.linear.vectors import VECTOR, Place, Vector
from feint.symbolic.terms import Args

Combination: TypeAlias = dict[Place, int]
"""How many times each known term is taken, and at which place."""

Row: TypeAlias = tuple[Vector, Combination]


def rank(place: Place) -> tuple[int, list[int], bool, int]:
    """The order of places. A vector's greatest place leads it."""
    keys, added, atom = place
    return len(keys), [key.serial for key in keys], added, atom.serial


class Lattice:
    """The span of some known terms, modulo the places that the observer can fill directly."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self._rows: dict[Place, Row] = {}
        self._shifted_leads: dict[Place, list[Place]] = {}

    def relations(self, generators: Iterable[Place]) -> Iterator[Combination]:
        """Add the generators, and yield combinations that generate all that sum to zero."""
        todo = [(self.residue(VECTOR[place]), {place: 1}) for place in generators]
        todo.sort(key=lambda row: len(row[0]))
        for vector, combination in todo:
            lead = self._reduce(vector, combination)
            if lead is None:
                common = gcd(*combination.values())
                yield {place: count // common for place, count in combination.items()}
                continue
            for rival in self._shifted_leads.pop(lead, ()):
                if rival in self._rows:
                    todo.append(self._rows.pop(rival))
            for shift, inner in self.unshifted(lead):
                if shift:
                    self._shifted_leads.setdefault(inner, []).append(lead)
            self._rows[lead] = vector, combination

    def is_free(self, place: Place) -> bool:
        """Whether the observer knows the atom and every key around it."""
        known = self._knowledge.recipes
        return place[2] in known and all(key in known for key in place[0])

    def unshifted(self, place: Place) -> Iterator[tuple[Args, Place]]:
        """Each way to read the place as a shift: the known keys in front, and the rest."""
        keys, added, atom = place
        yield (), place
        for cut, key in enumerate(keys, 1):
            if key not in self._knowledge.recipes:
                return
            yield keys[:cut], (keys[cut:], added, atom)

    def residue(self, vector: Vector) -> Vector:
        """The vector without its free places."""
        return {place: n for place, n in vector.items() if n and not self.is_free(place)}

    def _reduce(self, vector: Vector, combination: Combination) -> Place | None:
        """Cancel leading places, in place. Returns the one that stays."""
        order, scale = sorted(vector, key=rank), 1
        while order:
            lead = order.pop()
            if lead not in vector:
                continue
            pivots = [(shift, p) for shift, p in self.unshifted(lead) if p in self._rows]
            if not pivots:
                return lead
            shift, pivot = pivots[0]
            row = self._rows[pivot]
            have, unit = vector[lead], row[0][pivot]
            factor = abs(unit) // gcd(have, unit)
            times, scale = have * factor // unit, scale * factor
            for own, other in zip((vector, combination), row, strict=True):
                self._knowledge.spend(len(other) * (2 + times.bit_length() // 64))
                if factor > 1:
                    self._knowledge.spend(len(own) * (1 + scale.bit_length() // 64))
                    own.update({place: count * factor for place, count in own.items()})
                for (keys, added, term), count in other.items():
                    place = (shift + keys, added, term)
                    if own is vector and place not in own:
                        insort(order, place, key=rank)
                    own[place] = own.get(place, 0) - times * count
                    if not own[place]:
                        del own[place]
        return None
