"""A protocol like the first Helios: signed, encrypted ballots on the board, a mix, a decryption.

(Ballot)  voter → board    enc(vote, K, r), with a proof that it names a candidate
(Shuffle) teller → board   the last ballot of each voter, re-encrypted and permuted

docs/own-protocol.md goes through this file. Try `feint search examples/helios.py`.
"""

from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

import feint.modelling as fm


@dataclass(frozen=True)
class Ballot(fm.Message):
    ciphertext: Annotated[Any, fm.Sort.CIPHERTEXT]
    proof: Annotated[Any, fm.Sort.PROOF]


BALLOT = fm.Step("Ballot", Ballot, "voting", ("voter",), fm.PUBLIC, posted=True, repeats=True)
SHUFFLE = fm.Step("Shuffle", fm.Mixed, "mixing", ("teller",), posted=True)


def voter(me):
    """Take one's keys, then encrypt and post each vote."""
    _, key = yield from fm.enrol(me)
    suite, candidates = me.suite, me.election.candidates

    def cast(number, ballot):
        r = me.fresh(fm.Sort.SCALAR, "r", number)
        ciphertext = suite.encrypt(key, suite.constant(ballot.vote), r)
        context, coins = me.context(BALLOT, me.name), me.coins("proof", number)
        proof = suite.prove_vote(context, coins, key, candidates, ciphertext, ballot.vote, r)
        me.post(BALLOT, Ballot(ciphertext, proof))
        yield from ()

    yield from fm.cast_all(me, BALLOT, cast)


def tally(me):
    """The program of the supervisor and of each teller. Run by anyone else, it is the audit."""
    suite, tellers = me.suite, me.election.named("teller")
    joint = yield from fm.generate_key(me, tellers)
    yield from fm.check_roll(me)
    yield from fm.polls(me, joint.key)

    cast = fm.before(me, BALLOT, fm.CLOSE, fm.SUPERVISOR)
    claims = tuple((me.context(BALLOT, e.author), e.body.ciphertext, e.body.proof) for e in cast)
    verdicts = suite.check_votes(joint.key, me.election.candidates, claims)
    proved = [entry for entry, valid in zip(cast, verdicts, strict=True) if valid]
    distinct = fm.without_copies(suite, proved, [entry.body for entry in proved])
    kept = fm.keep(me.election.duplicates, distinct, [entry.author for entry in distinct])

    accepted = tuple(fm.Accepted(entry.author, (entry.body.ciphertext,)) for entry in kept)
    rows = tuple(ballot.ciphertexts for ballot in accepted)
    mixed = yield from fm.mix(me, SHUFFLE, tellers, joint.key, rows)
    plaintexts = yield from fm.decrypt(me, joint, tuple(row[0] for row in mixed))
    fates = {
        "bad proof": len(cast) - len(proved),
        "duplicate": len(proved) - len(kept),
        "counted": len(kept),
    }
    return fm.Outcome(fm.count_votes(me, plaintexts), fates, accepted=accepted)


class Helios(fm.Protocol):
    name = "helios"
    steps = (*fm.COMMON_STEPS, BALLOT, SHUFFLE)
    kinds = ("teller",)

    def roles(self, election, block):
        voters = election.voters_in(block)
        return {
            fm.ISSUER: partial(fm.issuer, holders=voters),
            **dict.fromkeys((fm.SUPERVISOR, *election.named("teller")), tally),
            **dict.fromkeys(voters, voter),
        }

    def audit(self, me):
        return tally(me)


def every_vote_is_cast(facts):
    """α."""
    posted = {entry.author for entry in facts.board.of(BALLOT) if entry.time < facts.closing}
    cast = [facts.conduct(name) for name in facts.honest_voters if name in posted]
    return all((fm.Cast(name),) in cast for name in facts.election.candidates)


def counts_as_she_wants(facts, goal):
    """γ."""
    ballots = facts.outcome.accepted if facts.outcome else ()
    wanted = dict(zip(facts.coerced, goal, strict=True))
    return all(
        facts.vote_in(ballot.ciphertexts[0]) == wanted[ballot.owner]
        for ballot in ballots
        if ballot.owner in wanted
    )


SETTING = fm.Setting(
    Helios(),
    coercers=(fm.Coercer("honest", "lets his parties follow the protocol"),),
    honest_voters=2,
    corrupt=("teller-1",),
    parameters={"authorities": 2},
    timing={("voter", BALLOT.name): (fm.Moment.USUAL, fm.Moment.EARLY, fm.Moment.TOO_LATE)},
)

CLAIMS = [
    fm.Claim(
        "helios/free-vote",
        "a voter who must account for all that she does can still vote as she wants",
        (SETTING,),
        alpha=(
            fm.Assumption("for each candidate, some honest voter votes so", every_vote_is_cast),
        ),
        gamma=fm.Objective("if a ballot of hers is counted, it has her vote", counts_as_she_wants),
        demands=(fm.Demand("a", (fm.Cast("a"),)), fm.Demand("b", (fm.Cast("b"),))),
    )
]
