"""Blind signatures, by which an authority signs what it cannot see."""

from typing import Any

from feint.crypto import blind_rsa
from feint.crypto.encoding import digest, encode
from feint.crypto.randomness import Stream
from feint.sim.primitives.declaration import Primitive, operation
from feint.sim.primitives.forms import SEED_SIZE, Form, of_size
from feint.sim.primitives.quantities import Meaning
from feint.sim.primitives.real import UNREADABLE
from feint.sim.shapes import DATA
from feint.sim.values import (
    Blinded,
    BlindingFactor,
    BlindSignature,
    BlindSigningKey,
    BlindVerifyingKey,
    Coins,
    Data,
    Sort,
    Verdicts,
)

# What is drawn is below every modulus of full length.
_RESIDUE = Form(
    lambda _, stream: stream.below(1 << (8 * blind_rsa.SIZE - 1)).to_bytes(blind_rsa.SIZE),
    of_size(blind_rsa.SIZE).require,
)


def _nonsense(*arguments: object) -> bytes:
    """The answer to a request that makes no sense. As with terms, it differs as they differ."""
    try:
        key = digest("feint/nonsense", *arguments)
    except UNREADABLE:
        key = b""
    return Stream(key).take(blind_rsa.SIZE)


def _verify(key: bytes, data: Data, signature: bytes) -> bool:
    blind_rsa.require_verifying_key(key)
    return blind_rsa.verify(key, encode(data), signature)


def _signature(suite: Any, data: Any, secret: bytes) -> Any:
    """The signer blinds and unblinds for himself. The factor cancels, so any will do."""
    key = suite.blind_verifying_key(secret)
    factor = suite.fresh(Sort.BLINDING_FACTOR, Coins("fresh nonce", ()))
    return suite.unblind(key, suite.blind_sign(secret, suite.blind(key, data, factor)), factor)


class BlindSignatures(Primitive):
    """Blind RSA."""

    forms = {
        Sort.BLIND_SIGNING_KEY: Form(
            lambda _, stream: blind_rsa.generate_key(stream.take(SEED_SIZE)),
            lambda _, key: blind_rsa.require_signing_key(key),
        ),
        Sort.BLIND_VERIFYING_KEY: Form(
            lambda _, s: blind_rsa.verifying_key(blind_rsa.generate_key(s.take(SEED_SIZE))),
            lambda _, key: blind_rsa.require_verifying_key(key),
        ),
        Sort.BLINDING_FACTOR: of_size(SEED_SIZE),
        Sort.BLINDED: _RESIDUE,
        Sort.BLIND_SIGNATURE: _RESIDUE,
    }
    rules = [
        "unblind(blsign(blind(m, t, blindkey(k)), k), t, blindkey(k)) -> blsig(m, k)",
        "blverify(blsig(m, k), m, blindkey(k)) -> true",
    ]
    meanings = {"blsig": Meaning((DATA, Sort.BLIND_SIGNING_KEY), Sort.BLIND_SIGNATURE, _signature)}

    @operation("blindkey(key)")
    def blind_verifying_key(self, key: BlindSigningKey) -> BlindVerifyingKey:
        """The public key that checks this key's blind signatures."""
        return blind_rsa.verifying_key(key)

    @operation("blind(data, factor, key)")
    def blind(self, key: BlindVerifyingKey, data: Data, factor: BlindingFactor) -> Blinded:
        """Hide data from the signer."""
        blind_rsa.require_verifying_key(key)
        return blind_rsa.blind(key, encode(data), blind_rsa.blinding_factor(key, factor))

    @operation("blsign(blinded, key)", costly=True, lapses=True)
    def blind_sign(self, key: BlindSigningKey, blinded: Blinded) -> Blinded:
        """Sign hidden data. Given nonsense, it returns nonsense and does not raise."""
        try:
            return blind_rsa.blind_sign(key, blinded)
        except UNREADABLE:
            return _nonsense("sign", key, blinded)

    @operation("unblind(signed, factor, key)")
    def unblind(
        self, key: BlindVerifyingKey, signed: Blinded, factor: BlindingFactor
    ) -> BlindSignature:
        """The signature on the data itself. Given nonsense, it returns nonsense."""
        try:
            blind_rsa.require_verifying_key(key)
            return blind_rsa.unblind(key, signed, blind_rsa.blinding_factor(key, factor))
        except UNREADABLE:
            return _nonsense("unblind", key, signed, factor)

    @operation(
        "blverify(signature, data, key)",
        each="data, signature",
        test=True,
        costly=True,
    )
    def check_blind_signatures(
        self, key: BlindVerifyingKey, claims: tuple[tuple[Data, BlindSignature], ...]
    ) -> Verdicts:
        """Whether each unblinded signature is that key's, on that data."""
        return self.decided_each(_verify, claims, key)
