"""A quick use of every dependency. `make test-lowest` runs it with each at its lowest version."""

import pkgutil
import shutil

import pytest
from openpyxl import Workbook
from packaging.version import Version

from feint.cli import commands
from feint.sim.suites.concrete import GROUPS
from support.cli import ROOT, feint
from support.cluster import local_cluster
from support.lowest import lowest_versions

EXAMPLES = ROOT / "examples"
COMMANDS = [module.name for module in pkgutil.iter_modules(commands.__path__)]
ELECTION = ("--ballots", EXAMPLES / "outing.blt", "--tellers", 1, "--seed", 1)


def succeed(*arguments):
    done = feint(*arguments)
    assert done.code == 0, done.err
    return done


def test_no_typer_is_admitted_whose_help_crashes():
    assert Version(lowest_versions()["typer"]) >= Version("0.18")


@pytest.mark.parametrize("command", COMMANDS)
def test_help(command):
    assert command in succeed("--help").out
    assert f"Usage: feint {command}" in succeed(command, "--help").out
    assert feint(command, "--no-such-option").code == 2


@pytest.mark.parametrize(
    ("protocol", "group"), [*zip(("okamoto-a", "civitas", "lee"), GROUPS, strict=True)]
)
def test_a_run_its_audit_and_its_report(protocol, group, tmp_path):
    record = tmp_path / "record"
    ran = succeed("run", protocol, *ELECTION, "--group", group, "--out", record, "--json").json
    assert succeed("verify", record, "--json").json["tally"] == ran["tally"]
    succeed("report", record)
    assert all(name in (record / "report.html").read_text() for name in ran["tally"])


def test_a_scenario_and_a_faulty_one(tmp_path):
    assert "Pizza oven" in succeed("run", EXAMPLES / "revotes.toml").out
    (tmp_path / "faulty.toml").write_text('protocol = "lee"\ntellers = "many"')
    done = feint("run", tmp_path / "faulty.toml")
    assert done.code == 2 and "tellers" in done.err


def test_a_check_its_certificate_and_its_report(tmp_path):
    out = tmp_path / "checked"
    assert "fails" in succeed("check", "lee/marked-ballot", "--workers", 1, "--out", out).out
    succeed("check", "--certificate", *(out / "certificates").iterdir(), "--workers", 1)
    succeed("report", out)
    assert "lee/marked-ballot" in (out / "report.html").read_text()


def test_a_workbook(tmp_path):
    book = Workbook()
    for row in (["Vote"], ["Oak"], ["Oak"]):
        book.active.append(row)
    book.save(tmp_path / "form.xlsx")
    assert succeed("ballots", tmp_path / "form.xlsx", "--json").json["tally"] == {"Oak": 2}


def test_frames():
    assert feint("equiv", EXAMPLES / "receipt.frames.toml").out.startswith("distinguishable")


@pytest.mark.slow
def test_an_audit_on_a_cluster(tmp_path):
    pytest.importorskip("distributed")
    record = shutil.copytree(ROOT / "tests/records/civitas.two-blocks", tmp_path / "record")
    with local_cluster(tmp_path, 1) as dask:
        assert succeed("verify", record, "--scheduler", dask.address, "--json").json["valid"]
