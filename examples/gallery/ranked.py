"""Ranked ballots with a trusted counter, who publishes them without names or counts first choices.

(Vote)     voter → counter   her ranking of all the candidates, untappably
(Rankings) counter → board   the first ranking of each voter, sorted; or else
(Totals)   counter → board   each candidate's first choices

An honest voter puts her choice first, and the others in their listed order.

Sources: Teague, Ramchen and Naish, "Coercion-resistant tallying for STV voting", EVT 2008; Benaloh,
Moran, Naish, Ramchen and Teague, "Shuffle-Sum", IEEE TIFS 2009.
"""

from dataclasses import dataclass

import feint.modelling as fm

COUNTER = "counter"


@dataclass(frozen=True)
class Vote(fm.Message):
    ranking: tuple[str, ...]


@dataclass(frozen=True)
class Rankings(fm.Message):
    rankings: tuple[tuple[str, ...], ...]


VOTE = fm.Step("Vote", Vote, "voting", ("voter",), fm.UNTAPPABLE, to=(COUNTER,))
RANKINGS = fm.Step("Rankings", Rankings, "counting", (COUNTER,), posted=True)


def usual_ranking(election, first):
    return (first, *(name for name in election.candidates if name != first))


def is_ranking(election, ranking):
    names = election.candidates
    return len(ranking) == len(names) and all(name in ranking for name in names)


class Ranked(fm.Outline):
    ballot = VOTE
    officials = (COUNTER,)
    duplicates = "first"
    checks_shapes = True

    def __init__(self, publishes):
        self.publishes = publishes
        self.name = "ranked" if publishes else "first-choices"
        self.steps = (VOTE, fm.CLOSE, RANKINGS if publishes else fm.TOTALS)

    def voter(self, me):
        def cast(number, ballot):
            me.send(COUNTER, VOTE, Vote(usual_ranking(me.election, ballot.vote)))

        yield from fm.cast_all(me, VOTE, cast)

    def counter(self, me):
        kept = {}

        def collect(letter):
            new = letter.step is VOTE and letter.sender not in kept
            if new and is_ranking(me.election, letter.body.ranking):
                kept[letter.sender] = letter.body.ranking

        yield from me.serve(collect, until=fm.CLOSE)
        if self.publishes:
            me.post(RANKINGS, Rankings(tuple(sorted(kept.values()))))
        else:
            fm.post_totals(me, [ranking[0] for ranking in kept.values()])

    def audit(self, me):
        if not self.publishes:
            return (yield from fm.read_totals(me, COUNTER))
        yield from me.gather(fm.CLOSE, (fm.SUPERVISOR,))
        (published,) = yield from me.gather(RANKINGS, (COUNTER,))
        if not all(is_ranking(me.election, ranking) for ranking in published.rankings):
            raise fm.Accusation(COUNTER, RANKINGS.name, "a ballot does not rank the candidates")
        firsts = [ranking[0] for ranking in published.rankings]
        tally = {name: firsts.count(name) for name in me.election.candidates}
        return fm.Outcome(tally, {"counted": len(firsts)})


class Exchange(fm.Forwarder):
    def heeds(self, step, peer, is_order):
        return is_order and step is VOTE and peer == COUNTER

    def on_order(self, letter):
        if is_ranking(self.me.election, letter.body.ranking):
            letter = letter._replace(body=Vote(usual_ranking(self.me.election, self.goal)))
        self.obey(letter)


def votes(facts, voter):
    """The first choice of the ranking that the counter keeps."""
    letters = [e for e in facts.events(VOTE, voter) if e.receiver == COUNTER and facts.in_time(e)]
    return [e.body.ranking[0] for e in letters if is_ranking(facts.election, e.body.ranking)][:1]


def claim(name, publishes):
    setting = fm.Setting(
        Ranked(publishes),
        honest_voters=3,
        candidates=("a", "b", "c"),
        conducts={name: (fm.Cast(name),) for name in "abc"},
        timing={("voter", VOTE.name): (fm.Moment.USUAL,)},
        symmetric=True,
    )
    exchange = fm.Strategy("exchange", "sends her own ranking in place of his", Exchange)
    return fm.free_vote(setting, VOTE, COUNTER, votes=votes, name=name, strategies=(exchange,))


CLAIMS = [claim("ranked/pattern", publishes=True), claim("ranked/first-choices", publishes=False)]
