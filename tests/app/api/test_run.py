"""Whole elections with real cryptography, from the ballots to a verified record."""

import json

import pytest

import feint
from feint.election.runner import run_plan
from feint.protocols.catalogue import PROTOCOLS
from feint.sim.choices import Mishap
from support import cli
from support.elections import deviating, entries_of, plan_for, tally_of

CLUB = cli.ROOT / "examples" / "club.soi"


def board_of(folder):
    return (folder / "board.jsonl").read_bytes()


@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize("votes", ["", "-", "B", "CA"])
def test_the_smallest_elections_finish_and_verify(protocol, votes, tmp_path):
    result, audit = run_plan(plan_for(protocol, votes), tmp_path), feint.verify(tmp_path)
    assert audit.valid
    assert result.tally == audit.tally == tally_of(votes)
    assert (result.ballots, result.abstained) == (len(votes), votes.count("-"))
    assert result.winners == tuple(sorted(votes.replace("-", "")))
    assert result.warnings == audit.warnings == ()


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_one_seed_gives_one_board(protocol, tmp_path):
    boards = []
    for name, seed in enumerate([5, 5, 6, None, None]):
        run_plan(plan_for(protocol, "AB", seed=seed), tmp_path / str(name))
        boards.append(board_of(tmp_path / str(name)))
    assert boards[0] == boards[1]
    assert len(set(boards)) == 4


def test_blocks_add_up_and_share_one_key(tmp_path):
    result = run_plan(plan_for("civitas", "ABCA-BA", block_size=3, noise=(1, 1)), tmp_path)
    audit = feint.verify(tmp_path)
    assert result.tally == audit.tally == tally_of("ABCABA")
    assert result.fates == audit.fates
    assert (audit.blocks, audit.fates["invalid credential"]) == (3, 3)
    blocks = [entry["block"] for entry in entries_of(tmp_path)]
    assert blocks == sorted(blocks)
    assert blocks.count(0) == 4


def test_a_halt_in_a_later_block_gives_no_tally(tmp_path):
    def fail_in_block_two(me, letter):
        me.emit(letter) if me.block != 2 else me.stop()

    plan = deviating(plan_for("civitas", "ABC", block_size=1), "box-1", "Comm1", fail_in_block_two)
    result, audit = run_plan(plan, tmp_path), feint.verify(tmp_path)
    assert (result.tally, result.winners, audit.tally) == (None, (), None)
    assert result.failure == audit.failure
    assert (audit.failure.author, audit.failure.step) == ("box-1", "Comm1")


@pytest.mark.parametrize(
    ("protocol", "step"), [("civitas", "Vote"), ("lee", "P3"), ("okamoto-a", "P3")]
)
def test_a_ballot_that_never_arrives_is_reported(protocol, step):
    result = run_plan(plan_for(protocol, "AB", mishaps=(Mishap(step, "voter-0"),)))
    assert result.tally == tally_of("B")
    assert any("1 ballot(s) did not reach" in warning for warning in result.warnings)


def test_a_voter_who_is_cheated_in_private_is_reported():
    result = run_plan(deviating(plan_for("civitas"), "registrar-0", "Reg2", victims=("voter-2",)))
    assert result.tally == tally_of("AA")
    assert any("gave up on registrar-0 at (Reg2)" in warning for warning in result.warnings)


def test_a_record_is_never_overwritten(tmp_path):
    run_plan(plan_for("lee"), tmp_path)
    before = board_of(tmp_path)
    finished = cli.feint("run", "lee", "--ballots", CLUB, "--out", tmp_path)
    assert (finished.code, finished.out, board_of(tmp_path)) == (2, "", before)
    assert "already holds a record" in finished.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["civitsa"], "did you mean 'civitas'"),
        (["civitas", "--tellers", "0"], "from 1 to 32"),
        (["civitas", "--block-size", "0"], "block size"),
        (["civitas", "--threshold", "2"], "leave out the threshold"),
        (["civitas", "--group", "p265"], "did you mean 'p256'"),
        (["lee", "--threshold", "4"], "from 1 to 3"),
        (["lee", "--block-size", "5"], "leave out the block size"),
        (["lee", "--noise", "1..2"], "no noise"),
        (["okamoto-a", "--duplicates", "last"], "signs once"),
    ],
)
def test_an_impossible_option_is_refused_before_anything_is_written(arguments, message, tmp_path):
    finished = cli.feint("run", *arguments, "--ballots", CLUB, "--out", tmp_path / "record")
    assert (finished.code, finished.out) == (2, "")
    assert message in " ".join(finished.err.split())
    assert not (tmp_path / "record").exists()


def check_real_election(shared, name, folder, *arguments):
    known = json.loads((shared / "ballots" / "expected.json").read_text(encoding="utf-8"))[name]
    tally = dict(zip(known["candidates"], known["first_preferences"], strict=True))
    ballots = shared / "ballots" / name
    ran = cli.feint("run", *arguments, "--ballots", ballots, "--out", folder, "--json")
    assert (ran.code, ran.json["tally"], ran.json["abstained"]) == (0, tally, known["abstained"])
    verified = cli.feint("verify", folder, "--json")
    assert (verified.code, verified.json["valid"], verified.json["tally"]) == (0, True, tally)


@pytest.mark.parametrize(
    "protocol", [pytest.param("civitas", marks=pytest.mark.slow), *[*PROTOCOLS][1:]]
)
def test_the_maemo_council(shared, protocol, tmp_path):
    check_real_election(shared, "maemo_2018_council.blt", tmp_path, protocol)


@pytest.mark.slow
@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_debian_leader(shared, protocol, tmp_path):
    blocks = ["--block-size", 25] if protocol == "civitas" else []
    check_real_election(
        shared, "debian_2002_leader.soi", tmp_path, protocol, "--tellers", 2, *blocks
    )


@pytest.mark.slow
@pytest.mark.parametrize("group", ["p256", "modp2048"])
def test_both_groups(shared, group, tmp_path):
    options = ["--tellers", 2, "--block-size", 25, "--group", group]
    check_real_election(shared, "ers_set53.soi", tmp_path, "civitas", *options)
