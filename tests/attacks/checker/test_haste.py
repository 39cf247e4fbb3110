"""A hasty search may guess wrongly. The verdict must not."""

from dataclasses import replace

import pytest

import feint
from feint.attacks.checker.check import check_claim
from feint.attacks.claims import lee
from feint.attacks.model.claim import Assumption, Objective
from feint.attacks.model.foresight import is_outside_alpha
from feint.attacks.model.play import Runner
from feint.attacks.validator import Rejected, validate_certificate
from feint.files.claims import find_claim
from feint.protocols.common.enrolment import KEYS
from feint.sim.choices import CONDUCT
from feint.sim.values import Sort
from support.cases import case, edited
from support.claims import changed, decided, small_theorem


def is_outside(*conditions, crowd=("a", "abstain"), **more):
    claim = small_theorem()
    alpha = tuple(Assumption("", own) for own in conditions) or claim.alpha
    (setting,) = claim.settings
    environment = {(voter, CONDUCT): own for voter, own in zip(setting.honest, crowd, strict=True)}
    runner = Runner(setting, setting.coercers[0])
    return is_outside_alpha(replace(claim, alpha=alpha, **more), runner, environment)


def test_a_crowd_without_a_vote_for_each_candidate_needs_no_run():
    assert is_outside()
    assert not is_outside(crowd=("a", "b"))


def swallows_errors(facts):
    try:
        return facts.outcome is not None
    except BaseException:
        return False


@pytest.mark.parametrize(
    "condition",
    [
        lambda facts: facts.outcome is None,
        lambda facts: facts.closing < 0,
        lambda facts: not facts.events("P3"),
        lambda facts: facts.noted("voter-2", "key share") < 0,
        lambda facts: getattr(facts, "board", None),
        lambda facts: facts.chosen("mixer-0", "Mix order") == (),
        lambda facts: facts.conduct("voter-3")[0].vote == "b",
        swallows_errors,
    ],
)
def test_a_condition_that_takes_a_run_rules_nothing_out(condition):
    assert not is_outside(condition)
    assert is_outside(condition, lambda facts: facts.conduct("voter-3"))


def test_every_grade_must_rule_the_crowd_out():
    assert not is_outside(grades=((), (Assumption("", lambda facts: True),)))


def verdict_after_a_wrong_guess(claim, flaw):
    guess = check_claim(claim, hasty=True).certificate
    assert guess.verdict == "holds"
    with pytest.raises(Rejected, match=flaw):
        validate_certificate(claim, guess)
    return feint.check(claim, deviations=0, workers=1).claims[0]


def test_a_goal_that_is_missed_only_outside_alpha_fails():
    def someone_votes(facts, goal):
        return any(map(facts.conduct, facts.honest_voters))

    claim = replace(small_theorem(), gamma=Objective("", someone_votes))
    found = verdict_after_a_wrong_guess(claim, "outside γ")
    assert (found.verdict, found.condition) == ("fails", "iii")


class Garbling(lee.Substitute):
    """Hands over a designated key that she made up. No program of his looks at it."""

    def report(self, letter):
        if letter.step is KEYS:
            made_up = self.me.fresh(Sort.SCALAR, "made up")
            letter = letter._replace(body=replace(letter.body, designated=made_up))
        super().report(letter)


def test_a_witness_with_the_right_audit_and_a_wrong_key_fails():
    claim = small_theorem()
    claim = replace(claim, strategies=(replace(lee.SUBSTITUTE, forwarder=Garbling),))
    found = verdict_after_a_wrong_guess(claim, "another view")
    assert (found.verdict, found.condition) == ("fails", "i")


def test_the_validator_notices_a_false_promise_about_the_mix(tmp_path):
    end = "    return fm.Outcome("
    peek = (
        "    if me.name == TELLER and fm.count_votes(me, plaintexts[:1])['a']:\n"
        "        me.post(SHUFFLE, fm.Mixed((), joint.key))\n"
    )
    files = case("rerandomising"), edited(tmp_path, "rerandomising", end, peek + end)
    sound, peeking = (changed(find_claim(own)(), place_blind=True) for own in files)
    with pytest.raises(Rejected, match="not `place_blind`"):
        validate_certificate(peeking, decided(sound))
