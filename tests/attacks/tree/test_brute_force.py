"""Brute force finds what is planted, so a silent oracle means something."""

import pytest

from feint.attacks.model.dictators import with_dictators
from feint.files.claims import find_claim
from feint.sim.trace import TIMER
from support.generated import Features, claim, claim_with, claims_file, describe, features
from support.generated.features import BLATANT, DESKS, SLIPS
from support.oracle import attack, counter_strategy, verdict
from support.oracle.attacks import dictators
from support.oracle.screen import MIXED, OBEYING, Screen


def with_desk(name, flawed=True):
    flaw = name if flawed else None
    return claim_with(Features(desks=(name,), flaw=flaw, mixes=DESKS[name].needs_mix))


def test_seeds_give_mostly_different_protocols_and_every_flaw():
    drawn = [features(seed) for seed in range(500)]
    assert len(set(drawn)) > 480
    assert {each.flaw for each in drawn} == {None, *DESKS, *SLIPS, *BLATANT, "lax", "encrypted"}
    assert 200 < sum(each.flaw is None for each in drawn) < 300


@pytest.mark.parametrize("seed", range(4))
def test_a_claims_file_gives_the_claim_of_its_seed(tmp_path, seed):
    loaded = find_claim(claims_file(tmp_path, seed))()
    assert (loaded.name, loaded.text) == (claim(seed).name, describe(seed))


@pytest.mark.parametrize("name", DESKS)
def test_a_flawed_desk_takes_a_free_message_and_is_found(name):
    found = attack(with_desk(name))
    assert found.name == "brute-force"
    assert verdict(with_desk(name), [*dictators(with_desk(name)), found]) == "fails"


@pytest.mark.parametrize(
    "planted",
    [
        *(Features(flaw=slip, policy="last", grace=True) for slip in SLIPS),
        *(Features(form, flaw="lax") for form in ("named", "numbered", "listed", "proved")),
        Features("encrypted", flaw="encrypted"),
    ],
    ids=lambda planted: f"{planted.form}-{planted.flaw}",
)
def test_a_flaw_in_the_ballot_or_in_her_program_is_found(planted):
    assert attack(claim_with(planted)).name == "brute-force"


@pytest.mark.parametrize("name", ["flag", "totals"])
def test_a_sound_desk_is_not_attacked(name):
    assert attack(with_desk(name, flawed=False)) is None


@pytest.mark.proof
@pytest.mark.parametrize("name", ["flag", "totals", "witness", "waiver", "hashing"])
def test_nor_is_it_with_no_screen(name):
    assert attack(with_desk(name, flawed=False), thorough=True) is None


def test_a_free_message_gives_him_no_timer():
    totals = with_desk("totals")

    def timers(coercer):
        run = Screen(totals).play(coercer, OBEYING, MIXED)
        return [channel for channel in run.channels if channel[2] == TIMER]

    assert timers(attack(totals)) == timers(dictators(totals)[0])


@pytest.mark.parametrize(
    ("form", "reply"), [("named", "echo"), ("numbered", "tag"), ("proved", "designated")]
)
def test_a_reply_that_she_can_fake_is_faked(form, reply):
    sound = claim_with(Features(form, reply))
    found = counter_strategy(sound, dictators(sound))
    assert "report of (Confirm)" in found.text
    assert verdict(sound, with_dictators(sound).settings[0].coercers, found) == "holds"


def test_she_learns_to_check_his_ballot():
    careless = claim_with(Features(flaw="unchecked"))
    assert " if " in counter_strategy(careless, [*dictators(careless), attack(careless)]).text


@pytest.mark.parametrize("reply", BLATANT)
def test_nothing_helps_against_a_receipt(reply):
    blatant = claim_with(Features(reply=reply, flaw=reply))
    assert counter_strategy(blatant, dictators(blatant)) is None


def test_it_takes_two_coercers_to_corner_her():
    ruling = with_desk("ruling")
    dictator, auditing = dictators(ruling)[0], attack(ruling)
    assert counter_strategy(ruling, [dictator])
    assert counter_strategy(ruling, [auditing])
    assert counter_strategy(ruling, [dictator, auditing]) is None
