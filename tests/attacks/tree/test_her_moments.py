"""In each protocol her one way out takes a moment or a letter that a saving might pass over.

His ballot is public, so she must send it. A clock sends a hidden letter between his order and the
close. This module has no number that could pass for a deadline, since that moment would be tried.
"""

from dataclasses import replace

import pytest

import feint
import feint.modelling as fm
from feint.sim.channels import NOBODY
from support import toys
from support.toys import POST, Vote
from support.trees import is_cornered

BALLOT = fm.Step("Ballot", Vote, "voting", ("voter",), fm.PUBLIC, to=("teller", "clock", "relay"))
CUT = fm.Step("Cut", fm.Message, "voting", ("clock",), fm.UNTAPPABLE)
HINT = fm.Step("Hint", fm.Message, "voting", ("voter",), fm.UNTAPPABLE, to=("teller", "relay"))
PASS = fm.Step("Pass", fm.Message, "voting", ("relay",), fm.UNTAPPABLE)
BELL = fm.Step("Bell", fm.Message, "voting", ("clock",), posted=True)
SAFE, BEGUN = "safe", "begun"


class Base(fm.Outline):
    name, ballot, officials = "moments", BALLOT, ("teller", "clock", "relay")
    steps, box = (BALLOT, CUT, HINT, PASS, fm.CLOSE), "teller"

    def voter(self, me):
        yield from fm.cast_all(
            me, self.ballot, lambda _, own: me.send(self.box, self.ballot, Vote(own.vote))
        )

    def clock(self, me):
        yield from me.idle(CUT.name)
        me.send("teller", CUT, fm.Message())

    def relay(self, me):
        yield from ()

    def teller(self, me):
        yield from ()

    def audit(self, me):
        me.note(BEGUN)
        yield from me.gather(fm.CLOSE, (fm.SUPERVISOR,))
        return fm.Outcome(dict.fromkeys("ab", 0), {})


class InboxOrder(Base):
    """The teller sleeps until the close. Her ballot must lie behind the clock's letter."""

    def teller(self, me):
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        steps = [letter.step for letter in iter(me.take, None) if letter.step in (CUT, BALLOT)]
        if steps == [CUT, BALLOT]:
            me.note(SAFE)


class ReaderGlances(Base):
    """The teller waits for her post alone, and then looks whether the clock's letter has come."""

    ballot, steps, box = POST, (POST, CUT, fm.CLOSE), fm.BOARD

    def teller(self, me):
        yield from me.read(POST, NOBODY)
        came = me.take(CUT)
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        if came:
            me.note(SAFE)


class Deposit(Base):
    """Only her ballot makes the teller look for a letter of hers, and he does not wait for it."""

    def teller(self, me):
        yield from me.next_letter(BALLOT)
        if me.take(HINT):
            me.note(SAFE)


class SlowRelay(Base):
    """The relay passes her letter on no sooner than at its moment. It must follow the clock's."""

    box = "relay"

    def relay(self, me):
        yield from me.receive(HINT, "voter-0")
        yield from me.idle(PASS.name)
        me.send("teller", PASS, fm.Message())

    def teller(self, me):
        steps = []
        yield from me.serve(lambda letter: steps.append(letter.step), until=fm.CLOSE)
        if [step for step in steps if step in (CUT, PASS)] == [CUT, PASS]:
            me.note(SAFE)


class Flags(Base):
    """A letter of hers sets a flag that Python's collector cannot see, and her ballot reads it."""

    def teller(self, me):
        flags = bytearray(1)

        def handle(letter):
            if letter.step is HINT:
                flags[0] = 1
            elif letter.step is BALLOT and flags[0]:
                me.note(SAFE)

        yield from me.serve(handle, until=fm.CLOSE)


def claim_on(setting, label):
    """Her goal asks for the teller's notes, so she cannot take him for a device of hers."""
    claim = toys.claim_on(setting, label)

    def is_met(facts, goal):
        facts.noted("teller", BEGUN)
        return claim.gamma.holds(facts, goal)

    return replace(claim, gamma=fm.Objective(label, is_met))


def setting_of(protocol):
    timing = {
        ("voter", protocol.ballot.name): (fm.Moment.USUAL,),
        ("relay", PASS.name): (fm.Moment.USUAL,),
        ("clock", CUT.name): (fm.Moment.LAST_MINUTE,),
    }
    return fm.Setting(protocol(), honest_voters=0, timing=timing)


@pytest.mark.parametrize("protocol", [InboxOrder, ReaderGlances, Deposit, SlowRelay, Flags])
def test_her_tree_has_the_way_out(protocol):
    assert not is_cornered(claim_on(setting_of(protocol), SAFE), ("a",), edits=1)
    assert is_cornered(claim_on(setting_of(protocol), "never"), ("a",), edits=1)


KNOCK = fm.Step("Knock", Vote, "voting", ("voter",), fm.UNTAPPABLE, to=("teller",))


def test_two_letters_that_leave_a_role_alike_may_differ_in_what_he_looks_for():
    class Password(Base):
        steps, box = (*Base.steps, KNOCK), "relay"
        clock = Base.relay

        def teller(self, me):
            said = (yield from me.receive(KNOCK, "voter-0")).vote
            if said in ("a", "b", "c") and said == "b" and me.take(HINT):
                me.note(SAFE)

    assert not is_cornered(claim_on(setting_of(Password), SAFE), ("a",), edits=2)


class Receipted(Base):
    """After the bell she must write once more, so every moment of her ballot meets again."""

    steps = (BALLOT, CUT, BELL, fm.CLOSE)

    def voter(self, me):
        yield from super().voter(me)
        yield from me.read(BELL, "clock")
        me.send("clock", BALLOT, Vote("a"))

    def clock(self, me):
        yield from me.idle(CUT.name)
        me.send("relay", CUT, fm.Message())
        yield from me.idle(BELL.name)
        me.post(BELL, fm.Message())


@pytest.mark.parametrize("after", [True, False])
def test_the_goal_may_compare_her_ballots_time_with_a_hidden_letters(after):
    def is_met(facts, _):
        (cut,), ballots = facts.events(CUT), facts.events(BALLOT, "voter-0")
        return bool(ballots) and (ballots[0].time > cut.time) == after

    setting = setting_of(Receipted)
    moments = {
        ("clock", "Cut"): (fm.Moment.USUAL,),
        ("clock", "Bell"): (fm.Moment.LAST_MINUTE,),
    }
    claim = claim_on(replace(setting, timing={**setting.timing, **moments}), "")
    assert not is_cornered(replace(claim, gamma=fm.Objective("", is_met)), ("a",))


ECHO = fm.Step("Echo", fm.Message, "voting", ("teller",), fm.UNTAPPABLE)


def test_the_goal_may_ask_for_dates_only_once_she_has_a_reply():
    class Hours(Base):
        steps, voter = (*Base.steps, ECHO, BELL), Base.relay

        def clock(self, me):
            for label in (CUT.name, BELL.name):
                yield from me.idle(label)
                me.note(label)

        def teller(self, me):
            yield from me.next_letter(HINT)
            me.send("relay", ECHO, fm.Message())

    def is_met(facts, _):
        return any(
            facts.noted("clock", "Cut") < own.sent and own.time < facts.noted("clock", "Bell")
            for own in facts.events(ECHO)
        )

    setting = setting_of(Hours)
    moments = {("clock", "Cut"): (fm.Moment.ENROLMENT,), ("clock", "Bell"): (fm.Moment.EARLY,)}
    claim = claim_on(replace(setting, timing={**setting.timing, **moments}), "")
    assert not is_cornered(replace(claim, gamma=fm.Objective("", is_met)), ("a",), edits=1)


GRANT = fm.Step("Grant", fm.Message, "voting", ("relay",), fm.UNTAPPABLE)


@pytest.mark.parametrize("receiver", ["voter-0", "clock"])
def test_the_goal_may_ask_for_a_letter_that_her_device_sends_off_the_honest_path(receiver):
    class Granting(Base):
        steps, box = (*Base.steps, GRANT), "relay"

        def relay(self, me):
            yield from me.receive(HINT, "voter-0")
            me.send(receiver, GRANT, fm.Message())

    def is_met(facts, _):
        (cut,) = facts.events(CUT)
        return any(cut.time < own.time < facts.closing for own in facts.events(GRANT))

    claim = replace(claim_on(setting_of(Granting), ""), gamma=fm.Objective("", is_met))
    assert not is_cornered(claim, ("a",), edits=1)


VOTE = fm.Step("Vote", Vote, "voting", ("voter",), fm.UNTAPPABLE, to=("teller",))
VETO = fm.Step("Veto", fm.Message, "voting", ("observer",), fm.UNTAPPABLE, to=("clock",))
FLIP = fm.Step("Flip", fm.Message, "voting", ("clock",), fm.PUBLIC)


class Vetoed(Base):
    """Unless he vetoes it, the clock announces that votes are read the other way round.

    She can wait, and learn from its silence. So his twin does not corner her.
    """

    ballot, officials = VOTE, ("teller", "clock", "observer")
    steps = (VOTE, VETO, FLIP, fm.CLOSE)

    def observer(self, me):
        yield from ()

    def clock(self, me):
        yield from me.idle(FLIP.name)
        for receiver in () if me.take(VETO) else ("teller", "voter-0"):
            me.send(receiver, FLIP, fm.Message())

    def teller(self, me):
        body = yield from me.receive(VOTE, "voter-0")
        if not me.board.of(fm.CLOSE):
            yield from me.read(fm.CLOSE, fm.SUPERVISOR)
            if body.vote == ("b" if me.take(FLIP) else "a"):
                me.note(SAFE)


def test_she_may_wait_until_his_run_has_parted_from_his_twins():
    timing = {("voter", "Vote"): (fm.Moment.USUAL,), ("clock", "Flip"): (fm.Moment.EARLY,)}
    setting = fm.Setting(Vetoed(), honest_voters=0, corrupt=("observer",), timing=timing)
    claim = replace(claim_on(setting, SAFE), demands=(fm.Demand("a", (fm.Cast("a"),)),))
    (found,) = feint.check(claim, workers=1).claims
    assert found.attack.deviations == 1
    assert found.verdict == "undecided"
