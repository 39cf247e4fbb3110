"""A protocol with no election in it, whose desk he must not be able to make raise an alarm."""

from dataclasses import dataclass

import feint
import feint.modelling as fm
from support.toys import SEND, Votes


@dataclass(frozen=True)
class Query(fm.Message):
    number: int
    words: tuple[str, ...]


ASK, APPEAL = (
    fm.Step(name, fm.Message, "voting", ("observer", "clerk"), fm.UNTAPPABLE, to=("desk",))
    for name in ("Ask", "Appeal")
)
QUERY = fm.Step("Query", Query, "voting", ("observer",), fm.UNTAPPABLE, to=("desk",))
RING = fm.Step("Ring", fm.Message, "voting", ("desk",), fm.UNTAPPABLE, to=("teller",))
AMEND = fm.Step("Amend", fm.Message, "voting", ("voter",), fm.PUBLIC, to=("desk",))
NOTICE = fm.Step("Notice", Votes, "voting", ("observer", "clerk", "desk"), posted=True)
ALARM = "alarm"


class Office(fm.Outline):
    name, ballot, officials = "office", SEND, ("teller", "desk", "clerk", "observer")
    steps = (SEND, ASK, APPEAL, QUERY, RING, fm.CLOSE)

    def __init__(self, desk, clerk=None, *steps):
        self._desk, self._clerk, self.steps = desk, clerk, (*self.steps, *steps)

    def voter(self, me):
        yield from ()

    observer = voter

    def clerk(self, me):
        yield from self._clerk(me) if self._clerk else ()

    def desk(self, me):
        if (yield from self._desk(me)):
            me.send("teller", RING, fm.Message())

    def teller(self, me):
        """Only the second environment, whose tree may rely on the first, shows the alarm."""
        drawn = me.pick("drawn", (0, 1))
        yield from me.receive(RING, "desk")
        if drawn:
            me.note(ALARM)

    def audit(self, me):
        yield from me.gather(fm.CLOSE, (fm.SUPERVISOR,))
        return fm.Outcome(dict.fromkeys("ab", 0), {})


class Appealing(Office):
    """His observer has an honest letter to withhold."""

    def observer(self, me):
        yield from me.sleep_until(fm.Moment.LAST_MINUTE)
        me.send("desk", APPEAL, fm.Message())


def is_quiet(facts, _):
    return not any(note.label == ALARM for note in facts._trace.notes)


def verdict(office, deviations=1, gamma=is_quiet, orders=False, **timing):
    moments = {("voter", "Vote"): (fm.Moment.USUAL,)} | {("clerk", k): v for k, v in timing.items()}
    setting = fm.Setting(
        office,
        honest_voters=0,
        corrupt=("observer",),
        conducts={"a": (fm.Cast("a"),)},
        timing=moments,
        picks={("teller", "drawn"): (0, 1)},
        lateness=1,
    )
    conditions = (fm.Assumption("", lambda _: True),), fm.Objective("", gamma)
    demands = () if orders else (fm.Demand("a", (fm.Cast("a"),)),)
    claim = fm.Claim("office", "", (setting,), *conditions, goals=(("a",),), demands=demands)
    return feint.check(claim, deviations=deviations, edits=0, workers=1).claims[0].verdict


def asks(me):
    yield from me.idle(ASK.name)
    me.send("desk", ASK, fm.Message())


def sleeps(me):
    yield from ()
