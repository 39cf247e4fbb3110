"""The supervisor, the mixers, the tellers and the audit, which all follow one program.

(Select) supervisor → board   the ballots whose double signatures are valid
(Mix)    mixer → board        each in turn
(Decr)   teller → board       threshold decryption
(Result) supervisor → board   the tally
"""

from functools import partial

from feint.protocols.common.decryption import count_votes
from feint.protocols.common.duplicates import keep, without_copies
from feint.protocols.common.enrolment import CLOSE, check_roll, polls
from feint.protocols.common.mixing import MIX, mix
from feint.protocols.common.rounds import before
from feint.protocols.lee.messages import P3, RESULT, SELECT, Result, Selection
from feint.protocols.lee.threshold import generate_threshold_key, threshold_decrypt
from feint.protocols.lee.voting import signature_claim
from feint.sim.channels import Step
from feint.sim.election import SUPERVISOR, Accepted, Accusation, Outcome
from feint.sim.process import Party, Program
from feint.sim.values import Message, Rows, Sort


def tally(me: Party) -> Program[Outcome]:
    """An authority's whole program. Run by anyone else, it is the audit."""
    faults: list[Accusation] = []
    joint = yield from generate_threshold_key(me, faults)
    yield from check_roll(me, ("voter", "randomizer"))
    yield from polls(me, joint.key)  # meanwhile P1, P2, P3

    selection, accepted, rows, refused = me.network.in_common(SELECT.name, partial(_select, me))
    yield from _declare(me, SELECT, selection, "these are not the valid ballots")

    mixed = yield from mix(me, MIX, me.election.named("mixer"), joint.key, rows)  # Mix
    plaintexts = yield from threshold_decrypt(me, joint, tuple([row[0] for row in mixed]), faults)

    votes = count_votes(me, plaintexts)
    yield from _declare(me, RESULT, Result(tuple(votes.values())), "this is not what was decrypted")
    counted = sum(votes.values())
    fates = {**refused, "invalid vote": len(rows) - counted, "counted": counted}
    return Outcome(votes, fates, tuple(faults), accepted)


def _select(me: Party) -> tuple[Selection, tuple[Accepted, ...], Rows, dict[str, int]]:
    """From the board up to the close: the ballots to be mixed, and the fates of the others."""
    cast = before(me, P3, CLOSE, SUPERVISOR)
    claims = tuple([signature_claim(me, entry.author, entry.body) for entry in cast])
    signed = [
        place
        for place, valid in enumerate(me.suite.check_signatures(claims))
        if valid and me.suite.is_sort(Sort.CIPHERTEXT, cast[place].body.ciphertext)
    ]
    # Anyone can hand in a post again, so a replay must not count as the voter's last word.
    distinct = without_copies(me.suite, signed, [(cast[i].author, cast[i].body) for i in signed])
    kept = keep(me.election.duplicates, distinct, [cast[i].author for i in distinct])
    accepted = tuple([Accepted(cast[i].author, (cast[i].body.ciphertext,)) for i in kept])
    rows = tuple([ballot.ciphertexts for ballot in accepted])
    refused = {"bad signature": len(cast) - len(signed), "duplicate": len(signed) - len(kept)}
    return Selection(tuple(kept)), accepted, rows, refused


def _declare(me: Party, step: Step[Message], finding: Message, objection: str) -> Program[None]:
    """The supervisor posts a finding that holds no value, and everyone compares their own."""
    if me.name == SUPERVISOR:
        me.post(step, finding)
    yield from me.gather(step, (SUPERVISOR,), lambda e: None if e.body == finding else objection)
