"""A key with no dealer, which any t of n tellers can use."""

from collections.abc import Mapping
from typing import Any

from feint.crypto import decryption
from feint.crypto import threshold as dkg
from feint.crypto.sharing import lagrange
from feint.sim.primitives.declaration import Primitive, operation
from feint.sim.primitives.forms import Form, of_elements
from feint.sim.primitives.quantities import MOST_SHARES, NOT_MADE, Meaning, numbered, point, require
from feint.sim.primitives.real import UNREADABLE
from feint.sim.primitives.terms import Terms, by_number
from feint.sim.shapes import DATA
from feint.sim.values import (
    Ciphertexts,
    Coins,
    Context,
    Dealing,
    Plaintext,
    Proof,
    PublicKey,
    Scalar,
    Shares,
    Sort,
)
from feint.symbolic.terms import Args, Term
from feint.symbolic.theories.algebra import TIMES
from feint.symbolic.theories.proofs import ProofSystem
from feint.symbolic.theories.tellers import COMBINE, DEALING, PUB, SHARE, SHAREKEY, TCOMBINE

_SYSTEM = ProofSystem("dealing", "ProofDeal", (1, 2), lambda same, p, t, d: same(DEALING(p, t), d))
_NUMBERED_SHARE = (int, Sort.DECRYPTION_SHARE)


def _deal(terms: Terms, context: Context, coins: Coins, t: int, n: int) -> tuple[Term, Term, Args]:
    polynomial = terms.nonce(coins, "polynomial")
    dealing = terms.apply(DEALING, polynomial, t)
    proof = terms.prove(_SYSTEM, coins, polynomial, context, t, dealing)
    return dealing, proof, terms.points(SHARE, polynomial, t, n)


def _key_share(terms: Terms, t: int, dealings: Args, number: int = 0) -> Term:
    return TIMES(*[terms.apply(SHAREKEY, each, t, number if t > 1 else 0) for each in dealings])


def _is_share(terms: Terms, t: int, dealing: Term, number: int, share: Term) -> bool:
    return terms.same(terms.apply(PUB, share), _key_share(terms, t, (dealing,), number))


def _combine(terms: Terms, ciphertexts: Args, shares: Mapping[int, Args]) -> Args:
    return tuple(
        terms.apply(TCOMBINE, c, *by_number(dict(zip(shares, row, strict=True))))
        if row[1:]
        else terms.apply(COMBINE, c, *row)
        for c, *row in zip(ciphertexts, *shares.values(), strict=True)
    )


def _dealt(suite: Any, polynomial: Coins, threshold: int, count: int) -> Any:
    """A dealing does not depend on the context, which binds only its proof."""
    require(1 <= threshold <= count <= MOST_SHARES, "the threshold or the number is out of range")
    return suite.deal((), polynomial, threshold, count)


def _real_proof(suite: Any, coins: Coins, polynomial: Coins, *claim: Any) -> Any:
    context, t, dealing = claim
    require(_dealt(suite, polynomial, t, t)[0] == dealing and coins == polynomial, NOT_MADE)
    return suite.deal(context, coins, t, t)[1]


def _real_combination(suite: Any, ciphertext: bytes, *shares: Any) -> Any:
    lists = {number: (share,) for number, share in numbered(shares).items()}
    return suite.combine_threshold((ciphertext,), lists)[0]


class Threshold(Primitive):
    """Pedersen's key generation, on Feldman's commitments."""

    forms = {
        Sort.DEALING: Form(
            of_elements(1).draw,
            lambda group, value: group.elements(value, max(1, len(value) // group.element_size)),
        )
    }
    functions = [DEALING, SHARE, SHAREKEY, TCOMBINE, _SYSTEM]
    meanings = {
        "dealing": Meaning((Coins, int), Sort.DEALING, lambda s, p, t: _dealt(s, p, t, t)[0]),
        "share": Meaning((Coins, int, int), Sort.SCALAR, point(lambda *given: _dealt(*given)[2])),
        "sharekey": Meaning(
            (Sort.DEALING, int, int),
            Sort.PUBLIC_KEY,
            lambda s, dealing, t, number: s.dealt_key_share(t, (dealing,), number),
        ),
        "tcombine": Meaning(
            (Sort.CIPHERTEXT, *_NUMBERED_SHARE), Sort.PLAINTEXT, _real_combination, _NUMBERED_SHARE
        ),
        "prove_dealing": Meaning((Coins, Coins, DATA, int, Sort.DEALING), Sort.PROOF, _real_proof),
    }

    @operation(_deal)
    def deal(
        self, context: Context, coins: Coins, threshold: int, count: int
    ) -> tuple[Dealing, Proof, tuple[Scalar, ...]]:
        """Share a fresh secret: the commitments, a proof of knowing it, and `count` shares."""
        transcript, stream = self.transcript("dealing", context), self.stream(coins, "dealing")
        dealing, proof, shares = dkg.deal(transcript, stream, threshold, count)
        return dealing, proof, tuple(map(self.encoded, shares))

    @operation("check_dealing(proof, context, threshold, dealing)", test=True, costly=True)
    def check_dealing(
        self, context: Context, threshold: int, dealing: Dealing, proof: Proof
    ) -> bool:
        """Check the proof, and that there are exactly `threshold` commitments."""
        return self.verified("dealing", context, dkg.checks, threshold, dealing, proof)

    @operation(_is_share, test=True, costly=True)
    def check_dealt_share(
        self, threshold: int, dealing: Dealing, number: int, share: Scalar
    ) -> bool:
        """Whether this is the share with that number."""
        try:
            return dkg.is_share(self.group, threshold, dealing, number, self.group.scalar(share))
        except UNREADABLE:
            return False

    @operation(_key_share)
    def dealt_key(self, threshold: int, dealings: tuple[Dealing, ...]) -> PublicKey:
        """The joint key of one or more dealings."""
        return self.dealt_key_share(threshold, dealings, 0)

    @operation(_key_share)
    def dealt_key_share(
        self, threshold: int, dealings: tuple[Dealing, ...], number: int
    ) -> PublicKey:
        """The public key of the sum of the shares with this number."""
        return self.once(
            ("dealt key", threshold, dealings, number),
            lambda: dkg.key_at(self.group, threshold, dealings, number),
        )

    @operation(_combine, costly=True, spread=("ciphertexts", "shares"))
    def combine_threshold(
        self, ciphertexts: Ciphertexts, shares: Mapping[int, Shares]
    ) -> tuple[Plaintext, ...]:
        """The plaintexts, from exactly a threshold of lists of decryption shares, by number."""
        numbers = sorted(shares)
        lists = [shares[number] for number in numbers]
        weights = lagrange(numbers, 0, self.group.order)
        return self.once(
            ("combine threshold", ciphertexts, numbers, lists),
            lambda: tuple(decryption.combine_weighted(self.group, ciphertexts, lists, weights)),
        )
