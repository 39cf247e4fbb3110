"""Okamoto's trapdoor commitments, the sharing of a trapdoor, and the proof of an opening."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from feint.crypto import trapdoor as commitments
from feint.crypto.elgamal import constant_exponent
from feint.crypto.proofs import opening
from feint.crypto.sharing import lagrange
from feint.sim.primitives.declaration import Forgery, operation
from feint.sim.primitives.elgamal import ElGamal
from feint.sim.primitives.forms import of_elements
from feint.sim.primitives.proofs import is_vote
from feint.sim.primitives.quantities import (
    MOST_SHARES,
    Meaning,
    Quantity,
    numbered,
    point,
    require,
    scalars,
)
from feint.sim.primitives.terms import Terms, by_number, term_of
from feint.sim.shapes import DATA, ListOf
from feint.sim.values import (
    Ciphertext,
    Coins,
    Commitment,
    Context,
    Data,
    Proof,
    PublicKey,
    Scalar,
    Sort,
    TrapdoorKey,
    Verdicts,
)
from feint.symbolic.terms import Args, Term
from feint.symbolic.theories import trapdoors
from feint.symbolic.theories.proofs import ProofSystem, Same

Statement: TypeAlias = tuple[Ciphertext, Commitment, TrapdoorKey]
_KEY, _SCALAR = Sort.TRAPDOOR_KEY, Sort.SCALAR
_CLAIM = (DATA, Sort.PUBLIC_KEY, ListOf(str), Sort.CIPHERTEXT, Sort.COMMITMENT, _KEY)


def _formula(same: Same, vote: Term, randomness: Term, opened: Term, *statement: Term) -> bool:
    key, candidates, ciphertext, commitment, trapdoor_key = statement
    opens = same(trapdoors.TDCOM(vote, opened, trapdoor_key), commitment)
    return opens and is_vote(same, vote, randomness, key, candidates, ciphertext)


_SYSTEM = ProofSystem(
    "opening",
    "ProofOpen",
    (3, 5),
    _formula,
    lambda new, _, votes, *rest: [(vote, new(), new()) for vote in votes.args],
)


def _split(terms: Terms, coins: Coins, needed: int, count: int) -> Args:
    if needed == count:
        return terms.numbered_nonces(coins, count, "part")
    return terms.points(trapdoors.PIECE, terms.nonce(coins, "polynomial"), needed, count)


def _drawn(suite: Any, coins: Coins, needed: int, count: int) -> Iterator[tuple[Coins, Quantity]]:
    parts = suite.split(coins, needed, count) if needed == count else ()
    return scalars(suite, map(suite.group.scalar, parts), coins.child("part"))


def _trapdoor(terms: Terms, needed: int, count: int, shares: Mapping[int, Term]) -> Term:
    if needed == 1:
        return shares[min(shares)]
    if needed == count:
        return terms.apply(trapdoors.PARTS, *by_number(shares)[1::2])
    return terms.apply(trapdoors.INTERPOLATE, *by_number(shares))


def _is_split(terms: Terms, needed: int, key: Data, parts: Data) -> bool:
    if not isinstance(parts, tuple) or not 1 <= needed <= len(parts):
        return False
    if needed == 1:
        return all(terms.same(term_of(key), term_of(part)) for part in parts)
    if needed == len(parts):
        return terms.passes(trapdoors.SPLITVER, key, *parts)
    return terms.passes(trapdoors.PIECEVER, needed, key, *parts)


def _reopen(terms: Terms, trapdoor: Term, vote: Data, randomness: Term, other: Data) -> Term:
    if terms.same(term_of(vote), term_of(other)):
        return randomness
    return terms.apply(trapdoors.FPRIME, trapdoor, vote, randomness, other)


def _reopens(suite: Any, new: bytes, trapdoor: bytes, vote: Data, old: bytes, other: Data) -> bool:
    key = suite.trapdoor_key(trapdoor)
    return bool(suite.commit(vote, old, key) == suite.commit(other, new, key))


def _prove(terms: Terms, context: Context, coins: Coins, *rest: Any) -> Term:
    key, candidates, statement, witness = rest
    return terms.prove(_SYSTEM, coins, *witness, context, key, candidates, *statement)


def _check(terms: Terms, key: Term, candidates: Data, claims: Data) -> Verdicts:
    return tuple(
        isinstance(statement, tuple)
        and len(statement) == 3
        and terms.holds(_SYSTEM, proof, context, key, candidates, *statement)
        for context, statement, proof in claims
    )


def _pieces(suite: Any, polynomial: Coins, needed: int, count: int) -> Any:
    require(1 <= needed < count <= MOST_SHARES, "the threshold or the number is out of range")
    return suite.split(polynomial, needed, count)


def _interpolate(suite: Any, *shares: Any) -> Any:
    return suite.trapdoor(len(shares) // 2, len(shares) // 2 + 1, numbered(shares))


def _pieces_fit(suite: Any, needed: int, key: bytes, *parts: bytes) -> bool:
    """The real check reads just `needed` parts as additive, so one more is extrapolated."""
    require(1 <= needed <= len(parts), "too few parts determine no polynomial")
    if needed == len(parts):
        weights = lagrange(range(1, needed + 1), needed + 1, suite.group.order)
        parts = (*parts, suite.group.multiexp(zip(parts, weights, strict=True)))
    return bool(suite.check_split(needed, key, parts))


class Commitments(ElGamal):
    """Pedersen commitments, under a key whose logarithm lets them be opened to any vote."""

    forms = {_KEY: of_elements(1), Sort.COMMITMENT: of_elements(1)}
    functions = [*trapdoors.SYMBOLS, _SYSTEM]
    rules = [*trapdoors.RULES]
    letters = {"f": "G", "tdcom": "C"}
    meanings = {
        "parts": Meaning(
            (_SCALAR,),
            _SCALAR,
            lambda s, *x: s.trapdoor(len(x), len(x), dict(enumerate(x, 1))),
            (_SCALAR,),
        ),
        "piece": Meaning((Coins, int, int), _SCALAR, point(_pieces)),
        "interpolate": Meaning((int, _SCALAR), _SCALAR, _interpolate, (int, _SCALAR)),
        "fprime": Meaning((_SCALAR, DATA, _SCALAR, DATA), _SCALAR, lambda s, *x: s.reopen(*x)),
        "splitver": Meaning(
            (_KEY, _KEY), bool, lambda s, key, *x: s.check_split(len(x), key, x), (_KEY,)
        ),
        "piecever": Meaning((int, _KEY), bool, _pieces_fit, (_KEY,)),
        "prove_opening": Meaning(
            (Coins, str, _SCALAR, _SCALAR, *_CLAIM),
            Sort.PROOF,
            lambda s, coins, *x: s.prove_opening(x[3], coins, x[4], x[5], x[6:], x[:3]),
        ),
        "check_opening": Meaning(
            (Sort.PROOF, *_CLAIM),
            bool,
            lambda s, proof, context, *x: s.check_openings(*x[:2], ((context, x[2:], proof),))[0],
        ),
    }

    @operation(_split, draws=_drawn)
    def split(self, coins: Coins, needed: int, count: int) -> tuple[Scalar, ...]:
        """Shares of a fresh trapdoor: additive if all are needed, otherwise by a polynomial."""
        shares = commitments.split(self.group, self.stream(coins, "split"), needed, count)
        return tuple(map(self.encoded, shares))

    @operation(_trapdoor)
    def trapdoor(self, needed: int, count: int, shares: Mapping[int, Scalar]) -> Scalar:
        """The trapdoor, from exactly `needed` shares, by number."""
        values = {number: self.group.scalar(share) for number, share in shares.items()}
        return self.encoded(commitments.recover(self.group, needed, count, values))

    @operation("f(secret)", lapses=True)
    def trapdoor_key(self, secret: Scalar) -> TrapdoorKey:
        """The public key of a trapdoor, or of a share of one."""
        return self.group.power(self.group.generator, self.group.scalar(secret))

    @operation(_is_split, test=True, costly=True)
    def check_split(self, needed: int, key: TrapdoorKey, parts: tuple[TrapdoorKey, ...]) -> bool:
        """splitver: the parts are the keys of shares of the key's trapdoor, which is not zero."""
        return self.tested(
            ("split", needed, key, parts),
            lambda: commitments.is_split(self.group, needed, key, parts),
        )

    @operation("tdcom(vote, randomness, key)")
    def commit(self, vote: Data, randomness: Scalar, key: TrapdoorKey) -> Commitment:
        """A commitment to a vote, or to any other data."""
        value = constant_exponent(self.group, vote)
        return commitments.commit(self.group, value, self.group.scalar(randomness), key)

    @operation(_reopen, forges=Forgery("opening", _reopens))
    def reopen(self, trapdoor: Scalar, vote: Data, randomness: Scalar, other: Data) -> Scalar:
        """f′: the randomness that opens the same commitment to the other vote."""
        group = self.group
        value, wanted = constant_exponent(group, vote), constant_exponent(group, other)
        secret, opened = group.scalar(trapdoor), group.scalar(randomness)
        return self.encoded(commitments.reopen(group, secret, value, opened, wanted))

    @operation(_prove, costly=True)
    def prove_opening(
        self,
        context: Context,
        coins: Coins,
        key: PublicKey,
        candidates: tuple[str, ...],
        statement: Statement,
        witness: tuple[str, Scalar, Scalar],
    ) -> Proof:
        """The ciphertext holds a candidate to which the commitment opens.

        The witness is the vote, the ciphertext's randomness and the commitment's.
        """
        if not candidates:
            return self.no_proof(coins)
        chosen, (r, s) = self.clause(candidates, *witness)
        start, options = self.proving("opening", context, coins), self._options(candidates)
        return opening.prove(*start, key, options, opening.Opening(*statement), chosen, (r, s))

    @operation(_check, test=True, costly=True, spread=("claims",))
    def check_openings(
        self,
        key: PublicKey,
        candidates: tuple[str, ...],
        claims: tuple[tuple[Context, Statement, Proof], ...],
    ) -> Verdicts:
        """Check the commission's proofs."""
        return self.verified_each(
            "opening",
            (key, candidates),
            claims,
            lambda transcript, statement, proof: opening.checks(
                transcript, key, self._options(candidates), opening.Opening(*statement), proof
            ),
        )
