"""A Dask worker gets no job unless it has the very Feint that sends it."""

import shutil
from importlib import import_module, metadata

import pytest

from feint.sim.executor import WorkerError, open_executor
from support import cli, spread
from support.cluster import local_cluster

pytest.importorskip("distributed")
pytestmark = pytest.mark.slow

VERSION = metadata.version("feint")


def installed(folder, version=VERSION):
    """A copy of this Feint, laid out as pip would."""
    for name in ("", ".crypto", ".symbolic", ".sim", ".protocols", ".attacks"):
        (source,) = import_module(f"feint{name}").__path__
        shutil.copytree(source, folder / "feint" / name[1:])
    (folder / f"feint-{version}.dist-info").mkdir()
    (folder / f"feint-{version}.dist-info/METADATA").write_text(f"Name: feint\nVersion: {version}")
    return folder


def another_version(folder):
    installed(folder, "9.9")
    return "Feint 9.9 "


def other_code(folder):
    with (installed(folder) / "feint/protocols/lee/voting.py").open("a") as source:
        source.write("CHANGED = True\n")
    return f"Feint {VERSION} (code "


def from_before_the_check(folder):
    (installed(folder, "0.0.1") / "feint/sim/executor/__init__.py").write_text("")
    return "Feint 0.0.1 "


def no_feint(folder):
    folder.mkdir()
    (folder / "feint.py").write_text("raise ModuleNotFoundError('No module named feint')")
    return "no Feint"


STRANGERS = [another_version, other_code, from_before_the_check, no_feint]


@pytest.mark.parametrize("install", STRANGERS)
def test_a_stranger_is_refused_when_it_joins_and_by_every_command(tmp_path, install):
    found, out = install(tmp_path / "site"), tmp_path / "out"
    ballots = spread.ballot_file(tmp_path, {"Ada": 1, "Bo": 1})
    record = shutil.copytree(cli.ROOT / "tests/records/lee", tmp_path / "record")
    with local_cluster(tmp_path, 1) as dask:
        with open_executor(scheduler=dask.address) as executor:
            worker = dask.add_worker(tmp_path / "site")
            named = f"worker at {worker.address} has {found}"
            with pytest.raises(WorkerError) as refusal:
                for pid in executor.map(spread.pid, range(500)):
                    assert pid != worker.pid
            assert named in str(refusal.value)
        for command in [
            ("run", "lee", "--ballots", ballots, "--out", out),
            ("verify", record),
            ("report", record),
            ("check", "lee/marked-ballot", "--out", out),
            ("check", "--certificate", cli.ROOT / "tests/certificates/lee_marked-ballot.json"),
            ("search", "lee/abstention", "--out", out),
        ]:
            done = cli.feint(*command, "--scheduler", dask.address)
            assert (done.code, done.out, out.exists()) == (2, "", False), command
            assert named in done.err and f"this is Feint {VERSION} " in done.err


def test_the_same_code_installed_elsewhere_is_accepted(tmp_path):
    with local_cluster(tmp_path, 0) as dask:
        worker = dask.add_worker(installed(tmp_path / "site"))
        with open_executor(scheduler=dask.address) as executor:
            assert list(executor.map(spread.pid, [0])) == [worker.pid]
