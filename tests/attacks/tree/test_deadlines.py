"""In each protocol a bell rings only for a letter that is timed by a constant of this module."""

from dataclasses import replace

import pytest

import feint
import feint.modelling as fm
from support.office import APPEAL, Office, verdict
from support.toys import SEND, claim_on
from support.trees import is_cornered

DEADLINE, LAST_DAY = 650, 2000
FILE = fm.Step("File", fm.Message, "voting", ("observer", "voter"), fm.UNTAPPABLE, to=("desk",))
PASS = fm.Step("Pass", fm.Message, "voting", ("desk", "clerk"), fm.UNTAPPABLE)
BELL = fm.Step("Bell", fm.Message, "voting", ("desk",), fm.UNTAPPABLE)


class Overdue(fm.Outline):
    """The desk has the clerk stamp each filing. It rings long after the run's last event."""

    name, ballot, officials = "deadlines", SEND, ("desk", "clerk", "observer")
    steps = (SEND, FILE, PASS, BELL, fm.CLOSE)

    def voter(self, me):
        yield from ()

    observer = voter

    def stamps(self, me):
        return True

    def rings(self, me):
        return me.now > LAST_DAY

    def desk(self, me):
        while letter := (yield from me.next_letter()):
            if letter.step is FILE:
                me.send("clerk", PASS, fm.Message())
            elif letter.step is PASS and self.rings(me):
                me.send("clerk", BELL, fm.Message())

    def clerk(self, me):
        while (yield from me.next_letter(PASS)):
            if self.stamps(me):
                me.send("desk", PASS, fm.Message())

    def audit(self, me):
        yield from me.gather(fm.CLOSE, (fm.SUPERVISOR,))
        return fm.Outcome(dict.fromkeys("ab", 0), {})


class Straddled(Overdue):
    """The deadline must pass between the clerk's look at the clock and the desk's."""

    def stamps(self, me):
        return me.now < DEADLINE

    def rings(self, me):
        return me.now >= DEADLINE


class Silent(Straddled):
    def rings(self, me):
        return me.now > DEADLINE


def claim_that(protocol, rung, **more):
    timing = {("voter", "Vote"): (fm.Moment.USUAL,)}
    setting = fm.Setting(protocol(), honest_voters=0, timing=timing, **more)
    gamma = fm.Objective("", lambda facts, _: bool(facts.events(BELL, "desk")) == rung)
    return replace(claim_on(setting, ""), gamma=gamma)


@pytest.mark.parametrize("protocol", [Overdue, Straddled, Silent])
def test_he_finds_the_moment_if_there_is_one(protocol):
    claim = claim_that(protocol, False, corrupt=("observer",))
    claim = replace(claim, demands=(fm.Demand("a", (fm.Cast("a"),)),))
    (found,) = feint.check(claim, edits=0, workers=1).claims
    assert found.verdict == ("holds" if protocol is Silent else "fails")


@pytest.mark.parametrize("protocol", [Overdue, Straddled, Silent])
def test_so_does_she(protocol):
    assert is_cornered(claim_that(protocol, True), ("a",), edits=1) == (protocol is Silent)


def test_a_deadline_beyond_the_last_tick_leaves_it_undecided():
    module = {"APPEAL": APPEAL}
    exec("def desk(me):\n yield from me.next_letter(APPEAL)\n return me.now > 1209600000", module)
    assert verdict(Office(module["desk"])) == "undecided"
