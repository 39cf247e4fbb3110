"""The plaintext equivalence test (PET), in two rounds: blinding, and then decryption."""

from collections.abc import Callable, Iterator
from typing import Any

from feint.crypto import decryption, elgamal, pet
from feint.crypto.batch import Check
from feint.crypto.transcript import Transcript
from feint.sim.primitives.declaration import operation
from feint.sim.primitives.decryption import SHARE, Decryption, Sharing, combined
from feint.sim.primitives.forms import of_elements
from feint.sim.primitives.quantities import (
    ANY,
    NOT_MADE,
    PASSED,
    Meaning,
    Quantity,
    Ratio,
    require,
    scalars,
)
from feint.sim.primitives.real import UNREADABLE
from feint.sim.primitives.terms import Lists, Terms, term_of
from feint.sim.shapes import DATA, ListOf, shape_of
from feint.sim.values import (
    Ciphertexts,
    Coins,
    Context,
    Data,
    Pairs,
    Proof,
    PublicKey,
    Quotients,
    Scalar,
    Shares,
    Sort,
    Verdicts,
)
from feint.symbolic.terms import Args, Term
from feint.symbolic.theories import tellers
from feint.symbolic.theories.algebra import TUPLE
from feint.symbolic.theories.proofs import ProofSystem, Same, each, for_each, is_pair
from feint.symbolic.theories.tellers import PET, PETBLIND, PETJOIN, PETSHARE

_QUOTIENT, _PLAINTEXT, _PAIR = Sort.BLINDED_QUOTIENT, Sort.PLAINTEXT, (Sort.CIPHERTEXT,) * 2
_EXPONENTS = ListOf(Sort.SCALAR)


def _formula(same: Same, exponents: Term, pairs: Term, blinded: Term) -> bool:
    def blinds(exponent: Term, pair: Term, quotient: Term) -> bool:
        return is_pair(pair) and same(PETBLIND.of[*pair.args, exponent], quotient)

    return each(blinds, exponents, pairs, blinded)


_BLINDING = ProofSystem(
    "blinding",
    "ProofBlind",
    (1, 2),
    _formula,
    lambda new, pairs, _: [(for_each(pairs, lambda _: new()),)],
)
_SHARING = Sharing("pet_shares", "ProofPETShare", PETSHARE, _QUOTIENT)


def _blind(terms: Terms, context: Context, coins: Coins, pairs: Lists) -> tuple[Args, Term]:
    exponents = terms.numbered_nonces(coins, len(pairs), "exponent")
    blinded = tuple(terms.apply(PETBLIND, *p, z) for p, z in zip(pairs, exponents, strict=True))
    return blinded, terms.prove(_BLINDING, coins, exponents, context, pairs, blinded)


def _drawn(suite: Any, _: Context, coins: Coins, pairs: Pairs) -> Iterator[tuple[Coins, Quantity]]:
    drawn = suite.group.random_scalars(suite.stream(coins, "blinding"), len(pairs))
    return scalars(suite, drawn, coins.child("exponent"))


def _join(terms: Terms, _: Lists, blinded: Lists) -> Args:
    return tuple([terms.apply(PETJOIN, *row) for row in zip(*blinded, strict=True)])


def _results(terms: Terms, pairs: Lists, joined: Data, shares: Data) -> Verdicts:
    shares = term_of(shares)
    lists = [terms.items(row, len(pairs)) for row in (term_of(joined), *shares.args)]
    if shares.symbol is not TUPLE or not shares.args or None in lists:
        return (False,) * len(pairs)
    return tuple([terms.passes(PET, *row) for row in zip(*lists, strict=True)])


def _blinded(suite: Any, one: bytes, other: bytes, exponent: bytes) -> bytes:
    group = suite.group
    quotient = elgamal.halves(group, elgamal.divide(group, one, other))
    return b"".join(group.powers(quotient, group.scalar(exponent)))


def _real_proof(suite: Any, coins: Coins, exponents: Any, *claim: Any) -> Any:
    context, pairs, blinded = claim
    require(len(exponents) == len(pairs), NOT_MADE)
    made, proof = suite.blind_quotients(context, coins, pairs)
    witnessed = tuple(_blinded(suite, c, d, z) for (c, d), z in zip(pairs, exponents, strict=True))
    require(made == blinded == witnessed, NOT_MADE)
    return proof


def _as_ratio(suite: Any, element: bytes) -> Quantity:
    return PASSED if element == suite.group.identity else Ratio(element)


def _ratio(suite: Any, one: bytes, other: bytes, exponents: Any, *shares: bytes) -> Quantity:
    """Decrypt the blinded quotient, and take the root that undoes the blinding."""
    require(bool(exponents), "there is no exponent")
    group, total = suite.group, suite.add(exponents)
    raised = combined(suite, _blinded(suite, one, other, total), *shares)
    return _as_ratio(suite, group.power(raised, pow(group.scalar(total), -1, group.order)))


def _other_side(power: int) -> Callable[..., Any]:
    def other_side(suite: Any, ratio: Quantity, known: bytes) -> Any:
        if ratio is PASSED:
            return known
        require(isinstance(ratio, Ratio), "only a ratio has two sides")
        return suite.group.multiexp([(known, 1), (ratio.real, power)])

    return other_side


class PlaintextTest(Decryption):
    """Whether two ciphertexts hold one plaintext, with nothing else shown."""

    forms = {_QUOTIENT: of_elements(2)}
    functions = [*tellers.PLAINTEXT_TEST, _BLINDING, _SHARING.system]
    rules = [*tellers.RULES]
    letters = {"petblind": "q", "petjoin": "Q", "petshare": "d"}
    meanings = {
        **_SHARING.meanings,
        "prove_blinding": Meaning(
            (Coins, _EXPONENTS, DATA, shape_of(Pairs), ListOf(_QUOTIENT)), Sort.PROOF, _real_proof
        ),
        "petblind": Meaning((*_PAIR, Sort.SCALAR), _QUOTIENT, _blinded),
        "petjoin": Meaning((_QUOTIENT,), _QUOTIENT, lambda s, *q: s.product(q), (_QUOTIENT,)),
        "pet": Meaning(
            (_QUOTIENT, SHARE), bool, lambda s, *x: combined(s, *x) == s.group.identity, (SHARE,)
        ),
        "petratio": Meaning((*_PAIR, _EXPONENTS, SHARE), ANY, _ratio, (SHARE,)),
        "ratio": Meaning(
            (_PLAINTEXT, _PLAINTEXT), ANY, lambda s, x, y: _as_ratio(s, s.group.product([x], [y]))
        ),
        "numerator": Meaning((ANY, _PLAINTEXT), _PLAINTEXT, _other_side(1)),
        "denominator": Meaning((ANY, _PLAINTEXT), _PLAINTEXT, _other_side(-1)),
    }

    @operation(_blind, costly=True, draws=_drawn)
    def blind_quotients(
        self, context: Context, coins: Coins, pairs: Pairs
    ) -> tuple[Quotients, Proof]:
        """Raise each pair's quotient to a secret exponent of its own, with one proof for all."""
        stream, quotients = self.stream(coins, "blinding"), self._quotients(pairs)
        exponents = self.group.random_scalars(stream, len(pairs))
        blinded = tuple(pet.blind(self.group, quotients, exponents))
        claim = pet.Blinding(pairs, quotients, blinded)
        return blinded, pet.prove(self.transcript("blinding", context), stream, claim, exponents)

    @operation("check_blinding(proof, context, pairs, blinded)", test=True, costly=True)
    def check_blinding(
        self, context: Context, pairs: Pairs, blinded: Quotients, proof: Proof
    ) -> bool:
        """Check one teller's blinding. An exponent of zero fails."""
        return self.verified("blinding", context, self._blinding_checks, pairs, blinded, proof)

    @operation(_join, costly=True)
    def join_blindings(self, pairs: Pairs, blinded: tuple[Quotients, ...]) -> Quotients | None:
        """Multiply the tellers' blindings, pair by pair. None if some exponents sum to zero."""
        joined = self.once(("join", blinded), lambda: tuple(pet.join(self.group, blinded)))
        return joined if pet.keeps_identities(self.group, pairs, joined) else None

    @operation(_SHARING, costly=True)
    def pet_shares(
        self, context: Context, coins: Coins, secret: Scalar, joined: Quotients
    ) -> tuple[Shares, Proof]:
        """A teller's share of each joined blinding, with one proof for the list."""
        return self._shares(self.transcript("pet", context), coins, secret, joined)

    @operation(
        "check_pet_shares(proof, context, key_share, joined, shares)", test=True, costly=True
    )
    def check_pet_shares(
        self,
        context: Context,
        key_share: PublicKey,
        joined: Quotients,
        shares: Shares,
        proof: Proof,
    ) -> bool:
        """Check a teller's list of PET shares against its public key share."""
        claim = decryption.Decryption(key_share, joined, shares)
        return self.verified("pet", context, self._share_checks, claim, proof)

    @operation(_results, test=True, costly=True)
    def pet_results(self, pairs: Pairs, joined: Quotients, shares: tuple[Shares, ...]) -> Verdicts:
        """Whether each pair holds one plaintext, from every teller's list of shares."""
        failed = (False,) * len(pairs)
        try:
            if not shares or len(joined) != len(pairs):
                return failed
            return self.once(
                ("results", joined, shares), lambda: tuple(pet.results(self.group, joined, shares))
            )
        except UNREADABLE:
            return failed

    def _quotients(self, pairs: Pairs) -> Ciphertexts:
        return self.once(("quotients", pairs), lambda: tuple(pet.quotients_of(self.group, pairs)))

    def _blinding_checks(
        self, transcript: Transcript, pairs: Pairs, blinded: Quotients, proof: bytes
    ) -> list[Check]:
        return pet.checks(transcript, pet.Blinding(pairs, self._quotients(pairs), blinded), proof)
