"""What voters may do in each protocol, and what the network may do to them."""

import pytest

from feint.protocols.catalogue import PROTOCOLS
from feint.sim.choices import Cast, Mishap, Timetable
from support.elections import blamed, plan_for, play, real_suite, tally_of

LATE = 2 * Timetable().period
A_THEN_B = (Cast("A"), Cast("B"))


def fates(run):
    return {fate: count for fate, count in run.outcome.fates.items() if count}


@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize("votes", ["", "-", "B", "CA", "AB-CAA"])
@pytest.mark.parametrize("authorities", [1, 2, 3])
def test_every_protocol_tallies_on_terms(protocol, votes, authorities):
    run = play(plan_for(protocol, votes, authorities=authorities))
    assert run.outcome.tally == tally_of(votes)
    assert run.outcome.fates["counted"] == len(votes.replace("-", ""))
    assert run.outcome.tolerated == ()
    assert [party for party in run.complaints if not party.startswith("randomizer")] == []


@pytest.mark.parametrize("protocol", ["lee", "okamoto-b"])
@pytest.mark.parametrize("threshold", [1, 2, 3, 4])
def test_every_threshold_works(protocol, threshold):
    plan = plan_for(protocol, "AB", authorities=4, threshold=threshold)
    assert play(plan).outcome.tally == play(plan, real_suite(plan)).outcome.tally == tally_of("AB")


@pytest.mark.parametrize("protocol", ["civitas", "lee", "lee-extended"])
@pytest.mark.parametrize(("policy", "kept"), [("first", "AAC"), ("last", "BCC"), ("none", "C")])
def test_duplicate_policies(protocol, policy, kept):
    plan = plan_for(protocol, [A_THEN_B, (*A_THEN_B, Cast("C")), "C"], duplicates=policy)
    for run in (play(plan), play(plan, real_suite(plan))):
        assert run.outcome.tally == tally_of(kept)
        assert fates(run) == {"duplicate": 6 - len(kept), "counted": len(kept)}


@pytest.mark.parametrize("protocol", ["okamoto-a", "okamoto-b"])
def test_the_administrator_signs_once_for_each_voter(protocol):
    run = play(plan_for(protocol, [A_THEN_B, "C"]))
    assert run.outcome.tally == tally_of("AC")
    assert blamed(run.complaints["voter-0"]) == ("administrator", "P2")


@pytest.mark.parametrize("policy", ["first", "last", "none"])
def test_an_invalid_credential_neither_counts_nor_displaces_a_vote(policy):
    fake = Cast("C", entitled=False)
    plan = plan_for("civitas", [(fake, Cast("A"), fake), (fake,), "B"], duplicates=policy)
    for run in (play(plan), play(plan, real_suite(plan))):
        assert run.outcome.tally == tally_of("AB")
        assert fates(run) == {"invalid credential": 3, "counted": 2}


def test_noise_covers_its_range_and_never_counts():
    runs = [play(plan_for("civitas", "B", noise=(1, 3), seed=seed)) for seed in range(15)]
    assert all(run.outcome.tally == tally_of("B") for run in runs)
    assert {run.outcome.fates["invalid credential"] for run in runs} == {1, 2, 3}


@pytest.mark.parametrize(
    ("protocol", "fate"),
    [
        ("civitas", {"bad proof": 1}),
        ("lee", {"invalid vote": 1}),
        ("lee-extended", {}),
        ("okamoto-a", {"unopened": 1}),
        ("okamoto-b", {"unopened": 1}),
    ],
)
def test_a_vote_for_no_candidate_does_not_block_the_count(protocol, fate):
    plan = plan_for(protocol, "AZB")
    for run in (play(plan), play(plan, real_suite(plan))):
        assert run.outcome.tally == tally_of("AB")
        assert fates(run) == fate | {"counted": 2}


def test_blocks_share_the_key_and_divide_the_voters_evenly():
    plan = plan_for("civitas", "AABBC-A", block_size=3)
    runs = [play(plan, block=block) for block in (1, 2, 3)]
    assert [run.outcome.tally for run in runs] == [tally_of(v) for v in ("AA", "BB", "CA")]
    shared = [[(e.time, e.body) for e in run.board.entries if e.step.shared] for run in runs]
    assert shared[0] == shared[1] == shared[2] != []


@pytest.mark.parametrize("delay", [None, LATE], ids=["lost", "late"])
@pytest.mark.parametrize(
    ("protocol", "step", "fate"),
    [
        ("civitas", "Reg1", {}),
        ("civitas", "Vote", {}),
        ("lee", "P1", {}),
        ("lee", "P3", {}),
        ("okamoto-a", "P1", {}),
        ("okamoto-a", "P3", {}),
        ("okamoto-a", "P4", {"unopened": 1}),
        ("okamoto-b", "P5", {"unopened": 1}),
    ],
)
def test_a_voters_lost_or_late_message_costs_only_her_vote(protocol, step, fate, delay):
    run = play(plan_for(protocol, "ABC", mishaps=(Mishap(step, "voter-1", delay=delay),)))
    assert run.outcome.tally == tally_of("AC")
    assert fates(run) == fate | {"counted": 2}


@pytest.mark.parametrize("protocol", ["lee", "okamoto-a"])
@pytest.mark.parametrize(("delay", "warned"), [(None, 0), (LATE, 1)], ids=["lost", "late"])
def test_the_audit_warns_of_a_ballot_that_stands_after_the_close(protocol, delay, warned):
    run = play(plan_for(protocol, "ABC", mishaps=(Mishap("P3", "voter-1", delay=delay),)))
    warning = "at (P3): 1 ballot(s) were posted after (Close), and are not counted"
    assert list(map(str, run.outcome.tolerated)) == [warning] * warned


@pytest.mark.parametrize("box", ["box-0", "box-1"])
def test_one_box_that_gets_the_ballots_is_enough(box):
    plan = plan_for("civitas", [A_THEN_B, "C"], mishaps=(Mishap("Forward", receiver=box),))
    assert play(plan).outcome.tally == tally_of("BC")


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_lost_or_late_step_never_adds_or_changes_a_vote(protocol):
    for step in PROTOCOLS[protocol].steps:
        for delay in (None, 6_000, LATE):
            run = play(plan_for(protocol, "AB", mishaps=(Mishap(step.name, delay=delay),)))
            if run.outcome:
                assert run.outcome.tally in (tally_of("AB"), tally_of("")), (step.name, delay)
            else:
                assert "missing" in run.fault.reason, (step.name, delay)
