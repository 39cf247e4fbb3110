"""NIST P-256 on gmpy2's integers, for an installation without petlib. It gives the same bytes."""

from functools import cached_property

from gmpy2 import mpz

from feint.crypto.groups.base import Element
from feint.crypto.groups.curve import P256_GENERATOR, P256_ORDER, Curve, Point, element_at
from feint.crypto.groups.hashing import P256

_P, _add = P256.p, P256.add


class PortableP256(Curve):
    """A point is its two affine coordinates."""

    name, title = "p256", "P-256"
    order = P256_ORDER
    generator = P256_GENERATOR
    uses_worth_a_table = 40
    fewest_for_buckets = 4
    call_cost = 0

    def hash_to_element(self, message: bytes, domain: bytes) -> Element:
        return element_at(P256.hash(message, domain))

    def _parse(self, element: Element) -> Point | None:
        x, y = mpz.from_bytes(element[1:33]), mpz.from_bytes(element[33:])
        on_curve = (y * y - (x * x + P256.a) * x - P256.b) % _P == 0
        return (x, y) if x < _P and y < _P and on_curve else None

    def _serialize(self, point: Point) -> Element:
        return element_at(point)

    def _sum(self, points: list[Point]) -> Point | None:
        total = None
        for point in points:
            total = _add(total, point) if total else point
        return total

    def _times(self, point: Point, scalar: int) -> Point:
        """Double and add. No partial result is the identity, as the scalar is reduced."""
        total: Point = point
        for bit in bin(scalar)[3:]:
            total = _add(total, total)
            if bit == "1":
                total = _add(total, point)
        return total

    def _negated(self, point: Point) -> Point:
        return point[0], _P - point[1]

    def _generator_times(self, scalar: int) -> Point:
        return self._sum(self._looked_up(self._generator_table, scalar))

    @cached_property
    def _generator_table(self) -> object:
        return self._tabulate(self.generator)
