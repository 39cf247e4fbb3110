"""Ed25519 signatures (RFC 8032) on encoded data.

OpenSSL accepts keys of small order, under which one signature fits many messages. They are
refused here, so that a signer cannot disown what he posted.
"""

from functools import lru_cache

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from gmpy2 import legendre

from feint.crypto.encoding import digest, sized
from feint.crypto.errors import MalformedError

KEY_SIZE = 32
SIGNATURE_SIZE = 64

# A whole roll's keys are loaded before the first of them signs. This many take about 5 MB.
_KEYS_KEPT = 8192

# The curve is −x² + y² = 1 + d·x²·y² over the field of p elements.
_P = 2**255 - 19
_D = -121665 * pow(121666, -1, _P) % _P


def verifying_key(key: bytes) -> bytes:
    """The public half of a signing key, which is any 32 bytes."""
    return _signer(key).public_key().public_bytes_raw()


def sign(key: bytes, data: object) -> bytes:
    """The signature on some data. It is deterministic."""
    return _signer(key).sign(digest("feint/signature", data))


def verify(key: bytes, data: object, signature: bytes) -> bool:
    """Whether the signature is that key's, on that data."""
    require_verifying_key(key)
    message = digest("feint/signature", data)
    try:
        Ed25519PublicKey.from_public_bytes(key).verify(sized(signature, SIGNATURE_SIZE), message)
    except InvalidSignature:
        return False
    return True


def require_verifying_key(key: bytes) -> None:
    """Raise `MalformedError` unless the key is a canonical point whose order is not small."""
    y = int.from_bytes(sized(key, KEY_SIZE), "little") % 2**255
    square = y * y % _P
    # x² = (y² − 1) / (d·y² + 1). It is zero for the points of order 1 and 2.
    on_curve = y < _P and legendre((square - 1) * (_D * square + 1), _P) == 1
    # Order 4 means y = 0, and order 8 that the point's double has y = 0.
    if not on_curve or y == 0 or ((_D * square + 2) * square - 1) % _P == 0:
        raise MalformedError("not an Ed25519 key")


@lru_cache(maxsize=_KEYS_KEPT)
def _signer(key: bytes) -> Ed25519PrivateKey:
    """Loading a key costs as much as signing with it."""
    return Ed25519PrivateKey.from_private_bytes(sized(key, KEY_SIZE))
