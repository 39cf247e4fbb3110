"""The subgroup of 256-bit prime order q of the integers modulo a 2048-bit prime p, on gmpy2.

An element is 256 big-endian bytes. Nobody chose the parameters: `derive_parameters` finds them
from a public seed. The cofactor is large, so membership costs a whole exponentiation, x^q = 1.
The group therefore remembers the members that it has recently tested or computed.
"""

import hashlib
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any, TypeAlias

from gmpy2 import invert, is_prime, mpz, powmod

from feint.crypto.encoding import encode, sized
from feint.crypto.errors import MalformedError
from feint.crypto.groups.base import SCALAR_SIZE, Element, Group, Term
from feint.crypto.groups.hashing import expand_message

_Residue: TypeAlias = Any

SEED = "Feint modp2048"
ORDER = 0x8CCA9D9CC6B3A7524FE346FE82ED910166E917207485036A3B20CFC3D475D08D
MODULUS = int(
    "D0EEEE232250BD93CCAABC4CA3BA80AFD1EBE054AE6BA5EBA06738078D944C0B"
    "2200BC538032938469583C33AB5AB65CEF15AEE5312B297B79D2A9FE30D683ED"
    "DC40C9BCFDD39267C08520701049712C382A32770C0E31396BB2984A14270227"
    "92B8E2406B59AAFCE086F7DB1CF0CDAFD3604630A91CBA6C422F92E6039DB78D"
    "0149A04AE4EBC50C198AE67921D22BCE0852F91691D99FD431B560584687780A"
    "16EBBAC5948BF4FFF986CAF483CE0824DE6B112AB1B7B8717441A0401CE2BABF"
    "DE8BA1F2ED54ED999135E92F35AB300013B1C396338ECB520517822FB34F104A"
    "5B540F49C157B88697A9917C5826CD02772B3149147C1FEF34EB1720B61ECD23",
    16,
)

_P = mpz(MODULUS)
_COFACTOR = (_P - 1) // ORDER
_SIZE = 256
_REMEMBERED = 1 << 14
_FEWEST_FOR_BUCKETS = 12


def derive_parameters(seed: str) -> tuple[int, int]:
    """The primes p and q that a seed gives: the first of each among its hashes."""

    def candidates(label: str, size: int) -> Iterator[int]:
        for attempt in count():
            draw = hashlib.shake_256(encode((seed, label, attempt))).digest(size)
            yield int.from_bytes(draw) | 1 << (8 * size - 1)

    q = next(x | 1 for x in candidates("q", SCALAR_SIZE) if is_prime(x | 1, 50))
    rounded = (x - x % (2 * q) + 1 for x in candidates("p", _SIZE))
    return next(p for p in rounded if p.bit_length() == 8 * _SIZE and is_prime(p, 50)), q


def _bucket_multiexp(terms: list[tuple[_Residue, int]]) -> _Residue:
    """Pippenger's method: for each window of the exponents, sort the bases by their digit."""
    width = min(range(2, 13), key=lambda bits: (len(terms) + (2 << bits)) / bits)
    mask = (1 << width) - 1
    total = mpz(1)
    for shift in reversed(range(0, ORDER.bit_length(), width)):
        buckets = [mpz(1)] * (mask + 1)
        for base, exponent in terms:
            if digit := exponent >> shift & mask:
                buckets[digit] = buckets[digit] * base % _P
        total = powmod(total, mask + 1, _P)
        running = mpz(1)
        for bucket in buckets[:0:-1]:
            running = running * bucket % _P
            total = total * running % _P
    return total


class Modp2048(Group):
    """A Schnorr group, such as the original Civitas has."""

    name = "modp2048"
    order = ORDER
    element_size = _SIZE
    identity = (1).to_bytes(_SIZE)
    uses_worth_a_table = 50

    def __init__(self) -> None:
        super().__init__()
        self._members: set[Element] = set()
        self._older_members: set[Element] = set()
        self.generator = self.hash_to_element(SEED.encode(), b"feint/generator")
        self._generator_table = self._tabulate(self.generator)

    def require(self, elements: Iterable[Element]) -> None:
        for element in elements:
            self._decode(element)

    def multiexp(self, terms: Iterable[Term]) -> Element:
        total = mpz(1)
        rest = []
        for base, exponent in terms:
            exponent %= ORDER
            table: Any = self._generator_table if base == self.generator else self._tables.get(base)
            if table is None:
                rest.append((self._decode(base), exponent))
                continue
            for row, digit in zip(table, exponent.to_bytes(SCALAR_SIZE, "little"), strict=True):
                total = total * row[digit] % _P
        if len(rest) >= _FEWEST_FOR_BUCKETS:
            return self._encode(total * _bucket_multiexp(rest) % _P)
        for residue, exponent in rest:
            total = total * powmod(residue, exponent, _P) % _P
        return self._encode(total)

    def power(self, base: Element, exponent: int) -> Element:
        return self.multiexp([(base, exponent)])

    def product(self, factors: Iterable[Element], divisors: Iterable[Element] = ()) -> Element:
        total = mpz(1)
        for factor in factors:
            total = total * self._decode(factor) % _P
        for divisor in divisors:
            total = total * invert(self._decode(divisor), _P) % _P
        return self._encode(total)

    def hash_to_element(self, message: bytes, domain: bytes) -> Element:
        draw = int.from_bytes(expand_message(message, domain, _SIZE + 16))
        return self._encode(powmod(1 + draw % (_P - 1), _COFACTOR, _P))

    def _tabulate(self, base: Element) -> object:
        """Row i holds base^(d · 256^i) for every byte d."""
        step = self._decode(base)
        table = []
        for _ in range(SCALAR_SIZE):
            row = [mpz(1)]
            for _ in range(256):
                row.append(row[-1] * step % _P)
            step = row.pop()
            table.append(row)
        return table

    def _decode(self, element: Element) -> _Residue:
        residue = mpz.from_bytes(sized(element, _SIZE))
        if element not in self._members:
            known = element in self._older_members
            if not known and (residue >= _P or powmod(residue, ORDER, _P) != 1):
                raise MalformedError("not an element of modp2048")
            self._remember(element)
        return residue

    def _encode(self, member: _Residue) -> Element:
        element: bytes = member.to_bytes(_SIZE)
        self._remember(element)
        return element

    def _remember(self, element: Element) -> None:
        if len(self._members) >= _REMEMBERED:
            self._older_members, self._members = self._members, set()
        self._members.add(element)
