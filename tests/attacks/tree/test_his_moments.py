"""In each protocol he wins only at a moment that a saving might pass over."""

import pytest

import feint.modelling as fm
from support.office import (
    AMEND,
    APPEAL,
    ASK,
    NOTICE,
    RING,
    Appealing,
    Office,
    asks,
    sleeps,
    verdict,
)
from support.toys import Votes

ECHO = fm.Step("Echo", fm.Message, "voting", ("desk",), fm.UNTAPPABLE, to=("desk",))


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
    assert verdict(Office(sleeps), gamma=gamma, Ask=moments) == "fails"


def posts_and_asks(me):
    yield from me.idle(NOTICE.name)
    me.post(NOTICE, Votes(()))
    yield from asks(me)


def his_letters(facts):
    return [own.time for own in facts.events(APPEAL, "observer") if own.receiver == "desk"]


def his_posts(facts):
    return [own.time for own in facts.board.of(NOTICE) if own.author == "observer"]


@pytest.mark.parametrize("his", [his_letters, his_posts])
def test_the_goal_may_ask_for_a_time_strictly_between_a_post_and_a_letter(his):
    def gamma(facts, _):
        start, (end,) = facts.board.find(NOTICE, "clerk"), facts.events(ASK, "clerk")
        return not any(start.time < time < end.sent for time in his(facts))

    moments = {"Notice": (fm.Moment.EARLY,), "Ask": (fm.Moment.USUAL,)}
    assert verdict(Office(sleeps, posts_and_asks, NOTICE), gamma=gamma, **moments) == "fails"


def test_a_role_may_compare_his_posts_time_with_the_clock_of_another():
    def clerk(me):
        yield from me.idle(ASK.name)
        opened = me.now
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        me.post(NOTICE, Votes((str(opened),)))

    def desk(me):
        (opened,) = (yield from me.read(NOTICE, "clerk")).body.votes
        return any(entry.time < int(opened) for entry in me.board.of(NOTICE))

    assert verdict(Office(desk, clerk, NOTICE), Ask=(fm.Moment.USUAL,)) == "fails"


def test_an_order_may_arrive_in_the_one_tick_between_two_looks():
    def desk(me):
        yield from me.sleep_until(fm.Moment.LAST_MINUTE)
        while me.take(AMEND):
            pass
        me.post(NOTICE, Votes(()))
        yield from me.read(NOTICE, "desk")
        return me.take(AMEND)

    assert verdict(Office(desk, None, AMEND, NOTICE), orders=True) == "fails"


def test_a_letter_that_makes_a_role_wait_for_a_past_moment_is_not_dead():
    def desk(me):
        while True:
            letter = yield from me.next_letter()
            if letter.step is APPEAL:
                yield from me.sleep_until(fm.Moment.LAST_MINUTE)
            elif letter.sender == "clerk":
                me.send("teller", RING, fm.Message())

    def gamma(facts, _):
        (asked,), (rung,) = facts.events(ASK, "clerk"), facts.events(RING, "desk")
        return rung.sent == asked.time or not facts.chosen("teller", "drawn")

    assert verdict(Office(desk, asks), gamma=gamma, Ask=(fm.Moment.USUAL,)) == "fails"


@pytest.mark.parametrize("first", ["a", "b"])
def test_a_look_may_come_in_only_one_order_of_a_mix(first):
    def clerk(me):
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        me.post(NOTICE, Votes(tuple("ab"[at] for at in me.order(NOTICE, 2))))

    def desk(me):
        mixed = yield from me.read(NOTICE, "clerk")
        return mixed.body.votes[0] == first and me.take(ASK)

    assert verdict(Office(desk, clerk, NOTICE)) == "fails"


def test_the_goal_may_compare_the_time_of_a_note_that_his_letter_causes():
    def clerk(me):
        yield from me.idle(ASK.name)
        me.send("teller", ASK, fm.Message())

    def desk(me):
        yield from me.serve(lambda own: own.step is APPEAL and me.note("heard"), until=fm.CLOSE)
        me.note("heard")

    def gamma(facts, _):
        (asked,) = facts.events(ASK, "clerk")
        return facts.noted("desk", "heard") >= asked.sent

    assert verdict(Office(desk, clerk), gamma=gamma, Ask=(fm.Moment.USUAL,)) == "fails"


def test_what_a_role_does_after_a_sleep_may_race_the_next_event():
    def desk(me):
        yield from me.next_letter(APPEAL)
        yield from me.sleep_until(fm.Moment.EARLY)
        for _ in range(3):
            me.send("desk", ECHO, fm.Message())
            yield from me.next_letter(ECHO)
        return True

    def gamma(facts, _):
        (asked,) = facts.events(ASK, "clerk")
        return all(rung.time != asked.time for rung in facts.events(RING, "desk"))

    assert verdict(Office(desk, asks, ECHO), gamma=gamma, Ask=(fm.Moment.USUAL,)) == "fails"


@pytest.mark.slow
def test_a_letter_may_wait_for_a_look_that_only_a_withheld_one_causes():
    def desk(me):
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        return not me.take(APPEAL) and (yield from me.next_letter(ASK)).sender == "observer"

    office, moments = Appealing(desk, asks), (fm.Moment.USUAL,)
    assert [verdict(office, most, Ask=moments) for most in (1, 2)] == ["holds", "fails"]


@pytest.mark.parametrize("first", ["a", "b"])
def test_a_letter_that_waits_for_a_mix_may_work_in_only_one_order(first):
    def clerk(me):
        yield from asks(me)
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        me.post(NOTICE, Votes(tuple("ab"[at] for at in me.order(NOTICE, 2))))

    def desk(me):
        mixed = yield from me.read(NOTICE, "clerk")
        while (letter := (yield from me.next_letter())).sender != "clerk":
            if letter.step is APPEAL and mixed.body.votes[0] == first:
                return True

    assert verdict(Office(desk, clerk, NOTICE), Ask=(fm.Moment.USUAL,)) == "fails"


OPENING, ENDING = (
    fm.Step(name, fm.Message, "voting", ("clerk",), posted=True) for name in ("Opening", "Ending")
)


@pytest.mark.parametrize(
    "counts",
    [
        lambda own, opening, ending: opening.time < own.time < ending.time,
        lambda own, _, ending: own.time <= ending.time and own.number > ending.number,
    ],
)
def test_a_role_may_compare_his_posts_time_with_those_of_other_posts(counts):
    def clerk(me):
        yield from me.idle(OPENING.name)
        for step in (OPENING, ENDING):
            me.post(step, fm.Message())

    def desk(me):
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        limits = [me.board.find(step, "clerk") for step in (OPENING, ENDING)]
        return any(counts(own, *limits) for own in me.board.of(NOTICE))

    office = Office(desk, clerk, NOTICE, OPENING, ENDING)
    assert verdict(office, Opening=(fm.Moment.EARLY,), Ending=(fm.Moment.USUAL,)) == "fails"


def test_a_letter_leaves_time_for_the_order_that_must_follow_it():
    def desk(me):
        def appeals():
            appealed.append((yield from me.next_letter(APPEAL)))

        def amendments():
            while (yield from me.next_letter(AMEND)):
                amended.extend(() if me.board.of(fm.CLOSE) else appealed)

        appealed, amended = [], []
        me.spawn(appeals())
        me.spawn(amendments())
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        return amended

    assert verdict(Office(desk, None, AMEND), deviations=2, orders=True) == "fails"


def test_an_order_goes_ahead_of_a_letter_after_which_a_role_waits_only_for_a_tick():
    call = fm.Step("Call", fm.Message, "voting", ("desk",), posted=True)

    def desk(me):
        yield from me.next_letter(APPEAL)
        me.post(call, fm.Message())
        steps = []
        yield from me.serve(lambda letter: steps.append(letter.step), until=call)
        return AMEND in steps

    assert verdict(Office(desk, None, AMEND, call), deviations=2, orders=True) == "fails"
