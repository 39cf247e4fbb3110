"""Who wins on real values is computed, and so can come out against the certificate."""

from dataclasses import replace
from functools import cache

import pytest

from feint.attacks.checker.check import check_claim
from feint.attacks.claims.catalogue import CLAIMS
from feint.attacks.replay.duel import Duel
from feint.attacks.replay.pairings import OBEYS, RESISTS, pairings
from feint.attacks.replay.transcript import document_of
from feint.sim.suites.concrete import ConcreteSuite, default_group
from feint.sim.suites.twin import real


@cache
def pairs(name):
    claim = CLAIMS[name]
    return pairings(claim, check_claim(claim, patience=0).certificate)


def played(pairing, suite=ConcreteSuite):
    return Duel(pairing, suite(default_group(), b"replay"))


def with_evidence(pairing, **changes):
    return replace(pairing, evidence=pairing.evidence.model_copy(update=changes))


def by_test(name):
    """The first pairing of an attack, with its illustrating equation as all the evidence."""
    return with_evidence(pairs(name)[0], kind="test", counts={})


@pytest.mark.parametrize(
    ("name", "ground"),
    [
        ("lee/abstention", "channels"),
        ("lee/marked-ballot", "outcome"),
        ("okamoto/dishonest-voter", "goal"),
    ],
)
def test_an_attack_works_on_real_values(name, ground):
    duel = played(pairs(name)[0])
    assert (duel.coercer_wins, duel.ruling.ground, duel.disagreements()) == (True, ground, [])
    assert duel.tests > 100


def test_an_equation_is_evaluated_on_bytes():
    duel = played(by_test("lee/marked-ballot"))
    assert duel.ruling.ground == "test"
    assert {run.view.holds(duel.ruling.test) for run in duel.runs.values()} == {True, False}
    telling = [m.step for m in document_of([duel], "any", None).obeys.messages if m.telling]
    assert telling == ["Result"]


def test_there_is_a_pairing_for_each_counter_strategy_and_the_papers_comes_first():
    names = [pairing.strategy.name for pairing in pairs("lee/marked-ballot")]
    assert names == ["substitute", "obey", "ignore"]


@pytest.mark.parametrize(
    ("name", "forged"), [("lee-extended/theorem", "DVRP"), ("okamoto/single-voter", "opening")]
)
def test_a_counter_strategy_works_on_real_values(name, forged):
    (pairing,) = pairs(name)
    assert (pairing.goal, pairing.coercer.name) == (("b",), "a")
    duel = played(pairing)
    obeying, resisting = duel.runs[OBEYS], duel.runs[RESISTS]
    assert (duel.ruling.ground, duel.disagreements()) == ("alike", [])
    assert duel.ruling.compared > 100
    assert [(f.what, f.verifies) for f in resisting.suite.forgeries] == [(forged, True)]
    assert (obeying.suite.forgeries, obeying.meets_goal, resisting.meets_goal) == ([], False, True)
    assert real(tuple(obeying.played.messages)) != real(tuple(resisting.played.messages))


@pytest.mark.parametrize(
    "alter",
    [
        lambda: with_evidence(pairs("lee/marked-ballot")[0], counts={"fate:invalid vote": 2}),
        lambda: with_evidence(pairs("lee/marked-ballot")[0], counts={"halted": 0}),
        lambda: with_evidence(pairs("lee/marked-ballot")[0], kind="channels"),
        lambda: with_evidence(by_test("lee/marked-ballot"), test=("x1", "x1"), test_holds=True),
        lambda: with_evidence(by_test("lee/marked-ballot"), test=None),
        lambda: with_evidence(
            p := by_test("lee/marked-ballot"), test_holds=not p.evidence.test_holds
        ),
        lambda: replace(pairs("lee-extended/theorem")[0], condition="iii", refutes=True),
    ],
    ids=["false count", "common count", "kind", "trivial test", "no test", "flipped", "goal met"],
)
def test_altered_evidence_does_not_win(alter):
    duel = played(alter())
    assert (duel.coercer_wins, duel.ruling.ground) == (False, "unfounded")


def test_a_run_outside_alpha_does_not_win():
    pairing = pairs("lee/abstention")[0]
    unanimous = {key: "a" for key in pairing.run if key.endswith("conduct")}
    duel = played(replace(pairing, run=unanimous))
    assert (duel.coercer_wins, duel.ruling.ground) == (False, "outside alpha")


def test_he_must_win_against_every_counter_strategy_and_the_one_that_he_loses_is_told():
    first, _, ignoring = pairs("lee/marked-ballot")
    duels = [played(first), played(with_evidence(ignoring, counts={"halted": 1}))]
    document = document_of(duels, "any", None)
    assert (document.coercer_wins, document.as_certified) == (False, False)
    assert [(b.strategy, b.coercer_wins) for b in document.bouts] == [
        ("ignore", False),
        ("substitute", True),
    ]


def test_a_witness_that_does_not_make_up_for_her_vote_gives_her_away():
    (pairing,) = pairs("lee-extended/theorem")
    duel = played(replace(pairing, other=pairing.run))
    assert (duel.coercer_wins, duel.ruling.counts) == (True, ("votes:a", "votes:b"))


class Unforgeable(ConcreteSuite):
    def forge_reencryption(self, context, *statement):
        return super().forge_reencryption((*context, "elsewhere"), *statement)


def test_a_real_forgery_that_fails_lets_him_win_and_is_reported():
    duel = played(pairs("lee-extended/theorem")[0], Unforgeable)
    assert duel.coercer_wins
    assert [forgery.verifies for forgery in duel.runs[RESISTS].suite.forgeries] == [False]
    document = document_of([duel], "any", None)
    assert any("check_reencryption" in found for found in document.disagreements)
    assert any("does NOT verify" in line for part in document.story for line in part.lines)
    assert not document.as_certified


class Idle(ConcreteSuite):
    """A randomizer's re-encryption changes nothing, which no role notices."""

    def reencrypt(self, key, ciphertext, randomness):
        return ciphertext

    def check_reencryption(self, *statement):
        return True


def test_a_flaw_that_only_the_derived_tests_show_is_reported():
    duel = played(pairs("lee-extended/theorem")[0], Idle)
    assert not document_of([duel], "any", None).as_certified
    assert duel.ruling.disagreements


def test_the_transcript_numbers_messages_as_the_coercers_recipes_do():
    duel = played(pairs("lee/marked-ballot")[0])
    channels = duel.runs[RESISTS].view.channels
    messages = document_of([duel], "any", None).resists.messages
    assert all(channels[m.seen - 1][1:] == (m.receiver, m.step) for m in messages if m.seen)
    (request,) = [m for m in messages if (m.sender, m.step) == ("voter-0", "P1")]
    assert request.seen is None
    assert request.term.startswith('enc("b", K,')
    (event,) = [e for e in duel.runs[RESISTS].played.trace.events if e[2:5:2] == ("voter-0", "P1")]
    assert event.body.ciphertext.real.hex().startswith(request.values[0].hex)
