"""The interface of a group of prime order in which Diffie–Hellman is hard to decide.

An element *is* its canonical encoding, of one fixed length, and the group is written
multiplicatively. Every operation decodes its arguments and raises `MalformedError` for one that is
not canonical or not in the group, whatever its exponent: no path skips the membership test.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from feint.crypto.encoding import encode, pieces
from feint.crypto.errors import MalformedError
from feint.crypto.groups.hashing import expand_message
from feint.crypto.randomness import Stream

Element: TypeAlias = bytes
Term: TypeAlias = tuple[Element, int]
"""A base and its exponent, which may be any integer."""

SCALAR_SIZE = 32

_MOST_TABLES = 4
_MOST_COUNTED = 64


class Group(ABC):
    """Arithmetic on encoded elements. It is safe to share between threads."""

    name: str
    order: int
    element_size: int
    generator: Element
    identity: Element
    uses_worth_a_table: int

    def __init__(self) -> None:
        self._uses: dict[Element, int] = {}
        self._tables: dict[Element, object] = {}

    @abstractmethod
    def require(self, elements: Iterable[Element]) -> None:
        """Raise `MalformedError` unless all of these are elements."""

    @abstractmethod
    def multiexp(self, terms: Iterable[Term]) -> Element:
        """The product of the bases, each raised to its exponent."""

    @abstractmethod
    def power(self, base: Element, exponent: int) -> Element:
        """One base raised to an exponent."""

    @abstractmethod
    def product(self, factors: Iterable[Element], divisors: Iterable[Element] = ()) -> Element:
        """The product of the factors, divided by that of the divisors."""

    @abstractmethod
    def hash_to_element(self, message: bytes, domain: bytes) -> Element:
        """An element whose logarithm nobody knows."""

    @abstractmethod
    def _tabulate(self, base: Element) -> object:
        """Precomputed powers of a base other than the identity."""

    def expect(self, base: Element, uses: int = 1) -> None:
        """Announce powers of a base that recurs, such as an election's key.

        Once a table would have paid for itself, one is built. It changes no result.
        """
        if base in self._tables or base in (self.generator, self.identity):
            return
        total = self._uses.pop(base, 0) + uses
        if total >= self.uses_worth_a_table:
            # Replacing the mapping leaves other threads with a consistent one.
            kept = list(self._tables.items())[1 - _MOST_TABLES :]
            self._tables = dict([*kept, (base, self._tabulate(base))])
            return
        if len(self._uses) >= _MOST_COUNTED:
            self._uses.clear()
        self._uses[base] = total

    def powers(self, bases: Iterable[Element], exponent: int) -> list[Element]:
        """Each base raised to the same exponent."""
        return [self.power(base, exponent) for base in bases]

    def elements(self, data: bytes, count: int) -> list[Element]:
        """Exactly `count` elements, from their concatenation."""
        found = pieces(data, self.element_size, count)
        self.require(found)
        return found

    def scalars(self, data: bytes, count: int) -> list[int]:
        """Exactly `count` scalars, from their concatenation. Each must be below the order."""
        found = [int.from_bytes(piece) for piece in pieces(data, SCALAR_SIZE, count)]
        if found and max(found) >= self.order:
            raise MalformedError("a scalar is not reduced")
        return found

    def scalar(self, data: bytes) -> int:
        """The scalar that these bytes encode."""
        return self.scalars(data, 1)[0]

    def encode_scalars(self, scalars: Sequence[int]) -> bytes:
        """The concatenated encodings of some integers, reduced modulo the order."""
        order = self.order
        return b"".join([(scalar % order).to_bytes(SCALAR_SIZE) for scalar in scalars])

    def random_scalars(self, stream: Stream, count: int) -> list[int]:
        """Random scalars other than zero."""
        return [1 + draw for draw in stream.many_below(self.order - 1, count)]

    def hash_to_scalar(self, data: object) -> int:
        """A scalar that is unrelated to the scalar of any other data."""
        return int.from_bytes(expand_message(encode(data), b"feint/scalar", 48)) % self.order
