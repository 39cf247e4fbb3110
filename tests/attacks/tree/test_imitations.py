"""Imitations that her tree could overlook, so that it would wrongly say that she has none."""

import pytest

import feint.modelling as fm
from support.toys import POST, SEND, Vote, Votes, claim_on
from support.trees import is_cornered

LISTS = tuple(fm.Step(name, Votes, "counting", ("teller",), posted=True) for name in "AB")


class TwoLists(fm.Outline):
    """The teller posts the votes twice, each time in an order of its own."""

    name, ballot, officials, checks_shapes = "two-lists", SEND, ("teller",), True
    steps = (SEND, fm.CLOSE, *LISTS)

    def voter(self, me):
        yield from fm.cast_all(me, SEND, lambda _, own: me.send("teller", SEND, Vote(own.vote)))

    def teller(self, me):
        votes = {}

        def collect(letter):
            for name in "ab" if letter.step is SEND else ():
                if letter.body.vote == name:
                    votes.setdefault(letter.sender, name)

        yield from me.serve(collect, until=fm.CLOSE)
        rows = [votes[voter] for voter in sorted(votes)]
        for step in LISTS:
            me.post(step, Votes(tuple(rows[at] for at in me.order(step, len(rows)))))

    def audit(self, me):
        for step in LISTS:
            (own,) = yield from me.gather(step, ("teller",))
        return fm.Outcome({name: own.votes.count(name) for name in "ab"}, {})


def test_she_may_need_another_order_of_two_mixes_at_once():
    setting = fm.Setting(
        TwoLists(),
        timing={("voter", "Vote"): (fm.Moment.USUAL,)},
        place_blind=True,
        conducts={name: (fm.Cast(name),) for name in "ab"},
    )
    claim = fm.free_vote(setting, SEND, "teller", votes=fm.collected_votes(SEND, "teller"))
    assert not is_cornered(claim, ("b",))


PING, PONG = (
    fm.Step(name, fm.Message, "voting", ("clock",), fm.UNTAPPABLE, to=("teller",))
    for name in ("Ping", "Pong")
)
ACK = fm.Step("Ack", fm.Message, "voting", ("teller",), fm.UNTAPPABLE, to=("clock",))


class LateReader(fm.Outline):
    """Long after the close, the teller looks for a post that came after an unseen letter."""

    name, ballot, officials, checks_shapes = "late-reader", POST, ("teller", "clock"), True
    steps = (POST, PING, ACK, PONG, fm.CLOSE)

    def voter(self, me):
        yield from fm.cast_all(me, POST, lambda _, own: me.post(POST, Vote(own.vote)))

    def clock(self, me):
        me.send("teller", PING, fm.Message())
        yield from me.receive(ACK, "teller")
        me.send("teller", PONG, fm.Message())

    def teller(self, me):
        yield from me.receive(PING, "clock")
        me.send("clock", ACK, fm.Message())
        yield from me.receive(PONG, "clock")
        since = me.now
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        yield from me.sleep_until(me.now + 3)
        if any(since <= entry.time < 600 for entry in me.board.of(POST)):
            me.note("late")

    def audit(self, me):
        yield from me.gather(fm.CLOSE, (fm.SUPERVISOR,))
        return fm.Outcome(dict.fromkeys("ab", 0), {})


def test_her_post_is_tried_at_moments_that_only_a_later_reader_tells_apart():
    timing = {("voter", "Vote"): (fm.Moment.EARLY,), ("clock", "Ping"): (550,)}
    setting = fm.Setting(LateReader(), honest_voters=1, timing=timing)
    assert not is_cornered(claim_on(setting, "late"), ("a",), edits=2)


ROLL = fm.Step("Roll", Votes, "counting", ("teller",), posted=True)


class Moody(fm.Outline):
    """Between drawing an order and posting, the teller looks for her letter, but in one order."""

    name, ballot, officials, checks_shapes = "moody", SEND, ("teller",), True
    steps = (SEND, fm.CLOSE, ROLL)

    def __init__(self, first):
        self.first = first

    def voter(self, me):
        yield from ()

    def teller(self, me):
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        if me.order(ROLL, 2)[0] == self.first and me.take(SEND):
            me.note("heard")
        me.post(ROLL, Votes(()))

    def audit(self, me):
        yield from me.gather(ROLL, ("teller",))
        return fm.Outcome(dict.fromkeys("ab", 0), {})


@pytest.mark.parametrize(("first", "cornered"), [(0, False), (1, False), (2, True)])
def test_a_letter_may_wait_for_a_look_that_comes_only_in_another_order(first, cornered):
    setting = fm.Setting(Moody(first), honest_voters=1)
    assert is_cornered(claim_on(setting, "heard"), ("a",), edits=1) == cornered
