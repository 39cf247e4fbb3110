"""Neither a record nor a verdict depends on the workers."""

from collections import defaultdict

import pytest

import feint
from feint.sim.executor import open_executor
from feint.sim.executor.processes import Processes
from feint.sim.suites import parallel
from feint.sim.suites.concrete import default_group
from feint.sim.values import Coins, Sort
from support import cli
from support.spread import ballot_file, board

VOTES = {"Ada": 5, "Bo": 4}
COINS = Coins("test", ())


@pytest.fixture
def sent(monkeypatch):
    """The requests that went to workers, with chunks so short that nine voters fill several."""
    requests, submit = [], Processes.submit

    def spy(self, request):
        requests.append(request)
        return submit(self, request)

    monkeypatch.setattr(Processes, "submit", spy)
    monkeypatch.setattr(parallel, "CHUNK", 4)
    return requests


@pytest.fixture(scope="module")
def executor():
    with open_executor(2) as executor:
        yield executor


@pytest.mark.parametrize(
    ("protocol", "options"),
    [
        ("civitas", {"block_size": 3, "tellers": 1}),
        ("lee", {}),
        pytest.param("civitas", {}, marks=pytest.mark.slow),
        pytest.param("lee-extended", {"group": "modp2048"}, marks=pytest.mark.slow),
        pytest.param("okamoto-a", {}, marks=pytest.mark.slow),
        pytest.param("okamoto-b", {}, marks=pytest.mark.slow),
    ],
)
def test_one_worker_and_two_give_one_record_and_one_audit(tmp_path, sent, protocol, options):
    def run(name, workers):
        folder = tmp_path / name
        return feint.run(protocol, VOTES, out=folder, seed=1, workers=workers, **options)

    alone, audit = run("one", 1), feint.verify(tmp_path / "one", workers=1)
    assert alone.tally == audit.tally == VOTES
    assert not sent
    assert run("two", 2) == alone
    assert board(tmp_path / "two") == board(tmp_path / "one")
    assert sent
    sent.clear()
    assert feint.verify(tmp_path / "two", workers=2) == audit
    assert sent


def test_a_small_election_stays_in_the_process(tmp_path, sent):
    feint.run("civitas", VOTES, out=tmp_path / "record", block_size=2, tellers=1)
    assert feint.verify(tmp_path / "record").valid
    assert not sent


def test_workers_name_the_same_first_flaw(tmp_path):
    record = tmp_path / "record"
    feint.run("civitas", VOTES, out=record, block_size=2, tellers=1)
    lines = board(record).splitlines(keepends=True)
    middle = len(lines) // 2
    (record / "board.jsonl").write_bytes(b"".join(lines[:middle] + lines[middle + 1 :]))
    audit = feint.verify(record, workers=2)
    assert audit.failure.entry == middle + 1
    assert audit == feint.verify(record, workers=1)


@pytest.mark.parametrize("junk", [b"junk", None])
def test_a_bad_item_fails_alone_in_whichever_chunk_it_lies(executor, sent, junk):
    suite = parallel.spread_suite(default_group(), b"seed", executor)
    key = suite.fresh(Sort.SIGNING_KEY, COINS)
    claims = [(suite.verifying_key(key), n, suite.sign(key, n)) for n in range(9)]
    for bad in range(9):
        altered = (*claims[:bad], (*claims[bad][:2], junk), *claims[bad + 1 :])
        assert suite.check_signatures(altered) == tuple(n != bad for n in range(9))


def test_a_spread_check_refuses_a_shuffle_with_any_row_altered(executor, sent):
    suite = parallel.spread_suite(default_group(), b"seed", executor)
    key, other = suite.fresh(Sort.PUBLIC_KEY, COINS), suite.fresh(Sort.CIPHERTEXT, COINS)
    rows = tuple((suite.fresh(Sort.CIPHERTEXT, COINS.child(n)),) for n in range(9))
    mixed, proof = suite.shuffle((), COINS, key, rows, tuple(range(9)))
    assert suite.check_shuffle((), key, rows, mixed, proof)
    for bad in range(9):
        for ciphertext in (other, b"\xff" * len(other)):
            altered = (*mixed[:bad], (ciphertext,), *mixed[bad + 1 :])
            assert not suite.check_shuffle((), key, rows, altered, proof)
    assert sent


def test_the_commands_take_workers(tmp_path):
    ballots, record = ballot_file(tmp_path, VOTES), tmp_path / "record"
    refused = cli.feint("run", "lee", "--ballots", ballots, "--out", record, "--workers", 0)
    assert (refused.code, record.exists()) == (2, False)
    assert cli.feint("run", "lee", "--ballots", ballots, "--out", record, "--workers", 2).code == 0
    assert cli.feint("verify", record, "--workers", 2, "--json").json["tally"] == VOTES
    assert "--workers 0" in cli.feint("verify", record, "--workers", 0).err


@pytest.mark.parametrize(
    ("protocol", "options", "stages"),
    [
        ("civitas", {"block_size": 2}, {"running": 5, "auditing": 5}),
        ("civitas", {}, {"voting": 9, "tallying": 10, "checking": 8}),
        ("lee", {}, {"voting": 9, "tallying": 5, "checking": 3}),
        ("okamoto-a", {}, {"voting": 9, "tallying": 3, "checking": 3}),
    ],
)
def test_progress_climbs_to_its_total_in_each_stage(tmp_path, protocol, options, stages):
    seen = defaultdict(list)

    def progress(stage, done, total):
        seen[stage].append((done, total))

    feint.run(protocol, VOTES, out=tmp_path / "record", tellers=1, progress=progress, **options)
    feint.verify(tmp_path / "record", progress=progress)
    for stage, total in stages.items():
        assert seen[stage][-total:] == [(done, total) for done in range(1, total + 1)]
