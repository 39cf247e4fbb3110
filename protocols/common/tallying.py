"""From the accepted ballots to the outcome: a mix, a decryption and a count."""

from collections.abc import Iterable, Mapping

from feint.protocols.common.decryption import count_votes, decrypt
from feint.protocols.common.joint_key import JointKey
from feint.protocols.common.mixing import Mixed, mix
from feint.sim.channels import Step
from feint.sim.election import Accepted, Outcome
from feint.sim.process import Party, Program


def mix_and_count(
    me: Party,
    step: Step[Mixed],
    joint: JointKey,
    accepted: Iterable[Accepted],
    dropped: Mapping[str, int] | None = None,
) -> Program[Outcome]:
    """The key's holders mix the ballots, and decrypt the last ciphertext of each.

    `dropped` has the fates of the ballots that were not accepted.
    """
    accepted = tuple(accepted)
    rows = tuple([ballot.ciphertexts for ballot in accepted])
    mixed = yield from mix(me, step, joint.holders, joint.key, rows)
    tally = count_votes(me, (yield from decrypt(me, joint, tuple([row[-1] for row in mixed]))))
    counted = sum(tally.values())
    spoilt = {"no candidate": len(rows) - counted} if counted < len(rows) else {}
    return Outcome(tally, {**(dropped or {}), **spoilt, "counted": counted}, accepted=accepted)
