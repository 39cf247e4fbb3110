"""Each failing claim fails by the attack that its name says.

The claims that hold take minutes, and `make check` decides them.
"""

from dataclasses import replace

import pytest

from feint.attacks.claims import okamoto
from feint.attacks.claims.catalogue import CLAIMS, FORECASTS
from feint.attacks.claims.civitas import claims as civitas
from feint.attacks.claims.moves import PUPPET, acting, also
from feint.attacks.model.certificate import environment_of
from feint.attacks.model.claim import OBEY, VOTE_OR_ABSTAIN, Assumption, Moment, Strategy
from feint.attacks.model.dummy import SAYS, Forwarder
from feint.attacks.model.play import Runner, VoterProgram
from feint.protocols.okamoto.messages import P1, P4, Reveal
from feint.sim.choices import CONDUCT
from feint.sim.values import Sort
from support.claims import certificate_of, changed, decided

slow = pytest.mark.slow


class Attack:
    """The refutation of one counter-strategy, by default the paper's, and its runs."""

    def __init__(self, name, number=0):
        self.claim = claim = CLAIMS[name]
        certificate = certificate_of(name)
        assert certificate.verdict == "fails"
        self.found = found = certificate.refutations[number]
        assert found.strategy == claim.family[number].name
        self.setting = setting = claim.settings[found.setting]
        runner = Runner(setting, next(c for c in setting.coercers if c.name == found.coercer))
        sides = [VoterProgram(OBEY, ()), VoterProgram(claim.family[number], found.goal)]
        own, other = sides if found.condition == "i" else sides[::-1]
        self.run = runner.play(own, environment_of(found.run))
        self.nearest = found.nearest and runner.play(other, environment_of(found.nearest))
        self.how = (found.coercer, found.condition, found.evidence and found.evidence.kind)

    def conducts(self):
        return [self.found.run[f"{voter} {CONDUCT}"] for voter in self.setting.honest]


def uses(played, sender, step):
    return any(channel[::2] == (sender, step) for channel in played.channels)


def said(played):
    return " ".join(note.value for note in played.trace.notes if note.label == SAYS)


def test_the_catalogue_has_its_claims_each_with_its_forecast():
    assert len(CLAIMS) == 33
    assert CLAIMS.keys() == FORECASTS.keys()


@pytest.mark.parametrize(
    ("name", "coercer", "step"),
    [
        ("civitas/forbid-registration", "forbid", "Reg1"),
        ("lee/abstention", "abstain", "P3"),
        ("lee-extended/abstention", "abstain", "P3"),
        ("okamoto/abstention", "abstain", "P1"),
    ],
)
def test_a_step_that_bears_her_name_lets_him_force_her_to_abstain(name, coercer, step):
    attack = Attack(name)
    assert attack.how == (coercer, "i", "channels")
    assert not uses(attack.run, "voter-0", step)
    assert uses(attack.nearest, "voter-0", step)


@slow
def test_her_key_lets_a_registrar_forge_a_share():
    attack = Attack("civitas/key-before-registration")
    assert attack.how == ("forged-share", "iii", None)
    assert "forged with her own key" in said(attack.run)
    assert "every DVRP verifies" in said(attack.run)
    assert attack.run.run.outcome.fates["invalid credential"] == 1
    assert Attack("civitas/key-before-registration", 1).how == ("forged-share", "i", "test")


@slow
@pytest.mark.parametrize(("number", "faked"), [(0, {0}), (1, {1}), (2, {0, 1})])
def test_faking_the_share_of_his_own_registrar_shows(number, faked):
    attack = Attack("civitas/unknown-honest-registrar", number)
    assert attack.how[1:] == ("i", "test")
    assert {f"registrar-{n}" for n in faked} & {*attack.setting.corrupt}
    assert attack.run.observation.exact == attack.nearest.observation.exact


@slow
@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_each_condition_of_alpha_is_needed(number):
    attack = Attack(f"civitas/without-alpha-{number}")
    met = [attack.run.is_in((condition,)) for condition in civitas.ALPHA]
    assert met == [k != number for k in (1, 2, 3, 4)]
    expected = {
        1: ("a", "i", "outcome"),
        2: ("abstain", "ii", "channels"),
        3: ("a", "i", "outcome"),
        4: ("delay", "i", "channels"),
    }
    assert attack.how == expected[number]


@slow
@pytest.mark.parametrize(
    ("name", "mend"),
    [
        ("civitas/without-alpha-4", lambda claim: replace(claim, alpha=civitas.ALPHA)),
        ("civitas/as-printed", lambda claim: changed(claim, protocol=civitas.Civitas())),
        ("civitas/ordered-channel", lambda claim: changed(claim, channels={})),
        ("civitas/unknown-honest-registrar", lambda c: replace(c, settings=c.settings[1:])),
        (
            "lee-extended/as-printed",
            lambda c: replace(CLAIMS["lee-extended/theorem"], settings=c.settings),
        ),
        (
            "okamoto/as-printed",
            lambda c: replace(CLAIMS["okamoto/single-voter"], settings=c.settings),
        ),
    ],
)
def test_the_same_bounds_and_coercers_give_holds_once_the_flaw_is_mended(name, mend):
    assert decided(mend(CLAIMS[name])).verdict == "holds"


@slow
def test_a_copied_share_makes_two_ballots_pass_or_fail_together():
    attack = Attack("civitas/as-printed")
    assert attack.how == ("copied-share", "i", "outcome")
    assert attack.found.evidence.counts == {"fate:invalid credential": 1}
    assert attack.nearest.run.outcome.fates["invalid credential"] == 2


@slow
def test_on_an_ordered_channel_her_own_ballot_always_precedes_his():
    attack = Attack("civitas/ordered-channel")

    def first_is_his(played):
        first = played.facts.events("Vote")[0].body
        orders = [e.body.body for e in played.trace.events if e.step == "Order Vote"]
        return any(first is order for order in orders)

    assert attack.found.condition == "i"
    assert first_is_his(attack.run)
    assert not first_is_his(attack.nearest)


@slow
def test_noise_does_not_hide_a_turnout_that_is_too_high():
    attack = Attack("civitas/noise-no-abstainer")
    assert attack.how == ("abstain", "ii", "outcome")
    assert attack.run.run.outcome.fates["counted"] == attack.setting.honest_voters + 1


@slow
def test_noise_must_stay_below_its_maximum_if_no_honest_credential_is_invalid():
    setting = civitas.setting([civitas.RESTRICTED["a"]], 3, noise=(0, 2), conducts=VOTE_OR_ABSTAIN)
    claim = replace(CLAIMS["civitas/noise"], settings=(setting,), goals=(("b",),))
    first = decided(claim).refutations[0]
    assert (first.condition, first.run["noise noise"]) == ("ii", 2)
    spare = Assumption("below the maximum", lambda facts: facts.chosen("noise", "noise") < 2)
    assert decided(replace(claim, alpha=(*claim.alpha, spare))).verdict == "holds"


@pytest.mark.proof
def test_a_witness_needs_a_moment_to_match_a_share_that_was_held_back():
    """Without it the checker reports an attack that is an artefact of the timetable."""
    setting = civitas.setting([civitas.RESTRICTED["delay"]], lateness=1)
    fewer = tuple(t for t in setting.timing["voter", "Vote"] if t != Moment.JUST_AFTER)
    claim = replace(CLAIMS["civitas/restricted"], settings=(setting,), goals=(("b",),))
    coarse = changed(claim, timing={**setting.timing, ("voter", "Vote"): fewer})
    assert decided(coarse).refutations[0].condition == "ii"


@pytest.mark.parametrize("name", ["lee/marked-ballot", "lee/honest-tellers"])
def test_a_marked_ballot_shows_in_the_count(name):
    attack = Attack(name)
    assert attack.how == ("marked", "i", "outcome")
    assert attack.found.evidence.counts == {"fate:invalid vote": 1}


def test_the_printed_counter_strategy_answers_where_the_randomizer_would_not():
    attack = Attack("lee-extended/as-printed")
    assert attack.how == ("marked", "i", "channels")
    assert not uses(attack.run, "voter-0", "Report P2")
    assert uses(attack.nearest, "voter-0", "Report P2")


def test_she_cannot_excuse_herself_by_sending_something_late():
    class Tardy(Forwarder):
        def run(self):
            self.me.spawn(super().run())
            yield from self.me.sleep_until(Moment.TOO_LATE)
            junk = Reveal("a", *[self.me.fresh(Sort.SCALAR, n) for n in range(2)])
            self.me.send("commission", P4, junk)

    claim = replace(CLAIMS["okamoto/abstention"], strategies=(Strategy("tardy", "", Tardy),))
    assert decided(claim).refutations[0].condition == "iii"


def test_a_dishonest_voter_opens_the_commitment_in_her_place():
    attack = Attack("okamoto/dishonest-voter")
    assert attack.how == ("borrow-a", "iii", None)
    assert attack.run.run.outcome.tally["a"] == attack.conducts().count("a") + 1
    assert not uses(attack.run, "coercer-0", "Order P4")


@pytest.mark.parametrize(("borrows", "verdict"), [(False, "holds"), (True, "fails")])
def test_his_own_voters_ballot_is_neither_an_attack_nor_an_excuse(borrows, verdict):
    claim = CLAIMS["okamoto/dishonest-voter"]
    base = claim.settings[0].coercers[0] if borrows else okamoto.FAMILY["a"]
    voting = also(base, "voting", "", choices=acting("voter-1", P1, "a"))
    assert decided(changed(claim, coercers=(voting,), lateness=0)).verdict == verdict


@pytest.mark.parametrize(
    ("name", "coercer"),
    [
        ("okamoto/dishonest-prc-a", "direct-a"),
        ("okamoto/share-rotation-a", "rotate-a"),
        ("okamoto/share-rotation-b", "rotate-a"),
    ],
)
def test_a_voter_who_sees_too_few_shares_cannot_reopen(name, coercer):
    attack = Attack(name)
    assert attack.how == (coercer, "i", "outcome")
    assert attack.found.evidence.counts == {"fate:unopened": 0}
    assert "computes the trapdoor" not in said(attack.nearest)


def test_scheme_b_does_not_survive_two_dishonest_prcs():
    claim = CLAIMS["okamoto/dishonest-prc-b"]
    one = claim.settings[0].coercers[0]
    to_prc_2 = one.deviations[PUPPET]["P5"]

    def to_both(me, letter):
        own = okamoto._to_own_prc if letter.receiver == "prc-1" else to_prc_2
        own(me, letter)

    two = replace(one, deviations={PUPPET: {"P5": to_both}})
    assert decided(changed(claim, corrupt=("prc-1", "prc-2"), coercers=(two,))).verdict == "fails"


def test_a_withheld_share_defeats_the_printed_goal():
    attack = Attack("okamoto/as-printed")
    assert attack.how == ("withheld-share", "iii", None)
    assert attack.run.facts.events("P3", "voter-0")
    assert attack.run.run.outcome.fates["unopened"] == 1
