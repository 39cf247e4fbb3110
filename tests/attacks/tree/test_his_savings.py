"""In each protocol he can make the desk raise an alarm, in a way that a saving might pass over."""

import functools
from typing import NamedTuple

import pytest

import feint.modelling as fm
from support.office import APPEAL, ASK, QUERY, RING, Office, asks, verdict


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


class Rules:
    most = 4


def compares_a_length_with_an_attribute(me):
    return len((yield from me.receive(QUERY, "observer")).words) > Rules.most


def refuses_more_words_than_candidates(me):
    return len((yield from me.receive(QUERY, "observer")).words) > len(me.election.candidates)


class Statute(NamedTuple):
    rules: Rules


STATUTE = Statute(Rules())


def compares_a_length_with_an_attributes_attribute(me):
    return len((yield from me.receive(QUERY, "observer")).words) > STATUTE.rules.most


def slices_a_list(me):
    return (yield from me.receive(QUERY, "observer")).words[4:]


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
        *(compares_a_length_with_an_attribute, compares_a_length_with_an_attributes_attribute),
        *(refuses_more_words_than_candidates, slices_a_list),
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


def fills_a_cache(me):
    @functools.cache
    def first_step():
        return latest.pop()

    def handle(letter):
        latest.append(letter.step)
        if first_step() is ASK and letter.step is APPEAL:
            me.send("teller", RING, fm.Message())
        latest.clear()

    latest = []
    yield from me.serve(handle, until=fm.CLOSE)


def takes_the_oldest_on_appeal(me):
    yield from me.read(fm.CLOSE, fm.SUPERVISOR)
    yield from me.next_letter(APPEAL)
    return (yield from me.next_letter(ASK)).sender == "observer"


def glances_before_it_waits(me):
    yield from me.next_letter(APPEAL)
    came = me.take(ASK)
    if not came:
        yield from me.next_letter(ASK)
    return came


def goes_on_while_a_helper_waits(me):
    def helper():
        came.append((yield from me.next_letter(ASK)))

    came = []
    yield from me.next_letter(APPEAL)
    me.spawn(helper())
    return came


@pytest.mark.parametrize(
    ("desk", "clerk"),
    [
        (counts_in_an_expression, None),
        (counts_in_a_class, None),
        (fills_a_cache, None),
        (takes_the_oldest_on_appeal, asks),
        (glances_before_it_waits, None),
        (goes_on_while_a_helper_waits, None),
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
