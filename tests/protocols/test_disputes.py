"""Complaints in Lee's key generation: shares stay secret, and only cheats are blamed."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from feint.protocols.lee import messages as m
from feint.protocols.lee.leaks import leak_warnings
from feint.sim.choices import Mishap
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin import TwinSuite
from feint.sim.values import Message, Sort
from support.elections import blamed, deviating, plan_for, play, real_suite, tally_of

VOTES = "AB"
ONE_LOST = Mishap("Share", "teller-0", "teller-1")


def plan_with(*mishaps, tellers=3, threshold=2):
    authorities = {"teller": tellers, "mixer": 1}
    return plan_for("lee", VOTES, authorities=authorities, threshold=threshold, mishaps=mishaps)


def warned(plan):
    """Who is warned of, in a run that ends in the right tally on terms and on bytes alike."""
    suite = TwinSuite(real_suite(plan), SymbolicSuite())
    run = play(plan, suite)
    assert (run.outcome.tally, suite.disagreements) == (tally_of(VOTES), [])
    assert not run.board.of(m.ANSWER)
    return [blamed(fault) for fault in run.outcome.tolerated]


@pytest.mark.parametrize("mishap", [ONE_LOST, Mishap("Share"), Mishap("Share", delay=6_000)])
@pytest.mark.parametrize("threshold", [1, 2, 3])
def test_lost_shares_end_in_a_tally_and_nobody_is_blamed(mishap, threshold):
    assert warned(plan_with(mishap, threshold=threshold)) == []


@pytest.mark.parametrize("delay", [None, 11_000])
@pytest.mark.parametrize("step", ["Ask", "Resend"])
def test_the_polls_do_not_open_if_the_shares_cannot_be_resent(step, delay):
    run = play(plan_with(Mishap("Share"), Mishap(step, delay=delay)))
    assert (run.outcome, run.fault.step) == (None, step)
    assert "missing" in run.fault.reason
    assert not {"Open", "P3"} & {entry.step.name for entry in run.board.entries}


@pytest.mark.parametrize(
    ("step", "absent"), [("Ask", ["teller-1"]), ("Resend", ["teller-0"]), ("Refute", [])]
)
def test_one_lost_post_of_a_dispute_is_survived(step, absent):
    found = warned(plan_with(ONE_LOST, Mishap(step)))
    assert [author for author, at in found if at == step] == absent
    assert {author for author, _ in found} == set(absent)


def test_a_false_complaint_costs_no_dealer_its_place():
    assert warned(deviating(plan_with(), "teller-2", "Complain", "false-complaint")) == []


def test_a_dealer_that_seals_a_false_share_is_struck():
    def seal_another(me, letter):
        key, share = me.board.of(m.ASK)[0].body.keys[0], me.fresh(Sort.SCALAR, "false")
        sealed = me.suite.seal(key, me.coins("false"), (share,))
        me.emit(letter._replace(body=m.SealedShares((sealed,))))

    plan = deviating(plan_with(ONE_LOST), "teller-0", "Resend", seal_another)
    assert warned(plan) == [("teller-0", "Resend")]


@pytest.mark.parametrize(
    ("dealer", "purpose"), [("teller-0", "Ask"), ("teller-0", "other"), ("teller-2", "Ask")]
)
def test_an_accuser_cannot_frame_a_dealer(dealer, purpose):
    def disclose(me, letter):
        disclosure = m.Disclosure(dealer, me.fresh(Sort.UNSEALING_KEY, purpose, dealer))
        me.emit(letter._replace(body=m.Refutations((disclosure, disclosure))))

    plan = deviating(plan_with(ONE_LOST), "teller-1", "Refute", disclose)
    assert warned(plan) == [("teller-1", "Refute")]


@pytest.mark.parametrize("junk", [b"", bytes(32), b"\xff" * 32, b"\x09" * 33])
@pytest.mark.parametrize(
    ("party", "step", "body"),
    [
        ("teller-1", "Ask", lambda junk: m.ReturnKeys((junk,))),
        ("teller-0", "Resend", lambda junk: m.SealedShares((junk,))),
        ("teller-1", "Refute", lambda junk: m.Refutations((m.Disclosure("teller-0", junk),))),
    ],
)
def test_a_malformed_value_is_held_against_its_author(party, step, body, junk):
    def spoil(me, letter):
        me.emit(letter._replace(body=body(junk)))

    plan = deviating(plan_with(ONE_LOST), party, step, spoil)
    outcome = play(plan, real_suite(plan)).outcome
    assert outcome.tally == tally_of(VOTES)
    assert blamed(outcome.tolerated[0]) == (party, step)
    assert {fault.author for fault in outcome.tolerated} == {party}


def test_the_supervisor_cannot_call_for_answers_in_the_clear():
    def call(me, letter):
        me.post(m.ANSWER_END, Message())
        me.emit(letter)

    plan = deviating(plan_with(Mishap("Share")), "supervisor", "ComplainEnd", call)
    run = play(replace(plan, latency=(5, 5)))
    assert (run.outcome, list(run.board.of(m.ANSWER))) == (None, [])


def test_a_leak_is_measured_by_the_smallest_coalition_that_has_every_polynomial():
    rng, tellers = random.Random(1), [f"teller-{n}" for n in range(5)]
    sizes = set()
    for _ in range(300):
        t = rng.randint(1, 5)
        dealers, odds = rng.sample(tellers, rng.randint(t, 5)), rng.random()
        public = {d: {name for name in tellers if rng.random() < odds} for d in dealers}
        least = min(
            size
            for size in range(6)
            for members in combinations(tellers, size)
            if all(d in members or len(known | {*members}) >= t for d, known in public.items())
        )
        said = [f": {least} teller(s)" if least else ": anyone"] * (least < t)
        warnings = leak_warnings(tellers, t, public)
        assert all(text in w.reason for text, w in zip(said, warnings, strict=True))
        sizes.add(least)
    assert sizes == set(range(6))


def test_a_leak_too_large_to_measure_is_not_passed_over():
    tellers = [f"teller-{n}" for n in range(32)]
    public = {dealer: set(tellers[n % 4 :: 4]) for n, dealer in enumerate(tellers)}
    (warning,) = leak_warnings(tellers, 17, public)
    assert "as few as" in warning.reason
