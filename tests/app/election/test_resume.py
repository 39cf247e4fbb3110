"""An interrupted run ends, after `--resume`, in the record that it would have written."""

import os
import resource
import signal
import stat
from dataclasses import replace

import psutil
import pytest

import feint
from feint import InputError
from feint.api.run import plan_of
from feint.election import runner as running
from feint.election.resume.state import state_path
from feint.sim.choices import Mishap
from feint.sim.suites.concrete import ConcreteSuite
from support import cli
from support.spread import ballot_file, board, is_gone, python, wait_until

VOTES = {"Ada": 5, "Bo": 3}
OPTIONS = {"civitas": {"block_size": 2, "tellers": 1}, "lee": {"tellers": 2}, "okamoto-a": {}}
MIDWAY = {"civitas": ("running", 2), "lee": ("tallying", 2), "okamoto-a": ("voting", 5)}


def run(protocol, folder, votes=VOTES, **options):
    return feint.run(protocol, votes, out=folder, **OPTIONS[protocol] | options)


def stop_at(*moment):
    def progress(stage, done, total):
        if (stage, done) == moment:
            raise KeyboardInterrupt

    return progress


def interrupt(protocol, folder, **options):
    with pytest.raises(KeyboardInterrupt):
        run(protocol, folder, progress=stop_at(*MIDWAY[protocol]), **options)


def spy(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)

    def counted(*arguments):
        calls.append(arguments)
        return original(*arguments)

    counted.__name__ = name
    monkeypatch.setattr(owner, name, counted)
    return calls


@pytest.fixture
def record(tmp_path):
    return tmp_path / "record"


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    """Each protocol's result and board with seed 1, when nothing goes wrong."""
    folder = tmp_path_factory.mktemp("unbroken")
    return {name: (run(name, folder / name, seed=1), board(folder / name)) for name in OPTIONS}


@pytest.mark.parametrize("protocol", OPTIONS)
def test_resuming_gives_the_unbroken_record(record, unbroken, protocol):
    interrupt(protocol, record, seed=1)
    assert "unfinished" in feint.verify(record).failure.reason
    assert (run(protocol, record, seed=1, resume=True), board(record)) == unbroken[protocol]
    assert list(record.parent.iterdir()) == [record]


@pytest.mark.parametrize("protocol", ["civitas", "lee"])
def test_a_run_without_a_seed_is_resumed_from_its_private_state(record, protocol):
    interrupt(protocol, record)
    assert stat.S_IMODE(state_path(record).stat().st_mode) == 0o600
    assert record not in state_path(record).parents
    assert sorted(os.listdir(record)) == ["board.jsonl", "election.json"]
    assert run(protocol, record, resume=True).tally == feint.verify(record).tally == VOTES


def test_finished_blocks_are_not_run_again(record, monkeypatch):
    interrupt("civitas", record)
    calls = spy(monkeypatch, running, "run_block")
    run("civitas", record, resume=True)
    assert [job.block for (job,) in calls] == [3, 4]


def test_finished_phases_of_a_lone_block_are_not_computed_again(record, monkeypatch):
    interrupt("lee", record)
    proofs = spy(monkeypatch, ConcreteSuite, "prove_reencryption")
    mixes = spy(monkeypatch, ConcreteSuite, "shuffle")
    run("lee", record, resume=True)
    assert (len(proofs), [context[-1] for _, context, *_ in mixes]) == (0, ["mixer-1"])


def test_a_run_can_be_interrupted_again_and_again(record, unbroken):
    for moment in [("voting", 2), ("voting", 1), ("voting", 7), ("tallying", 4), ("running", 1)]:
        with pytest.raises(KeyboardInterrupt):
            run("lee", record, seed=1, resume=True, progress=stop_at(*moment))
    assert (run("lee", record, resume=True), board(record)) == unbroken["lee"]


def flip(content, at):
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]


DAMAGE = {
    "torn": lambda content: content[:-9],
    "extended": lambda content: content + b'{"entry":',
    "altered": lambda content: flip(content, len(content) - 20),
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize(
    ("protocol", "name"),
    [
        ("civitas", "record/board.jsonl"),
        ("civitas", "record.feint-private"),
        ("lee", "record.feint-private"),
    ],
)
def test_damaged_work_is_done_again(record, unbroken, protocol, name, damage):
    interrupt(protocol, record, seed=1)
    path = record.parent / name
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert (run(protocol, record, resume=True), board(record)) == unbroken[protocol]


def test_a_run_that_died_while_writing_its_parameters_is_resumed(record, unbroken):
    interrupt("civitas", record, seed=1)
    (record / "board.jsonl").unlink()
    os.truncate(record / "election.json", 30)
    assert (run("civitas", record, resume=True), board(record)) == unbroken["civitas"]


def test_warnings_survive_a_resume(record):
    plan = plan_of("civitas", VOTES, seed=1, block_size=2, authorities=1)
    plan = replace(plan, mishaps=(Mishap("Reg2", receiver="voter-0"),))
    with pytest.raises(KeyboardInterrupt):
        running.run_plan(plan, record, stop_at("running", 2))
    resumed = running.run_plan(plan, record, resume=True)
    assert resumed.warnings
    assert resumed == running.run_plan(plan)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"votes": {"Ada": 4, "Bo": 4}}, "ballots"),
        ({"votes": {"Ada": 5, "Cy": 3}}, "candidates"),
        ({"tellers": 2}, "tellers"),
        ({"block_size": 4}, "block size"),
        ({"duplicates": "none"}, "duplicates"),
        ({"noise": (1, 1)}, "noise"),
        ({"seed": 2}, "seed"),
        ({"resume": False}, "add --resume"),
    ],
)
def test_another_run_is_refused_and_changes_nothing(record, change, named):
    interrupt("civitas", record, seed=1)
    before = board(record), state_path(record).read_bytes()
    with pytest.raises(InputError, match=named):
        run("civitas", record, **{"resume": True} | change)
    assert (board(record), state_path(record).read_bytes()) == before


def test_the_state_of_one_run_does_not_touch_the_record_of_another(record, tmp_path):
    interrupt("civitas", record)
    record.rename(tmp_path / "moved")
    run("civitas", tmp_path / "other")
    (tmp_path / "other").rename(record)
    with pytest.raises(InputError, match="another run"):
        run("civitas", record, resume=True)
    assert feint.verify(record).valid


def test_a_finished_record_is_not_resumed(record):
    run("lee", record)
    with pytest.raises(InputError, match="has finished"):
        run("lee", record, resume=True)
    assert feint.verify(record).valid
    assert not state_path(record).exists()


def test_resuming_nothing_runs_from_the_start_and_says_so(record):
    assert "nothing to resume" in run("lee", record, resume=True).warnings[0]
    with pytest.raises(InputError, match="--out"):
        run("lee", None, resume=True)


def test_state_that_others_can_reach_is_not_believed(record):
    interrupt("lee", record)
    state_path(record).chmod(0o666)
    with pytest.raises(InputError, match="mode 600"):
        run("lee", record, resume=True)


def test_a_run_with_no_place_for_its_state_still_ends(record):
    state_path(record).mkdir()
    assert "could not have been resumed" in run("lee", record).warnings[0]
    assert feint.verify(record).tally == VOTES


@pytest.mark.parametrize("resume", [False, True])
def test_two_runs_cannot_write_one_folder(record, unbroken, resume):
    def intrude(stage, done, total):
        with pytest.raises(InputError, match="another run is writing"):
            run("civitas", record, seed=1, resume=resume)

    result = run("civitas", record, seed=1, progress=intrude)
    assert (result, board(record)) == unbroken["civitas"]


@pytest.mark.parametrize(
    ("options", "limit", "culprit"),
    [
        (("civitas", "--block-size", 2), 60_000, "board.jsonl"),
        (("lee",), 3_000, "record.feint-private"),
    ],
)
def test_a_write_that_fails_part_way_is_reported_and_resumed(record, options, limit, culprit):
    command = ("run", *options, "--tellers", 1, "--out", record)
    command += ("--ballots", ballot_file(record.parent, VOTES))

    def shrink_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    with python("-B", "-m", "feint", *command, preexec_fn=shrink_disk) as process:
        message = process.communicate()[1]
    assert process.returncode == 2
    assert f"{culprit}: File too large" in message
    assert "--resume" in message
    assert cli.feint("verify", record).code == 1
    assert cli.feint(*command, "--resume", "--json").json["tally"] == VOTES
    assert feint.verify(record).tally == VOTES


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
@pytest.mark.parametrize(
    ("options", "growing"),
    [(("civitas", "--block-size", 5), "record/board.jsonl"), (("lee",), "record.feint-private")],
)
def test_a_killed_run_is_resumed(record, options, growing, how):
    votes, growing = {"Ada": 120, "Bo": 80}, record.parent / growing
    command = ("run", *options, "--tellers", 1, "--workers", 2, "--out", record)
    command += ("--ballots", ballot_file(record.parent, votes))

    def heed_interrupts():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with python("-m", "feint", *command, preexec_fn=heed_interrupts) as process:
        wait_until(lambda: growing.exists() and growing.stat().st_size > 30_000)
        workers = [child.pid for child in psutil.Process(process.pid).children()]
        process.send_signal(how)
        assert "Traceback" not in process.communicate()[1]
    assert process.returncode == (130 if how == signal.SIGINT else -how)
    wait_until(lambda: all(map(is_gone, workers)))
    assert not feint.verify(record).valid
    assert cli.feint(*command, "--resume", "--json").json["tally"] == votes
    assert feint.verify(record).tally == votes
    assert not state_path(record).exists()
