"""Distributed decryption: a teller's shares d_i = a_i^x of a list of ciphertexts (a_i, b_i).

    PK{ x : y = g^x ∧ ∏ d_i^e_i = (∏ a_i^e_i)^x }

The weights e_i are hashed from the whole list, shares included, so one proof covers it.

Sources: Chaum and Pedersen, "Wallet databases with observers", 1992; RFC 9497, section 2.2, folds a
list in the same way.
"""

from collections.abc import Sequence
from typing import NamedTuple

from feint.crypto import sigma
from feint.crypto.batch import Check
from feint.crypto.elgamal import Ciphertext, halves, require_proper
from feint.crypto.errors import MalformedError
from feint.crypto.groups import Element, Group
from feint.crypto.randomness import Stream
from feint.crypto.transcript import Transcript

# Multiplying this many elements costs less than one power.
_FEW_FACTORS = 16


class Decryption(NamedTuple):
    """The claim that these are the shares of the teller with this public key share."""

    key: Element
    ciphertexts: Sequence[Ciphertext]
    shares: Sequence[Element]


def shares_of(group: Group, secret: int, ciphertexts: Sequence[Ciphertext]) -> list[Element]:
    """A teller's share of each ciphertext."""
    return group.powers([halves(group, ciphertext)[0] for ciphertext in ciphertexts], secret)


def fold(transcript: Transcript, claim: Decryption) -> Element:
    """∏ a_i^e_i, which the prover and every verifier need. It depends on public data alone."""
    group = transcript.group
    parts = [halves(group, ciphertext) for ciphertext in claim.ciphertexts]
    group.require([b for _, b in parts])
    return group.multiexp(zip([a for a, _ in parts], _weights(transcript, claim)[1], strict=True))


def prove(
    transcript: Transcript, stream: Stream, claim: Decryption, folded: Element, secret: int
) -> bytes:
    """Prove the claim, given its `fold`."""
    group = transcript.group
    clause = _clause(group, claim.key, folded, group.power(folded, secret))
    return sigma.prove(transcript.statement("shares", *claim), stream, [clause], [secret])


def checks(transcript: Transcript, claim: Decryption, folded: Element, proof: bytes) -> list[Check]:
    """What must hold for the claim to be true, given the verifier's own `fold` of it."""
    group = transcript.group
    if len(claim.shares) != len(claim.ciphertexts):
        raise MalformedError("there must be one share for each ciphertext")
    require_proper(group, claim.key)
    transcript, weights = _weights(transcript, claim)
    image = group.multiexp(zip(claim.shares, weights, strict=True))
    return sigma.checks(transcript, [_clause(group, claim.key, folded, image)], proof)


def combine(
    group: Group, ciphertexts: Sequence[Ciphertext], shares: Sequence[Sequence[Element]]
) -> list[Element]:
    """The plaintexts, from the shares of all the tellers whose secrets sum to the key's."""
    return [
        group.product([halves(group, ciphertext)[1]], parts)
        for ciphertext, *parts in zip(ciphertexts, *shares, strict=True)
    ]


def combine_weighted(
    group: Group,
    ciphertexts: Sequence[Ciphertext],
    shares: Sequence[Sequence[Element]],
    weights: Sequence[int],
) -> list[Element]:
    """The plaintexts, where the key's secret is this weighted sum of the tellers' secrets."""
    if len(weights) != len(shares):
        raise ValueError("there must be one weight for each list of shares")
    half = group.order // 2
    exponents = [1, *((half - weight) % group.order - half for weight in weights)]
    rows = zip([halves(group, ciphertext)[1] for ciphertext in ciphertexts], *shares, strict=True)
    if 0 in exponents or sum(map(abs, exponents)) > _FEW_FACTORS:
        return [group.multiexp(zip(row, exponents, strict=True)) for row in rows]
    # Lagrange's weights for the first few tellers are small integers, such as 2 and −1.
    above = [at for at, exponent in enumerate(exponents) for _ in range(exponent)]
    below = [at for at, exponent in enumerate(exponents) for _ in range(-exponent)]
    return [group.product([row[at] for at in above], [row[at] for at in below]) for row in rows]


def _weights(transcript: Transcript, claim: Decryption) -> tuple[Transcript, list[int]]:
    """The transcript with the claim in it, and the weights."""
    transcript = transcript.statement("shares", *claim)
    return transcript, transcript.challenges("weights", len(claim.ciphertexts))


def _clause(group: Group, key: Element, base: Element, image: Element) -> sigma.Clause:
    equations = [sigma.Equation(key, [(group.generator, 0)]), sigma.Equation(image, [(base, 0)])]
    return sigma.Clause(1, equations)
