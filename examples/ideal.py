"""An ideal election: each vote goes untappably to a trusted counter, who posts the totals."""

from dataclasses import dataclass

import feint.modelling as fm


@dataclass(frozen=True)
class Vote(fm.Message):
    vote: str


COUNTER = "counter"
VOTE = fm.Step("Vote", Vote, "voting", ("voter",), fm.UNTAPPABLE)


class Ideal(fm.Outline):
    name = "ideal"
    steps = (VOTE, fm.CLOSE, fm.TOTALS)
    ballot = VOTE
    officials = (COUNTER,)

    def voter(self, me):
        def cast(number, ballot):
            me.send(COUNTER, VOTE, Vote(ballot.vote))

        yield from fm.cast_all(me, VOTE, cast)

    def counter(self, me):
        votes = yield from fm.collect_votes(me, VOTE)
        fm.post_totals(me, votes.values())

    def audit(self, me):
        return fm.read_totals(me, COUNTER)


CLAIMS = [fm.free_vote(fm.Setting(Ideal()), VOTE, COUNTER, votes=fm.collected_votes(VOTE, COUNTER))]
