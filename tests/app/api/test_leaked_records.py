"""Version 0.1 answered complaints in the clear. Its records verify, with a warning if they leak."""

import shutil

import pytest

import feint
from support import cli
from support.elections import entries_of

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


def test_a_record_that_halted_after_the_votes_were_cast_leaks_them_too():
    text, data = (
        cli.feint("verify", RECORDS / "lee.leaked-and-halted", *flag) for flag in ([], ["--json"])
    )
    assert (text.code, data.code, data.json["failure"]["author"]) == (1, 1, "mixer-0")
    (warning,) = data.json["warnings"]
    assert "anyone who has the record can" in warning
    assert warning in " ".join(text.err.split())


def test_a_record_that_is_cut_short_leaks_too(tmp_path):
    board = shutil.copytree(RECORDS / "lee.leaked-key", tmp_path / "record") / "board.jsonl"
    board.write_bytes(board.read_bytes()[:-500])
    result = feint.verify(board.parent)
    assert not result.valid
    assert result.warnings == feint.verify(RECORDS / "lee.leaked-key").warnings != ()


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
