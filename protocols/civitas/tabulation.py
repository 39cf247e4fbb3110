"""The supervisor, the tabulation tellers and the audit: (KGen1) to (Decr), in order.

All three follow one program. Each posts what is its to post and checks every post, so an honest
party halts at the very entry that the audit names.
"""

from itertools import combinations, product
from math import comb

from feint.protocols.civitas import messages as m
from feint.protocols.civitas.pet import compare_pairs
from feint.protocols.civitas.registration import public_credentials
from feint.protocols.common.decryption import count_votes, decrypt
from feint.protocols.common.duplicates import keep, without_copies
from feint.protocols.common.enrolment import check_roll, check_sign_off, polls
from feint.protocols.common.joint_key import JointKey, generate_key
from feint.protocols.common.mixing import mix
from feint.sim.board import Entry
from feint.sim.channels import number_of
from feint.sim.election import SUPERVISOR, Accepted, Outcome
from feint.sim.process import Party, Program
from feint.sim.values import Ciphertexts, Digest, PublicKey


def supervise(me: Party, proved: bool) -> Program[tuple[JointKey, Ciphertexts, tuple[Digest, ...]]]:
    """From the key to the closed boxes. Return the key, each S_i, and each C_j."""
    joint = yield from generate_key(me, me.election.named("teller"))  # KGen1, KGen2
    yield from check_roll(me)
    credentials = yield from public_credentials(me, joint.key, proved)  # Cred
    yield from polls(me, joint.key)  # meanwhile Reg1, Reg2, Vote
    commitments = yield from me.gather(m.COMM1, me.election.named("box"))  # Comm1
    for registrar in me.election.named("registrar"):
        yield from check_sign_off(me, registrar)
    digests = tuple([commitment.digest for commitment in commitments])
    if me.name == SUPERVISOR:
        me.post(m.COMM2, m.Endorsement(digests))  # Comm2

    def objection(entry: Entry[m.Endorsement]) -> str | None:
        same = me.suite.equal(entry.body.digests, digests)
        return None if same else "these are not the commitments that the boxes posted"

    yield from me.gather(m.COMM2, (SUPERVISOR,), objection)
    return joint, credentials, digests


def tabulate(me: Party, proved: bool) -> Program[Outcome]:
    """The whole of a teller's program. Run by anyone else, it is the audit."""
    joint, credentials, digests = yield from supervise(me, proved)
    key, tellers = joint.key, joint.holders

    cast = yield from _retrieve(me, digests)
    proved_ballots = _with_valid_proofs(me, key, cast)
    unique = yield from _without_duplicates(me, joint, proved_ballots)  # PET1

    rows = tuple([(ballot.credential, ballot.vote) for ballot in unique])
    mixed = yield from mix(me, m.MIX1, tellers, key, rows)  # Mix1
    roll = yield from mix(me, m.MIX2, tellers, key, tuple([(c,) for c in credentials]))  # Mix2

    pairs, width = ((ballot[0], entry[0]) for ballot, entry in product(mixed, roll)), len(roll)
    same = yield from compare_pairs(me, joint, m.BLIND2, m.PET2, pairs, len(mixed) * width)  # PET2
    votes = [row[1] for i, row in enumerate(mixed) if any(same[i * width : (i + 1) * width])]

    plaintexts = yield from decrypt(me, joint, tuple(votes))  # Decr
    fates = {
        "bad proof": len(cast) - len(proved_ballots),
        "duplicate": len(proved_ballots) - len(unique),
        "invalid credential": len(unique) - len(votes),
        "counted": len(votes),
    }
    accepted = tuple([Accepted("", row) for row in rows])
    return Outcome(count_votes(me, plaintexts), fates, accepted=accepted)


def _retrieve(me: Party, digests: tuple[Digest, ...]) -> Program[list[m.Ballot]]:
    """Every committed ballot, once: those of box 0 in its order, then the new ones of box 1, …"""

    def objection(entry: Entry[m.Contents]) -> str | None:
        same = me.suite.equal(me.suite.digest(entry.body), digests[number_of(entry.author)])
        return None if same else "the contents are not those committed to in (Comm1)"

    boxes = yield from me.gather(m.CONTENTS, me.election.named("box"), objection)
    return without_copies(me.suite, [ballot for box in boxes for ballot in box.ballots])


def _with_valid_proofs(me: Party, key: PublicKey, ballots: list[m.Ballot]) -> list[m.Ballot]:
    context, candidates = me.context(m.VOTE), me.election.candidates
    votes = tuple([(context, b.vote, b.vote_proof) for b in ballots])
    knowledge = tuple([(context, (b.credential, b.vote), b.knowledge_proof) for b in ballots])
    valid = me.suite.check_votes(key, candidates, votes)
    known = me.suite.check_knowledge(key, knowledge)
    return [ballot for i, ballot in enumerate(ballots) if valid[i] and known[i]]


def _without_duplicates(
    me: Party, joint: JointKey, ballots: list[m.Ballot]
) -> Program[list[m.Ballot]]:
    pairs = combinations([ballot.credential for ballot in ballots], 2)
    same = yield from compare_pairs(me, joint, m.BLIND1, m.PET1, pairs, comb(len(ballots), 2))
    # Each ballot is put down to the earliest one with its credential.
    earliest = list(range(len(ballots)))
    for (i, j), equal in zip(combinations(range(len(ballots)), 2), same, strict=True):
        if equal:
            earliest[j] = earliest[i]
    return keep(me.election.duplicates, ballots, earliest)
