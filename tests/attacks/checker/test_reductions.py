"""Each reduction agrees with the unreduced search at the smallest bounds."""

from dataclasses import fields, replace
from itertools import product

import pytest

from feint.attacks.checker.candidates import Candidates
from feint.attacks.checker.check import check_claim
from feint.attacks.checker.space import Reductions, environment_at
from feint.attacks.checker.system import BoundedSystem
from feint.attacks.claims import okamoto
from feint.attacks.claims.catalogue import CLAIMS
from feint.attacks.claims.civitas import claims as civitas
from feint.attacks.model.claim import OBEY, Assumption, Moment, Setting
from feint.attacks.model.observation import counts_of
from feint.attacks.model.play import Runner, VoterProgram
from feint.attacks.model.side_conditions import treats_voters_alike
from feint.attacks.validator.runs import Bounds
from feint.sim.choices import CONDUCT, Cast
from support.claims import changed, small_theorem

NAMES = [field.name for field in fields(Reductions)]
NONE = Reductions(**dict.fromkeys(NAMES, False))
VARIANTS = {"all": Reductions(), **{name: replace(NONE, **{name: True}) for name in NAMES}}
TWO_MOMENTS = (Moment.USUAL, Moment.EARLY)


def tiny_civitas(coercer):
    """Two honest voters are too few for α, so some runs have a witness and some have none."""
    timing = {("voter", "Vote"): TWO_MOMENTS, ("agent-0", "Vote"): TWO_MOMENTS}
    conducts = {name: civitas.setting(()).conducts[name] for name in ("b", "abstain", "invalid")}
    setting = civitas.setting([civitas.RESTRICTED[coercer]], 2, timing=timing, conducts=conducts)
    setting = replace(setting, dishonest_voters=0, lateness=1)
    return replace(CLAIMS["civitas/restricted"], settings=(setting,))


def tiny_lee():
    return small_theorem("a", timing={("voter", "P1a"): TWO_MOMENTS}, lateness=1)


def tiny_okamoto():
    timing = {("voter", "P1"): TWO_MOMENTS}
    setting = okamoto.setting("a", [okamoto.FAMILY["a"]], 2, timing=timing)
    return replace(CLAIMS["okamoto/single-voter"], settings=(setting,))


def matched(claim, reductions):
    """For every crowd on both sides, in α or not, whether its runs have witnesses."""
    setting = claim.settings[0]
    runner = Runner(setting, setting.coercers[0])
    system, bounds = BoundedSystem(claim, runner, reductions), Bounds(claim, runner)
    sides = (VoterProgram(OBEY, ()), VoterProgram(claim.strategies[0], ("b",)))
    found = {}
    for side, (own, other) in enumerate((sides, sides[::-1])):
        for run in list(system.runs(own)):
            witness = system.look_alike(run, other, lambda probe: True)
            crowd = bounds.crowd(system.environment(run))
            found.setdefault((side, crowd), set()).add((witness is not None, run.meets_goal))
    return found


def assert_agree(claim, baseline, variants):
    expected = matched(claim, baseline)
    assert all(len(answers) == 1 for answers in expected.values())
    assert {found for answers in expected.values() for found, _ in answers} == {True, False}
    for reductions in variants:
        reduced = matched(claim, reductions)
        assert reduced.items() <= expected.items(), reductions
        assert reductions.partial_order or reduced == expected, reductions


@pytest.mark.proof
def test_each_reduction_alone_finds_a_witness_for_the_same_runs_as_none():
    assert_agree(changed(tiny_lee(), timing={}), NONE, VARIANTS.values())


@pytest.mark.proof
@pytest.mark.parametrize("claim", [tiny_lee(), tiny_okamoto(), tiny_civitas("b")])
def test_so_do_symmetry_and_partial_order_when_timings_vary(claim):
    baseline = Reductions(symmetry=False, partial_order=False)
    alone = [Reductions(symmetry=False), Reductions(partial_order=False)]
    assert_agree(claim, baseline, [Reductions(), *alone])


@pytest.mark.proof
@pytest.mark.parametrize("name", ["buckets", "matching"])
@pytest.mark.parametrize("claim", [tiny_okamoto(), tiny_civitas("b")])
def test_so_do_buckets_and_matching_on_the_other_protocols(claim, name):
    usual = {key: moments[:1] for key, moments in claim.settings[0].timing.items()}
    assert_agree(changed(claim, timing=usual), Reductions(**{name: False}), [Reductions()])


@pytest.mark.parametrize("reductions", [NONE, *VARIANTS.values()], ids=["none", *VARIANTS])
def test_each_reduction_gives_the_same_verdicts(reductions):
    holding = replace(small_theorem("a", timing={}), goals=(("b",),))
    failing = replace(holding, alpha=())
    assert check_claim(holding, reductions=reductions).verdict == "holds"
    assert check_claim(failing, reductions=reductions).verdict == "fails"


@pytest.mark.parametrize("coercer", ["abstain", "delay"])
def test_the_pruned_search_meets_every_view_that_has_the_wanted_channels(coercer):
    timing = {
        ("voter", "Reg1"): (Moment.ENROLMENT, Moment.LATE_ENROLMENT),
        ("voter", "Vote"): (Moment.USUAL, Moment.LAST_MINUTE),
        ("agent-0", "Vote"): (Moment.USUAL, Moment.BEFORE_COERCER),
    }
    setting = replace(tiny_civitas(coercer).settings[0], timing=timing)
    runner = Runner(setting, setting.coercers[0])
    voter = VoterProgram(CLAIMS["civitas/restricted"].strategies[0], ("b",))

    def audit(played):
        return tuple(counts_of(played.observation.outcome).values())

    every = {}
    for point in product(*[range(len(choice.options)) for choice in setting.choices]):
        played = runner.play(voter, environment_at(setting, point))
        every.setdefault(played.channels, (point, set()))[1].add(audit(played))
    assert len(every) > 10
    for channels, (point, audits) in list(every.items())[::4]:
        search = Candidates(runner, voter, point, channels, Reductions())
        assert {audit(played) for _, played in search} >= audits


def test_a_property_that_singles_out_a_voter_switches_the_symmetry_off():
    """Only a crowd out of order is in this α: a symmetric search would never meet it."""

    def holds(facts):
        return [facts.conduct(voter) for voter in facts.honest_voters] == [(), (Cast("a"),)]

    honest = small_theorem("a", honest=2, timing={})
    runner = Runner(honest.settings[0], honest.settings[0].coercers[0])
    assert treats_voters_alike(honest, runner)

    first_votes_b = Assumption("", lambda facts: facts.chosen("voter-2", CONDUCT) == (Cast("b"),))
    assert not treats_voters_alike(replace(honest, alpha=(first_votes_b,)), runner)

    assert not Setting(honest.settings[0].protocol, (), 2).symmetric
    declared = small_theorem("a", honest=2, timing={}, symmetric=False)
    finding = check_claim(replace(declared, alpha=(Assumption("", holds),)))
    assert finding.certificate.refutations[0].run["voter-2 conduct"] == "abstain"
