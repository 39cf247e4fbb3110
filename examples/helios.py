"""A protocol like the first Helios: signed, encrypted ballots on the board, a mix, a decryption.

(Ballot)  voter → board    enc(vote, K, r), with a proof that it names a candidate
(Shuffle) teller → board   the last ballot of each voter, re-encrypted and permuted

docs/own-protocol.md goes through this file. Try `feint search examples/helios.py`.
"""

from dataclasses import dataclass
from typing import Annotated, Any

import feint.modelling as fm


@dataclass(frozen=True)
class Ballot(fm.Message):
    ciphertext: Annotated[Any, fm.Sort.CIPHERTEXT]
    proof: Annotated[Any, fm.Sort.PROOF]


BALLOT = fm.Step("Ballot", Ballot, "voting", ("voter",), fm.PUBLIC, posted=True, repeats=True)
SHUFFLE = fm.Step("Shuffle", fm.Mixed, "mixing", ("teller",), posted=True)


class Helios(fm.Outline):
    name = "helios"
    steps = (*fm.COMMON_STEPS, BALLOT, SHUFFLE)
    ballot = BALLOT
    kinds = ("teller",)

    def voter(self, me):
        """Take one's keys, then encrypt and post each vote."""
        _, key = yield from fm.enrol(me)
        suite, candidates = me.suite, me.election.candidates

        def cast(number, ballot):
            r = me.fresh(fm.Sort.SCALAR, "r", number)
            ciphertext = suite.encrypt(key, suite.constant(ballot.vote), r)
            context, coins = me.context(BALLOT, me.name), me.coins("proof", number)
            proof = suite.prove_vote(context, coins, key, candidates, ciphertext, ballot.vote, r)
            me.post(BALLOT, Ballot(ciphertext, proof))

        yield from fm.cast_all(me, BALLOT, cast)

    def audit(self, me):
        """Also the program of the supervisor and of each teller, who post their parts of it."""
        joint = yield from fm.generate_key(me, me.election.named("teller"))
        yield from fm.check_roll(me)
        yield from fm.polls(me, joint.key)

        cast = fm.before(me, BALLOT, fm.CLOSE, fm.SUPERVISOR)
        claims = tuple((me.context(BALLOT, e.author), *e.body.parts()) for e in cast)
        verdicts = me.suite.check_votes(joint.key, me.election.candidates, claims)
        proved = [entry for entry, valid in zip(cast, verdicts, strict=True) if valid]
        distinct = fm.without_copies(me.suite, proved, [entry.body for entry in proved])
        kept = fm.keep(me.election.duplicates, distinct, [entry.author for entry in distinct])

        accepted = [fm.Accepted(entry.author, (entry.body.ciphertext,)) for entry in kept]
        dropped = {"bad proof": len(cast) - len(proved), "duplicate": len(proved) - len(kept)}
        return (yield from fm.mix_and_count(me, SHUFFLE, joint, accepted, dropped))

    teller = audit


SETTING = fm.Setting(Helios(), corrupt=("teller-1",), parameters={"authorities": 2})
DEMANDS = (fm.Demand("a", (fm.Cast("a"),)), fm.Demand("b", (fm.Cast("b"),)))
CLAIMS = [fm.free_vote(SETTING, BALLOT, demands=DEMANDS)]
