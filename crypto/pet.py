"""The plaintext equivalence test: whether two ciphertexts hold one plaintext, and nothing more.

Each teller raises the pair's quotient (A, B) to a secret exponent, a new one for every pair:

    PK{ z_1 … z_n : A′_i = A_i^z_i ∧ B′_i = B_i^z_i for all i }

The product of their results is then decrypted. It holds the identity if the plaintexts are equal,
and a random element if not.

Sources: Jakobsson and Juels, "Mix and match", 2000. McMurtry, Pereira and Teague, "When is a test
not a proof?", 2020, show why an exponent of zero, of one teller or in sum, must be refused.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from feint.crypto import batch, sigma
from feint.crypto.batch import Check
from feint.crypto.elgamal import Ciphertext, divide, halves, multiply, require_proper
from feint.crypto.errors import MalformedError
from feint.crypto.groups import Element, Group
from feint.crypto.randomness import Stream
from feint.crypto.transcript import Transcript

Pair: TypeAlias = tuple[Ciphertext, Ciphertext]


class Blinding(NamedTuple):
    """A teller's claim. The quotients are those that the verifier computed from the pairs."""

    pairs: Sequence[Pair]
    quotients: Sequence[Ciphertext]
    blinded: Sequence[Ciphertext]


def quotients_of(group: Group, pairs: Sequence[Pair]) -> list[Ciphertext]:
    """Each pair's first ciphertext divided by its second."""
    return [divide(group, left, right) for left, right in pairs]


def blind(
    group: Group, quotients: Sequence[Ciphertext], exponents: Sequence[int]
) -> list[Ciphertext]:
    """Each quotient raised to its own exponent."""
    return [
        b"".join(group.powers(halves(group, quotient), exponent))
        for quotient, exponent in zip(quotients, exponents, strict=True)
    ]


def prove(
    transcript: Transcript, stream: Stream, claim: Blinding, exponents: Sequence[int]
) -> bytes:
    """Prove a blinding.

    The proof starts with a random element whose logarithm is proved too. That ties it to its
    context even when the list is empty, or all its pairs are identical ciphertexts.
    """
    group = transcript.group
    transcript = transcript.statement("blinding", claim.pairs, claim.blinded)
    [logarithm] = transcript.nonces(stream, group.encode_scalars(exponents), 1)
    anchor = group.power(group.generator, logarithm)
    clause, places = _relation(group, claim, anchor)
    witness = [logarithm, *(exponents[place] for place in places)]
    return anchor + sigma.prove(transcript, stream, [clause], witness)


def checks(transcript: Transcript, claim: Blinding, proof: bytes) -> list[Check]:
    """What must hold for a blinding to be right, with exponents other than zero."""
    group = transcript.group
    if len(claim.blinded) != len(claim.pairs):
        raise MalformedError("there must be one blinding for each pair")
    if not keeps_identities(group, claim.pairs, claim.blinded):
        raise MalformedError("a blinding exponent is zero, or an identity was not kept")
    anchor, rest = proof[: group.element_size], proof[group.element_size :]
    require_proper(group, anchor)
    transcript = transcript.statement("blinding", claim.pairs, claim.blinded)
    clause, places = _relation(group, claim, anchor)
    [(commitments, challenge, responses)] = sigma.answers(transcript, [clause], rest)
    pairs = [claim.pairs[place] for place in places]
    images = [equation.image for equation in clause.equations[1:]]
    return [
        [(group.generator, responses[0]), (anchor, -challenge), (commitments[0], -1)],
        _folded(group, pairs, images, sigma.Answer(commitments[1:], challenge, responses[1:])),
    ]


def _folded(
    group: Group, pairs: Sequence[Pair], images: Sequence[Element], answer: sigma.Answer
) -> Check:
    """The equations Q^s = T · Q′^c, two for each pair, each raised to a weight w of its own:

        ∏ Q^(w·s) = ∏ T^w · (∏ Q′^w)^c

    On the right, the long products have only the short weights as exponents. On the left, each Q
    is one ciphertext's half over another's. The pairs are drawn from few ciphertexts, so their
    exponents are summed, and each half is raised once.
    """
    weights = batch.weights(len(images))
    firsts: defaultdict[Ciphertext, int] = defaultdict(int)
    seconds: defaultdict[Ciphertext, int] = defaultdict(int)
    for sums, own in ((firsts, weights[::2]), (seconds, weights[1::2])):
        for (left, right), weight, response in zip(pairs, own, answer.responses, strict=True):
            exponent = weight * response
            sums[left] += exponent
            sums[right] -= exponent
    check = [
        (group.multiexp(zip(answer.commitments, weights, strict=True)), -1),
        (group.multiexp(zip(images, weights, strict=True)), -answer.challenge),
    ]
    for ciphertext, exponent in firsts.items():
        a, b = halves(group, ciphertext)
        check += (a, exponent), (b, seconds[ciphertext])
    return check


def keeps_identities(group: Group, pairs: Sequence[Pair], blinded: Sequence[Ciphertext]) -> bool:
    """Whether a blinded part is the identity just where the quotient's is.

    An exponent other than zero keeps exactly those. A quotient has one wherever the two
    ciphertexts agree, as copies and ciphertexts with equal randomness do.
    """
    size, identity = group.element_size, group.identity
    for (left, right), result in zip(pairs, blinded, strict=True):
        a, b = halves(group, result)
        agree = left[:size] == right[:size], left[size:] == right[size:]
        if (a == identity, b == identity) != agree:
            return False
    return True


def join(group: Group, blindings: Sequence[Sequence[Ciphertext]]) -> list[Ciphertext]:
    """The product of the tellers' blindings, pair by pair. Test it with `keeps_identities`."""
    return [multiply(group, parts) for parts in zip(*blindings, strict=True)]


def results(
    group: Group, joined: Sequence[Ciphertext], shares: Sequence[Sequence[Element]]
) -> list[bool]:
    """Whether each joined blinding decrypts to the identity, given every teller's shares."""
    return [
        group.product(parts) == halves(group, quotient)[1]
        for quotient, *parts in zip(joined, *shares, strict=True)
    ]


def _relation(group: Group, claim: Blinding, anchor: Element) -> tuple[sigma.Clause, list[int]]:
    """The clause, and the places of the pairs in it.

    Identical ciphertexts are left out: nothing would constrain their response.
    """
    trivial = 2 * group.identity
    places = [place for place, quotient in enumerate(claim.quotients) if quotient != trivial]
    equations = [sigma.Equation(anchor, [(group.generator, 0)])]
    for index, place in enumerate(places, 1):
        a, b = halves(group, claim.quotients[place])
        new_a, new_b = halves(group, claim.blinded[place])
        equations += (sigma.Equation(new_a, ((a, index),)), sigma.Equation(new_b, ((b, index),)))
    return sigma.Clause(1 + len(places), equations), places
