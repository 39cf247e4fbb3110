"""Parties that cheat with arithmetic that terms do not have: an inverse, a root, a zero.

Each changes only the real side of a twin run. The term side of its step stays that of an honest
party, with a nonce of its own for each value that it chose: a term can say that a party knows a
value, and cannot say how it was computed from the others'.
"""

from dataclasses import replace

from feint.attacks.compare.weakened import blinding_with
from feint.crypto import decryption
from feint.crypto.groups import load_group
from feint.protocols.civitas.messages import BLIND2
from feint.protocols.common.joint_key import KGEN2
from feint.sim.channels import Letter
from feint.sim.process import Party, Program
from feint.sim.suites.concrete import ConcreteSuite
from feint.sim.values import Ciphertexts, Coins, Context, Pairs, Quotients, Shares

VOTER, HONEST_TELLER, TELLER = "voter-0", "teller-0", "teller-1"


class ZeroTrapdoor(ConcreteSuite):
    """The coerced voter's last share is minus the sum of her others."""

    def split(self, coins: Coins, needed: int, count: int) -> tuple[bytes, ...]:
        *shares, last = super().split(coins, needed, count)
        if coins.owner == VOTER:
            last = self.group.encode_scalars([-sum(map(self.group.scalar, shares))])
        return (*shares, last)


class CancellingTellers(ConcreteSuite):
    """Two tellers agree on their exponents for (PET2), and the second negates them."""

    def blind_quotients(
        self, context: Context, coins: Coins, pairs: Pairs
    ) -> tuple[Quotients, bytes]:
        if BLIND2.name not in context:
            return super().blind_quotients(context, coins, pairs)
        agreed = self.stream(Coins("tellers", coins.purpose), "agreed")
        sign = -1 if coins.owner == TELLER else 1
        exponents = [sign * z for z in self.group.random_scalars(agreed, len(pairs))]
        return blinding_with(self, context, coins, pairs, exponents)


class ForgingTeller(ConcreteSuite):
    """A teller spoils the first vote, by choosing its share of it after the challenge.

    It shifts its second commitment by g^δ, and solves for the share that makes up for that.
    """

    def decryption_shares(
        self, context: Context, coins: Coins, secret: bytes, ciphertexts: Ciphertexts
    ) -> tuple[Shares, bytes]:
        shares, proof = super().decryption_shares(context, coins, secret, ciphertexts)
        if coins.owner != TELLER or not shares:
            return shares, proof
        group, transcript = self.group, self.transcript("decryption", context)
        claim = decryption.Decryption(self.public_key(secret), ciphertexts, shares)
        base = decryption.fold(transcript, claim)
        nonce, shift = group.random_scalars(self.stream(coins, "forgery"), 2)
        commitments = group.power(group.generator, nonce)
        commitments += group.multiexp([(base, nonce), (group.generator, shift)])

        # The verifier's first equation raises the key to minus the challenge.
        draft = decryption.checks(transcript, claim, base, commitments + group.encode_scalars([0]))
        challenge = -dict(draft[0])[claim.key]
        weight = transcript.statement("shares", *claim).challenges("weights", len(shares))[0]
        error = -shift * pow(weight * challenge, -1, group.order)
        false = group.multiexp([(shares[0], 1), (group.generator, error)])
        response = group.encode_scalars([nonce + challenge * group.scalar(secret)])
        return (false, *shares[1:]), commitments + response


def choose_key_last(me: Party, letter: Letter) -> None:
    """At (KGen2), wait for the other share, and post one's own divided by it. Twin values only."""

    def wait_and_post() -> Program[None]:
        other = (yield from me.read(KGEN2, HONEST_TELLER)).body.key
        own = letter.body.key
        rogue = load_group(me.election.group).product([own.real], [other.real])
        me.emit(letter._replace(body=replace(letter.body, key=replace(own, real=rogue))))

    me.spawn(wait_and_post())
