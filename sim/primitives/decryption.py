"""Distributed decryption: each teller's shares of a list, with one proof, and their combination."""

from typing import Any

from feint.crypto import decryption, elgamal
from feint.crypto.batch import Check
from feint.crypto.transcript import Transcript
from feint.sim.primitives.declaration import operation
from feint.sim.primitives.elgamal import ElGamal
from feint.sim.primitives.forms import of_elements
from feint.sim.primitives.quantities import NOT_MADE, Meaning, require
from feint.sim.primitives.terms import Lists, Terms
from feint.sim.shapes import DATA, ListOf
from feint.sim.values import (
    Ciphertexts,
    Coins,
    Context,
    Plaintext,
    Proof,
    PublicKey,
    Scalar,
    Shares,
    Sort,
)
from feint.symbolic.terms import Args, Symbol, Term
from feint.symbolic.theories.proofs import ProofSystem, Same, each
from feint.symbolic.theories.tellers import COMBINE, DPART, PUB

SHARE = Sort.DECRYPTION_SHARE


class Sharing:
    """The symbolic side of an operation that gives a teller's shares of some subjects."""

    def __init__(self, operation: str, shown: str, symbol: Symbol, subject: Sort) -> None:
        self._operation, self._symbol = operation, symbol
        self.system = ProofSystem(operation, shown, (1, 3), self._formula)
        claim = (Sort.PUBLIC_KEY, ListOf(subject), ListOf(SHARE))
        self.meanings = {
            symbol.name: Meaning((subject, Sort.SCALAR), SHARE, _real_share),
            self.system.prove.name: Meaning(
                (Coins, Sort.SCALAR, DATA, *claim), Sort.PROOF, self._real_proof
            ),
        }

    def __call__(
        self, terms: Terms, context: Context, coins: Coins, secret: Term, subjects: Args
    ) -> tuple[Args, Term]:
        shares = tuple([terms.apply(self._symbol, subject, secret) for subject in subjects])
        statement = (PUB(secret), subjects, shares)
        return shares, terms.prove(self.system, coins, secret, context, *statement)

    def _formula(self, same: Same, secret: Term, key: Term, subjects: Term, shares: Term) -> bool:
        return same(PUB(secret), key) and each(
            lambda subject, share: same(self._symbol.of[subject, secret], share), subjects, shares
        )

    def _real_proof(self, suite: Any, coins: Coins, secret: bytes, *claim: Any) -> Any:
        context, key, subjects, shares = claim
        made, proof = getattr(suite, self._operation)(context, coins, secret, subjects)
        require(made == shares and suite.public_key(secret) == key, NOT_MADE)
        return proof


def _real_share(suite: Any, ciphertext: bytes, secret: bytes) -> Any:
    return suite.group.power(elgamal.halves(suite.group, ciphertext)[0], suite.group.scalar(secret))


def combined(suite: Any, ciphertext: bytes, *shares: bytes) -> Any:
    """The plaintext of one real ciphertext."""
    return suite.combine((ciphertext,), tuple([(share,) for share in shares]))[0]


def _combine(terms: Terms, ciphertexts: Args, shares: Lists) -> Args:
    return tuple([terms.apply(COMBINE, *row) for row in zip(ciphertexts, *shares, strict=True)])


_SHARING = Sharing("decryption_shares", "ProofDShare", DPART, Sort.CIPHERTEXT)


class Decryption(ElGamal):
    """For a key that is the product of every teller's."""

    forms = {SHARE: of_elements(1)}
    functions = [DPART, COMBINE, _SHARING.system]
    letters = {"dpart": "d"}
    meanings = {
        **_SHARING.meanings,
        "combine": Meaning((Sort.CIPHERTEXT, SHARE), Sort.PLAINTEXT, combined, (SHARE,)),
    }

    @operation(_SHARING, costly=True)
    def decryption_shares(
        self, context: Context, coins: Coins, secret: Scalar, ciphertexts: Ciphertexts
    ) -> tuple[Shares, Proof]:
        """A teller's share of each ciphertext, with one proof for the list."""
        return self._shares(self.transcript("decryption", context), coins, secret, ciphertexts)

    @operation(
        "check_decryption_shares(proof, context, key_share, ciphertexts, shares)",
        test=True,
        costly=True,
    )
    def check_decryption_shares(
        self,
        context: Context,
        key_share: PublicKey,
        ciphertexts: Ciphertexts,
        shares: Shares,
        proof: Proof,
    ) -> bool:
        """Check a teller's list of decryption shares against its public key share."""
        claim = decryption.Decryption(key_share, ciphertexts, shares)
        return self.verified("decryption", context, self._share_checks, claim, proof)

    @operation(_combine, costly=True)
    def combine(
        self, ciphertexts: Ciphertexts, shares: tuple[Shares, ...]
    ) -> tuple[Plaintext, ...]:
        """The plaintexts, from every teller's list of shares."""
        return self.once(
            ("combine", ciphertexts, shares),
            lambda: tuple(decryption.combine(self.group, ciphertexts, shares)),
        )

    def _shares(
        self, transcript: Transcript, coins: Coins, secret: bytes, ciphertexts: Ciphertexts
    ) -> tuple[Shares, bytes]:
        x, stream = self.group.scalar(secret), self.stream(coins, "proof")
        shares = tuple(decryption.shares_of(self.group, x, ciphertexts))
        claim = decryption.Decryption(self.public_key(secret), ciphertexts, shares)
        return shares, decryption.prove(transcript, stream, claim, self._fold(transcript, claim), x)

    def _share_checks(
        self, transcript: Transcript, claim: decryption.Decryption, proof: bytes
    ) -> list[Check]:
        return decryption.checks(transcript, claim, self._fold(transcript, claim), proof)

    def _fold(self, transcript: Transcript, claim: decryption.Decryption) -> bytes:
        question = "fold", transcript.state, claim
        return self.once(question, lambda: decryption.fold(transcript, claim))
