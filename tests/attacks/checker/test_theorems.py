"""The paper's general theorems, exercised on small instances, and their side conditions."""

from dataclasses import replace
from functools import partial

import pytest

from feint.attacks.cheats import Crash
from feint.attacks.checker.check import check_claim
from feint.attacks.claims import lee
from feint.attacks.claims.moves import acting
from feint.attacks.model.claim import Assumption, Coercer, Demand, Moment
from feint.attacks.model.parties import COERCER, TELL, Word
from feint.protocols.common.enrolment import enrol
from feint.protocols.lee import messages as m
from feint.protocols.lee.voting import ask_randomizer, randomizer_of, voter
from feint.sim.choices import Cast
from support.claims import changed, decided, small_theorem


def vote_as_told(me):
    """A coercion strategy that takes the candidate from the coercer while the election runs."""
    _, key = yield from enrol(me)
    vote = (yield from me.receive(TELL, COERCER)).content
    ask_randomizer(me, key, 0, vote, True)
    me.post(m.P3, (yield from me.receive(m.P2, randomizer_of(me.name))).ballot)


def tell(me, vote):
    yield from me.sleep_until(Moment.COERCER)
    me.send("demand-0", TELL, Word(vote))


TALKERS = tuple(Coercer(v, "", programs={COERCER: partial(tell, vote=v)}) for v in ("a", "mark"))
DEMANDS = (
    Demand("a", (Cast("a"),)),
    Demand("marked", (Cast("mark"),)),
    Demand("as-told", program=vote_as_told),
)


def test_the_counter_strategy_for_the_dummy_serves_other_coercion_strategies():
    dummy = small_theorem("a", "marked")
    assert {defence.strategy for defence in decided(dummy).defences} == {"substitute"}
    composed = decided(replace(changed(dummy, coercers=TALKERS), demands=DEMANDS))
    assert composed.verdict == "holds"
    assert {(d.demand, d.strategy) for d in composed.defences} == {
        (demand.name, "substitute") for demand in DEMANDS
    }


def test_a_flaw_against_the_dummy_shows_against_the_strategy_that_it_stands_for():
    printed = replace(small_theorem("marked", "a"), strategies=(lee.AS_PRINTED,))
    composed = replace(changed(printed, coercers=TALKERS), demands=DEMANDS[2:])
    assert decided(printed).verdict == decided(composed).verdict == "fails"


def two_coerced(honest, k):
    choices = acting("coercer-0", m.P1A, "a") | acting("coercer-1", m.P1A, "a")
    programs = dict.fromkeys(("coercer-0", "coercer-1"), partial(voter, extended=True))
    both = (Coercer("both", "", choices, programs),)
    claim = changed(small_theorem(honest=honest), coercers=both, coerced_voters=2, timing={})
    return replace(claim, alpha=(lee.every_vote(k),))


@pytest.mark.proof
def test_graded_resistance_of_one_voter_goes_with_resistance_of_two():
    graded = replace(
        small_theorem("a", "accomplice", honest=4, timing={}),
        grades=((), (lee.every_vote(1),)),
        alpha=(lee.every_vote(2),),
    )
    single = decided(graded)
    assert single.verdict == "holds"
    assert {pair.level for pair in single.defences[0].cases[0].pairs} == {1, 2}
    both = decided(two_coerced(4, 2))
    assert (both.verdict, len(both.defences)) == ("holds", 4)


def test_two_voters_need_the_second_grade():
    assert decided(two_coerced(2, 1)).refutations[0].goal == ("b", "b")


def test_a_grade_that_does_not_step_down_fails():
    same = replace(small_theorem("a"), grades=(lee.ALPHA,))
    assert decided(same).refutations[0].condition == "i"


@pytest.mark.parametrize(
    ("claim", "doubt"),
    [
        (replace(small_theorem(), alpha=(Assumption("never", lambda facts: False),)), "in α"),
        (small_theorem(honest=1), "in α"),
        (small_theorem(deviations={"mixer-0": {"Mix": Crash()}}), "an honest party halts"),
        (small_theorem(programs={"voter-0": partial(voter, extended=True)}), "not normal"),
        (replace(small_theorem(), receipt_free=True), "list the demands"),
        (replace(small_theorem(), demands=DEMANDS), "through the dummy"),
        (changed(small_theorem(), coercers=()), "no coercer"),
        (replace(small_theorem(), settings=()), "no setting"),
        (replace(small_theorem(), strategies=(lee.SUBSTITUTE,) * 2), "same name"),
    ],
)
def test_a_claim_that_would_hold_for_no_reason_is_undecided(claim, doubt):
    finding = check_claim(claim)
    assert (finding.verdict, finding.certificate) == ("undecided", None)
    assert doubt in finding.doubt.text


def test_alpha_and_gamma_cannot_read_what_passes_between_voter_and_coercer():
    seen = set()

    def spy(facts):
        seen.update(step for step in ("Order P3", "Report Keys", "P3") if facts.events(step))
        return True

    check_claim(replace(small_theorem(), alpha=(*lee.ALPHA, Assumption("", spy))))
    assert seen == {"P3"}
