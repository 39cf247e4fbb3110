"""Distributed decryption, and counting what it yields.

(Decr) holder → board   dpart(c, x_j) for each c, with a proof
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from feint.protocols.common.joint_key import HOLDERS, JointKey
from feint.sim.board import Entry
from feint.sim.channels import Step
from feint.sim.process import Party, Program
from feint.sim.values import Ciphertexts, DecryptionShare, Message, Plaintext, Proof


@dataclass(frozen=True)
class ProvedShares(Message):
    """One holder's shares for a list, with one proof for all."""

    shares: tuple[DecryptionShare, ...]
    proof: Proof


DECR = Step("Decr", ProvedShares, "decryption", HOLDERS, posted=True)


def post_shares(me: Party, joint: JointKey, ciphertexts: Ciphertexts) -> None:
    """Post one's decryption shares, if one holds a part of the key."""
    if joint.secret is not None:
        context, coins = me.context(DECR, me.name), me.coins(DECR.name)
        shares = me.suite.decryption_shares(context, coins, joint.secret, ciphertexts)
        me.post(DECR, ProvedShares(*shares))


def objection_to_shares(
    me: Party, joint: JointKey, ciphertexts: Ciphertexts, entry: Entry[ProvedShares]
) -> str | None:
    """What is wrong with a holder's decryption shares, if anything is."""
    shares, proof = entry.body.shares, entry.body.proof
    if len(shares) != len(ciphertexts):
        return f"{len(ciphertexts)} decryption shares are due, and {len(shares)} were posted"
    context, key_share = me.context(DECR, entry.author), joint.shares[entry.author]
    if not me.suite.check_decryption_shares(context, key_share, ciphertexts, shares, proof):
        return "the proof of the decryption shares does not verify"
    return None


def decrypt(me: Party, joint: JointKey, ciphertexts: Ciphertexts) -> Program[tuple[Plaintext, ...]]:
    """Decrypt with the shares of all holders."""
    post_shares(me, joint, ciphertexts)
    objection = partial(objection_to_shares, me, joint, ciphertexts)
    posts = yield from me.gather(DECR, joint.holders, objection)
    return me.suite.combine(ciphertexts, tuple([post.shares for post in posts]))


def count_votes(me: Party, plaintexts: Sequence[Plaintext]) -> dict[str, int]:
    """Each candidate's votes, by table look-up. A plaintext that names none is passed over."""
    candidates = me.election.candidates
    places = me.suite.match(tuple(plaintexts), tuple(map(me.suite.constant, candidates)))
    return {name: places.count(place) for place, name in enumerate(candidates)}
