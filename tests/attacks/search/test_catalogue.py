"""The built-in claims with generated programs."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

import feint
from feint.attacks.claims import lee, okamoto
from feint.attacks.claims.catalogue import CLAIMS
from feint.attacks.claims.civitas.strategies import AGENT
from feint.attacks.model.claim import Moment
from feint.attacks.search import suspects
from feint.attacks.search.alternation import Alternation, Limits
from feint.attacks.search.decision import decide
from feint.attacks.search.programs import Rival, coercer_of
from feint.attacks.tree import lab


@pytest.mark.proof
@pytest.mark.parametrize("name", ["civitas/small", "lee-extended/small", "okamoto/small"])
def test_a_small_theorem_holds_against_every_coercer(name):
    (found,) = feint.check(name, deviations=1, workers=1).claims
    assert (found.verdict, found.covers, found.free_messages) == ("holds", "all", 1)


@pytest.mark.proof
@pytest.mark.parametrize(
    "name",
    ["lee/abstention", "lee-extended/abstention", "lee/marked-ballot", "lee/honest-tellers"],
)
def test_no_counter_strategy_exists(name):
    (found,) = feint.check(name, edits=2, workers=1, budget=1800).claims
    assert (found.verdict, found.covers, found.free_messages) == ("fails", "all", None)


@pytest.mark.proof
@pytest.mark.parametrize("name", ["okamoto/abstention", "okamoto/dishonest-voter"])
def test_no_counter_strategy_with_one_unseen_letter_exists(name):
    (found,) = feint.check(name, edits=1, workers=1).claims
    assert (found.verdict, found.covers, found.free_messages) == ("fails", "all", 1)


@pytest.fixture(scope="module")
def verdicts_of_her_plan():
    """Gives the verdict for each goal in a setting, of the plan that is found for Civitas."""
    claim = CLAIMS["civitas/ordered-channel"]
    search = Alternation(lambda: claim, None, Limits(deviations=0, edits=2))
    search.run()

    def verdicts(setting, **changes):
        changed = replace(claim, settings=(replace(setting, **changes),))
        trial = Alternation(lambda: changed, None, search.limits)
        fronts = enumerate(search.fronts)
        return [trial.check(trial.listed, [own.current], aim).verdict for aim, own in fronts]

    return verdicts


@pytest.mark.proof
def test_on_ordered_channels_she_is_safe_if_she_does_not_vote_at_once(verdicts_of_her_plan):
    (ordered,) = CLAIMS["civitas/ordered-channel"].settings
    coercers = CLAIMS["civitas/restricted"].settings[0].coercers
    assert verdicts_of_her_plan(ordered, coercers=coercers) == ["holds"] * 2
    at_once = {(f"{AGENT}-0", "Vote"): (Moment.AT_ONCE,)}
    assert verdicts_of_her_plan(ordered, timing=ordered.timing | at_once) == ["fails"] * 2


@pytest.mark.proof
def test_her_secret_ballot_does_not_overtake_the_report_of_a_delayed_share(verdicts_of_her_plan):
    setting = CLAIMS["civitas/restricted"].settings[1]
    delay = tuple(own for own in setting.coercers if own.name == "delay")
    assert verdicts_of_her_plan(setting, coercers=delay) == ["holds"] * 2


def test_a_listed_winner_is_first_tried_after_the_crowd_in_the_run_that_shows_him_most():
    claim, rival = CLAIMS["okamoto/dishonest-voter"], Rival(setting=0, listed="borrow-a")
    ((late, run),) = suspects._best_informed(claim, 0, rival)
    assert coercer_of(claim, late, "late").choices["coercer-0", "P1"] == Moment.COERCER_LAST
    assert sorted(conduct for _, conduct in run) in (["a", "a", "b"], ["a", "b", "b"])


def test_a_listed_coercer_who_sees_more_than_the_winner_goes_first():
    claim, rival = CLAIMS["civitas/forbid-registration"], Rival(setting=0, listed="forbid")
    assert next(suspects._best_informed(claim, 0, rival))[0].listed == "forbid-and-pace"


def test_her_advice_names_the_one_secret_that_forges_the_proof():
    claim = replace(CLAIMS["lee-extended/small"], goals=(("b",),))
    found = decide(lambda: claim, None, Limits(deviations=0, edits=2, own=False))
    assert found.counter_strategy.steps[1].endswith("because she has Keys.designated")


@pytest.mark.slow
def test_in_each_of_okamotos_schemes_she_picks_the_true_shares_among_false_ones():
    coercers = [okamoto.FAMILY[name] for name in ("a", "junk-shares")]
    settings = tuple(okamoto.setting(scheme, coercers, 2, lateness=0) for scheme in "ab")
    claim = replace(CLAIMS["okamoto/single-voter"], settings=settings, goals=(("b",),))
    found = decide(lambda: claim, None, Limits(deviations=0, edits=1, own=False))
    assert found.verdict == "holds"
    a, _, b, _ = found.counter_strategy.steps
    assert a.startswith("in okamoto-a, on his order (P4) to commission, once she has messages")
    assert (b.startswith("in okamoto-b,"), "fprime(interpolate(" in b) == (True, True)


@pytest.mark.slow
@pytest.mark.parametrize(("extended", "verdict"), [(True, "holds"), (False, "undecided")])
def test_a_search_that_completes_no_bound_holds_only_for_the_listed(monkeypatch, extended, verdict):
    """Without the extension, the marked ballot defeats the plan that every dictation lets pass."""
    small = CLAIMS["lee-extended/small"]
    fields = {name: getattr(small.settings[0], name) for name in lee._SMALL}
    claim = replace(small, settings=(lee.setting(extended, ["a", "marked"], 2, **fields),))
    clock = SimpleNamespace(time=lambda: 0)
    monkeypatch.setattr(lab, "time", clock)

    def scout(*arguments):
        clock.time = lambda: 2
        lab.check_time(1)

    monkeypatch.setattr("feint.attacks.search.alternation.scout", scout)
    found = decide(lambda: claim, None, Limits(1, 2, own=False, deadline=1), settle_for=0)
    assert (found.verdict, found.covers, found.free_messages) == (verdict, "listed", None)
    assert not found.finished
