"""`feint check`, and certificates as files."""

import json
import random

import pytest

import feint as api
from feint.api import check as checking
from feint.attacks.checker.check import check_claim
from feint.attacks.claims import catalogue
from feint.attacks.search.programs import rebuilt
from feint.attacks.validator import Rejected
from feint.files.certificates import write_certificate
from support.cli import ROOT, feint

OWN = """
from dataclasses import replace
from feint.attacks.claims import lee
from feint.attacks.claims.catalogue import CLAIMS as BUILT_IN

theorem = replace(
    BUILT_IN["lee-extended/theorem"], settings=(lee.setting(True, ["a"], 2, lateness=0),)
)
CLAIMS = [
    replace(theorem, name="mine/sound"),
    replace(theorem, name="mine/no-alpha", alpha=()),
    replace(theorem, name="mine/empty", alpha=(lee.every_vote(9),)),
    replace(theorem, name="mine/buggy", alpha=(lee.Assumption("", lambda facts: 1 / 0),)),
]
"""


@pytest.fixture
def own(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    return tmp_path / "own.py"


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    out = tmp_path_factory.mktemp("check") / "out"
    result = feint("check", "lee/marked-ballot", "okamoto/as-printed", "--out", out, "--json")
    assert result.code == 0
    return out, result.json


def test_the_json_has_the_fixed_keys_and_is_what_out_holds(checked):
    out, printed = checked
    marked, okamoto = printed["claims"]
    keys = ("name", "paper", "verdict", "condition")
    assert [marked[key] for key in keys] == ["lee/marked-ballot", "fails", "fails", "i"]
    assert [okamoto[key] for key in keys] == ["okamoto/as-printed", "holds", "fails", "iii"]
    assert marked["runs"] > 0
    assert marked["bounds"]["counter_strategies"] == ["substitute", "obey", "ignore"]
    assert json.loads((out / "check.json").read_text())["claims"] == printed["claims"]


def test_the_table_explains_a_single_claim():
    result = feint("check", "lee/marked-ballot")
    assert result.code == 0
    for text in ("fails (i)", "3 honest", "α:", "γ:", "invalid vote", "substitute, obey, ignore"):
        assert text in result.out


def test_two_workers_write_the_same_certificate(checked, tmp_path):
    api.check("lee/marked-ballot", out=tmp_path, workers=2)
    name = checked[1]["claims"][0]["certificate"]
    assert (tmp_path / name).read_bytes() == (checked[0] / name).read_bytes()


def test_list_names_every_claim_and_takes_patterns():
    assert len(feint("check", "--list", "--json").json["claims"]) == 30
    listed = feint("check", "--list", "lee/*").out
    assert "lee/abstention" in listed
    assert "civitas" not in listed


def test_a_saved_certificate_validates_and_an_altered_one_does_not(checked, tmp_path):
    file = checked[0] / checked[1]["claims"][0]["certificate"]
    assert feint("check", "--certificate", file).code == 0
    document = json.loads(file.read_text())
    document["refutations"].pop()
    (tmp_path / "cut.json").write_text(json.dumps(document))
    result = feint("check", "--certificate", tmp_path / "cut.json", "--json")
    assert (result.code, result.json["valid"]) == (1, False)


def test_a_certificate_with_its_own_programs_does_not_speak_for_the_claims(tmp_path):
    programs = {"moves": [], "coercers": [{"setting": 0, "moves": []}], "strategies": []}
    found = check_claim(rebuilt(catalogue.CLAIMS["lee/marked-ballot"], programs)).certificate
    write_certificate(tmp_path / "c.json", found.model_copy(update={"programs": programs}))
    result = feint("check", "--certificate", tmp_path / "c.json")
    assert "with this file's generated programs for its own holds" in result.out
    assert "1 coercer" in result.out
    assert api.validate(tmp_path / "c.json").generated


@pytest.mark.parametrize("file", sorted((ROOT / "tests/certificates").glob("*.json")), ids=str)
def test_a_certificate_of_format_1_stays_valid(file):
    assert api.validate(file, workers=1).valid


def test_a_mutated_certificate_is_judged_or_refused(checked, tmp_path):
    data = (checked[0] / checked[1]["claims"][0]["certificate"]).read_bytes()
    rng, fates = random.Random(5), set()
    for _ in range(40):
        at = rng.randrange(len(data))
        new = rng.choice([b"", b"0", b"9", b"b", b'"', b"[", b"\xff", b"-", b" "])
        (tmp_path / "c.json").write_bytes(data[:at] + new + data[at + rng.choice([0, 1, 1, 9]) :])
        try:
            found = api.validate(tmp_path / "c.json", workers=1)
        except api.InputError:
            fates.add("refused")
        else:
            assert not found.valid or (found.claim, found.verdict) == ("lee/marked-ballot", "fails")
            fates.add(found.valid)
    assert {"refused", False} <= fates


@pytest.mark.parametrize("text", ["", "[" * 100_000, '{"format": 2}', '{"claim": "x.py"}'])
def test_what_is_no_certificate_is_bad_input(tmp_path, text):
    (tmp_path / "c.json").write_text(text)
    result = feint("check", "--certificate", tmp_path / "c.json")
    assert result.code == 2
    assert "c.json" in result.err


@pytest.mark.parametrize(
    ("number", "said"), [(2, "upgrade"), ("1", "at format"), (None, "at format")]
)
def test_only_a_later_format_asks_for_an_upgrade(tmp_path, number, said):
    (tmp_path / "c.json").write_text(
        json.dumps({"format": number, "claim": "x", "verdict": "holds"})
    )
    assert said in feint("check", "--certificate", tmp_path / "c.json").err


def test_a_certificate_cannot_name_a_file_to_run(tmp_path):
    (tmp_path / "trap.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    document = {"claim": str(tmp_path / "trap.py"), "verdict": "holds"}
    (tmp_path / "c.json").write_text(json.dumps(document))
    assert feint("check", "--certificate", tmp_path / "c.json").code == 2
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(("name", "code"), [("sound", 0), ("no-alpha", 1), ("empty", 3)])
def test_a_claim_of_ones_own_sets_the_exit_code(own, name, code):
    assert feint("check", f"{own}:mine/{name}", "--deviations", 0, "--workers", 1).code == code


def test_an_edited_file_is_read_again_in_the_same_process(own):
    assert api.check(f"{own}:mine/sound", deviations=0, workers=1).claims[0].verdict == "holds"
    own.write_text(OWN.replace('name="mine/sound"', 'name="mine/sound", alpha=()'))
    assert api.check(f"{own}:mine/sound", deviations=0, workers=1).claims[0].verdict == "fails"


def test_an_exception_in_ones_own_claim_gives_its_line(own):
    result = feint("check", f"{own}:mine/buggy", "--workers", "1")
    assert result.code == 2
    assert "own.py, line 13: ZeroDivisionError" in result.err


@pytest.mark.parametrize(
    ("source", "cause"),
    [("x = (", "SyntaxError"), ("x = 1", "must define CLAIMS"), ("CLAIMS = [1]", "holds 1, which")],
)
def test_a_file_with_no_claims_is_bad_input(tmp_path, source, cause):
    (tmp_path / "bad.py").write_text(source)
    result = feint("check", tmp_path / "bad.py")
    assert result.code == 2
    assert cause in result.err


def test_a_mistyped_claim_gets_a_suggestion():
    result = feint("check", "lee/marked-balot")
    assert result.code == 2
    assert "did you mean 'lee/marked-ballot'" in result.err


def test_out_is_never_overwritten(checked):
    before = (checked[0] / "check.json").read_bytes()
    assert feint("check", "lee/abstention", "--out", checked[0]).code == 2
    assert (checked[0] / "check.json").read_bytes() == before


def test_the_forecast_sets_the_exit_code_and_not_the_verdict(monkeypatch):
    monkeypatch.setitem(catalogue.FORECASTS, "lee/abstention", catalogue.Forecast("holds", "holds"))
    result = api.check("lee/abstention", workers=1)
    assert [claim.verdict for claim in result.unexpected] == ["fails"]


def test_a_verdict_that_the_validator_rejects_is_undecided(monkeypatch):
    def reject(*arguments):
        raise Rejected("no")

    monkeypatch.setattr(checking, "validate_certificate", reject)
    (claim,) = api.check("lee/abstention", workers=1).claims
    assert (claim.verdict, claim.certificate) == ("undecided", None)
