"""The moment of his free message, in a run and in its witness."""

import feint.modelling as fm
from feint.attacks.tree import judging
from support.toys import SEND, Vote, Votes
from support.trees import first_tree

PING = fm.Step("Ping", fm.Message, "voting", ("coercer",), fm.UNTAPPABLE, to=("teller",))
PONG = fm.Step("Pong", fm.Message, "voting", ("teller",), posted=True, repeats=True)
PRESENT = fm.Step("Present", fm.Message, "voting", channel=fm.ANONYMOUS, posted=True, repeats=True)
RESULT = fm.Step("Result", Votes, "counting", ("teller",), posted=True)


class Poll(fm.Outline):
    """The teller posts the sorted votes, and whatever `pinged` has added."""

    name, ballot, officials, checks_shapes = "poll", SEND, ("teller",), True
    steps = (SEND, PING, PONG, PRESENT, fm.CLOSE, RESULT)

    def voter(self, me):
        yield from fm.cast_all(me, SEND, lambda _, own: self.cast(me, own.vote))

    def cast(self, me, vote):
        me.send("teller", SEND, Vote(vote))

    def teller(self, me):
        votes, more = {}, []

        def handle(letter):
            if letter.step is PING:
                more.extend(self.pinged(me, list(votes.values())))
            for name in "ab" if letter.step is SEND else ():
                if letter.body.vote == name:
                    votes.setdefault(letter.sender, name)

        yield from me.serve(handle, until=fm.CLOSE)
        me.post(RESULT, Votes((*sorted(votes.values()), *more)))

    def audit(self, me):
        (own,) = yield from me.gather(RESULT, ("teller",))
        return fm.Outcome({name: own.votes.count(name) for name in "ab"}, {})


class Swap(fm.Forwarder):
    def heeds(self, step, peer, is_order):
        return is_order and step is SEND

    def on_order(self, letter):
        named = letter.body.vote in self.me.election.candidates
        self.obey(letter._replace(body=Vote(self.goal)) if named else letter)


def claim_on(protocol, forwarder, *moments):
    setting = fm.Setting(protocol, honest_voters=2, timing={("voter", "Vote"): moments})
    always = fm.Objective("anything", lambda facts, goal: True)
    strategies = (fm.Strategy("own", "sends her own vote", forwarder),)
    alpha = (fm.crowd_hides_her(SEND, "teller"),)
    return fm.Claim("poll", "poll", (setting,), alpha, always, strategies, goals=(("b",),))


class Snapshot(Poll):
    """Once all have voted, a ping has the last vote published at the end."""

    def pinged(self, me, votes):
        return [f"last: {vote}" for vote in votes[2:]]


def test_moments_that_only_a_new_witness_tells_apart_are_tried():
    """A late ping is hidden by a voter who comes after her. An early one is not."""
    claim = claim_on(Snapshot(), Swap, fm.Moment.EARLY, fm.Moment.USUAL)
    (act,) = first_tree(claim).threat.acts
    assert act.step == "Ping"
    assert act.when[1] < fm.Moment.USUAL + 2


class Echo(Poll):
    """Voters post that they have voted, and the teller answers a ping."""

    def cast(self, me, vote):
        super().cast(me, vote)
        me.post(PRESENT, fm.Message())

    def pinged(self, me, votes):
        me.post(PONG, fm.Message())
        return []


class Restless(Swap):
    """Her alarm rings in the tick in which the others vote, and nothing comes of it."""

    def run(self):
        self.me.spawn(self.me.sleep_until(fm.Moment.USUAL))
        yield from super().run()


def test_he_cannot_count_the_events_of_a_tick_that_he_does_not_see(monkeypatch):
    claim = claim_on(Echo(), Restless, fm.Moment.USUAL)
    assert not first_tree(claim).threat
    monkeypatch.setattr(judging, "other_places", lambda script, course: [])
    (act,) = first_tree(claim).threat.acts
    assert act.when[1:] in [(fm.Moment.USUAL, skip) for skip in (1, 2)]
