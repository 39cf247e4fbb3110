"""A curve of prime order, on a library that adds points and multiplies one by a scalar.

An element is the 65 uncompressed bytes of SEC 1, and the identity is 65 zero bytes. Libraries
differ on the identity, so none of them sees it: here it is None.
"""

from abc import abstractmethod
from collections.abc import Iterable
from typing import Any, TypeAlias

from feint.crypto.errors import MalformedError
from feint.crypto.groups.base import SCALAR_SIZE, Element, Group, Term

Point: TypeAlias = Any
"""A library's object for a point other than the identity. It is never changed."""

POINT_SIZE = 65
IDENTITY = bytes(POINT_SIZE)
_UNCOMPRESSED = 4

P256_ORDER = 0xFFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551
P256_GENERATOR = bytes.fromhex(
    "046b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296"
    "4fe342e2fe1a7f9b8ee7eb4a7c0f9e162bce33576b315ececbb6406837bf51f5"
)


def element_at(coordinates: tuple[int, int] | None) -> Element:
    """The encoding of the point with these coordinates, or of the identity."""
    if coordinates is None:
        return IDENTITY
    return b"\x04" + coordinates[0].to_bytes(32) + coordinates[1].to_bytes(32)


class Curve(Group):
    """Adds Pippenger's method and tables of fixed bases, which need nothing but sums."""

    element_size = POINT_SIZE
    identity = IDENTITY
    title: str
    fewest_for_buckets: int
    call_cost: int
    """What a sum costs beyond its summands, counted in summands."""

    @abstractmethod
    def _parse(self, element: Element) -> Point | None:
        """The point with this uncompressed encoding, if it is reduced and on the curve."""

    @abstractmethod
    def _serialize(self, point: Point) -> Element: ...

    @abstractmethod
    def _sum(self, points: list[Point]) -> Point | None:
        """The sum of one point or more."""

    @abstractmethod
    def _times(self, point: Point, scalar: int) -> Point:
        """A multiple by a reduced scalar other than zero."""

    @abstractmethod
    def _negated(self, point: Point) -> Point: ...

    @abstractmethod
    def _generator_times(self, scalar: int) -> Point: ...

    def require(self, elements: Iterable[Element]) -> None:
        for element in elements:
            self._decode(element)

    def multiexp(self, terms: Iterable[Term]) -> Element:
        order, tables, generator = self.order, self._tables, self.generator
        points: list[Point] = []
        rest: list[tuple[Point, int]] = []
        of_generator = 0
        for base, exponent in terms:
            exponent %= order
            if base == generator:
                of_generator += exponent
            elif tables and isinstance(base, bytes) and base in tables:
                points += self._looked_up(tables[base], exponent)
            elif (point := self._decode(base)) is not None and exponent:
                # A short exponent is cheaper, and a negative one may be short.
                if (order - exponent).bit_length() < 8 * SCALAR_SIZE - 32:
                    point, exponent = self._negated(point), order - exponent
                rest.append((point, exponent))
        if of_generator := of_generator % order:
            points.append(self._generator_times(of_generator))
        if len(rest) >= self.fewest_for_buckets:
            points += self._by_buckets(rest)
        else:
            points += [point if times == 1 else self._times(point, times) for point, times in rest]
        return self._encode(points)

    def power(self, base: Element, exponent: int) -> Element:
        return self.multiexp([(base, exponent)])

    def product(self, factors: Iterable[Element], divisors: Iterable[Element] = ()) -> Element:
        points = [point for point in map(self._decode, factors) if point is not None]
        points += [self._negated(own) for own in map(self._decode, divisors) if own is not None]
        return self._encode(points)

    def _tabulate(self, base: Element) -> object:
        """Row i holds d · 256^i times the base, for every byte d but zero."""
        step, table = self._decode(base), []
        for _ in range(SCALAR_SIZE):
            row = [None, step]
            for _ in range(255):
                row.append(self._sum([row[-1], step]))
            step = row.pop()
            table.append(row)
        return table

    @staticmethod
    def _looked_up(table: Any, scalar: int) -> list[Point]:
        """Points whose sum is a multiple of a table's base."""
        digits = zip(table, scalar.to_bytes(SCALAR_SIZE, "little"), strict=True)
        return [row[digit] for row, digit in digits if digit]

    def _by_buckets(self, terms: list[tuple[Point, int]]) -> list[Point]:
        """Pippenger's method. A long sum costs one call, so the buckets are summed bit by bit."""
        terms.sort(key=lambda term: -term[1].bit_length())
        by_bit: list[list[Point]] = []
        while terms:
            by_bit += self._window(terms, len(by_bit))
            while terms and terms[-1][1].bit_length() <= len(by_bit):
                terms.pop()
        total: list[Point] = []
        for points in reversed(by_bit):
            total = self._summed(total + total + points)
        return total

    def _window(self, terms: list[tuple[Point, int]], shift: int) -> list[list[Point]]:
        """For some bits from `shift` up, points whose sum is that of the terms with that bit."""
        count, call = len(terms), self.call_cost
        width = min(range(1, 13), key=lambda bits: (count + (call + bits / 2) * 2**bits) / bits)
        mask = (1 << width) - 1
        buckets: list[list[Point]] = [[] for _ in range(mask + 1)]
        for point, scalar in terms:
            buckets[scalar >> shift & mask].append(point)
        sums = [(d, point) for d in range(1, mask + 1) for point in self._summed(buckets[d])]
        return [[point for digit, point in sums if digit >> bit & 1] for bit in range(width)]

    def _summed(self, points: list[Point]) -> list[Point]:
        """One point with the same sum, or none for the identity."""
        if len(points) < 2:
            return points
        return [] if (total := self._sum(points)) is None else [total]

    def _encode(self, points: list[Point]) -> Element:
        """The encoding of their sum."""
        return self._serialize(total[0]) if (total := self._summed(points)) else IDENTITY

    def _decode(self, element: Element) -> Point | None:
        if isinstance(element, bytes) and len(element) == POINT_SIZE:
            if element[0] == _UNCOMPRESSED and (point := self._parse(element)) is not None:
                return point
            if element == IDENTITY:
                return None
        raise MalformedError(f"not a point of {self.title}")
