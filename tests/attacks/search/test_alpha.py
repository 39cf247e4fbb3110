"""Deriving α."""

import math
import time
from dataclasses import replace

import pytest

from feint.attacks.claims import lee
from feint.attacks.claims.catalogue import CLAIMS
from feint.attacks.model.claim import Moment
from feint.attacks.search.alpha import derive_alpha
from support.claims import changed, decided, small_theorem

EACH_VOTE = tuple(f"some honest voter casts a ballot for {name} in time" for name in "ab")


def derived(claim, deadline=math.inf):
    return derive_alpha(lambda: replace(claim, alpha=()), None, deadline)


def test_lee_needs_a_vote_for_each_candidate():
    found = derived(small_theorem("a", "b"))
    assert (found.alphas, found.finished) == ([EACH_VOTE], True)


def test_only_her_goal_needs_cover_if_he_demands_what_she_wants():
    assert derived(replace(small_theorem("b"), goals=(("b",),))).alphas == [()]


def test_no_alpha_saves_a_voter_who_misses_her_goal():
    found = derived(replace(small_theorem("abstain"), gamma=lee.COUNTED))
    assert (found.alphas, found.finished, found.doubts) == ([], True, [])


def test_out_of_time_nothing_is_claimed():
    found = derived(small_theorem("a"), time.time() - 1)
    assert (found.alphas, found.finished) == ([], False)


def restricted(*coercers):
    claim = CLAIMS["civitas/restricted"]
    setting = claim.settings[0]
    tried = tuple(coercer for coercer in setting.coercers if coercer.name in coercers)
    moments = {
        ("voter", "Reg1"): (Moment.ENROLMENT,),
        ("voter", "Vote"): (Moment.USUAL, Moment.LAST_MINUTE),
    }
    small = replace(setting, coercers=tried, honest_voters=4, timing={**setting.timing, **moments})
    return replace(claim, settings=(small,))


@pytest.mark.proof
def test_civitas_needs_the_papers_conditions():
    claim = restricted("a", "abstain", "delay", "delay-others")
    punctual = changed(claim, timing={**claim.settings[0].timing, ("agent-0", "Vote"): (700,)})
    assert derived(punctual).alphas == [
        (
            *EACH_VOTE,
            "some honest voter abstains",
            "some honest voter casts an invalid credential in time",
            "some honest voter is ready to vote before the coerced voter",
            "some honest voter casts after the coerced voter is ready to vote",
        )
    ]


@pytest.mark.proof
def test_in_civitas_someone_must_register_early_once_all_may_be_late():
    claim = restricted("a")
    timing = {
        **claim.settings[0].timing,
        ("voter", "Reg1"): (Moment.LATE_ENROLMENT, Moment.ENROLMENT),
        ("voter", "Vote"): (Moment.USUAL, Moment.BEFORE_COERCER),
        ("agent-0", "Vote"): (Moment.BEFORE_COERCER, Moment.USUAL),
    }
    one, _, three, four = claim.alpha
    abstainer = replace(one, holds=lambda facts: not all(map(facts.conduct, facts.honest_voters)))
    late = changed(claim, timing=timing)
    assert decided(replace(late, alpha=(one, abstainer, three, four))).verdict == "fails"
    assert decided(changed(late, lateness=1)).verdict == "holds"
