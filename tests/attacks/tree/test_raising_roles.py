"""A letter on which a role raises counts as undelivered. That must hide nothing else."""

from dataclasses import replace

import pytest

import feint.modelling as fm
from feint.attacks.checker.witnesses import propose
from feint.attacks.model.claim import OBEY
from feint.attacks.model.free.script import END, Free, Scripted, When
from feint.attacks.model.play import Runner, VoterProgram
from feint.symbolic.theories.algebra import TUPLE
from support.office import APPEAL, ASK, NOTICE, RING, Appealing, Office, verdict
from support.toys import Votes, claim_on
from support.trees import is_cornered

RUNG = fm.Objective("", lambda facts, _: any(facts.events(RING, "desk")))


def expects_the_second(me, first=ASK, second=APPEAL):
    def seconds():
        taken.append((yield from me.next_letter(second)))

    taken = []
    yield from me.next_letter(first)
    me.spawn(seconds())
    yield from me.read(fm.CLOSE, fm.SUPERVISOR)
    return taken[0]


def expects_the_first(me, first=ASK, second=APPEAL):
    yield from me.next_letter(second)
    return me.take(first).sender


@pytest.mark.parametrize("desk", [expects_the_second, expects_the_first])
def test_another_message_of_his_may_spare_a_role_the_error(desk):
    assert [verdict(Office(desk), most) for most in (1, 2)] == ["holds", "fails"]


def setting_of(office, *coercers, **more):
    timing = {("voter", "Vote"): (fm.Moment.USUAL,)}
    return fm.Setting(office, coercers, honest_voters=0, timing=timing, **more)


@pytest.mark.parametrize("desk", [expects_the_second, expects_the_first])
def test_so_may_another_of_hers(desk):
    steps = [fm.Step(name, fm.Message, "voting", ("voter",), fm.UNTAPPABLE) for name in "XY"]
    claim = claim_on(setting_of(Office(lambda me: desk(me, *steps), None, *steps)), "")
    claim = replace(claim, gamma=RUNG)
    assert [is_cornered(claim, ("a",), edits) for edits in (1, 2)] == [True, False]


def test_withholding_an_honest_letter_may_spare_a_role_the_error():
    def desk(me):
        first = yield from me.next_letter(APPEAL)
        early = not me.board.of(notice)
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        assert not me.take(APPEAL, first.sender)
        return early

    def clerk(me):
        yield from me.idle(notice.name)
        me.post(notice, fm.Message())

    notice = fm.Step("Notice", fm.Message, "voting", ("clerk",), posted=True)
    assert verdict(Appealing(desk, clerk, notice), Notice=(fm.Moment.USUAL,)) == "fails"


def posts_a_notice(me):
    yield from me.idle(NOTICE.name)
    me.post(NOTICE, Votes(()))


def refuses_after_the_notice(me):
    yield from me.next_letter(APPEAL)
    assert not me.board.of(NOTICE)
    return True


def test_an_error_at_his_last_moment_says_nothing_of_an_earlier_one():
    office = Office(refuses_after_the_notice, posts_a_notice, NOTICE)
    assert verdict(office, Notice=(fm.Moment.USUAL,)) == "fails"


def test_nor_does_that_of_a_role_to_whom_his_letter_is_passed_on():
    def desk(me):
        yield from me.next_letter(APPEAL)
        me.send("clerk", RING, fm.Message())
        return (yield from me.next_letter(ASK, "clerk"))

    def clerk(me):
        def closes():
            yield from me.idle(ASK.name)
            books.clear()

        books = {"open": []}
        me.spawn(closes())
        letter = yield from me.next_letter(RING)
        books["open"].append(letter)
        me.send("desk", ASK, fm.Message())

    assert verdict(Office(desk, clerk), Ask=(fm.Moment.USUAL,)) == "fails"


def test_a_timing_that_is_read_only_on_the_way_to_an_error_is_not_moot():
    def clerk(me):
        yield from me.next_letter(RING)
        yield from me.idle(ASK.name)
        assert me.now >= fm.Moment.TOO_LATE
        me.send("desk", ASK, fm.Message())

    def desk(me):
        yield from me.next_letter(APPEAL)
        if not me.board.of(fm.CLOSE):
            me.send("clerk", RING, fm.Message())
            return (yield from me.next_letter(ASK, "clerk"))

    assert verdict(Office(desk, clerk), Ask=(fm.Moment.USUAL, fm.Moment.TOO_LATE)) == "fails"


def test_an_error_at_her_first_moment_says_nothing_of_a_later_one():
    hint = fm.Step("Hint", fm.Message, "voting", ("voter",), fm.UNTAPPABLE)

    def desk(me):
        notice = yield from me.read(NOTICE, "clerk")
        yield from me.next_letter(hint)
        assert me.now > notice.time
        return not me.board.of(fm.CLOSE)

    setting = setting_of(Office(desk, posts_a_notice, NOTICE, hint))
    setting = replace(setting, timing={**setting.timing, ("clerk", "Notice"): (fm.Moment.USUAL,)})
    assert not is_cornered(replace(claim_on(setting, ""), gamma=RUNG), ("a",), edits=1)


def test_a_role_that_raises_for_want_of_an_honest_letter_leaves_it_undecided():
    class Asking(Office):
        def observer(self, me):
            me.send("desk", ASK, fm.Message())
            yield from ()

    def desk(me):
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        return me.take(ASK).sender is None

    assert verdict(Asking(desk)) == "undecided"


JUNK = fm.Step("Junk", fm.Message, "voting", ("observer",), fm.PUBLIC, to=("desk",))


def scripted(*steps):
    """A coercer who sends a letter of each step, to a desk that raises on junk after the close."""

    def desk(me):
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        junk = me.take(JUNK)
        yield from me.sleep_until(fm.Moment.TOO_LATE)
        assert not junk
        return me.take(APPEAL)

    when = When(1, fm.Moment.EARLY, END)
    script = [
        Free(when._replace(seen=1 + seen), "observer", "desk", own.name, TUPLE())
        for seen, own in enumerate(steps)
    ]
    coercer = Scripted("junk", "", script=tuple(script))
    return setting_of(Office(desk, None, JUNK), coercer, corrupt=("observer",)), coercer


def test_a_letter_that_was_blamed_for_an_earlier_one_is_delivered_after_all():
    played = Runner(*scripted(JUNK, APPEAL)).play(VoterProgram(OBEY, ()), {})
    his = [own.step for own in played.trace.events if own.sender == "observer"]
    assert his == [APPEAL.name]


def test_a_witness_is_found_although_he_sees_the_letter_before_the_error():
    setting, coercer = scripted(JUNK)
    claim, voter = claim_on(setting, ""), VoterProgram(OBEY, ())
    assert propose(claim, Runner(setting, coercer), voter, {}, voter._replace(goal=("a",)), 1)
