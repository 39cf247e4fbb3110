"""The curve secp256k1 (SEC 2), on libsecp256k1. Its cofactor is 1."""

from btclib_secp256k1 import ffi, lib

from feint.crypto.errors import CryptoError
from feint.crypto.groups.base import SCALAR_SIZE, Element
from feint.crypto.groups.curve import POINT_SIZE, Curve, Point, element_at
from feint.crypto.groups.hashing import SECP256K1

# The library only reads a context, so all threads share one.
_CONTEXT = lib.secp256k1_context_create(1)
_UNCOMPRESSED = 2
_POINT, _BYTES, _LENGTH = map(ffi.typeof, ("secp256k1_pubkey *", "unsigned char[]", "size_t *"))
_new = ffi.new


def _succeeded(status: int, point: Point) -> Point:
    if status != 1:
        raise CryptoError("libsecp256k1 refused an operation on a valid point")
    return point


class Secp256k1(Curve):
    """The default group where petlib is absent."""

    name = title = "secp256k1"
    order = 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEBAAEDCE6AF48A03BBFD25E8CD0364141
    uses_worth_a_table = 1500
    fewest_for_buckets = 500
    call_cost = 8

    def __init__(self) -> None:
        super().__init__()
        self.generator = self._serialize(self._generator_times(1))

    def hash_to_element(self, message: bytes, domain: bytes) -> Element:
        return element_at(SECP256K1.hash(message, domain))

    def _parse(self, element: Element) -> Point | None:
        point = _new(_POINT)
        return (
            point if lib.secp256k1_ec_pubkey_parse(_CONTEXT, point, element, POINT_SIZE) else None
        )

    def _serialize(self, point: Point) -> Element:
        output, length = _new(_BYTES, POINT_SIZE), _new(_LENGTH, POINT_SIZE)
        status = lib.secp256k1_ec_pubkey_serialize(_CONTEXT, output, length, point, _UNCOMPRESSED)
        encoded: bytes = ffi.buffer(_succeeded(status, output))[:]
        return encoded

    def _sum(self, points: list[Point]) -> Point | None:
        total = _new(_POINT)
        finite = lib.secp256k1_ec_pubkey_combine(_CONTEXT, total, points, len(points))
        return total if finite else None

    def _times(self, point: Point, scalar: int) -> Point:
        copy, tweak = _new(_POINT, point[0]), scalar.to_bytes(SCALAR_SIZE)
        return _succeeded(lib.secp256k1_ec_pubkey_tweak_mul(_CONTEXT, copy, tweak), copy)

    def _negated(self, point: Point) -> Point:
        copy = _new(_POINT, point[0])
        return _succeeded(lib.secp256k1_ec_pubkey_negate(_CONTEXT, copy), copy)

    def _generator_times(self, scalar: int) -> Point:
        point, key = _new(_POINT), scalar.to_bytes(SCALAR_SIZE)
        return _succeeded(lib.secp256k1_ec_pubkey_create(_CONTEXT, point, key), point)
