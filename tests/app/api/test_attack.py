"""`feint attack`."""

import json
import random
import re

import pytest

from feint import attack, search
from feint.attacks.claims.catalogue import CLAIMS, FORECASTS, Forecast
from feint.sim.suites.concrete import default_group
from support.cli import ROOT, feint
from support.mutations import mutated_json

CLAIM = "lee/marked-ballot"
OWN_CLAIM = """
from dataclasses import replace
from feint.attacks.claims.catalogue import CLAIMS as KNOWN
CLAIMS = [replace(KNOWN["lee/abstention"], name="lee-extended/theorem", {changes})]
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("attack")
    assert attack(CLAIM, out=out, seed=1).as_certified
    return out


def replay(folder, tmp_path, change, *options):
    certificate = json.loads((folder / "certificate.json").read_text())
    change(certificate)
    (tmp_path / "altered.json").write_text(json.dumps(certificate))
    return feint("attack", CLAIM, "--certificate", tmp_path / "altered.json", *options)


def test_the_story_is_told_and_the_other_counter_strategies_get_a_line():
    done = feint("attack", CLAIM)
    text = " ".join(done.out.split())
    assert done.code == 0
    for part in (
        "the coercer wins",
        "dictates a ballot that names no candidate",
        "The forged DVRP verifies on real values",
        "his audit shows exactly 1 ballot with the fate “invalid vote” if she obeys",
        "obey: She misses her goal",
        "ignore: He can tell",
        "no disagreement",
    ):
        assert part in text


def test_a_claim_that_holds_is_a_replay_and_no_verdict(monkeypatch):
    monkeypatch.setattr("feint.api.attack.PATIENCE", 0)
    done = feint("attack", "okamoto/single-voter", "--json")
    assert (done.code, done.json["coercer_wins"], done.json["group"]) == (0, False, default_group())
    assert done.json["claim"] == "okamoto/single-voter"
    assert done.json["evidence"].startswith("He cannot tell")
    assert "`feint check` gives the verdict" in done.json["scope"]


def test_a_seed_and_the_certificate_repeat_the_replay(folder, tmp_path):
    def written(seed, name):
        attack(CLAIM, out=tmp_path / name, seed=seed, certificate=folder / "certificate.json")
        return (tmp_path / name / "attack.json").read_text(encoding="utf-8")

    first = (folder / "attack.json").read_text(encoding="utf-8")
    assert written(1, "same") == first
    unseeded = json.loads(written(None, "other"))
    assert (unseeded["format"], unseeded["kind"], unseeded["seed"]) == (1, "attack", None)
    assert unseeded["obeys"] != json.loads(first)["obeys"]


def test_evidence_that_is_not_borne_out_exits_with_1(folder, tmp_path):
    done = replay(
        folder, tmp_path, lambda c: c["refutations"][0]["evidence"].update(counts={"votes:a": 9})
    )
    assert done.code == 1
    assert "the coercer does not win" in done.out
    assert "does NOT bear out the certificate" in done.out


def test_the_catalogue_changes_the_exit_code_and_nothing_else(monkeypatch):
    monkeypatch.setitem(FORECASTS, CLAIM, Forecast("holds", "holds"))
    done = feint("attack", CLAIM, "--json")
    assert (done.code, done.json["coercer_wins"]) == (1, True)
    assert "unexpected" in done.err


@pytest.mark.parametrize(
    ("changes", "code", "wins"), [("", 0, True), ("receipt_free=True", 3, None)]
)
def test_a_claim_from_a_file_owes_nothing_to_the_catalogue(changes, code, wins, tmp_path):
    (tmp_path / "own.py").write_text(OWN_CLAIM.format(changes=changes))
    done = feint("attack", tmp_path / "own.py", "--json", "--out", tmp_path / "out")
    assert (done.code, done.json["coercer_wins"]) == (code, wins)
    assert (tmp_path / "out").exists() == (code == 0)


def first(**changes):
    return lambda certificate: certificate["refutations"][0].update(changes)


def its_test(*test):
    return lambda certificate: certificate["refutations"][0]["evidence"].update(test=test)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda c: c.update(claim="lee/abstention"), "it is about lee/abstention"),
        (lambda c: c["refutations"].pop(), "does not refute the counter-strategy 'ignore'"),
        (lambda c: c.update(verdict="holds"), "no pair of runs"),
        (first(goal=["a"]), "different goals"),
        (first(setting=-1), "no setting -1"),
        (first(level=0), "no α at level 0"),
        (first(coercer="nobody"), "nobody"),
        (first(evidence=None), "no evidence"),
        (first(run={"voter-2 conduct": "c"}), "cannot be 'c'"),
        (its_test("x999", "x1"), "no x999"),
        (its_test("x1", '#"supervisor.k"'), "secret"),
        (its_test("x1(", "x1"), "not one that the coercer can make"),
    ],
)
def test_a_certificate_that_does_not_fit_is_refused(change, cause, folder, tmp_path):
    done = replay(folder, tmp_path, change, "--out", tmp_path / "out")
    assert done.code == 2
    assert cause in done.err
    assert "altered.json" in done.err
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_a_mutated_certificate_gives_an_answer_or_one_error(folder, tmp_path):
    stream, codes = random.Random(1), set()
    for _ in range(60):
        text = mutated_json((folder / "certificate.json").read_text(), stream)
        (tmp_path / "mutant.json").write_text(text)
        codes.add(feint("attack", CLAIM, "--certificate", tmp_path / "mutant.json").code)
    assert {0, 2} <= codes <= {0, 1, 2}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["lee/marked-balot"], "did you mean 'lee/marked-ballot'"),
        (["lee/*"], "choose one"),
        ([CLAIM, "--group", "p265"], "did you mean 'p256'"),
        ([CLAIM, "--certificate", "absent.json"], "no such file"),
    ],
)
def test_bad_options_get_one_error(arguments, cause):
    done = feint("attack", *arguments)
    assert (done.code, done.out) == (2, "")
    assert cause in done.err


def test_nothing_is_overwritten(folder):
    done = feint("attack", CLAIM, "--out", folder)
    assert done.code == 2
    assert "already holds attack.json" in done.err


@pytest.mark.slow
def test_a_searchs_certificate_is_replayed_with_its_generated_programs(tmp_path):
    claim = str(ROOT / "examples" / "helios.py")
    found = search(claim, out=tmp_path, workers=1)
    result = attack(claim, certificate=tmp_path / "certificate.json", out=tmp_path / "replay")
    assert (result.coercer_wins, result.as_certified) == (True, True)
    assert found.verdict == "fails"
    assert {"obey", "ignore"} <= result.strategies.keys()
    for folder, kind in ((tmp_path, "search"), (tmp_path / "replay", "attack")):
        assert feint("report", folder, "--json").json["kinds"] == [kind]


def test_a_file_with_no_certificate_is_told_how_to_replay_generated_programs():
    done = feint("attack", ROOT / "examples" / "helios.py")
    assert "only the file's listed programs were tried" in done.err


@pytest.mark.slow
def test_the_other_group_gives_the_same_outcome():
    result = attack("lee/abstention", group="modp2048")
    assert (result.group, result.coercer_wins, result.as_certified) == ("modp2048", True, True)


@pytest.mark.proof
@pytest.mark.parametrize("name", CLAIMS)
def test_every_claim_replays_with_the_outcome_on_record(name, tmp_path):
    """In particular, the search's patience lets no failing claim pass for one that holds."""
    done = feint("attack", name, "--json", "--seed", 1, "--out", tmp_path)
    assert (done.code, done.json["disagreements"]) == (0, [])
    assert done.json["coercer_wins"] is (FORECASTS[name].expected == "fails")
    if not done.json["coercer_wins"]:
        assert any("verifies on real values" in s for s in done.json["story"]["What she does"])
    assert feint("report", tmp_path).code == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.search(r"<text[^>]*>(First difference|Her run is the same)", page)
    marked = re.search(r"(What gives her away|How she loses)</text>", page)
    assert bool(marked) is done.json["coercer_wins"]
