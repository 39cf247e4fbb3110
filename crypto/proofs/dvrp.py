"""DVRP, the designated-verifier re-encryption proof.

    PK{ w : (a′ / a = g^w ∧ b′ / b = y^w) ∨ v = g^w }

It convinces only the holder of the key v, who knows that he did not make it. He can forge one for
any two ciphertexts, and a forgery is distributed exactly as a real proof is.

Sources: Jakobsson, Sako and Impagliazzo, "Designated verifier proofs and their applications",
1996; Hirt and Sako, "Efficient receipt-free voting based on homomorphic encryption", 2000.
"""

from typing import NamedTuple

from feint.crypto import sigma
from feint.crypto.batch import Check
from feint.crypto.elgamal import Ciphertext, halves, require_proper
from feint.crypto.groups import Element, Group
from feint.crypto.proofs import know_key
from feint.crypto.randomness import Stream
from feint.crypto.transcript import Transcript


class Reencryption(NamedTuple):
    """The claim, made to `verifier`, that `after` re-encrypts `before` under `key`."""

    key: Element
    before: Ciphertext
    after: Ciphertext
    verifier: Element


def prove(transcript: Transcript, stream: Stream, claim: Reencryption, randomness: int) -> bytes:
    """Prove the claim with the randomness of the re-encryption."""
    return sigma.prove(transcript, stream, _clauses(transcript.group, claim), [randomness], 0)


def forge(transcript: Transcript, stream: Stream, claim: Reencryption, secret: int) -> bytes:
    """Prove any claim with the verifier's secret key."""
    return sigma.prove(transcript, stream, _clauses(transcript.group, claim), [secret], 1)


def checks(transcript: Transcript, claim: Reencryption, proof: bytes) -> list[Check]:
    """What must hold for the proof to be valid. Anyone could forge for the identity: it fails."""
    group = transcript.group
    require_proper(group, claim.verifier)
    reencrypted, designated = clauses = _clauses(group, claim)
    # Dividing first leaves one power to compute in place of two.
    divided = [
        sigma.Equation(group.product([image], [divisor]), terms)
        for (image, terms, _), divisor in zip(
            reencrypted.equations, halves(group, claim.before), strict=True
        )
    ]
    answers = sigma.answers(transcript, clauses, proof)
    return sigma.checks_of([sigma.Clause(1, divided), designated], answers)


def _clauses(group: Group, claim: Reencryption) -> list[sigma.Clause]:
    (a, b), (new_a, new_b) = halves(group, claim.before), halves(group, claim.after)
    equations = [
        sigma.Equation(new_a, [(group.generator, 0)], a),
        sigma.Equation(new_b, [(claim.key, 0)], b),
    ]
    return [sigma.Clause(1, equations), know_key.clause(group, claim.verifier)]
