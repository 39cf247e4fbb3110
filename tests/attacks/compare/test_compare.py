"""Terms against real cryptography on random scenarios, and the bugs that this finds."""

import pytest

from feint.attacks.cheats import Cheat, Crash
from feint.attacks.compare.lapses import Lapse
from feint.attacks.compare.runs import Findings, Job, ThriftySuite, compare_run
from feint.attacks.compare.scenarios import Scenario, random_scenario
from feint.attacks.compare.splicing import Splice
from feint.protocols.catalogue import PROTOCOLS
from feint.sim.choices import Cast
from feint.sim.suites.concrete import default_group
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.trace import Trace
from feint.sim.values import Coins, Sort
from feint.symbolic.equivalence.knowledge import Knowledge
from feint.symbolic.errors import Undecided, outside
from support.elections import deviating, plan_for, play


def compared(protocol, seeds, **suites):
    total = Findings()
    for seed in seeds:
        total.add(compare_run(Job(protocol, default_group(), seed, **suites)))
    return total


def first_found(protocol, source, **suites):
    """The disagreements of the first run that has one from this source."""
    runs = (compare_run(Job(protocol, default_group(), seed, **suites)) for seed in range(60))
    return next(
        run.disagreements for run in runs if source in {d.source for d in run.disagreements}
    )


def require_agreement(found, runs):
    assert (found.runs, found.disagreements, found.outside) == (runs, [], {})
    assert 0 < found.halted < runs
    assert found.tests["tallies"] == runs
    assert min(found.tests["roles"], found.tests["derived"], found.unequal) > 10 * runs
    assert found.ill_typed < found.tests.total() / 50


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_few_runs_agree(protocol):
    require_agreement(compared(protocol, range(8)), 8)


@pytest.mark.proof
@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_two_hundred_runs_agree(protocol):
    require_agreement(compared(protocol, range(200)), 200)


class TrustsSignatures:
    def check_signatures(self, claims):
        return (True,) * len(claims)


@pytest.mark.parametrize("side", ["concrete", "symbolic"])
def test_a_check_that_always_passes_is_found_in_either_suite(side):
    planted = type("Planted", (TrustsSignatures, Job._field_defaults[side]), {})
    first = first_found("lee", "roles", **{side: planted})[0]
    assert (first.source, first.step) in {("roles", "P2"), ("roles", "P3"), ("roles", "Close")}
    assert first.recipe.startswith("check_signatures(")
    assert (first.real, first.symbolic) == (str(side == "concrete"), str(side == "symbolic"))
    assert compared("lee", [first.seed], **{side: planted}).disagreements[0] == first
    assert compared("lee", [first.seed]).disagreements == []


def test_a_real_bug_that_no_role_notices_is_found_by_the_derived_tests():
    class SignsAtRandom(ThriftySuite):
        """Its signatures verify, and are not a function of the key and the data."""

        signed = 0

        def sign(self, key, data):
            self.signed += 1
            return super().sign(key, data) + self.signed.to_bytes(4)

        def check_signatures(self, claims):
            return super().check_signatures(tuple((k, data, s[:64]) for k, data, s in claims))

    found = first_found("okamoto-a", "derived", concrete=SignsAtRandom)
    assert {(each.source, each.real, each.symbolic) for each in found} >= {
        ("derived", "False", "True")
    }
    assert "roles" not in {each.source for each in found}


def test_real_randomness_used_twice_is_found_by_the_near_misses():
    """Every equality of terms still holds, so only pairs that are unequal on terms show it."""

    class SharesRandomness(ThriftySuite):
        def fresh(self, sort, coins):
            return super().fresh(sort, Coins("all", ()) if coins.purpose[:1] == ("k",) else coins)

    found = first_found("lee", "sampled", concrete=SharesRandomness)
    assert {(each.source, each.real, each.symbolic) for each in found} == {
        ("sampled", "True", "False")
    }


def test_a_wrong_term_is_found_in_the_tally():
    class DecryptsToFirst(SymbolicSuite):
        def combine(self, ciphertexts, shares):
            return (self.constant("a"),) * len(ciphertexts)

    found = first_found("okamoto-a", "tallies", symbolic=DecryptsToFirst)
    (tally,) = [each for each in found if each.source == "tallies"]
    assert tally.real != tally.symbolic
    assert tally.real.startswith("tally {'a': ")


def test_a_run_that_one_side_cannot_finish_is_no_agreement():
    class Raises(ThriftySuite):
        def shuffle(self, *_):
            raise IndexError("planted")

    (found,) = first_found("lee", "roles", concrete=Raises)
    assert "planted" in found.real


def test_a_view_outside_the_fragment_is_reported(monkeypatch):
    def exhausted(*_):
        raise Undecided(outside("too many steps"))

    monkeypatch.setattr(Knowledge, "spend", exhausted)
    assert compared("lee", [3]).outside == {3: "too many steps"}


@pytest.mark.parametrize("protocol", ["civitas", "okamoto-b"])
def test_scenarios_depend_on_the_seed_alone_and_vary(protocol):
    scenarios = [random_scenario(PROTOCOLS[protocol], seed) for seed in range(80)]
    assert scenarios[7] == random_scenario(PROTOCOLS[protocol], 7)
    deviations = [d for s in scenarios for steps in s.deviations.values() for d in steps.values()]
    assert {type(deviation) for deviation in deviations} == {Cheat, Crash, Splice}
    assert all(s.dishonest >= s.deviations.keys() for s in scenarios)
    assert any(s.mishaps for s in scenarios)
    assert all(s.lapse.party in s.dishonest for s in scenarios if s.lapse)
    assert len({s.lapse.operation for s in scenarios if s.lapse}) > 1
    assert {len(s.conducts) for s in scenarios} == {1, 2, 3}


@pytest.mark.parametrize("manner", ["copy", "exchange", "combine", "re-encrypt"])
def test_a_splice_builds_its_value_from_those_at_hand(manner):
    def sent(plan):
        trace = Trace()
        play(plan, suite, trace=trace)
        return next(event.body for event in trace.events if event.step == "Vote")

    suite, plan = SymbolicSuite(), plan_for("civitas", "A")
    credential, vote, *_ = sent(plan).parts()
    nonce = suite.fresh(Sort.SCALAR, Coins("voter-0", ("cheat", "Vote")))
    expected = {
        "copy": (vote, vote),
        "exchange": (vote, credential),
        "combine": (suite.product((credential, vote)), vote),
        "re-encrypt": (suite.reencrypt(vote.args[1], credential, nonce), vote),
    }
    spliced = sent(deviating(plan, "voter-0", "Vote", Splice(manner, 0, 0)))
    assert spliced.parts()[:2] == expected[manner]


def test_a_lapse_is_proved_and_signed_like_the_right_value():
    """The voter's second share key repeats her first, under a valid blind signature."""
    lapse, options = Lapse("voter-0", "trapdoor_key", 2), {"authorities": 2}
    scenario = Scenario(PROTOCOLS["okamoto-a"], b"", ("a",), ((Cast("a"),),), options, lapse=lapse)
    fates = scenario.play(SymbolicSuite(), Trace()).outcome.fates
    assert (fates["bad signature"], fates["bad trapdoor"]) == (0, 1)
