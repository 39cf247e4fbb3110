"""In each claim the goal reads a letter of his only in the runs in which the desk has rung."""

import pytest

import feint.modelling as fm
from support.office import APPEAL, ASK, QUERY, RING, Office, verdict


def asks_the_teller(me):
    yield from me.idle(ASK.name)
    me.send("teller", ASK, fm.Message())


def looks_after_the_close(me):
    yield from me.read(fm.CLOSE, fm.SUPERVISOR)
    return me.take(APPEAL)


def serves_until_the_close(me):
    steps = []
    yield from me.serve(lambda letter: steps.append(letter.step), until=fm.CLOSE)
    return APPEAL in steps


def asks_late(facts, _):
    if not facts.events(RING, "desk"):
        return True
    (asked,) = facts.events(ASK, "clerk")
    return all(own.time >= asked.time for own in facts.events(APPEAL) if own.receiver == "desk")


def reads_late(facts, _):
    (asked,), rings = facts.events(ASK, "clerk"), facts.events(RING, "desk")
    appeals = [own for own in facts.events(APPEAL) if own.receiver == "desk"]
    return not rings or all(own.time >= asked.time for own in appeals)


@pytest.mark.parametrize("desk", [looks_after_the_close, serves_until_the_close])
@pytest.mark.parametrize("gamma", [asks_late, reads_late])
def test_the_letter_that_made_it_ring_is_tried_early_too(desk, gamma):
    assert verdict(Office(desk, asks_the_teller), gamma=gamma, Ask=(fm.Moment.USUAL,)) == "fails"


def test_a_letter_that_no_role_takes_is_tried_ahead_of_the_one_that_makes_it_ring():
    def gamma(facts, _):
        rings = facts.events(RING, "desk")
        queries = (own for _ in rings for own in facts.events(QUERY) if own.receiver == "teller")
        return not any(own.time < rings[0].sent for own in queries)

    office = Office(lambda me: me.next_letter(APPEAL))
    assert [verdict(office, most, gamma) for most in (1, 2)] == ["holds", "fails"]
