"""What a verdict on listed programs must not overlook."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import feint as api
from feint.attacks.claims.catalogue import CLAIMS
from feint.attacks.model.claim import OBEY
from feint.attacks.model.dictators import with_dictators
from feint.attacks.model.play import Runner, VoterProgram
from feint.attacks.model.spelling import check_names
from feint.files.claims import find_claim
from support.cases import case, edited
from support.cli import feint

STORED = Path(__file__).resolve().parents[2] / "certificates" / "own"
SMALLER = ("honest_voters=4", "honest_voters=2", ">= 2", ">= 1")


def verdict(path):
    (claim,) = api.check(path, deviations=0, workers=1).claims
    return claim.verdict


@pytest.mark.parametrize("name", ["helios_no_demands", "receipt", "open_board", "first_vote"])
def test_a_flawed_protocol_fails(name):
    assert verdict(case(name)) == "fails"


@pytest.mark.parametrize("name", ["ideal", "ideal_demands"])
def test_a_sound_protocol_holds(name):
    assert verdict(case(name)) == "holds"


def test_each_conduct_is_dictated_once():
    (setting,) = find_claim(case("ideal"))().settings
    assert [c.name for c in setting.coercers] == ["dictator", "dictate-b", "dictate-abstain"]
    theorem = CLAIMS["lee-extended/theorem"]
    assert with_dictators(theorem).settings[0].coercers == theorem.settings[0].coercers


def test_the_catalogue_has_no_misspelt_name():
    for claim in CLAIMS.values():
        check_names(claim)
    with pytest.raises(api.InputError, match="did you mean 'mixer-1'"):
        check_names(replace(claim, settings=(_with_typo(),)))


def _with_typo():
    return replace(CLAIMS["lee/abstention"].settings[0], corrupt=("mixr-1",))


def test_he_sees_an_untappable_post_only_if_the_board_admits_it(tmp_path):
    def records(path):
        (setting,) = find_claim(path)().settings
        crowd = {(voter, "conduct"): "a" for voter in setting.honest}
        played = Runner(setting, setting.coercers[0]).play(VoterProgram(OBEY, ()), crowd)
        return [seen.body.body.voter for seen in played.sightings if seen.step == "Record"]

    assert records(case("open_board")) == ["voter-0", "voter-1", "voter-2"]
    assert records(edited(tmp_path, "open_board", ", repeats=True", "")) == ["voter-0"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["spot_check", "spot_check_control"])
def test_a_row_that_is_treated_by_its_place_shows(name):
    assert verdict(case(name)) == "fails"


def test_a_leak_in_a_single_order_of_a_mix_shows(tmp_path):
    """The teller names the first row's source only if the mix has reversed three rows."""
    usual = "if me.name == TELLER and rows:"
    rare = "if me.name == TELLER and me.order(SHUFFLE, len(rows)) == {}:"
    early = ("fm.Moment.EARLY", "fm.Moment.USUAL", *SMALLER)
    assert verdict(edited(tmp_path, "spot_check", usual, rare.format((0, 2, 1)), *early)) == "fails"
    assert verdict(edited(tmp_path, "spot_check", usual, rare.format(None), *early)) == "holds"


def test_too_many_orders_give_no_verdict(tmp_path, monkeypatch):
    monkeypatch.setattr("feint.attacks.model.orders.MAX_ORDERS", 2)
    (claim,) = api.check(case("rerandomising"), deviations=0, workers=1).claims
    assert claim.verdict == "undecided"
    assert "place_blind" in claim.reason


def test_a_certificate_that_lacks_an_order_of_a_mix_is_invalid(tmp_path):
    path = edited(tmp_path, "spot_check", "and rows:", "and False:", *SMALLER)
    api.check(path, deviations=0, workers=1, out=tmp_path / "out")
    (file,) = (tmp_path / "out" / "certificates").iterdir()
    certificate = json.loads(file.read_text())
    certificate["defences"][0]["cases"][0]["pairs"].pop()
    file.write_text(json.dumps(certificate))
    assert "an order of a mix has no witness" in api.validate(file, path, workers=1).reason


@pytest.mark.parametrize(
    ("name", "valid"),
    [("ideal", True), ("first_vote", True), ("helios_no_demands", False), ("open_board", False)],
)
def test_a_certificate_of_the_first_release_is_valid_if_its_verdict_stands(name, valid):
    assert api.validate(STORED / f"{name}.json", case(name), workers=1).valid is valid


def test_the_verdict_says_what_it_covers():
    command = ("check", case("first_vote"), "--deviations", 0, "--workers", 1)
    assert feint(*command, "--json").json["claims"][0]["covers"] == "listed"
    assert "fails (iii), listed" in feint(*command).out
