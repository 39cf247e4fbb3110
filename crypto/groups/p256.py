"""NIST P-256 (FIPS 186), on OpenSSL through petlib's bindings.

A point is its 65 uncompressed bytes (SEC 1), since decompressing costs a square root; the
identity is 65 zero bytes. The cofactor is 1, so every point on the curve is in the group.

petlib's own classes allocate on every operation and miss OpenSSL's tables. This module calls the
bindings directly, on scratch space that each thread allocates once.
"""

import threading
from collections.abc import Iterable
from typing import Any

from petlib.bindings import _C as openssl
from petlib.bindings import _FFI as ffi

from feint.crypto.errors import CryptoError, MalformedError
from feint.crypto.groups import hashing
from feint.crypto.groups.base import SCALAR_SIZE, Element, Group, Term
from feint.crypto.groups.curve import IDENTITY, P256_ORDER, POINT_SIZE, element_at

if openssl is None:
    raise ImportError("petlib is installed without its compiled bindings")

_CURVE_ID = 415
_UNCOMPRESSED = 4
# Beyond this many terms, sharing the doublings saves nothing more.
_SLOTS = 128
_NULL = ffi.NULL


def _new_curve() -> Any:
    return ffi.gc(openssl.EC_GROUP_new_by_curve_name(_CURVE_ID), openssl.EC_GROUP_free)


_CURVE = _new_curve()


def _succeed(status: int) -> None:
    """Stop if OpenSSL failed, which on valid points means that it ran out of memory."""
    if status != 1:
        raise MemoryError("OpenSSL could not finish an operation on P-256")


class _Scratch:
    """One thread's points and numbers, with the steps that work on them."""

    def __init__(self) -> None:
        self.context = ffi.gc(openssl.BN_CTX_new(), openssl.BN_CTX_free)
        self.total, self.part, *self.points = [
            ffi.gc(openssl.EC_POINT_new(_CURVE), openssl.EC_POINT_free) for _ in range(_SLOTS + 2)
        ]
        self.number, *self.numbers = [
            ffi.gc(openssl.BN_new(), openssl.BN_clear_free) for _ in range(_SLOTS + 1)
        ]
        self._point_array = ffi.new("EC_POINT *[]", self.points)
        self._number_array = ffi.new("BIGNUM *[]", self.numbers)
        self._output = ffi.new("unsigned char[]", POINT_SIZE)
        self._output_view = ffi.buffer(self._output)

    def load(self, point: Any, element: Element) -> None:
        """Decode into a point. OpenSSL checks that it is reduced and on the curve."""
        if (
            isinstance(element, bytes)
            and len(element) == POINT_SIZE
            and element[0] == _UNCOMPRESSED
            and openssl.EC_POINT_oct2point(_CURVE, point, element, POINT_SIZE, self.context) == 1
        ):
            return
        if element != IDENTITY:
            while openssl.ERR_get_error():
                pass
            raise MalformedError("not a point of P-256")
        _succeed(openssl.EC_POINT_set_to_infinity(_CURVE, point))

    def clear(self) -> None:
        """Set the total to the identity."""
        _succeed(openssl.EC_POINT_set_to_infinity(_CURVE, self.total))

    def add_part(self) -> None:
        """Multiply the part into the total."""
        _succeed(openssl.EC_POINT_add(_CURVE, self.total, self.total, self.part, self.context))

    def add_slots(self, count: int) -> None:
        """Multiply the first `count` points, raised to their numbers, into the total."""
        points, numbers = self._point_array, self._number_array
        _succeed(
            openssl.EC_POINTs_mul(_CURVE, self.part, _NULL, count, points, numbers, self.context)
        )
        self.add_part()

    def raise_generator(self, curve: Any, result: Any, exponent: int) -> None:
        """Raise a curve's generator, by its table, to a reduced exponent."""
        openssl.BN_bin2bn(exponent.to_bytes(SCALAR_SIZE), SCALAR_SIZE, self.number)
        _succeed(openssl.EC_POINT_mul(curve, result, self.number, _NULL, _NULL, self.context))

    def result(self) -> Element:
        """The encoding of the total."""
        size = openssl.EC_POINT_point2oct(
            _CURVE, self.total, _UNCOMPRESSED, self._output, POINT_SIZE, self.context
        )
        if size == POINT_SIZE:
            encoded: bytes = self._output_view[:]
            return encoded
        # OpenSSL writes the identity as one byte, and nothing if it fails.
        _succeed(size)
        return IDENTITY


class _PerThread(threading.local):
    def __init__(self) -> None:
        self.scratch = _Scratch()


class P256(Group):
    """The curve P-256."""

    name = "p256"
    order = P256_ORDER
    element_size = POINT_SIZE
    identity = IDENTITY
    uses_worth_a_table = 500

    def __init__(self) -> None:
        super().__init__()
        self._thread = _PerThread()
        scratch = self._thread.scratch
        scratch.raise_generator(_CURVE, scratch.total, 1)
        self.generator = scratch.result()

    def require(self, elements: Iterable[Element]) -> None:
        scratch = self._thread.scratch
        for element in elements:
            scratch.load(scratch.part, element)

    def multiexp(self, terms: Iterable[Term]) -> Element:
        # A lazy argument could call back into the group and overwrite the scratch space.
        terms = list(terms)
        scratch, tables, generator = self._thread.scratch, self._tables, self.generator
        load, points, numbers = scratch.load, scratch.points, scratch.numbers
        scratch.clear()
        filled = 0
        for base, exponent in terms:
            exponent %= P256_ORDER
            if exponent == 1:
                load(scratch.part, base)
                scratch.add_part()
            elif base == generator or base in tables:
                scratch.raise_generator(tables.get(base, _CURVE), scratch.part, exponent)
                scratch.add_part()
            elif base != IDENTITY:
                load(points[filled], base)
                openssl.BN_bin2bn(exponent.to_bytes(SCALAR_SIZE), SCALAR_SIZE, numbers[filled])
                filled += 1
                if filled == _SLOTS:
                    scratch.add_slots(filled)
                    filled = 0
        if filled:
            scratch.add_slots(filled)
        return scratch.result()

    def power(self, base: Element, exponent: int) -> Element:
        scratch, tables = self._thread.scratch, self._tables
        exponent %= P256_ORDER
        if base == self.generator or base in tables:
            scratch.raise_generator(tables.get(base, _CURVE), scratch.total, exponent)
        else:
            point, number = scratch.part, scratch.number
            scratch.load(point, base)
            openssl.BN_bin2bn(exponent.to_bytes(SCALAR_SIZE), SCALAR_SIZE, number)
            _succeed(
                openssl.EC_POINT_mul(_CURVE, scratch.total, _NULL, point, number, scratch.context)
            )
        return scratch.result()

    def product(self, factors: Iterable[Element], divisors: Iterable[Element] = ()) -> Element:
        factors, divisors = list(factors), list(divisors)
        scratch = self._thread.scratch
        scratch.load(scratch.total, factors[0] if factors else IDENTITY)
        if len(factors) == 1 and not divisors:
            return factors[0]
        for factor in factors[1:]:
            scratch.load(scratch.part, factor)
            scratch.add_part()
        for divisor in divisors:
            scratch.load(scratch.part, divisor)
            _succeed(openssl.EC_POINT_invert(_CURVE, scratch.part, scratch.context))
            scratch.add_part()
        return scratch.result()

    def hash_to_element(self, message: bytes, domain: bytes) -> Element:
        return element_at(hashing.P256.hash(message, domain))

    def _tabulate(self, base: Element) -> object:
        """A private copy of the curve whose generator is the base, with OpenSSL's table for it.

        The bindings lack EC_GROUP_set_generator. Every point but the identity has the same order
        and cofactor, so overwriting the copy's generator has the same effect. The table is tried
        against the plain method before it is used.
        """
        scratch = self._thread.scratch
        curve = _new_curve()
        scratch.load(openssl.EC_GROUP_get0_generator(curve), base)
        _succeed(openssl.EC_GROUP_precompute_mult(curve, scratch.context))
        probe = self.hash_to_scalar(base)
        expected = self.power(base, probe)
        scratch.raise_generator(curve, scratch.total, probe)
        if scratch.result() != expected:
            raise CryptoError("this build of OpenSSL tabulates P-256 wrongly")
        return curve
