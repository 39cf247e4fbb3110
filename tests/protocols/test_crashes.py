"""A party that stops, or a teller of Lee et al. that fails: the right tally, or a halt."""

from itertools import combinations

import pytest

from feint.protocols.catalogue import PROTOCOLS
from feint.protocols.lee.messages import DISPUTE_STEPS, SUCCESSORS
from feint.sim.channels import kind_of, number_of
from feint.sim.choices import Mishap
from feint.sim.trace import TIMER, Trace
from support.elections import blamed, deviating, plan_for, play, real_suite, tally_of

VOTES = "ABC"
TELLER_STEPS = ("Share", "Deal", "Complain", "Decr")


def steps_taken(plan):
    trace = Trace()
    play(plan, trace=trace)
    return sorted({(event.sender, event.step) for event in trace.events if event.step != TIMER})


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_every_party_crashes_at_every_step(protocol):
    plan = plan_for(protocol, VOTES, authorities=3)
    taken = steps_taken(plan)
    unused = {step.name for step in PROTOCOLS[protocol].steps} - {step for _, step in taken}
    assert unused <= {step.name for step in (*DISPUTE_STEPS, *SUCCESSORS)}
    for party, step in taken:
        run, kind = play(deviating(plan, party, step, "crash")), kind_of(party)
        if kind in ("voter", "randomizer"):
            others = VOTES.replace(VOTES[number_of(party)], "")
            assert run.outcome.tally == tally_of(others), (party, step)
        elif kind == "relay" or (kind == "teller" and protocol.startswith("lee")):
            assert run.outcome.tally == tally_of(VOTES), (party, step)
        else:
            assert (run.outcome, run.fault.author) == (None, party), step
            assert "missing" in run.fault.reason


def failing(tellers, step, how, protocol="lee"):
    plan = plan_for(protocol, VOTES, authorities={"teller": 5, "mixer": 1}, threshold=3)
    for number in tellers:
        plan = deviating(plan, f"teller-{number}", step, how)
    return plan


@pytest.mark.parametrize("how", ["crash", "drop", None])
@pytest.mark.parametrize("step", TELLER_STEPS)
def test_lee_survives_any_two_of_five_tellers(step, how):
    for pair in combinations(range(5), 2):
        run = play(failing(pair, step, how))
        assert run.outcome.tally == tally_of(VOTES)
        assert {fault.author for fault in run.outcome.tolerated} <= {f"teller-{n}" for n in pair}
    plan = failing((0, 2), step, how, "lee-extended")
    assert play(plan, real_suite(plan)).outcome.tally == tally_of(VOTES)


@pytest.mark.parametrize("how", ["crash", "false-share", "drop"])
def test_a_dealer_that_cannot_answer_a_complaint_is_left_out_of_the_key(how):
    plan = failing((0, 3), "Share", "false-share")
    for teller in ("teller-0", "teller-3"):
        plan = deviating(plan, teller, "Resend", how)
    for run in (play(plan), play(plan, real_suite(plan))):
        assert run.outcome.tally == tally_of(VOTES)
        excluded = [fault.author for fault in run.outcome.tolerated if fault.step == "Resend"]
        assert excluded == ["teller-0", "teller-3"]


def test_a_lost_share_is_resent():
    plan = plan_for("lee", VOTES, threshold=2, mishaps=(Mishap("Share", "teller-0", "teller-1"),))
    run = play(plan, real_suite(plan))
    assert (run.outcome.tally, run.outcome.tolerated) == (tally_of(VOTES), ())
    assert [e.author for e in run.board.entries if e.step.name == "Resend"] == ["teller-0"]


@pytest.mark.parametrize("how", ["crash", "alter"])
@pytest.mark.parametrize("step", ["Deal", "Decr"])
def test_lee_halts_and_names_them_all_when_too_many_tellers_fail(step, how):
    run = play(failing((0, 2, 3), step, how))
    assert run.outcome is None
    assert run.fault.step == step
    assert "failed: teller-0, teller-2, teller-3" in run.fault.reason
    assert blamed(run.complaints["supervisor"]) == blamed(run.fault)
