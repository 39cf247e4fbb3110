"""Which vectors are whole combinations of some others, by Euclid's algorithm on rows.

`lattice` may multiply a row, which does no harm to a relation. It would here: an observer who has
r + r can bridge a gap of 2r and not one of r, and with r + r + r as well he can bridge both. So
every step on these rows can be undone over the integers, and they span just what was put in.
"""

from collections.abc import Callable, Mapping
from typing import TypeAlias

from feint.symbolic.equivalence.linear.lattice import Combination, Row, rank
from feint.symbolic.equivalence.linear.vectors import Place, Vector

_Spend: TypeAlias = Callable[[int], None]


class Span:
    """The sums and differences of some known terms, as rows with different leading places."""

    def __init__(self, generators: Mapping[Place, Vector], spend: _Spend) -> None:
        self._spend = spend
        self._rows: dict[Place, Row] = {}
        self._relations: list[Combination] = []
        for place, vector in sorted(generators.items(), key=lambda item: len(item[1])):
            self._add((dict(vector), {place: 1}))

    def cancel(self, vector: Vector) -> Combination | None:
        """A combination whose sum with the vector is zero, or None if there is none."""
        row: Row = dict(vector), {}
        return self._shortened(row[1]) if self._reduce(row) is None else None

    def _add(self, row: Row) -> None:
        exchanged = False
        while (lead := self._reduce(row)) is not None:
            if lead not in self._rows:
                self._rows[lead] = row
                return
            row, self._rows[lead] = self._rows[lead], (row[0], self._shortened(row[1]))
            exchanged = True
        if exchanged:
            self._relations.append(row[1])
            for _ in self._relations[:]:
                self._relations.append(self._shortened(self._relations.pop(0)))

    def _reduce(self, row: Row) -> Place | None:
        """Cancel leading places, in place. Returns the first at which a remainder stays."""
        vector = row[0]
        while vector:
            self._spend(len(vector))
            lead = max(vector, key=rank)
            if lead not in self._rows:
                return lead
            pivot = self._rows[lead]
            times = _nearest(vector[lead], pivot[0][lead])
            for own, other in zip(row, pivot, strict=True):
                self._subtract(own, other, times)
            if lead in vector:
                return lead
        return None

    def _shortened(self, combination: Combination) -> Combination:
        """The same sum with smaller counts. Euclid's are soon too large to write in a test."""
        changed = True
        while changed:
            changed = False
            for relation in self._relations:
                self._spend(len(relation))
                along = sum(n * combination.get(place, 0) for place, n in relation.items())
                length = sum(n * n for n in relation.values())
                if 2 * abs(along) > length:
                    self._subtract(combination, relation, _nearest(along, length))
                    changed = True
        return combination

    def _subtract(self, own: Vector, other: Vector, times: int) -> None:
        self._spend(len(other) * (2 + times.bit_length() // 64))
        for place, count in other.items():
            own[place] = own.get(place, 0) - times * count
            if not own[place]:
                del own[place]


def _nearest(dividend: int, divisor: int) -> int:
    return (2 * dividend + divisor) // (2 * divisor)
