"""The fingerprint tells the record that was run from one that its keeper made of it."""

import base64
import json
import shutil

import pytest

import feint
from feint.election.records.parameters import read_election
from feint.election.runner import run_plan
from feint.sim.process import signing_coins
from feint.sim.suites.concrete import ConcreteSuite
from feint.sim.values import Sort
from support import cli, elections
from support.cli import ROOT
from support.elections import deviating, entries_of, plan_for, rewrite, signed

PLAN = plan_for("civitas", "AB", authorities=1, block_size=1)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("record")
    return folder, run_plan(PLAN, folder, workers=1)


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original[0], tmp_path / "record")


@pytest.fixture
def fingerprint(original):
    return original[1].fingerprint


def verify(folder, *options):
    return cli.feint("verify", folder, "--workers", 1, *options)


def resealed(change):
    """The keeper changes the entries at the first mix, and seals them under a key of his own."""

    def forge(folder, monkeypatch):
        entries = entries_of(folder)
        take_over(folder, monkeypatch, "board", "teller-0" if change is framed else "board")
        place = next(place for place, entry in enumerate(entries) if entry["step"] == "Mix1")
        rewrite(folder, change(folder, entries, place))

    return forge


def take_over(folder, monkeypatch, *parties):
    monkeypatch.setattr(elections, "seed_of", lambda plan: b"the keeper's")
    suite = ConcreteSuite(read_election(folder)[0].group, b"the keeper's")
    document = json.loads((folder / "election.json").read_text())
    for party in parties:
        key = suite.verifying_key(suite.fresh(Sort.SIGNING_KEY, signing_coins(party)))
        document["keys"][party] = base64.b64encode(key).decode()
    (folder / "election.json").write_text(json.dumps(document))


def emptied(folder, entries, at):
    return [*entries[:at], entries[at] | {"body": entries[at]["body"] | {"rows": []}}]


def framed(folder, entries, at):
    """Even a false post with a good signature can be staged, under an exchanged key."""
    return [signed(folder, e) if e["author"] == "teller-0" else e for e in emptied(0, entries, at)]


def edited(name, change):
    return lambda folder, _: (folder / name).write_bytes(change((folder / name).read_bytes()))


FORGERIES = {
    "dropped": resealed(lambda _, entries, at: entries[:at] + entries[at + 1 :]),
    "moved": resealed(lambda _, e, at: [*e[: at - 1], e[at], e[at - 1], *e[at + 1 :]]),
    "repeated": resealed(lambda _, entries, at: entries[: at + 1] + entries[at:]),
    "altered": resealed(emptied),
    "framed": resealed(framed),
    "damaged": edited("board.jsonl", lambda data: data.replace(b'"rows":[', b'"rows": [', 1)),
    "cut": edited("board.jsonl", lambda data: data[: len(data) // 2]),
    "extended": edited("board.jsonl", lambda data: data + b"\n"),
    "renamed": edited("election.json", lambda data: data.replace(b'"A"', b'"Z"')),
}


@pytest.mark.parametrize("forge", FORGERIES.values(), ids=FORGERIES)
def test_a_staged_failure_blames_no_party(folder, fingerprint, forge, monkeypatch):
    forge(folder, monkeypatch)
    found = verify(folder, "--fingerprint", fingerprint, "--json")
    assert (found.code, found.json["valid"], found.json["tally"]) == (1, False, None)
    failure = found.json["failure"]
    assert (failure["entry"], failure["author"], failure["step"]) == (0, "", "")
    assert found.json["fingerprint"] != fingerprint
    text = verify(folder, "--fingerprint", fingerprint)
    assert text.out.startswith("Invalid: this is not the record with the fingerprint")
    assert "teller" not in text.out + text.err


@pytest.mark.parametrize("forge", FORGERIES.values(), ids=FORGERIES)
def test_without_the_fingerprint_a_failure_says_that_it_could_be_staged(folder, forge, monkeypatch):
    forge(folder, monkeypatch)
    found = verify(folder, "--json")
    page = feint.report(folder, workers=1).read_text(encoding="utf-8")
    assert found.code == 1
    for text in (found.json["caveat"], verify(folder).out, page):
        assert "could have staged this failure" in " ".join(text.split())


def test_a_keeper_can_put_a_false_post_in_an_honest_name(folder, monkeypatch):
    FORGERIES["framed"](folder, monkeypatch)
    failure = feint.verify(folder, workers=1).failure
    assert str(failure).endswith("teller-0 at (Mix1): the mix took in 1 rows and put out 0")


def test_a_valid_record_under_another_seal_is_another_record(folder, fingerprint, monkeypatch):
    resealed(lambda _, entries, at: entries)(folder, monkeypatch)
    assert feint.verify(folder, workers=1).valid
    assert not feint.verify(folder, fingerprint=fingerprint).valid


def test_a_record_that_is_exchanged_during_the_audit(folder, fingerprint, monkeypatch):
    executor_for = feint.api.verify.executor_for

    def exchanging(*arguments):
        rewrite(folder, entries_of(folder)[1:])
        return executor_for(*arguments)

    monkeypatch.setattr(feint.api.verify, "executor_for", exchanging)
    assert feint.verify(folder, fingerprint=fingerprint, workers=1).failure.author == ""


def test_the_run_prints_the_fingerprint_that_verifies(tmp_path):
    run = ["run", "lee", "--ballots", ROOT / "examples/outing.blt", "--tellers", 1, "--seed", 1]
    run += ["--workers", 1]
    fingerprint = cli.feint(*run, "--out", tmp_path / "a", "--json").json["fingerprint"]
    assert f"Fingerprint: {fingerprint}" in cli.feint(*run, "--out", tmp_path / "b").out
    found = verify(tmp_path / "a", "--fingerprint", f" {fingerprint.upper()}\n", "--json")
    assert (found.code, found.json["fingerprint"], found.json["caveat"]) == (0, fingerprint, None)


def test_a_run_without_a_record_has_no_fingerprint():
    assert run_plan(PLAN, workers=1).fingerprint is None


def test_with_the_fingerprint_a_halted_election_blames_its_cheat(tmp_path):
    run = run_plan(deviating(PLAN, "teller-0", "Mix2"), tmp_path, workers=1)
    audit = feint.verify(tmp_path, fingerprint=run.fingerprint, workers=1)
    assert (audit.failure.author, audit.failure.step) == ("teller-0", "Mix2")
    assert (audit.failure, audit.fingerprint, audit.caveat) == (run.failure, run.fingerprint, None)
    assert feint.verify(tmp_path, workers=1).fingerprint == run.fingerprint


def test_a_warning_could_be_staged_too(tmp_path):
    run_plan(plan_for("lee", "A", authorities={"teller": 3, "mixer": 1}), tmp_path, workers=1)
    entries = entries_of(tmp_path)
    rewrite(tmp_path, [e for e in entries if (e["step"], e["author"]) != ("Decr", "teller-2")])
    audit = feint.verify(tmp_path, workers=1)
    assert audit.valid and "teller-2" in audit.warnings[0] and "staged" in audit.caveat


@pytest.mark.parametrize("text", ["", "abc", "g" * 64, "a" * 63, "a" * 65, "٣" * 64])
def test_a_malformed_fingerprint_is_bad_input(folder, text):
    found = verify(folder, "--fingerprint", text)
    assert (found.code, found.out) == (2, "")
    assert "64 hexadecimal digits" in " ".join(found.err.split())
