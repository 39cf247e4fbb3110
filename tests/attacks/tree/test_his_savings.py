"""In each protocol he can make the desk raise an alarm, in a way that a saving might pass over."""

from dataclasses import dataclass

import pytest

import feint
import feint.modelling as fm
from support.toys import SEND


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
ALARM = "alarm"


class Office(fm.Outline):
    name, ballot, officials = "office", SEND, ("teller", "desk", "clerk", "observer")
    steps = (SEND, ASK, APPEAL, QUERY, RING, fm.CLOSE)

    def __init__(self, desk, clerk=None):
        self._desk, self._clerk = desk, clerk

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


def is_quiet(facts, _):
    return not any(note.label == ALARM for note in facts._trace.notes)


def verdict(office, deviations=1, gamma=is_quiet, **timing):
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
    demands = (fm.Demand("a", (fm.Cast("a"),)),)
    claim = fm.Claim("office", "", (setting,), *conditions, goals=(("a",),), demands=demands)
    return feint.check(claim, deviations=deviations, edits=0, workers=1).claims[0].verdict


def takes_by_itself(me):
    yield from me.read(fm.CLOSE, fm.SUPERVISOR)
    asked = 0
    while me.take(ASK):
        asked += 1
    return asked


def collects_in_built_in_code(me):
    yield from me.read(fm.CLOSE, fm.SUPERVISOR)
    return any(letter.step is ASK for letter in list(iter(me.take, None)))


def sets_a_byte(me):
    flags = bytearray(1)
    yield from me.serve(lambda own: flags.extend(b"1" * (own.step is ASK)), until=fm.CLOSE)
    return flags[1:]


def compares_a_list_in_the_suite(me):
    query = yield from me.receive(QUERY, "observer")
    return me.suite.equal(query.words, tuple("wxyz"))


def compares_a_length_with_a_variable(me):
    most = len(me.election.candidates) * len(me.election.candidates)
    return len((yield from me.receive(QUERY, "observer")).words) > most


def knows_a_negative_code(me):
    number = (yield from me.receive(QUERY, "observer")).number
    return number < 0 and number == -40


def ignores_him(me):
    yield from me.serve(lambda _: None, until=fm.CLOSE)


@pytest.mark.parametrize(
    "desk",
    [
        *(takes_by_itself, collects_in_built_in_code, sets_a_byte),
        *(compares_a_list_in_the_suite, compares_a_length_with_a_variable, knows_a_negative_code),
    ],
)
def test_one_message_raises_the_alarm(desk):
    assert verdict(Office(desk)) == "fails"


def test_a_desk_that_ignores_him_is_safe():
    assert verdict(Office(ignores_him), deviations=2) == "holds"


def counts_in_an_expression(me):
    asked = []
    while not asked[1:]:
        asked += [(yield from me.next_letter(ASK))]
    return True


def counts_in_a_class(me):
    class Tally:
        asked = 0

    def handle(letter):
        Tally.asked += letter.step is ASK

    yield from me.serve(handle, until=fm.CLOSE)
    return Tally.asked > 1


def takes_the_oldest_on_appeal(me):
    yield from me.read(fm.CLOSE, fm.SUPERVISOR)
    yield from me.next_letter(APPEAL)
    return (yield from me.next_letter(ASK)).sender == "observer"


def asks(me):
    yield from me.idle(ASK.name)
    me.send("desk", ASK, fm.Message())


@pytest.mark.parametrize(
    ("desk", "clerk"),
    [
        (counts_in_an_expression, None),
        (counts_in_a_class, None),
        (takes_the_oldest_on_appeal, asks),
    ],
)
def test_it_takes_two(desk, clerk):
    office, moments = Office(desk, clerk), (fm.Moment.USUAL,)
    assert [verdict(office, most, Ask=moments) for most in (1, 2)] == ["holds", "fails"]


def test_a_handler_may_be_all_that_holds_the_state():
    class Book:
        def __init__(self, me):
            self.me, self.appealed = me, False

        def handle(self, letter):
            self.appealed |= letter.step is APPEAL
            if letter.sender == "clerk" and self.appealed:
                self.me.send("teller", RING, fm.Message())

    def desk(me):
        yield from me.serve(Book(me).handle, until=fm.CLOSE)

    assert verdict(Office(desk, asks), Ask=(fm.Moment.USUAL,)) == "fails"


def test_a_party_that_is_silent_at_its_usual_moment_may_send_at_another():
    def clerk(me):
        yield from me.idle(ASK.name)
        if me.board.of(fm.CLOSE):
            me.send("desk", ASK, fm.Message())

    def desk(me):
        return (yield from me.next_letter(ASK, "clerk"))

    assert verdict(Office(desk, clerk), Ask=(fm.Moment.USUAL,)) == "holds"
    assert verdict(Office(desk, clerk), Ask=(fm.Moment.USUAL, fm.Moment.TOO_LATE)) == "fails"


def test_a_moment_that_only_the_goal_reads_is_not_moot():
    def gamma(facts, _):
        return facts.chosen("clerk", "Ask") == fm.Moment.USUAL

    moments = (fm.Moment.USUAL, fm.Moment.TOO_LATE)
    assert verdict(Office(ignores_him), gamma=gamma, Ask=moments) == "fails"


def test_the_goal_may_compare_his_letters_time_with_another_steps():
    def gamma(facts, _):
        his = [own for own in facts.events(APPEAL, "observer") if own.receiver == "desk"]
        return not his or his[0].time >= facts.events(ASK, "clerk")[0].time

    def sleeps(me):
        yield from ()

    assert verdict(Office(sleeps, asks), gamma=gamma, Ask=(fm.Moment.USUAL,)) == "fails"
