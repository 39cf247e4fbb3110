"""Symmetric encryption that opens under one key only: HKDF-SHA-256 and ChaCha20-Poly1305.

A ciphertext is a salt, a commitment to the key, and the authenticated encryption of a list of byte
strings. Without the commitment, one ciphertext can be made to open under two keys, which the
symbolic rule does not allow.

Sources: RFC 5869 and RFC 8439 for the parts.
"""

import hmac
from collections.abc import Sequence

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import ChaCha20Poly1305
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

from feint.crypto.encoding import encode, sized
from feint.crypto.errors import MalformedError
from feint.crypto.randomness import Stream
from feint.crypto.sealing import values_of

KEY_SIZE = 32

# Each derived key encrypts one message, so its nonce can be fixed.
_NONCE = bytes(12)


def encrypt(key: bytes, stream: Stream, values: Sequence[bytes]) -> bytes:
    """Encrypt values under a key, which is any 32 bytes. A reused stream never reuses a salt."""
    plaintext = encode(values)
    salt = stream.child(key, plaintext).take(KEY_SIZE)
    commitment, cipher = _derived(key, salt)
    return salt + commitment + cipher.encrypt(_NONCE, plaintext, None)


def decrypt(key: bytes, ciphertext: bytes, count: int) -> list[bytes]:
    """The values inside. Raises `MalformedError` unless `count` were encrypted under this key."""
    commitment, cipher = _derived(key, ciphertext[:KEY_SIZE])
    if not hmac.compare_digest(commitment, ciphertext[KEY_SIZE : 2 * KEY_SIZE]):
        raise MalformedError("altered, or encrypted under another key")
    try:
        return values_of(cipher.decrypt(_NONCE, ciphertext[2 * KEY_SIZE :], None), count)
    except InvalidTag:
        raise MalformedError("altered") from None


def _derived(key: bytes, salt: bytes) -> tuple[bytes, ChaCha20Poly1305]:
    info = encode(("feint/symmetric", sized(salt, KEY_SIZE)))
    both = HKDF(SHA256(), 2 * KEY_SIZE, None, info).derive(sized(key, KEY_SIZE))
    return both[:KEY_SIZE], ChaCha20Poly1305(both[KEY_SIZE:])
