"""Version 0.1 answered complaints in the clear. Its records verify, with a warning if they leak."""

import pytest

import feint
from feint.sim.suites.concrete import available_groups
from support import cli
from support.elections import entries_of

pytestmark = pytest.mark.skipif("p256" not in available_groups(), reason="p256 needs petlib")

RECORDS = cli.ROOT / "tests" / "records"
TALLY = {"Canoe": 1, "Telescope": 1}
SCENARIO = """
protocol = "lee"
threshold = 2
authorities = { teller = 3, mixer = 1 }
voters.counts = { Canoe = 1, Telescope = 1 }
faults = [{ action = "lose", party = "teller", step = "Share" }, %s]
"""


@pytest.mark.parametrize(
    ("name", "shares", "extent"),
    [
        ("leaked-key", "teller-0, teller-1, teller-2", "anyone who has the record can"),
        ("leaked-shares", "teller-1, teller-3", "1 teller(s), such as teller-0, can"),
    ],
)
def test_verify_says_how_bad_the_leak_is(name, shares, extent):
    text, data = (cli.feint("verify", RECORDS / f"lee.{name}", *flag) for flag in ([], ["--json"]))
    assert (text.code, data.code, data.json["tally"]) == (0, 0, TALLY)
    (warning,) = data.json["warnings"]
    assert warning.startswith("the record at")
    assert f"key share(s) of {shares}: {extent} compute the election key" in warning
    assert warning in " ".join(text.err.split())


def test_answers_that_leave_the_threshold_whole_are_no_leak():
    result = feint.verify(RECORDS / "lee.one-answer")
    assert result.tally == TALLY
    assert result.warnings == (
        "teller-2 at (Answer): a disputed share is not the one committed to",
    )


def run(tmp_path, fault=""):
    (tmp_path / "scenario.toml").write_text(SCENARIO % fault)
    ran = feint.run(tmp_path / "scenario.toml", out=tmp_path / "record")
    audit = feint.verify(tmp_path / "record")
    assert (ran.tally, ran.warnings) == (audit.tally, audit.warnings)
    assert audit.tally == TALLY
    assert "Answer" not in {entry["step"] for entry in entries_of(tmp_path / "record")}
    return audit.warnings


def test_the_scenario_that_leaked_no_longer_does(tmp_path):
    assert run(tmp_path) == ()


@pytest.mark.parametrize("how", ['"crash"', '"lose"', '"cheat", field = "shares"'])
def test_a_fault_at_answer_strikes_the_step_that_replaces_it(tmp_path, how):
    warnings = run(tmp_path, f'{{ party = "teller-0", step = "Answer", action = {how} }}')
    assert warnings[0].startswith("teller-0 at (Resend)")
