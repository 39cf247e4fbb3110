"""Runs and audits on a real Dask scheduler and workers, which each test starts on loopback."""

import socket
import sys

import psutil
import pytest

import feint
from feint import InputError
from feint.election import rehearsal
from feint.sim.executor import WorkerError, cluster, open_executor
from feint.sim.suites import parallel
from support import cli, spread
from support.cluster import LOOPBACK, local_cluster
from support.spread import ballot_file, board

pytest.importorskip("distributed")

VOTES = {"Ada": 70, "Bo": 50}
BLOCKS = {"block_size": 3, "tellers": 1, "seed": 1}


@pytest.fixture
def dask(tmp_path):
    with local_cluster(tmp_path, 2) as started:
        yield started


def kill_after_two_blocks(*processes):
    def progress(stage, done, total):
        if done == 2:
            for process in processes:
                process.kill()

    return progress


@pytest.mark.slow
def test_one_worker_two_and_a_cluster_give_one_board(dask, tmp_path, monkeypatch):
    monkeypatch.setattr(parallel, "CHUNK", 50)
    monkeypatch.setattr(rehearsal, "SLICE", 16)
    for protocol, options in (("civitas", BLOCKS), ("lee", {"seed": 1})):
        boards = set()
        for number, how in enumerate([{"workers": 1}, {"workers": 2}, {"scheduler": dask.address}]):
            record = tmp_path / f"{protocol}-{number}"
            assert feint.run(protocol, VOTES, out=record, **options, **how).tally == VOTES
            boards.add(board(record))
        assert len(boards) == 1
        assert cli.feint("verify", record, "--scheduler", dask.address).code == 0


@pytest.mark.slow
def test_the_workers_do_the_work_and_all_listen_on_loopback_only(dask):
    def listening(pid=None):
        sockets = psutil.Process(pid).net_connections()
        return {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN}

    with open_executor(scheduler=dask.address) as executor:
        assert executor.workers == 2
        assert set(executor.map(spread.pid, range(40))) == {each.pid for each in dask.workers}
        with pytest.raises(ValueError, match="invalid literal"):
            list(executor.map(int, ["x"]))
        assert not listening()
    for process in (dask.scheduler, *dask.workers):
        assert listening(process.pid) == {LOOPBACK}


@pytest.mark.slow
def test_a_run_outlives_a_killed_worker(dask, tmp_path):
    record, progress = tmp_path / "record", kill_after_two_blocks(dask.workers[0])
    run = feint.run(
        "civitas", VOTES, out=record, scheduler=dask.address, progress=progress, **BLOCKS
    )
    assert dask.workers[0].poll() is not None
    assert run.tally == feint.verify(record).tally == VOTES


@pytest.mark.slow
@pytest.mark.parametrize("victim", ["workers", "scheduler"])
def test_a_lost_cluster_is_an_error_and_the_run_is_resumed(dask, tmp_path, monkeypatch, victim):
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 1)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 3)
    record = tmp_path / "record"
    progress = kill_after_two_blocks(*(dask.workers if victim == "workers" else [dask.scheduler]))
    with pytest.raises(WorkerError, match="--resume"):
        feint.run("civitas", VOTES, out=record, scheduler=dask.address, progress=progress, **BLOCKS)
    assert not feint.verify(record).valid
    assert feint.run("civitas", VOTES, out=record, resume=True, **BLOCKS).tally == VOTES
    assert feint.verify(record).tally == VOTES


@pytest.fixture
def closed_port():
    """An address on loopback that the test holds, and at which nothing listens."""
    with socket.socket() as held:
        held.bind((LOOPBACK, 0))
        yield f"tcp://{LOOPBACK}:{held.getsockname()[1]}"


def test_an_unreachable_scheduler_is_bad_input(tmp_path, monkeypatch, closed_port):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    monkeypatch.setattr("msgpack.version", (1, 0, 2))
    ballots, record = ballot_file(tmp_path, VOTES), tmp_path / "record"
    done = cli.feint(
        "run", "lee", "--ballots", ballots, "--out", record, "--scheduler", closed_port
    )
    assert done.code == 2
    assert f"cannot reach a Dask scheduler at {closed_port}" in done.err
    assert list(tmp_path.iterdir()) == [ballots]


def test_the_msgpack_that_petlib_brings_is_named(monkeypatch, closed_port):
    monkeypatch.setattr("msgpack.version", (0, 5, 6))
    with pytest.raises(InputError, match="force-reinstall"):
        feint.run("lee", VOTES, scheduler=closed_port)


def test_the_missing_extra_is_named(monkeypatch, closed_port):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"feint\[cluster\]"):
        feint.run("lee", VOTES, scheduler=closed_port)
