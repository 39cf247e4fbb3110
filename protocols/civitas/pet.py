"""Distributed plaintext equivalence tests, after Jakobsson and Juels.

(Blind) teller → board   each pair's quotient, raised to a secret exponent, with a proof
(PET)   teller → board   its decryption share of each product of blindings, with a proof

The paper has only the second round. The first is what makes a test reveal nothing but its result.
"""

from collections.abc import Iterable
from functools import cache

from feint.protocols.civitas.messages import Blinding
from feint.protocols.common.decryption import ProvedShares
from feint.protocols.common.joint_key import JointKey
from feint.sim.board import Entry
from feint.sim.channels import Step
from feint.sim.process import Party, Program
from feint.sim.values import Ciphertext, Verdicts


def compare_pairs(
    me: Party,
    joint: JointKey,
    blind: Step[Blinding],
    reveal: Step[ProvedShares],
    due: Iterable[tuple[Ciphertext, Ciphertext]],
    count: int,
) -> Program[Verdicts]:
    """Whether each of `count` pairs holds one plaintext. A teller contributes; everyone checks.

    The pairs are quadratic in the ballots, so an auditor lists them only once a post of that
    length exists: a small record cannot exhaust its memory.
    """
    suite = me.suite
    pairs = cache(lambda: tuple(due))

    def bad_blinding(entry: Entry[Blinding]) -> str | None:
        quotients, context = entry.body.quotients, me.context(blind, entry.author)
        if len(quotients) != count:
            return f"{count} PETs are due, and {len(quotients)} were blinded"
        if not suite.check_blinding(context, pairs(), quotients, entry.body.proof):
            return "the proof of the PET blindings does not verify"
        return None

    if joint.secret is not None:
        context, coins = me.context(blind, me.name), me.coins(blind.name)
        me.post(blind, Blinding(*suite.blind_quotients(context, coins, pairs())))
    blindings = yield from me.gather(blind, joint.holders, bad_blinding)
    joined = suite.join_blindings(pairs(), tuple([post.quotients for post in blindings]))
    if joined is None:
        raise me.board.of(blind)[-1].fault("the tellers' blinding exponents cancel out")

    def bad_shares(entry: Entry[ProvedShares]) -> str | None:
        shares, context = entry.body.shares, me.context(reveal, entry.author)
        if len(shares) != count:
            return f"{count} PETs are due, and {len(shares)} shares were posted"
        key_share = joint.shares[entry.author]
        if not suite.check_pet_shares(context, key_share, joined, shares, entry.body.proof):
            return "the proof of the PET shares does not verify"
        return None

    if joint.secret is not None:
        context, coins = me.context(reveal, me.name), me.coins(reveal.name)
        me.post(reveal, ProvedShares(*suite.pet_shares(context, coins, joint.secret, joined)))
    posts = yield from me.gather(reveal, joint.holders, bad_shares)
    return suite.pet_results(pairs(), joined, tuple([post.shares for post in posts]))
