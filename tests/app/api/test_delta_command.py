import json
import shlex

import pytest

from feint.api.delta import measure_delta
from support.cli import ROOT, feint

FIVE = "--voters 5 --p 0.3,0.35,0.35"
CIVITAS = "--voters 999 --p 0.3,0.35,0.35 --protocol civitas"


def delta(arguments, *more):
    return feint("delta", *shlex.split(arguments), *more)


def test_a_small_election_gets_the_exact_fraction():
    result = delta(f"{FIVE} --json").json
    assert (result["delta"], result["exact"]) == (657531 / 1600000, "657531/1600000")
    assert (result["demanded"], result["wanted"]) == ("abstain", "candidate 1")
    assert "657531/1600000" in delta(FIVE).out


def test_a_ballot_file_gives_the_frequencies_and_the_names():
    club = ROOT / "examples/club.soi"
    assert "--no-abstention" in delta("--ballots", club).out
    result = delta("--no-abstention --json --ballots", club).json
    assert (result["demanded"], result["wanted"]) == ("Canoe", "Pizza oven")
    assert result["delta"] == measure_delta([0, "13/30", "1/3", "7/30"], 30, abstention=False).delta


def test_civitas_without_noise_gives_the_voter_away():
    assert delta(f"{CIVITAS} --json").json["delta"] == 1
    out = delta(CIVITAS).out
    assert "take the credential" in out and "noise 0..100" in out


def test_the_recommended_block_size_and_noise_reach_the_target():
    found = delta(f"{CIVITAS} --target 0.05 --json")
    best = found.json["target"]["options"][0]
    again = delta(
        f"{CIVITAS} --json --block-size {best['block_size']} --noise 0..{best['noise'][1]}"
    )
    assert found.code == 0 and again.json["delta"] <= 0.05
    assert f"needs block size {best['block_size']:,}" in delta(f"{CIVITAS} --target 0.05").out


def test_a_target_out_of_reach_is_answered_with_no():
    found = delta(f"{CIVITAS} --target 0.01")
    assert found.code == 1 and "No block size and noise suffice" in found.out


def test_a_seed_repeats_the_simulation():
    first, second = (delta(f"{FIVE} --simulate --runs 12 --seed 3") for _ in range(2))
    assert "of 12 elections" in first.out and first.out == second.out


def test_out_writes_the_result_with_its_curves_and_never_overwrites(tmp_path):
    done = delta(f"{CIVITAS} --noise 0..9 --json --out", tmp_path / "new")
    file = tmp_path / "new/delta.json"
    written = json.loads(file.read_text())
    assert (written["format"], written["kind"], written["result"]) == (1, "delta", done.json)
    assert written["inputs"]["p"] == [0.3, 0.35, 0.35]
    assert all(written["curves"][name] for name in ("voters", "block_size", "noise"))
    assert delta(f"{FIVE} --out", tmp_path / "new").code == 2
    assert delta(f"{FIVE} --out", file / "below").code == 2
    assert json.loads(file.read_text()) == written


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--voters 5 --p -0.1,0.6,0.5", "P0 in --p is -0.1, which is negative"),
        ("--voters 5 --p 0.3,0.3,0.3", "sum to 0.9"),
        ("--voters 5 --p 0.5,nan", "no number"),
        ("--voters 5 --p 1/0,1", "no number"),
        ("--voters 5 --p 1e-999999999,1", "no number"),
        ("--voters 5 --p 1", "candidates"),
        ("--voters 5 --p 0.5,0.5 --no-abstention", "from 2"),
        ("--voters -1 --p 0.5,0.5", "--voters is -1"),
        ("--voters 1000000000000 --p 0.5,0.5", "10,000,000"),
        ("--p 0.5,0.5", "give --voters"),
        ("--voters 5", "either"),
        (f"{FIVE} --ballots club.soi", "either"),
        (f"{FIVE} --cells scores", "need --ballots"),
        (f"{FIVE} --protocol civtas", "did you mean 'civitas'"),
        (f"{FIVE} --noise 0..5", "need --protocol civitas"),
        (f"{FIVE} --target nan", "--target"),
        (f"{FIVE} --runs 5", "needs --simulate"),
        (f"{FIVE} --simulate --runs 0", "--runs is 0"),
        (f"{CIVITAS} --noise 5", "a range"),
        (f"{CIVITAS} --noise 5..2", "MIN"),
        (f"{CIVITAS} --block-size 0", "at least 1"),
        (f"{CIVITAS} --invalid-rate 2", "above 1"),
        (f"{CIVITAS} --block-size 1000 --simulate", "at most 250"),
        (f"{CIVITAS} --voters 99999 --block-size 20000 --invalid-rate 0.1", "at most 10,000"),
    ],
)
def test_bad_input_gets_one_message(arguments, message):
    refused = delta(arguments)
    assert (refused.code, refused.out) == (2, "")
    assert message in refused.err
