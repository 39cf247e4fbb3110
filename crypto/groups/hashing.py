"""Hashing to bytes of any length, and to points of the curves.

Source: RFC 9380, sections 5.3.1 (expand_message_xmd), 6.6.2 and 6.6.3 (the simplified SWU map) and
appendix E.1 (the isogeny), and its suites P256_XMD:SHA-256_SSWU_RO_ and
secp256k1_XMD:SHA-256_SSWU_RO_. The inputs are public, so the map is free to branch.
"""

import hashlib
from functools import reduce
from typing import NamedTuple, TypeAlias

from gmpy2 import invert, legendre, mpz, powmod

Coordinates: TypeAlias = tuple[int, int]

_FIELD_DRAW = 48


def expand_message(message: bytes, domain: bytes, length: int) -> bytes:
    """expand_message_xmd with SHA-256: up to 8,160 bytes, under a tag of up to 255."""
    tag = domain + len(domain).to_bytes(1)
    seed = hashlib.sha256(bytes(64) + message + length.to_bytes(2) + b"\0" + tag).digest()
    mask = int.from_bytes(seed)
    output, block = b"", b""
    for number in range(1, (length + 31) // 32 + 1):
        mixed = (mask ^ int.from_bytes(block)).to_bytes(32)
        block = hashlib.sha256(mixed + number.to_bytes(1) + tag).digest()
        output += block
    return output[:length]


class CurveMap(NamedTuple):
    """The map onto y² = x³ + ax + b over the field of p elements, where p is 3 modulo 4."""

    p: int
    a: int
    b: int
    z: int
    isogeny: tuple[tuple[int, ...], ...] = ()
    """To go on to another curve: the numerator and denominator of x, and those of y / y′.

    Each is a polynomial in x′, with its constant first.
    """

    def hash(self, message: bytes, domain: bytes) -> Coordinates | None:
        """The point that a message hashes to, or None for the identity."""
        uniform, p = expand_message(message, domain, 2 * _FIELD_DRAW), self.p
        halves = uniform[:_FIELD_DRAW], uniform[_FIELD_DRAW:]
        if (total := self.add(*[self._map(mpz.from_bytes(own) % p) for own in halves])) is None:
            return None
        x, y = total
        if not self.isogeny:
            return int(x), int(y)
        # An isogeny preserves sums, so it is applied once, to the sum.
        x_above, x_below, y_above, y_below = (
            reduce(lambda high, low: (high * x + low) % p, own[::-1]) for own in self.isogeny
        )
        if not (x_below and y_below):
            return None
        return int(x_above * invert(x_below, p) % p), int(y * y_above * invert(y_below, p) % p)

    def add(self, one: Coordinates, other: Coordinates) -> Coordinates | None:
        """The sum of two points of the curve before the isogeny, or None for the identity."""
        (x1, y1), (x2, y2), p = one, other, self.p
        if x1 != x2:
            slope = (y2 - y1) * invert(x2 - x1, p) % p
        elif y1 == y2:
            slope = (3 * x1 * x1 + self.a) * invert(2 * y1, p) % p
        else:
            return None
        x = (slope * slope - x1 - x2) % p
        return x, (slope * (x1 - x) - y1) % p

    def _map(self, u: int) -> Coordinates:
        """The simplified SWU map."""
        p, a, b, z, _ = self
        ratio = z * u * u % p
        if denominator := (ratio * ratio + ratio) % p:
            x = -b * (denominator + 1) * invert(a * denominator, p) % p
        else:
            x = b * invert(z * a, p) % p
        square = ((x * x + a) * x + b) % p
        if legendre(square, p) < 0:
            x = ratio * x % p
            square = ((x * x + a) * x + b) % p
        y = powmod(square, (p + 1) // 4, p)
        return x, y if y & 1 == u & 1 else p - y


P256 = CurveMap(
    p=mpz(2**256 - 2**224 + 2**192 + 2**96 - 1),
    a=-3,
    b=0x5AC635D8AA3A93E7B3EBBD55769886BC651D06B0CC53B0F63BCE3C3E27D2604B,
    z=-10,
)
SECP256K1 = CurveMap(
    p=mpz(2**256 - 2**32 - 977),
    a=0x3F8731ABDD661ADCA08A5558F0F5D272E953D363CB6F0E5D405447C01A444533,
    b=1771,
    z=-11,
    isogeny=(
        (
            0x8E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38DAAAAA8C7,
            0x7D3D4C80BC321D5B9F315CEA7FD44C5D595D2FC0BF63B92DFFF1044F17C6581,
            0x534C328D23F234E6E2A413DECA25CAECE4506144037C40314ECBD0B53D9DD262,
            0x8E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38DAAAAA88C,
        ),
        (
            0xD35771193D94918A9CA34CCBB7B640DD86CD409542F8487D9FE6B745781EB49B,
            0xEDADC6F64383DC1DF7C4B2D51B54225406D36B641F5E41BBC52A56612A8C6D14,
            0x1,
        ),
        (
            0x4BDA12F684BDA12F684BDA12F684BDA12F684BDA12F684BDA12F684B8E38E23C,
            0xC75E0C32D5CB7C0FA9D0A54B12A0A6D5647AB046D686DA6FDFFC90FC201D71A3,
            0x29A6194691F91A73715209EF6512E576722830A201BE2018A765E85A9ECEE931,
            0x2F684BDA12F684BDA12F684BDA12F684BDA12F684BDA12F684BDA12F38E38D84,
        ),
        (
            0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEFFFFF93B,
            0x7A06534BB8BDB49FD5E9E6632722C2989467C1BFC8E8D978DFB425D2685C2573,
            0x6484AA716545CA2CF3A70C3FA8FE337E0A3D21162F0D6299A7BF8192BFD2A76F,
            0x1,
        ),
    ),
)
