"""`feint search`, and a protocol of one's own."""

import ast
import json
import re

import pytest

import feint as api
from feint import modelling
from support.cases import case
from support.cli import ROOT, feint

HELIOS = ROOT / "examples" / "helios.py"
SMALL_LEE = """
from dataclasses import replace
from feint.attacks.claims import lee
setting = replace(lee.setting(True, ["a", "b"], 2), lateness=0, corrupt=(), dishonest_voters=0)
CLAIMS = [replace(lee.CLAIMS[4], name="mine", settings=(setting,), {})]
"""


@pytest.fixture(scope="module")
def helios(tmp_path_factory):
    out = tmp_path_factory.mktemp("helios")
    return feint("search", HELIOS, "--out", out, "--workers", 1), out


def small_lee(folder, changes=""):
    file = folder / "mine.py"
    file.write_text(SMALL_LEE.format(changes), encoding="utf-8")
    return file


def test_in_helios_the_randomness_is_a_receipt(helios):
    done, out = helios
    assert done.code == 1
    assert 'his receipt is the test enc(plain("a"), Open.key, Tell#2.content) = ' in " ".join(
        done.out.split()
    )
    document = json.loads((out / "search.json").read_text())
    assert (document["format"], document["kind"], document["verdict"]) == (1, "search", "fails")
    assert (document["counter_strategy"], document["bounds"]["edits"]) == (None, 2)
    assert (document["covers"], document["free_messages"]) == ("all", None)


def test_the_keys_of_the_first_release_are_still_there(helios):
    then = json.loads((ROOT / "tests/first_release/outputs/search-helios/search.json").read_bytes())
    now = json.loads((helios[1] / "search.json").read_bytes())
    assert then.keys() <= now.keys()
    assert all(then[part].keys() <= now[part].keys() for part in ("attack", "bounds"))


def test_its_certificate_is_an_ordinary_one(helios, tmp_path):
    certificate = helios[1] / "certificate.json"
    assert api.validate(certificate, str(HELIOS), workers=1).valid
    altered = json.loads(certificate.read_text())
    altered["programs"]["strategies"].append({"slots": [], "rules": [], "secretly": True})
    (tmp_path / "altered.json").write_text(json.dumps(altered))
    assert not api.validate(tmp_path / "altered.json", str(HELIOS), workers=1).valid


def test_nothing_is_overwritten(helios):
    done = feint("search", HELIOS, "--out", helios[1])
    assert (done.code, "already holds search.json" in done.err) == (2, True)


def test_the_example_is_short_public_and_names_no_attack():
    text = HELIOS.read_text(encoding="utf-8")
    assert len(text.splitlines()) < 150
    assert re.findall(r"^(?:from|import) (feint\S*)", text, re.MULTILINE) == ["feint.modelling"]
    nodes = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Attribute)]
    assert {n.attr for n in nodes if getattr(n.value, "id", "") == "fm"} <= {*modelling.__all__}
    assert not re.search("receipt|attack", text, re.IGNORECASE)


def test_a_claim_that_holds_states_its_bounds():
    done = feint("search", case("ideal_demands"), "--json", "--workers", 1)
    found = done.json
    assert (done.code, found["verdict"], found["attack"]) == (0, "holds", None)
    assert (found["covers"], found["free_messages"]) == ("all", 1)
    assert (found["bounds"]["deviations"], found["counter_strategy"]["edits"]) == (1, 1)
    assert "every coercer with at most 1 free message" in found["reason"]


@pytest.mark.slow
def test_the_forged_dvrp_is_found_and_convinces_him_on_real_values(tmp_path):
    file = str(small_lee(tmp_path))
    found = api.search(file, deviations=0, workers=1, out=tmp_path / "out")
    assert (found.verdict, found.covers, found.free_messages) == ("holds", "listed", None)
    advice = " ".join(found.counter_strategy.steps)
    assert "she reports it with proof = prove_reencryption(" in advice
    assert "because she has Keys.designated" in advice
    replay = api.attack(file, certificate=tmp_path / "out" / "certificate.json")
    assert (replay.coercer_wins, replay.as_certified) == (False, True)
    assert any("DVRP: both verify" in s for s in replay.story["What he sees if she resists"])


def test_alpha_is_derived_whatever_the_claim_has(tmp_path):
    file = small_lee(tmp_path, "alpha=()")
    done = feint("search", file, "--alpha", "--workers", 1, "--out", tmp_path / "out")
    assert done.code == 0
    assert "2. some honest voter casts a ballot for b in time" in done.out
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["search.json"]


@pytest.mark.slow
def test_alpha_is_derived_for_generated_programs_on_two_workers():
    found = api.search(case("ideal_demands"), alpha=True, workers=2)
    assert (found.verdict, found.covers, found.free_messages) == ("holds", "all", 1)
    assert found.alpha == (
        tuple(f"some honest voter casts a ballot for {c} in time" for c in "ab"),
    )
    assert found.counter_strategy.edits == 1


@pytest.mark.slow
def test_no_alpha_is_derived_where_he_has_a_receipt():
    done = feint("search", case("helios_no_demands"), "--alpha", "--json", "--workers", 1)
    assert (done.code, done.json["verdict"], done.json["alpha"]) == (3, "undecided", [])
    assert "under no α was a counter-strategy found" in done.json["reason"]


def test_an_interrupt_ends_the_derivation_of_alpha_with_no_verdict():
    def interrupt(stage, done, total):
        raise KeyboardInterrupt

    found = api.search(case("ideal_demands"), alpha=True, workers=1, progress=interrupt)
    assert (found.verdict, found.alpha, found.bounds.finished) == ("undecided", (), False)
    assert "interrupted" in found.reason


@pytest.mark.slow
def test_two_workers_find_the_same(helios):
    assert feint("search", HELIOS, "--workers", 2).out == helios[0].out


@pytest.mark.parametrize("more", [(), ("--alpha",)])
def test_out_of_time_is_undecided(more, tmp_path):
    options = ("--budget", 1e-9, "--json", "--out", tmp_path, "--workers", 1)
    done = feint("search", "lee/abstention", *options, *more)
    assert (done.code, done.json["verdict"], done.json["attack"]) == (3, "undecided", None)
    assert "--budget" in done.json["reason"]
    assert not (tmp_path / "certificate.json").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("lee/abstension",), "did you mean 'lee/abstention'"),
        (("lee/*",), "choose one"),
        (("lee/abstention", "--budget", 0), "positive number of seconds"),
        (("lee/abstention", "--budget", "nan"), "positive number of seconds"),
        (("lee/abstention", "--edits", -1), "from 1 to 4, or 0 for the listed programs"),
        (("lee/abstention", "--deviations", 9), "from 1 to 4"),
    ],
)
def test_bad_input_gets_one_message(arguments, message):
    done = feint("search", *arguments)
    assert (done.code, message in done.err) == (2, True)


def test_a_mistake_in_a_role_is_reported_with_its_line(tmp_path):
    text = HELIOS.read_text(encoding="utf-8").replace("suite.encrypt(", "suite.encipher(")
    (tmp_path / "typo.py").write_text(text, encoding="utf-8")
    done = feint("search", tmp_path / "typo.py", "--workers", 1)
    line = next(n for n, own in enumerate(text.splitlines(), 1) if "encipher" in own)
    assert (done.code, f"typo.py, line {line}: AttributeError" in done.err) == (2, True)
