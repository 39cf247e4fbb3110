"""The concrete suite with one guard taken out. These are broken on purpose.

A guard is switched off only by making one of these classes. The ordinary suite has no such switch,
and nothing outside this package imports them.
"""

from typing import Self

from feint.crypto import pet, trapdoor
from feint.crypto.transcript import Transcript
from feint.sim.suites.concrete import ConcreteSuite
from feint.sim.values import Coins, Context, Data, Digest, Pairs, Quotients


class AcceptsZeroTrapdoor(ConcreteSuite):
    """splitver as the paper has it, which takes the identity for a key."""

    def check_split(self, needed: int, key: bytes, parts: tuple[bytes, ...]) -> bool:
        return trapdoor.parts_fit(self.group, needed, key, parts)


class Unblinded(ConcreteSuite):
    """The paper's one-round PET: the tellers decrypt the bare quotient."""

    def blind_quotients(
        self, context: Context, coins: Coins, pairs: Pairs
    ) -> tuple[Quotients, bytes]:
        return blinding_with(self, context, coins, pairs, [1] * len(pairs))

    def join_blindings(self, pairs: Pairs, blinded: tuple[Quotients, ...]) -> Quotients:
        return tuple(pet.quotients_of(self.group, pairs))


class AcceptsCancelledBlinding(ConcreteSuite):
    """Checks each teller's blinding, and not their product."""

    def join_blindings(self, pairs: Pairs, blinded: tuple[Quotients, ...]) -> Quotients:
        return tuple(pet.join(self.group, blinded))


class _Forgetful(Transcript):
    def statement(self, label: str, *data: object) -> Self:
        return self


class HashesCommitmentsOnly(ConcreteSuite):
    """Weak Fiat–Shamir: a challenge depends on neither the context nor the statement."""

    def transcript(self, kind: str, context: Context) -> Transcript:
        return _Forgetful(self.group, b"")


class SkipsKeyCommitment(ConcreteSuite):
    """(KGen1) binds nobody. It is the only step that hashes a bare value."""

    def digest(self, data: Data) -> Digest:
        return super().digest(() if isinstance(data, bytes) else data)


class SkipsKeyProof(ConcreteSuite):
    """Any proof passes at (KGen2)."""

    def check_key(self, context: Context, key: bytes, proof: bytes) -> bool:
        return True


def blinding_with(
    suite: ConcreteSuite, context: Context, coins: Coins, pairs: Pairs, exponents: list[int]
) -> tuple[Quotients, bytes]:
    """`blind_quotients`, with exponents that are chosen and not drawn. The proof is valid."""
    quotients = pet.quotients_of(suite.group, pairs)
    blinded = tuple(pet.blind(suite.group, quotients, exponents))
    transcript, stream = suite.transcript("blinding", context), suite.stream(coins, "blinding")
    return blinded, pet.prove(
        transcript, stream, pet.Blinding(pairs, quotients, blinded), exponents
    )
