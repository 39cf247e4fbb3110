"""Public-key encryption that cannot be altered: X25519, HKDF-SHA-256 and ChaCha20-Poly1305.

A sealed message is a one-time public key, then the authenticated encryption of a list of byte
strings. Both public keys enter the key derivation.

Sources: Abdalla, Bellare and Rogaway, "The oracle Diffie–Hellman assumptions and an analysis of
DHIES", 2001; RFC 7748, RFC 5869 and RFC 8439 for the parts.
"""

from collections.abc import Sequence

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.asymmetric.x25519 import X25519PrivateKey, X25519PublicKey
from cryptography.hazmat.primitives.ciphers.aead import ChaCha20Poly1305
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

from feint.crypto.encoding import encode, sized
from feint.crypto.errors import MalformedError
from feint.crypto.randomness import Stream

KEY_SIZE = 32
OVERHEAD = KEY_SIZE + 16

# Each derived key encrypts one message, so its nonce can be fixed.
_NONCE = bytes(12)
_HEADER = len(encode(b""))


def sealing_key(key: bytes) -> bytes:
    """The public half of an unsealing key, which is any 32 bytes."""
    return _private(key).public_key().public_bytes_raw()


def require_sealing_key(key: bytes) -> None:
    """Raise `MalformedError` unless the key is canonical and its order is not small."""
    _agree(_private(bytes(KEY_SIZE)), key)


def seal(key: bytes, stream: Stream, values: Sequence[bytes]) -> bytes:
    """Encrypt values for the holder of the key. A reused stream never reuses a one-time key."""
    plaintext = encode(values)
    one_time = _private(stream.child(key, plaintext).take(KEY_SIZE))
    sender = one_time.public_key().public_bytes_raw()
    return sender + _cipher(_agree(one_time, key), sender, key).encrypt(_NONCE, plaintext, None)


def unseal(key: bytes, sealed: bytes, count: int) -> list[bytes]:
    """The values inside. Raises `MalformedError` unless `count` were sealed for this key."""
    private, sender = _private(key), sealed[:KEY_SIZE]
    cipher = _cipher(_agree(private, sender), sender, private.public_key().public_bytes_raw())
    try:
        plaintext = cipher.decrypt(_NONCE, sealed[KEY_SIZE:], None)
    except InvalidTag:
        raise MalformedError("altered, or sealed for another key") from None
    return values_of(plaintext, count)


def values_of(plaintext: bytes, count: int) -> list[bytes]:
    """Decode a list of byte strings. Raises `MalformedError` unless it has `count` of them."""
    values, start = [], _HEADER
    while start < len(plaintext):
        body = start + _HEADER
        start = body + int.from_bytes(plaintext[start + 1 : body])
        values.append(plaintext[body:start])
    if len(values) != count or encode(values) != plaintext:
        raise MalformedError(f"not a list of {count} values")
    return values


def _private(key: bytes) -> X25519PrivateKey:
    return X25519PrivateKey.from_private_bytes(sized(key, KEY_SIZE))


def _agree(private: X25519PrivateKey, public: bytes) -> bytes:
    if int.from_bytes(sized(public, KEY_SIZE), "little") >= 2**255 - 19:
        raise MalformedError("an X25519 key is not reduced")
    try:
        return private.exchange(X25519PublicKey.from_public_bytes(public))
    except ValueError:
        raise MalformedError("an X25519 key has small order") from None


def _cipher(shared: bytes, sender: bytes, recipient: bytes) -> ChaCha20Poly1305:
    info = encode(("feint/seal", sender, recipient))
    return ChaCha20Poly1305(HKDF(SHA256(), KEY_SIZE, None, info).derive(shared))
