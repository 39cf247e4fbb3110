"""Every cheat is caught and put down to its author, or does no more harm than the docs say."""

import pickle
from dataclasses import replace

import pytest

import feint
from feint.attacks.cheats import CHEATS, Crash, cheat_at
from feint.attacks.cheats.tampering import fields_in
from feint.election.runner import run_plan
from feint.protocols.catalogue import PROTOCOLS
from feint.sim.channels import kind_of
from feint.sim.errors import InputError
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin import TwinSuite
from feint.sim.trace import TIMER, Trace
from support.elections import (
    blamed,
    deviating,
    entries_of,
    plan_for,
    play,
    real_suite,
    tally_of,
)

CAUGHT = [
    ("civitas", "teller-1", "KGen2", "rogue-key", "not the one committed to"),
    ("civitas", "teller-1", "KGen2", "bad-proof", "proof of knowledge of the key share"),
    ("civitas", "teller-1", "KGen1", "copy-key", "proof of knowledge of the key share"),
    ("civitas", "issuer", "Roll", None, "does not list exactly"),
    ("civitas", "registrar-1", "Cred", "copy-credential", "share for voter-2 fails"),
    ("civitas", "supervisor", "Open", None, "not the tellers' key"),
    ("civitas", "supervisor", "Comm2", None, "not the commitments"),
    ("civitas", "box-1", "Contents", "drop-ballot", "not those committed to"),
    ("civitas", "box-0", "Contents", "swap-ballot", "not those committed to"),
    ("civitas", "teller-1", "Blind1", None, "PET blindings"),
    ("civitas", "teller-1", "PET1", "false-share", "PET shares"),
    ("civitas", "teller-1", "Mix1", "swap-ballot", "proof of shuffle"),
    ("civitas", "teller-0", "Mix1", "drop-ballot", "took in 3 rows and put out 2"),
    ("civitas", "teller-1", "Mix1", "repeat-ballot", "took in 3 rows and put out 4"),
    ("civitas", "teller-1", "Mix2", None, "proof of shuffle"),
    ("civitas", "teller-0", "PET2", "false-share", "PET shares"),
    ("civitas", "teller-1", "Decr", "false-share", "decryption shares"),
    ("lee", "supervisor", "Select", "drop-ballot", "not the valid ballots"),
    ("lee", "mixer-1", "Mix", "swap-ballot", "proof of shuffle"),
    ("lee-extended", "mixer-0", "Mix", "drop-ballot", "took in 3 rows"),
    ("lee", "teller-1", "Deal", "copy-key", "dealing or its proof"),
    ("lee", "teller-1", "Decr", "false-share", "decryption shares"),
    ("lee", "supervisor", "Result", None, "not what was decrypted"),
    ("okamoto-a", "commission", "Count", "swap-ballot", "opens ballot 2"),
    ("okamoto-b", "commission", "Count", "repeat-ballot", "opened twice"),
    ("okamoto-a", "commission", "Mix", "swap-ballot", "proof of shuffle"),
    ("okamoto-b", "commission", "Decr", "false-share", "decryption shares"),
]

SURVIVED = [
    ("civitas", "relay-1", "Forward", "copy-ballot", "ABC", {"bad proof": 3}),
    ("civitas", "voter-0", "Vote", "repeat", "ABC", {}),
    ("civitas", "voter-0", "Vote", "bad-proof", "BC", {"bad proof": 1}),
    ("civitas", "relay-0", "Forward", "drop", "ABC", {}),
    ("lee", "teller-0", "Complain", "false-complaint", "ABC", {}),
    ("lee", "voter-0", "P3", "repeat", "ABC", {"duplicate": 1}),
    ("lee", "voter-0", "P3", "copy-ballot", "BC", {"bad signature": 1}),
    ("lee", "voter-0", "P3", "replay-signature", "BC", {"bad signature": 1}),
    ("lee-extended", "voter-0", "P1a", "bad-proof", "BC", {}),
    ("okamoto-a", "voter-0", "P1", "repeat", "ABC", {}),
    ("okamoto-a", "voter-0", "P3", "repeat", "ABC", {"duplicate": 1}),
    ("okamoto-a", "voter-0", "P3", "copy-ballot", "BC", {"duplicate": 1}),
    ("okamoto-b", "voter-0", "P3", "replay-signature", "BC", {"bad signature": 1}),
    ("okamoto-b", "voter-0", "P5", "false-share", "BC", {"unopened": 1}),
    ("okamoto-a", "prc-1", "P6", "false-receipt", "", {"unopened": 3}),
]


def case_name(case):
    return "-".join(map(str, case[:4]))


@pytest.mark.parametrize("case", CAUGHT, ids=case_name)
def test_the_honest_parties_and_verify_name_the_same_entry(case, tmp_path):
    protocol, party, step, cheat, reason = case
    plan = deviating(plan_for(protocol, "ABC"), party, step, cheat)
    shown = "KGen2" if step == "KGen1" else step
    witnesses = {"supervisor"} if "okamoto" in protocol else {"teller-0", "teller-1"} - {party}
    for run in (play(plan), play(plan, real_suite(plan))):
        assert blamed(run.fault) == (party, shown)
        assert reason in run.fault.reason
        assert {run.complaints[witness].args for witness in witnesses} == {run.fault.args}

    result, audit = run_plan(plan, tmp_path), feint.verify(tmp_path)
    assert result.tally is audit.tally is None
    assert result.failure == audit.failure
    entry = entries_of(tmp_path)[audit.failure.entry - 1]
    assert (entry["author"], entry["step"]) == blamed(audit.failure) == (party, shown)


@pytest.mark.parametrize("case", SURVIVED, ids=case_name)
def test_a_bad_ballot_is_set_aside_and_the_count_goes_on(case):
    protocol, party, step, cheat, counted, aside = case
    plan = deviating(plan_for(protocol, "ABC"), party, step, cheat)
    for run in (play(plan), play(plan, real_suite(plan))):
        assert run.outcome.tally == tally_of(counted)
        assert {f: n for f, n in run.outcome.fates.items() if n and f != "counted"} == aside


@pytest.mark.parametrize(
    ("protocol", "party", "step"),
    [
        ("civitas", "registrar-1", "Reg2"),
        ("lee", "randomizer-1", "P2"),
        ("okamoto-a", "administrator", "P2"),
    ],
)
def test_only_the_voter_notices_a_private_cheat(protocol, party, step):
    plan = deviating(plan_for(protocol, "ABC"), party, step, victims=("voter-1",))
    for run in (play(plan), play(plan, real_suite(plan))):
        assert run.outcome.tally == tally_of("AC")
        assert blamed(run.complaints["voter-1"]) == (party, step)
        assert "does not verify" in run.complaints["voter-1"].reason


def test_a_commission_that_ignores_an_opening_shows_only_in_the_unopened_count():
    plan = deviating(plan_for("okamoto-a", "AAA"), "commission", "Count", "drop-ballot")
    outcome = play(plan).outcome
    assert (outcome.tally, outcome.fates["unopened"]) == (tally_of("AA"), 1)


def every_cheat(plan):
    """Each cheat, and each field altered, at each step, by the last party that takes it."""
    trace = Trace()
    play(plan, trace=trace)
    senders = {event.step: event.sender for event in trace.events if event.step != TIMER}
    for name, party in senders.items():
        step = PROTOCOLS[plan.protocol].step(name)
        for cheat in (None, *[cheat for cheat, steps in CHEATS.items() if step in steps]):
            yield party, name, cheat_at(step, cheat)
        for field, _ in fields_in(step.body):
            yield party, name, cheat_at(step, field=".".join(field))


def check_every_cheat(plan, votes, suite=None):
    for party, step, cheat in every_cheat(plan):
        run, case = play(deviating(plan, party, step, cheat), suite), (party, step, cheat)
        if run.fault:
            assert run.fault.author == party, case
            assert kind_of(party) not in ("voter", "randomizer", "relay"), case
        else:
            assert all(run.outcome.tally[c] <= n for c, n in tally_of(votes).items()), case


@pytest.mark.parametrize("votes", ["", "BC"])
@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_no_cheat_adds_a_vote_or_has_another_blamed(protocol, votes):
    check_every_cheat(plan_for(protocol, votes), votes)


@pytest.mark.slow
@pytest.mark.parametrize("votes", ["", "B", "BC"])
@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_no_cheat_adds_a_vote_or_has_another_blamed_with_real_cryptography(protocol, votes):
    plan = plan_for(protocol, votes)
    check_every_cheat(plan, votes, real_suite(plan))


@pytest.mark.slow
@pytest.mark.parametrize("case", CAUGHT + SURVIVED, ids=case_name)
def test_terms_and_bytes_agree_on_every_check_of_a_cheat(case):
    protocol, party, step, cheat, *_ = case
    plan = deviating(plan_for(protocol, "ABC"), party, step, cheat)
    suite = TwinSuite(real_suite(plan), SymbolicSuite())
    play(plan, suite)
    assert suite.tests
    assert suite.disagreements == []


def test_deviations_survive_pickling():
    plan = plan_for("lee")
    deviations = [Crash(), *[cheat for _, _, cheat in every_cheat(plan)]]
    assert pickle.loads(pickle.dumps(deviations)) == deviations
    plan = deviating(plan, "mixer-0", "Mix")
    copy = replace(plan, deviations=pickle.loads(pickle.dumps(plan.deviations)))
    assert blamed(play(copy).fault) == ("mixer-0", "Mix")


@pytest.mark.parametrize(
    ("name", "field", "message"),
    [
        ("swap-balot", None, "did you mean 'swap-ballot'"),
        ("rogue-key", None, r"not possible at \(Mix1\): choose from drop, "),
        ("alter", "prof", "did you mean 'proof'"),
        ("drop", "proof", "takes no field"),
    ],
)
def test_a_cheat_must_fit_its_step(name, field, message):
    with pytest.raises(InputError, match=message):
        cheat_at(PROTOCOLS["civitas"].step("Mix1"), name, field)
