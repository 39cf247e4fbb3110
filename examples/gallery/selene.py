"""Selene: each vote is published beside a tracker, which only its voter learns, and only later.

(Trapdoor)    teller → voter   her trapdoor x, untappably
(Commitments) teller → board   for each voter, a commitment to her tracker that x can reopen
(Vote)        voter → teller   her vote, untappably
(Table)       teller → board   the trackers with their votes, in a secret order
(Notice)      teller → voter   the randomness that opens her commitment, untappably

One trusted teller stands for the tellers and the mixers, and casting is receipt-free. Each voter
checks her own row. The audit only counts the table.

Source: Ryan, Rønne and Iovino, "Selene: voting with transparent verifiability and
coercion-mitigation", Voting 2016.
"""

from dataclasses import dataclass
from typing import Annotated, Any

import feint.modelling as fm

TELLER = "teller"


@dataclass(frozen=True)
class Secret(fm.Message):
    value: Annotated[Any, fm.Sort.SCALAR]


@dataclass(frozen=True)
class Commitments(fm.Message):
    commitments: tuple[Annotated[Any, fm.Sort.COMMITMENT], ...]


@dataclass(frozen=True)
class Vote(fm.Message):
    vote: str


@dataclass(frozen=True)
class Row(fm.Message):
    tracker: Annotated[Any, fm.Sort.DIGEST]
    vote: str


@dataclass(frozen=True)
class Table(fm.Message):
    rows: tuple[Row, ...]


TRAPDOOR = fm.Step("Trapdoor", Secret, "setup", (TELLER,), fm.UNTAPPABLE, to=("voter",))
COMMITMENTS = fm.Step("Commitments", Commitments, "setup", (TELLER,), posted=True)
VOTE = fm.Step("Vote", Vote, "voting", ("voter",), fm.UNTAPPABLE, to=(TELLER,))
TABLE = fm.Step("Table", Table, "counting", (TELLER,), posted=True)
NOTICE = fm.Step("Notice", Secret, "counting", (TELLER,), fm.UNTAPPABLE, to=("voter",))


def own_row(me, trapdoor, randomness):
    """The row to whose tracker this voter's commitment opens, or None."""
    suite, place = me.suite, me.election.voters_in(1).index(me.name)
    hers = (yield from me.read(COMMITMENTS, TELLER)).body.commitments[place : place + 1]
    rows = (yield from me.read(TABLE, TELLER)).body.rows
    if all(suite.is_sort(fm.Sort.SCALAR, each) for each in (trapdoor, randomness)):
        key = suite.trapdoor_key(trapdoor)
        for row in rows:
            if suite.equal((suite.commit(row.tracker, randomness, key),), hers):
                return row
    return None


class Selene(fm.Outline):
    name = "selene"
    steps = (TRAPDOOR, COMMITMENTS, VOTE, fm.CLOSE, TABLE, NOTICE)
    ballot = VOTE
    officials = (TELLER,)
    duplicates = "first"
    checks_shapes = True

    def voter(self, me):
        trapdoor = (yield from me.receive(TRAPDOOR, TELLER)).value
        yield from fm.cast_all(me, VOTE, lambda _, ballot: me.send(TELLER, VOTE, Vote(ballot.vote)))
        if me.conduct():
            row = yield from own_row(me, trapdoor, (yield from me.receive(NOTICE, TELLER)).value)
            if not (row and any(ballot.vote == row.vote for ballot in me.conduct())):
                raise fm.Accusation(TELLER, TABLE.name, "her tracker is not beside her vote")

    def teller(self, me):
        suite, commitments = me.suite, []
        trackers = {v: me.fresh(fm.Sort.DIGEST, "tracker", v) for v in me.election.voters_in(1)}
        for voter, tracker in trackers.items():
            x, r = (me.fresh(fm.Sort.SCALAR, purpose, voter) for purpose in "xr")
            me.send(voter, TRAPDOOR, Secret(x))
            commitments.append(suite.commit(tracker, r, suite.trapdoor_key(x)))
        me.post(COMMITMENTS, Commitments(tuple(commitments)))

        votes = yield from fm.collect_votes(me, VOTE)
        rows = [Row(trackers[voter], votes[voter]) for voter in sorted(votes)]
        me.post(TABLE, Table(tuple(rows[place] for place in me.order(TABLE, len(rows)))))
        for voter in sorted(votes):
            me.send(voter, NOTICE, Secret(me.fresh(fm.Sort.SCALAR, "r", voter)))

    def audit(self, me):
        yield from me.gather(fm.CLOSE, (fm.SUPERVISOR,))
        (table,) = yield from me.gather(TABLE, (TELLER,))
        votes = [row.vote for row in table.rows]
        tally = {name: votes.count(name) for name in me.election.candidates}
        if sum(tally.values()) < len(votes):
            raise fm.Accusation(TELLER, TABLE.name, "a row names no candidate")
        return fm.Outcome(tally, {"counted": len(votes)})


class FakeTracker(fm.Forwarder):
    trapdoor = demanded = None

    def heeds(self, step, peer, is_order):
        return peer == TELLER and (step is VOTE if is_order else step in (TRAPDOOR, NOTICE))

    def on_order(self, letter):
        if letter.body.vote in self.me.election.candidates:
            self.demanded = self.demanded or letter.body.vote
            letter = letter._replace(body=Vote(self.goal))
        self.obey(letter)

    def on_letter(self, letter):
        if letter.step is TRAPDOOR:
            self.trapdoor = letter.body.value
            self.report(letter)
        else:
            self.me.spawn(self.reopen(letter))

    def reopen(self, letter):
        me, r = self.me, letter.body.value
        true = yield from own_row(me, self.trapdoor, r)
        rows = [row for row in me.board.of(TABLE)[0].body.rows if row.vote == self.demanded]
        if rows and true.vote != self.demanded:
            row = rows[me.pick("row", range(4)) % len(rows)]
            r = me.suite.reopen(self.trapdoor, true.tracker, r, row.tracker)
        self.report(letter._replace(body=Secret(r)))


def claim(name, rows, **crowd):
    """`rows` is how many she may have to choose from."""
    timing, picks = {("voter", VOTE.name): (fm.Moment.USUAL,)}, {("voter-0", "row"): rows}
    setting = fm.Setting(Selene(), timing=timing, picks=picks, symmetric=True, **crowd)
    text = "votes as she wants, and opens her commitment to any tracker beside the vote he ordered"
    strategies = (fm.Strategy("fake-tracker", text, FakeTracker),)
    votes = fm.collected_votes(VOTE, TELLER)
    return fm.free_vote(setting, VOTE, TELLER, votes=votes, name=name, strategies=strategies)


ALL_VOTE = {name: (fm.Cast(name),) for name in "ab"}
CLAIMS = [
    claim("selene/tracker", (0, 1)),
    claim("selene/collision", (0, 1, 2, 3), honest_voters=3, dishonest_voters=1, conducts=ALL_VOTE),
]
