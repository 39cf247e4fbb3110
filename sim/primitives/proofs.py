"""The proofs of voters and registrars: about a key, a ballot, a vote and a re-encryption."""

from typing import Any

from feint.crypto.proofs import dvrp, know_key, know_plaintexts, one_of
from feint.sim.primitives.declaration import Forgery, operation
from feint.sim.primitives.elgamal import ElGamal
from feint.sim.primitives.quantities import Meaning, require
from feint.sim.shapes import DATA
from feint.sim.values import (
    Ciphertext,
    Ciphertexts,
    Coins,
    Context,
    Plaintext,
    Proof,
    PublicKey,
    Scalar,
    Sort,
    Verdicts,
)
from feint.symbolic.terms import Args, New, Term, constant
from feint.symbolic.theories.algebra import ENC, PLAIN, REENC, TUPLE
from feint.symbolic.theories.proofs import ProofSystem, Same, each, for_each, is_pair
from feint.symbolic.theories.tellers import PUB

_HONEST, _FORGED = constant(0), constant(1)
"""Which branch of a DVRP the witness is for."""


def _knowledge(same: Same, openings: Term, key: Term, ciphertexts: Term) -> bool:
    def opens(opening: Term, ciphertext: Term) -> bool:
        return is_pair(opening) and same(ENC(opening.args[0], key, opening.args[1]), ciphertext)

    return each(opens, openings, ciphertexts)


def _openings(new: New, key: Term, ciphertexts: Term) -> list[Args]:
    return [(for_each(ciphertexts, lambda _: TUPLE(new(), new())),)]


def is_vote(same: Same, vote: Term, r: Term, key: Term, candidates: Term, ciphertext: Term) -> bool:
    """The formula of OneOf."""
    listed = candidates.symbol is TUPLE and vote in candidates.args
    return listed and same(ENC(PLAIN(vote), key, r), ciphertext)


def _votes(new: New, key: Term, candidates: Term, ciphertext: Term) -> list[Args]:
    return [(vote, new()) for vote in candidates.args]


def _dvrp(same: Same, branch: Term, witness: Term, *statement: Term) -> bool:
    key, before, after, owner = statement
    if branch is _HONEST:
        return same(REENC(before, key, witness), after)
    return branch is _FORGED and same(PUB(witness), owner)


def _branches(new: New, *_: Term) -> list[Args]:
    return [(_HONEST, new()), (_FORGED, new())]


def _real_dvrp(s: Any, coins: Coins, branch: int, witness: bytes, context: Any, *claim: Any) -> Any:
    require(branch in (_HONEST.label, _FORGED.label), "a DVRP has two branches")
    make = s.prove_reencryption if branch == _HONEST.label else s.forge_reencryption
    return make(context, coins, *claim, witness)


def _convinces(suite: Any, proof: bytes, context: Context, _: Coins, *claim: Any) -> Any:
    return suite.check_reencryption(context, *claim[:-1], proof)


_CLAIM = (Sort.PUBLIC_KEY, Sort.CIPHERTEXT, Sort.CIPHERTEXT, Sort.PUBLIC_KEY)


class Proofs(ElGamal):
    """Sigma protocols, made non-interactive."""

    functions = [
        ProofSystem("key", "KnowPK", (1, 1), lambda same, secret, key: same(PUB(secret), key)),
        ProofSystem("knowledge", "MutKnow", (1, 2), _knowledge, _openings),
        ProofSystem("vote", "OneOf", (2, 3), is_vote, _votes),
        ProofSystem("reencryption", "DVRP", (2, 4), _dvrp, _branches),
    ]
    meanings = {
        "prove_reencryption": Meaning(
            (Coins, int, Sort.SCALAR, DATA, *_CLAIM), Sort.PROOF, _real_dvrp
        )
    }

    @operation("prove_key(coins.proof, secret, context, key)", costly=True)
    def prove_key(self, context: Context, coins: Coins, key: PublicKey, secret: Scalar) -> Proof:
        """KnowPK: the prover knows the secret behind `key`."""
        return know_key.prove(*self.proving("key", context, coins), key, self.group.scalar(secret))

    @operation("check_key(proof, context, key)", test=True, costly=True)
    def check_key(self, context: Context, key: PublicKey, proof: Proof) -> bool:
        """Check KnowPK. The identity is no key."""
        return self.verified("key", context, know_key.checks, key, proof)

    @operation("prove_knowledge(coins.proof, openings, context, key, ciphertexts)", costly=True)
    def prove_knowledge(
        self,
        context: Context,
        coins: Coins,
        key: PublicKey,
        ciphertexts: Ciphertexts,
        openings: tuple[tuple[Plaintext, Scalar], ...],
    ) -> Proof:
        """The prover knows what is in all the ciphertexts: MutKnow for two, (Cred) for one."""
        witness = [(plaintext, self.group.scalar(scalar)) for plaintext, scalar in openings]
        start = self.proving("knowledge", context, coins)
        return know_plaintexts.prove(*start, key, ciphertexts, witness)

    @operation(
        "check_knowledge(proof, context, key, ciphertexts)",
        each="context, ciphertexts, proof",
        test=True,
        costly=True,
    )
    def check_knowledge(
        self, key: PublicKey, claims: tuple[tuple[Context, Ciphertexts, Proof], ...]
    ) -> Verdicts:
        """Check proofs of knowledge. A ciphertext with an identity in it fails."""
        return self.verified_each(
            "knowledge",
            (key,),
            claims,
            lambda transcript, known, proof: know_plaintexts.checks(transcript, key, known, proof),
        )

    @operation(
        "prove_vote(coins.proof, vote, randomness, context, key, candidates, ciphertext)",
        costly=True,
    )
    def prove_vote(
        self,
        context: Context,
        coins: Coins,
        key: PublicKey,
        candidates: tuple[str, ...],
        ciphertext: Ciphertext,
        vote: str,
        randomness: Scalar,
    ) -> Proof:
        """OneOf: the ciphertext holds the constant of one of the candidates."""
        if not candidates:
            return self.no_proof(coins)
        chosen, [witness] = self.clause(candidates, vote, randomness)
        start, options = self.proving("vote", context, coins), self._options(candidates)
        return one_of.prove(*start, key, options, ciphertext, chosen, witness)

    @operation(
        "check_vote(proof, context, key, candidates, ciphertext)",
        each="context, ciphertext, proof",
        test=True,
        costly=True,
    )
    def check_votes(
        self,
        key: PublicKey,
        candidates: tuple[str, ...],
        claims: tuple[tuple[Context, Ciphertext, Proof], ...],
    ) -> Verdicts:
        """Check OneOf proofs. A ciphertext with an identity in it fails."""
        return self.verified_each(
            "vote",
            (key, candidates),
            claims,
            lambda start, c, proof: one_of.checks(start, key, self._options(candidates), c, proof),
        )

    @operation(
        "prove_reencryption(coins.proof, 0, randomness, context, key, before, after, verifier)",
        costly=True,
    )
    def prove_reencryption(
        self,
        context: Context,
        coins: Coins,
        key: PublicKey,
        before: Ciphertext,
        after: Ciphertext,
        verifier: PublicKey,
        randomness: Scalar,
    ) -> Proof:
        """DVRP: `after` re-encrypts `before`, or the prover knows the verifier's secret."""
        start = self.proving("reencryption", context, coins)
        claim = dvrp.Reencryption(key, before, after, verifier)
        return dvrp.prove(*start, claim, self.group.scalar(randomness))

    @operation(
        "prove_reencryption(coins.proof, 1, secret, context, key, before, after, verifier)",
        forges=Forgery("DVRP", _convinces),
    )
    def forge_reencryption(
        self,
        context: Context,
        coins: Coins,
        key: PublicKey,
        before: Ciphertext,
        after: Ciphertext,
        verifier: PublicKey,
        secret: Scalar,
    ) -> Proof:
        """A DVRP for any two ciphertexts, made with the verifier's secret."""
        start = self.proving("reencryption", context, coins)
        claim = dvrp.Reencryption(key, before, after, verifier)
        return dvrp.forge(*start, claim, self.group.scalar(secret))

    @operation(
        "check_reencryption(proof, context, key, before, after, verifier)", test=True, costly=True
    )
    def check_reencryption(
        self,
        context: Context,
        key: PublicKey,
        before: Ciphertext,
        after: Ciphertext,
        verifier: PublicKey,
        proof: Proof,
    ) -> bool:
        """Check a DVRP."""
        claim = dvrp.Reencryption(key, before, after, verifier)
        return self.verified("reencryption", context, dvrp.checks, claim, proof)
