"""Voters who are rehearsed by workers, and let go once finished, leave the same record."""

import gc
from contextlib import nullcontext
from functools import wraps

import pytest

import feint
from feint.api import verify as verifying
from feint.crypto import signatures
from feint.crypto.proofs import dvrp
from feint.election import block, rehearsal, runner
from feint.sim import execution
from feint.sim.board import Board
from feint.sim.executor import open_executor
from feint.sim.process import Party
from feint.sim.suites import parallel, recalling
from feint.sim.suites.concrete import ConcreteSuite
from support.spread import board

VOTES = {"Ada": 5, "Bo": 4}
OPTIONS = {"seed": 1, "group": "secp256k1"}
# Made by the plain network and the plain suite, in one process.
FINGERPRINTS = {
    "lee": "35b8b43ea2cfad9960f14270c1422cc6a0ec8f952c2bb204bd713c2abedc36b6",
    "lee-extended": "757812348b1bf0152afb514572f1a0b129ca8b5bf74a20581090a6b96728df51",
    "okamoto-a": "1d631f8d5b4a2dfe9701b7e6bbb2e05445281bf44c17d0d9eca1edd66e442a20",
    "okamoto-b": "41bac0b76413d66f3f5bcbfbf1aa96437f83398a11df158e0da124d1a649c331",
}


@pytest.fixture(scope="module")
def executor():
    with open_executor(2) as executor:
        yield executor


@pytest.fixture(autouse=True)
def small_cuts(monkeypatch, executor):
    """Nine voters fill several slices and chunks, and all the tests share two workers."""

    def executor_for(election, workers, scheduler):
        return nullcontext(executor) if workers == 2 else open_executor(1)

    for module in (runner, verifying):
        monkeypatch.setattr(module, "executor_for", executor_for)
    monkeypatch.setattr(rehearsal, "SLICE", 2)
    monkeypatch.setattr(parallel, "CHUNK", 4)
    monkeypatch.setattr(recalling, "LONG", 2)
    monkeypatch.setattr(execution, "_ENTRIES_AHEAD", 6)


def count_calls(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)
    counted = wraps(original)(lambda *given: calls.append(given) or original(*given))
    monkeypatch.setattr(owner, name, counted)
    return calls


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("protocol", FINGERPRINTS)
def test_a_seed_gives_its_record_with_any_workers(tmp_path, protocol, workers):
    run = feint.run(protocol, VOTES, out=tmp_path, workers=workers, **OPTIONS)
    assert run.fingerprint == FINGERPRINTS[protocol]


def test_the_voters_cryptography_is_left_to_the_workers(monkeypatch):
    proofs = [count_calls(monkeypatch, dvrp, name) for name in ("prove", "checks")]
    checked = count_calls(monkeypatch, signatures, "verify")
    keys = count_calls(monkeypatch, signatures, "verifying_key")
    run = feint.run("lee", VOTES, workers=2, tellers=1, **OPTIONS)
    assert run.tally == VOTES
    assert proofs == [[], []]
    assert not [data for _, data, _ in checked if data[2] in ("P2", "P3")]
    assert len(keys) == 5  # The authorities'.


def fault(action, step, **keys):
    keys |= {"action": action, "step": step}
    lines = [f"{key} = {value!r}" for key, value in keys.items()]
    return "\n".join(["[[faults]]", *lines, ""])


MISHAPS = {
    "lee": [
        fault("cheat", "P2", party="randomizer-1")
        + fault("cheat", "P3", party="voter-2", name="alter")
        + fault("cheat", "P1", party="voter-3", name="repeat")
        + fault("crash", "P3", party="voter-4")
        + fault("lose", "P2", to="voter-5")
        + fault("delay", "Keys", to="voter-6", delay_ms=1_000_000)
        + fault("delay", "Keys", to="randomizer-7", delay_ms=1_000_000),
        fault("cheat", "Open", party="supervisor", name="alter"),
        fault("cheat", "Roll", party="issuer", name="alter"),
        fault("cheat", "Mix", party="mixer-0"),
    ],
    "okamoto-b": [
        fault("cheat", "P3", party="voter-1", name="alter")
        + fault("cheat", "P2", party="administrator", to="voter-2", name="alter")
        + fault("lose", "P4", party="voter-3")
    ],
}


@pytest.mark.parametrize(
    ("protocol", "faults"), [(name, own) for name in MISHAPS for own in MISHAPS[name]]
)
def test_faults_end_as_on_the_plain_network(tmp_path, monkeypatch, protocol, faults):
    path = tmp_path / "scenario.toml"
    path.write_text(f'protocol = "{protocol}"\n[voters]\ncounts = {{ A = 5, B = 4 }}\n{faults}')

    def run(name, workers):
        out = tmp_path / name
        result = feint.run(path, out=out, workers=workers, **OPTIONS)
        return result, board(out), feint.verify(out, workers=workers)

    sliced = run("sliced", 2)
    assert sliced[0].failure or sliced[0].warnings or sliced[0].fates["counted"] < 9
    monkeypatch.setattr(block, "has_slices", lambda job: False)
    monkeypatch.setattr(runner, "recalling", lambda suite: suite)
    assert sliced == run("plain", 1)


@pytest.mark.parametrize(("first", "then"), [(1, 2), (2, 1)])
def test_a_run_is_resumed_with_other_workers(tmp_path, monkeypatch, first, then):
    def stop(stage, done, total):
        if (stage, done) == ("voting", 9):
            raise KeyboardInterrupt

    options = {"out": tmp_path / "record", **OPTIONS}
    with pytest.raises(KeyboardInterrupt):
        feint.run("lee", VOTES, workers=first, progress=stop, **options)
    proofs = count_calls(monkeypatch, dvrp, "prove")
    run = feint.run("lee", VOTES, workers=then, resume=True, **options)
    assert (run.fingerprint, len(proofs) < 2) == (FINGERPRINTS["lee"], True)


def test_voters_and_their_randomizers_are_gone_before_the_tally():
    def crowd():
        parties = (each for each in gc.get_objects() if type(each) is Party)
        return [p for p in parties if p.election.voters == 11 and p.name not in p.election.keys]

    left = []

    def look(stage, done, total):
        if (stage, done) == ("tallying", 1):
            left.extend(party.name for party in crowd())

    feint.run("lee", {"Ada": 11}, tellers=1, progress=look, **OPTIONS)
    assert left == ["auditor"]


@pytest.mark.parametrize("bad", [0, 5, 8])
def test_an_audit_that_checks_ahead_names_the_one_forged_post(tmp_path, monkeypatch, bad):
    sign, objection = ConcreteSuite.sign, Board._objection

    def forge(suite, key, data):
        return sign(suite, key, () if data[2:4] == ("P3", f"voter-{bad}") else data)

    forge.__name__ = "sign"
    with monkeypatch.context() as lax:
        lax.setattr(ConcreteSuite, "sign", forge)
        lax.setattr(Board, "_objection", lambda b, e: None if e.step.repeats else objection(b, e))
        feint.run("lee", VOTES, out=tmp_path, tellers=1, **OPTIONS)
    audit = feint.verify(tmp_path, workers=2)
    assert audit.failure.author == f"voter-{bad}"
    assert audit.failure.reason == "the signature does not verify"
    assert audit == feint.verify(tmp_path, workers=1)


def test_the_bar_moves_before_the_voting_and_after_the_tally(tmp_path):
    reached = {}

    def progress(stage, done, total):
        reached[stage] = done == total

    feint.run("lee", VOTES, out=tmp_path, workers=2, tellers=1, progress=progress, **OPTIONS)
    stages = ["making keys", "setting up", "voting", "tallying", "writing", "running"]
    assert list(reached.items()) == [(stage, True) for stage in stages]
