"""The cheaper forms of checks and products: one bad item among good ones is still found."""

from itertools import permutations

import pytest

from feint.crypto import batch, decryption, elgamal, pet, sigma
from feint.crypto.encoding import pieces
from feint.crypto.errors import MalformedError

PAIRS = 7
COPY = 3


class Teller:
    """Blinds every ordered pair of three ciphertexts, with a pair of copies among them."""

    def __init__(self, transcript, stream, elements):
        self.group, self.transcript, self.stream = transcript.group, transcript, stream
        sources = [b"".join(elements(2)) for _ in range(3)]
        self.pairs = list(permutations(sources, 2))
        self.pairs.insert(COPY, (sources[0], sources[0]))
        self.quotients = pet.quotients_of(self.group, self.pairs)
        self.exponents = self.group.random_scalars(stream, PAIRS)
        blinded = pet.blind(self.group, self.quotients, self.exponents)
        self.halves = pieces(b"".join(blinded), self.group.element_size, 2 * PAIRS)

    def shift(self, element, exponent):
        return self.group.multiexp([(element, 1), (self.group.generator, exponent)])

    def passes(self, edit=lambda proof: proof):
        blinded = [a + b for a, b in zip(self.halves[::2], self.halves[1::2], strict=True)]
        claim = pet.Blinding(self.pairs, self.quotients, blinded)
        proof = edit(pet.prove(self.transcript, self.stream, claim, self.exponents))
        try:
            return batch.all_hold(self.group, pet.checks(self.transcript, claim, proof))
        except MalformedError:
            return False


@pytest.fixture
def teller(transcript, stream, elements):
    return Teller(transcript, stream, elements)


def without_weights(monkeypatch):
    monkeypatch.setattr(batch, "weights", lambda count: [1] * count)


def test_an_honest_list_of_blindings_passes(teller):
    assert teller.passes()


@pytest.mark.parametrize("place", [0, 1, 2 * COPY, 2 * COPY + 2, 2 * PAIRS - 1])
def test_one_wrong_half_fails_the_list(teller, place):
    teller.halves[place] = teller.shift(teller.halves[place], 1)
    assert not teller.passes()


def test_one_half_that_is_no_element_fails_the_list(teller):
    teller.halves[9] = b"\x04" * teller.group.element_size
    assert not teller.passes()


@pytest.mark.parametrize("places", [(2, 3), (2, 10), (3, 11)], ids=["one pair", "A", "B"])
def test_wrong_halves_that_cancel_without_weights_fail(teller, places, monkeypatch):
    for place, error in zip(places, (1, -1), strict=True):
        teller.halves[place] = teller.shift(teller.halves[place], error)
    assert not teller.passes()
    without_weights(monkeypatch)
    assert teller.passes()


def test_wrong_exponents_that_cancel_in_the_sources_fail(teller, monkeypatch):
    """The first and third pairs are each other's reverse, so their quotients are inverses."""
    teller.exponents[0] += 1
    teller.exponents[2] += 1
    assert not teller.passes()
    without_weights(monkeypatch)
    assert teller.passes()


@pytest.mark.parametrize("place", [0, 1, 6, -1], ids=["anchor", "first", "middle", "last"])
def test_one_wrong_commitment_fails_the_list(teller, place, monkeypatch):
    """The prover hashes the wrong commitment, so every other equation holds."""
    commit = sigma.commit

    def cheating(*arguments):
        commitments = commit(*arguments)
        commitments[place] = teller.shift(commitments[place], 1)
        return commitments

    monkeypatch.setattr(sigma, "commit", cheating)
    assert not teller.passes()


def test_one_wrong_response_fails_the_list(teller):
    group = teller.group
    assert not teller.passes(lambda p: p[:-32] + group.encode_scalars([group.scalar(p[-32:]) + 1]))


@pytest.mark.parametrize("weights", [[1, 1], [2, -1], [-1, -3], [0, 1], [9, -8], [2**200, 5]])
def test_small_and_large_weights_combine_shares_alike(group, elements, weights):
    ciphertexts, shares = [b"".join(elements(2)) for _ in range(2)], [elements(2), elements(2)]
    expected = [
        group.multiexp([(elgamal.halves(group, c)[1], 1), (d, -weights[0]), (e, -weights[1])])
        for c, d, e in zip(ciphertexts, *shares, strict=True)
    ]
    reduced = [weight % group.order for weight in weights]
    assert decryption.combine_weighted(group, ciphertexts, shares, reduced) == expected
    shares[0][1] = b"\x04" * group.element_size
    with pytest.raises(MalformedError):
        decryption.combine_weighted(group, ciphertexts, shares, reduced)
