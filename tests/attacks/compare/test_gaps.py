"""The breaks that terms cannot see, and that their weakened suites stay out of ordinary runs."""

import subprocess
import sys

import pytest

from feint.attacks.compare import crooks, gaps, weakened
from feint.attacks.compare.stage import Arrangement, Staged
from feint.sim.choices import Cast
from feint.sim.suites.concrete import ConcreteSuite, default_group
from feint.sim.values import Coins
from support.cli import ROOT

SETTING = Arrangement(default_group(), b"gaps")

GUARDS = [
    (gaps.zero_trapdoor, "AcceptsZeroTrapdoor"),
    (gaps.unblinded_pet, "Unblinded"),
    (gaps.cancelled_blinding, "AcceptsCancelledBlinding"),
    (gaps.weak_fiat_shamir, "HashesCommitmentsOnly"),
    (gaps.rogue_key, "SkipsKeyCommitment"),
    (gaps.rogue_key, "SkipsKeyProof"),
]


@pytest.mark.parametrize("demonstrate", gaps.GAPS)
def test_the_break_works_goes_unseen_and_is_stopped(demonstrate):
    gap = demonstrate(SETTING)
    assert (gap.broken.holds, gap.unseen.holds, gap.stopped.holds) == (True,) * 3, gap


@pytest.mark.parametrize(("demonstrate", "off"), GUARDS[:4])
def test_the_guard_is_what_decides(demonstrate, off, monkeypatch):
    """With the guard really gone from the ordinary suite, the report says so."""
    for name, method in vars(getattr(weakened, off)).items():
        if not name.startswith("_"):
            monkeypatch.setattr(ConcreteSuite, name, method)
    gap = demonstrate(SETTING)
    assert gap.broken.holds
    assert not gap.stopped.holds
    assert not gap.demonstrated


@pytest.mark.parametrize(("demonstrate", "off"), GUARDS[1:])
def test_no_break_is_reported_while_its_guard_is_on(demonstrate, off, monkeypatch):
    monkeypatch.setattr(weakened, off, type("Unchanged", (ConcreteSuite,), {}))
    assert not demonstrate(SETTING).broken.holds


def test_a_commitment_under_a_zero_trapdoor_cannot_be_reopened():
    suite = SETTING.suite(crooks.ZeroTrapdoor)
    for voter, reopens in (("voter-0", False), ("voter-1", True)):
        shares = suite.split(Coins(voter, ()), 2, 2)
        trapdoor, r = suite.add(shares), shares[0]
        key, other = suite.trapdoor_key(trapdoor), suite.reopen(trapdoor, "a", r, "b")
        assert (suite.commit("b", other, key) == suite.commit("a", r, key)) is reopens


def test_an_ordinary_audit_refuses_the_board_of_colluding_tellers():
    suite = SETTING.suite(crooks.CancellingTellers, weakened.AcceptsCancelledBlinding)
    staged = Staged("civitas", suite, ((Cast("a", entitled=False),),))
    assert staged.run.outcome.tally == {"a": 1, "b": 0}
    assert "cancel out" in staged.real_audit(SETTING.suite()).fault.reason
    assert {found.operation for found in staged.suite.disagreements} >= {"pet_results"}


def test_only_the_gaps_name_the_weakened_suites():
    folders = ("app", "attacks", "crypto", "protocols", "sim", "symbolic")
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    importers = {
        path.relative_to(ROOT).as_posix()
        for path in sources
        for line in path.read_text().splitlines()
        if line.lstrip().startswith(("from ", "import ")) and "weakened" in line
    }
    assert importers == {"attacks/compare/crooks.py", "attacks/compare/gaps.py"}


def test_an_ordinary_run_and_its_audit_never_load_them(tmp_path):
    (tmp_path / "ballots.abif").write_text("1: A > B\n")
    script = """
import sys
from feint.cli.main import build
for line in ("run civitas --ballots ballots.abif --out out --trace", "verify out"):
    assert build()([*line.split(), "--workers", "1"], standalone_mode=False) == 0
assert not [name for name in sys.modules if name.startswith("feint.attacks.compare")]
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr
