"""A re-encryption mix of rows of ciphertexts, with a full proof.

    PK{ π, ρ : after[i][j] = reenc(before[π(i)][j], y, ρ[i][j]) for all i and j, π a permutation }

The prover commits to π and, given a challenge x, to the powers x^π(i). A product argument shows
that the two are one permutation of 1 … n and of x … x^n. A sigma proof then shows, in each column,
that the outputs raised to the committed powers re-encrypt the inputs raised to x … x^n.

Source: Bayer and Groth, "Efficient zero-knowledge argument for correctness of a shuffle", 2012,
with the rows as one vector (their m = 1). That is the least work, for a proof of linear size. The
sigma proof takes the place of their multi-exponentiation argument.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate, repeat
from typing import NamedTuple, TypeAlias

from feint.crypto import pedersen, sigma
from feint.crypto.batch import Check
from feint.crypto.elgamal import Ciphertext, halves, reencrypt
from feint.crypto.encoding import cut, encode
from feint.crypto.errors import MalformedError
from feint.crypto.groups import Element, Group
from feint.crypto.proofs import product
from feint.crypto.randomness import Stream
from feint.crypto.transcript import Transcript

Rows: TypeAlias = Sequence[Sequence[Ciphertext]]
Randomness: TypeAlias = Sequence[Sequence[int]]
Fold: TypeAlias = Callable[[Group, Rows, int], Sequence[Element]]
"""`fold`, or a function that remembers its results."""


class Shuffle(NamedTuple):
    """The claim that `after` is `before`, re-encrypted under the key and reordered."""

    key: Element
    before: Rows
    after: Rows

    @property
    def width(self) -> int:
        """The ciphertexts in a row."""
        return len(self.after[0]) if self.after else 0


def fold(group: Group, before: Rows, x: int) -> tuple[Element, ...]:
    """For each half of each column, the product of the inputs raised to x … x^n.

    The prover and every verifier need it, and it depends on public data alone.
    """
    powers = _powers(group, x, len(before))
    return tuple(
        group.multiexp(zip(elements, powers, strict=True))
        for column in zip(*before, strict=True)
        for elements in zip(*[halves(group, ciphertext) for ciphertext in column], strict=True)
    )


def reencrypt_rows(
    group: Group, key: Element, rows: Rows, randomness: Randomness
) -> list[tuple[Ciphertext, ...]]:
    """Every ciphertext re-encrypted with the scalar in the same place."""
    group.expect(key, sum(map(len, rows)))
    return [
        tuple([reencrypt(group, key, *entry) for entry in zip(row, scalars, strict=True)])
        for row, scalars in zip(rows, randomness, strict=True)
    ]


def prove(
    transcript: Transcript,
    stream: Stream,
    claim: Shuffle,
    order: Sequence[int],
    randomness: Randomness,
    folding: Fold = fold,
) -> bytes:
    """Prove that output i is input `order[i]`, re-encrypted with `randomness[i]`."""
    group = transcript.group
    bases = pedersen.generators(group, len(order))
    transcript = transcript.statement("shuffle", *claim)
    secret = encode(order) + b"".join(map(group.encode_scalars, randomness))
    r, s = transcript.nonces(stream, secret, 2)

    places = [source + 1 for source in order]
    to_places = pedersen.commit(group, bases, places, r)
    transcript, x = _after_places(transcript, to_places)
    powers = _powers(group, x, len(claim.before))
    moved = [powers[source] for source in order]
    to_powers = pedersen.commit(group, bases, moved, s)
    transcript, y, permuted = _after_powers(transcript, to_places, to_powers, powers)

    values = [y * place + power for place, power in zip(places, moved, strict=True)]
    first = product.prove(transcript, stream, bases, permuted, values, y * r + s)
    offsets = [
        -sum(power * row[column] for power, row in zip(moved, randomness, strict=True))
        for column in range(claim.width)
    ]
    witness = [*moved, s, *(offset % group.order for offset in offsets)]
    clause = _reencryption(group, claim, bases, to_powers, folding(group, claim.before, x))
    return to_places + to_powers + first + sigma.prove(transcript, stream, [clause], witness)


def checks(
    transcript: Transcript, claim: Shuffle, proof: bytes, folding: Fold = fold
) -> list[Check]:
    """What must hold for the proof to be valid."""
    group, count, width = transcript.group, len(claim.before), claim.width
    if len(claim.after) != count or any(len(row) != width for row in (*claim.before, *claim.after)):
        raise MalformedError("a shuffle keeps the number of rows, which all have one width")
    group.require([claim.key])
    sizes = group.element_size, group.element_size, product.proof_size(group, count)
    to_places, to_powers, first = cut(proof[: sum(sizes)], *sizes)

    bases = pedersen.generators(group, count)
    transcript, x = _after_places(transcript.statement("shuffle", *claim), to_places)
    powers = _powers(group, x, count)
    transcript, _, permuted = _after_powers(transcript, to_places, to_powers, powers)
    clause = _reencryption(group, claim, bases, to_powers, folding(group, claim.before, x))
    return [
        *product.checks(transcript, bases, permuted, first),
        *sigma.checks(transcript, [clause], proof[sum(sizes) :]),
    ]


def _after_places(transcript: Transcript, to_places: Element) -> tuple[Transcript, int]:
    """The transcript with the first commitment in it, and x."""
    transcript = transcript.message("places", to_places)
    return transcript, transcript.challenge("x")


def _powers(group: Group, x: int, count: int) -> list[int]:
    """x … x^count."""
    return list(accumulate(repeat(x, count), lambda power, _: power * x % group.order))


def _after_powers(
    transcript: Transcript, to_places: Element, to_powers: Element, powers: Sequence[int]
) -> tuple[Transcript, int, product.Product]:
    """The transcript with the second commitment in it, y, and the claim about the permutation."""
    group = transcript.group
    transcript = transcript.message("powers", to_powers)
    y, z = transcript.challenge("y"), transcript.challenge("z")
    expected = 1
    for place, power in enumerate(powers, 1):
        expected = expected * (y * place + power - z) % group.order
    commitment = group.multiexp([(to_places, y), (to_powers, 1)])
    return transcript, y, product.Product(commitment, z, expected)


def _reencryption(
    group: Group,
    claim: Shuffle,
    bases: Sequence[Element],
    to_powers: Element,
    folded: Sequence[Element],
) -> sigma.Clause:
    """The secrets are the moved powers, their commitment's randomness, and an offset a column."""
    count = len(bases)

    def equation(
        image: Element, raised: Sequence[Element], last: Element, at: int
    ) -> sigma.Equation:
        return sigma.Equation(image, [*zip(raised, range(count), strict=True), (last, at)])

    equations = [equation(to_powers, bases, group.generator, count)]
    for column in range(claim.width):
        outputs = [halves(group, row[column]) for row in claim.after]
        for half, base in enumerate((group.generator, claim.key)):
            image = folded[2 * column + half]
            raised = [parts[half] for parts in outputs]
            equations.append(equation(image, raised, base, count + 1 + column))
    return sigma.Clause(count + 1 + claim.width, equations)
