"""In each protocol he wins only if what his message sets off falls at the right time."""

import feint.modelling as fm
from support.office import AMEND, APPEAL, ASK, NOTICE, RING, Office, asks, verdict
from support.toys import Votes


def test_a_letter_may_have_to_be_later_than_the_last_event():
    def clerk(me):
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        me.post(NOTICE, Votes(()))

    def desk(me):
        notice = yield from me.read(NOTICE, "clerk")
        yield from me.next_letter(APPEAL)
        return me.now > notice.time

    assert verdict(Office(desk, clerk, NOTICE)) == "fails"


def test_the_goal_may_ask_for_dates_only_once_there_is_a_reply():
    def clerk(me):
        for label in (NOTICE.name, ASK.name):
            yield from me.idle(label)
            me.note(label)

    def gamma(facts, _):
        return not any(
            facts.noted("clerk", "Notice") < own.sent and own.time < facts.noted("clerk", "Ask")
            for own in facts.events(RING, "desk")
        )

    office = Office(lambda me: me.next_letter(APPEAL), clerk, NOTICE)
    assert (
        verdict(office, gamma=gamma, Notice=(fm.Moment.EARLY,), Ask=(fm.Moment.USUAL,)) == "fails"
    )


def test_a_role_to_whom_it_is_passed_on_may_sleep_until_a_moment():
    def clerk(me):
        yield from me.next_letter(RING)
        yield from asks(me)

    def desk(me):
        yield from me.next_letter(APPEAL)
        for receiver in ("desk", "clerk"):
            me.send(receiver, RING, fm.Message())
        for _ in range(3):
            yield from me.next_letter(RING)
            me.send("desk", RING, fm.Message())
        return me.take(ASK, "clerk")

    def gamma(facts, _):
        rings = (own for own in facts.events(RING) if own.receiver == "teller")
        return not any(own.time < fm.Moment.LAST_MINUTE for own in rings)

    assert verdict(Office(desk, clerk), gamma=gamma, Ask=(fm.Moment.USUAL,)) == "fails"


def test_an_order_that_arrives_first_in_a_tick_has_that_ticks_time():
    class Punctual(Office):
        def teller(self, me):
            yield from me.sleep_until(fm.Moment.USUAL)
            yield from super().teller(me)

    def desk(me):
        yield from me.next_letter(ASK, "clerk")
        me.note("ready")

    def gamma(facts, _):
        ready = facts.noted("desk", "ready")
        return not any(own.receiver == "teller" and own.time < ready for own in facts.events(AMEND))

    assert (
        verdict(Punctual(desk, asks, AMEND), gamma=gamma, orders=True, Ask=(fm.Moment.USUAL,))
        == "fails"
    )


def test_a_role_may_look_at_the_clock_only_for_his_post():
    def clerk(me):
        yield from me.idle(ASK.name)
        for receiver in ("teller", "desk"):
            me.send(receiver, ASK, fm.Message())

    def desk(me):
        yield from me.next_letter(ASK, "clerk")
        return any(entry.time < me.now for entry in me.board.of(NOTICE))

    assert verdict(Office(desk, clerk, NOTICE), Ask=(fm.Moment.USUAL,)) == "fails"
