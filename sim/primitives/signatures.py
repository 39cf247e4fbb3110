"""Signatures. They are detached: one confirms a guess at the data, and does not show it."""

from feint.crypto import signatures
from feint.sim.primitives.declaration import Primitive, operation
from feint.sim.primitives.forms import Form, of_size
from feint.sim.values import Data, Signature, SigningKey, Sort, Verdicts, VerifyingKey


class Signatures(Primitive):
    """Ed25519."""

    forms = {
        Sort.SIGNING_KEY: of_size(signatures.KEY_SIZE),
        Sort.VERIFYING_KEY: Form(
            lambda _, stream: signatures.verifying_key(stream.take(signatures.KEY_SIZE)),
            lambda _, key: signatures.require_verifying_key(key),
        ),
        Sort.SIGNATURE: of_size(signatures.SIGNATURE_SIZE),
    }
    rules = ["verify(sig(m, k), m, vk(k)) -> true"]
    letters = {"sig": "σ"}

    @operation("vk(key)")
    def verifying_key(self, key: SigningKey) -> VerifyingKey:
        """The public key that checks this key's signatures."""
        return signatures.verifying_key(key)

    @operation("sig(data, key)")
    def sign(self, key: SigningKey, data: Data) -> Signature:
        """A signature on some data. It is deterministic."""
        return signatures.sign(key, data)

    @operation(
        "verify(signature, data, key)",
        each="key, data, signature",
        test=True,
        costly=True,
    )
    def check_signatures(
        self, claims: tuple[tuple[VerifyingKey, Data, Signature], ...]
    ) -> Verdicts:
        """Whether each signature is that key's, on that data."""
        return self.decided_each(signatures.verify, claims)
