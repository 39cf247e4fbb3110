"""What users stored with Feint 0.1.0 opens whole, or, if it is an unfinished run, is left alone."""

import json
import shutil
import tomllib
from dataclasses import asdict
from importlib import import_module, metadata

import pytest

import feint
from feint.files.certificates import read_certificate
from feint.protocols.catalogue import PROTOCOLS
from feint.sim.primitives import Suite
from support import cli
from support.cli import ROOT

STORED = ROOT / "tests" / "first_release"
OUTPUTS = STORED / "outputs"
ANSWERS = json.loads((STORED / "answers.json").read_text())
CERTIFICATES = sorted(
    [*OUTPUTS.glob("*/certificates/*.json"), *OUTPUTS.glob("*/certificate*.json")]
)
CLAIM_FILES = {"helios/free-vote": "helios.py", "small-lee": "small_lee.py"}
COSTLY = {"okamoto_single-voter.json"}


def name_of(path):
    return path.relative_to(OUTPUTS).as_posix()


def findings(result):
    failure = result.failure and asdict(result.failure)
    return {"group": result.group, "tally": result.tally, "fates": result.fates, "failure": failure}


@pytest.fixture(params=ANSWERS)
def name(request):
    return request.param


def test_every_protocol_is_stored_in_both_groups():
    stored = {(name.partition(".")[0], answer["group"]) for name, answer in ANSWERS.items()}
    assert stored == {(protocol, group) for protocol in PROTOCOLS for group in ("p256", "modp2048")}


def test_a_record_verifies_against_its_fingerprint(name):
    fingerprint = ANSWERS[name]["fingerprint"]
    audit = feint.verify(STORED / "records" / name, fingerprint=fingerprint, workers=1)
    assert findings(audit) | {"fingerprint": audit.fingerprint} == ANSWERS[name]


def test_a_scenario_gives_the_same_election(name):
    result = feint.run(STORED / "scenarios" / f"{name}.toml", workers=1)
    assert findings(result).items() <= ANSWERS[name].items()


@pytest.mark.parametrize("file", CERTIFICATES, ids=name_of)
def test_a_certificate_is_read_whole(file):
    stored = json.loads(file.read_text(encoding="utf-8"))
    assert read_certificate(file).model_dump(mode="json", exclude_unset=True) == stored


@pytest.mark.parametrize(
    "file",
    [pytest.param(f, marks=pytest.mark.slow if f.name in COSTLY else ()) for f in CERTIFICATES],
    ids=name_of,
)
def test_a_certificate_stays_valid(file):
    stored = json.loads(file.read_text(encoding="utf-8"))
    own = CLAIM_FILES.get(stored["claim"])
    found = feint.validate(file, str(STORED / "claims" / own) if own else (), workers=1)
    assert (found.valid, found.reason, found.verdict) == (True, None, stored["verdict"])
    assert found.generated == file.parent.name.startswith("search")


@pytest.mark.parametrize(
    "folder", ["search-small-lee", pytest.param("search-helios", marks=pytest.mark.slow)]
)
def test_a_searchs_certificate_is_replayed(folder):
    file = OUTPUTS / folder / "certificate.json"
    stored = read_certificate(file)
    replay = feint.attack(str(STORED / "claims" / CLAIM_FILES[stored.claim]), certificate=file)
    assert (replay.coercer_wins, replay.as_certified) == (stored.verdict == "fails", True)


@pytest.mark.parametrize(
    ("folder", "shown"),
    [
        ("outputs/attack", "lee/marked-ballot"),
        ("outputs/check", "civitas/forbid-registration"),
        ("outputs/delta", "δ"),
        ("outputs/search-helios", "the randomness r is a receipt"),
        ("outputs/search-small-lee", "small-lee"),
        ("records/okamoto-a.modp2048", ANSWERS["okamoto-a.modp2048"]["fingerprint"]),
    ],
)
def test_a_folder_gets_its_report(folder, shown, tmp_path):
    copy = shutil.copytree(STORED / folder, tmp_path / "copy")
    assert shown in feint.report(copy, workers=1).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("frames", "verdict"), [("receipt", "distinguishable"), ("fake-credential", "equivalent")]
)
def test_a_frame_file_keeps_its_verdict(frames, verdict):
    assert feint.equiv(STORED / "frames" / f"{frames}.frames.toml").verdict == verdict


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("resume", [["--resume"], []])
def test_an_unfinished_run_is_refused_by_its_version_and_left_untouched(resume, tmp_path):
    folder = shutil.copytree(STORED / "unfinished", tmp_path / "copy")
    (folder / "run.feint-private").chmod(0o600)
    (tmp_path / "two.toml").write_text('protocol = "civitas"\n[voters]\ncounts = { Canoe = 2 }\n')
    options = ["--seed", 1, "--group", "modp2048", "--tellers", 1, "--block-size", 1, *resume]
    before = contents(folder)
    done = cli.feint("run", tmp_path / "two.toml", "--out", folder / "run", *options)
    message = " ".join(done.err.split())
    assert (done.code, contents(folder)) == (2, before)
    assert "run of Feint 0.1.0" in message and f"{metadata.version('feint')}, cannot" in message


def test_the_version_tells_this_release_from_the_first():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert tuple(map(int, version.split(".")[:2])) >= (0, 2)


API = json.loads((STORED / "api.json").read_text())


@pytest.mark.parametrize("module", API["imports"])
def test_every_public_name_is_still_there(module):
    assert [
        name for name in API["imports"][module] if not hasattr(import_module(module), name)
    ] == []


def test_the_operations_keep_their_names_and_arguments():
    now = {name: list(declared.parameters) for name, declared in Suite.operations.items()}
    assert {name: now.get(name) for name in API["operations"]} == API["operations"]
