"""The search finds what each claim's name says, and gives no verdict from a trivial bound."""

from dataclasses import replace

import pytest

from feint.attacks.claims.catalogue import CLAIMS
from feint.attacks.model.claim import Moment
from feint.attacks.search.certifying import certificate_of_attack, certificate_of_standing
from feint.attacks.search.findings import bounds_reached, verdict_of
from feint.attacks.search.programs import rebuilt
from feint.attacks.validator import validate_certificate
from support.claims import decided
from support.searches import bare, outline, searched, votes_in

TINY = {"honest_voters": 2, "corrupt": (), "dishonest_voters": 0}
# Fewer moments than the catalogue's, which shortens each proof of absence.
FEW_MOMENTS = {
    ("voter", "Reg1"): (Moment.ENROLMENT,),
    ("voter", "Vote"): (Moment.USUAL, Moment.LAST_MINUTE),
    ("voter-0", "Reg1"): (Moment.COERCED_ENROLMENT,),
}


def civitas(name, voter, accomplices=0):
    timing = FEW_MOMENTS | {(voter, "Vote"): (Moment.USUAL,)}
    his = {"corrupt": ("registrar-1",), "dishonest_voters": accomplices}
    return bare(name, honest_voters=4, timing=timing, **his)


def attacks_on(claim):
    """Each attack's coercer, once the validator has accepted the first one's certificate."""
    search = searched(claim)
    assert verdict_of(search) == "fails"
    certificate = certificate_of_attack(search, search.defeat, search.defeat.attacks[0])
    validate_certificate(rebuilt(claim, certificate.programs), certificate)
    return [scheme for (scheme,) in search.defeat.attacks]


def defence_of(claim):
    """The one counter-strategy's edits, and the claim that has it, once validated."""
    search = searched(claim)
    assert verdict_of(search) == "holds"
    certificate = certificate_of_standing(search.trials, search.standing)
    generated = rebuilt(claim, certificate.programs)
    validate_certificate(generated, certificate)
    (plan,) = {*search.standing.plans.values()}
    return plan, generated


def test_with_too_few_edits_an_attack_is_no_verdict():
    search = searched(bare("lee-extended/theorem", **TINY), edits=0)
    assert search.defeat.attacks
    assert (verdict_of(search), bounds_reached(search).edits) == ("undecided", 0)


def test_with_no_deviation_a_counter_strategy_is_no_verdict():
    search = searched(bare("lee/marked-ballot", **TINY), deviations=0)
    assert search.standing.plans
    assert (verdict_of(search), bounds_reached(search).deviations) == ("undecided", 0)


def test_a_claim_with_no_run_in_alpha_is_undecided():
    search = searched(bare("lee-extended/theorem", **TINY | {"honest_voters": 1}))
    assert verdict_of(search) == "undecided"
    assert "α" in search.doubt


@pytest.mark.proof
def test_the_marked_ballot_defeats_the_counter_strategy_that_a_demand_does_not():
    attack, *_ = attacks_on(bare("lee/marked-ballot", **TINY))
    assert (votes_in(attack), outline(attack.moves)) == ({"coercer-0": ["mark"]}, [])


@pytest.mark.proof
def test_a_dishonest_voter_can_copy_her_ballot_in_lee():
    _, attack = attacks_on(bare("lee/marked-ballot", **TINY | {"dishonest_voters": 1}))
    assert outline(attack.moves) == [("replace", "voter-1", "P1", ("ciphertext",), "seen")]
    assert attack.moves[1][0].by.step == "P2"


@pytest.mark.proof
def test_okamoto_dishonest_voter():
    attack, *others = attacks_on(bare("okamoto/dishonest-voter", honest_voters=2))
    assert all(other.moves[1:] for other in others)
    ((rule,),) = attack.moves[1:]
    assert (rule.kind, rule.party, rule.through) == ("reroute", "coercer-0", "voter-1")
    assert rule.step in ("P4", "P5")


@pytest.mark.proof
def test_civitas_key_before_registration():
    """Its setting is that of `civitas/forbid-registration`, so both attacks are there."""
    attacks = attacks_on(civitas("civitas/key-before-registration", "voter-0"))
    outlines = [outline(attack.moves) for attack in attacks]
    assert [("drop", "coercer-0", "Reg1")] in outlines
    forged = [
        ("replace", "registrar-1", "Reg2", ("share",), "fresh"),
        ("replace", "registrar-1", "Reg2", ("proof",), "forge_reencryption"),
    ]
    _, forgery = attacks[outlines.index(forged)].moves[1]
    secret = forgery.by.items[-1]
    assert forgery.peers == ("voter-0",)
    assert (secret.step, secret.receiver, secret.path) == ("Keys", "coercer-0", ("designated",))


@pytest.mark.proof
def test_civitas_as_printed():
    (attack,) = attacks_on(civitas("civitas/as-printed", "agent-0", 1))
    (copy,), (share,) = attack.moves[1:]
    assert (copy.party, copy.step, copy.path) == (
        "registrar-1",
        "Cred",
        ("shares", 1, "ciphertext"),
    )
    assert (copy.by.sender, copy.by.path) == ("registrar-0", ("shares", 0, "ciphertext"))
    assert (share.by.step, share.by.path) == ("Registered", ("shares", 0, "share"))
    assert votes_in(attack) == {"coercer-0": ["a"], "voter-1": ["a"]}


@pytest.mark.proof
def test_lee_extended_theorem():
    name = "lee-extended/theorem"
    (edit,), generated = defence_of(bare(name, **TINY))
    assert [rule[2:] for rule in outline([edit])] == [
        ("P1a", ("ciphertext",), "encrypt"),
        ("P1a", ("proof",), "prove_vote"),
        ("P2", ("proof",), "forge_reencryption"),
    ]
    assert [test.operation for test in edit[0].provided] == ["check_votes"]
    written = decided(replace(CLAIMS[name], strategies=generated.strategies))
    assert {defence.strategy for defence in written.defences} == {"generated-strategy-1"}


@pytest.mark.proof
def test_civitas_restricted():
    name = "civitas/restricted"
    ((secretly,), lie), generated = defence_of(civitas(name, "agent-0"))
    assert secretly.kind == "secretly"
    assert [rule[3:] for rule in outline([lie])] == [
        (("shares", 0, "share"), "fresh"),
        (("shares", 0, "proof"), "forge_reencryption"),
    ]
    first = CLAIMS[name].settings[0]
    some = tuple(c for c in first.coercers if c.name in ("a", "abstain", "twice", "copied-share"))
    settings = (replace(first, coercers=some),)
    written = decided(replace(CLAIMS[name], settings=settings, strategies=generated.strategies))
    assert {defence.strategy for defence in written.defences} == {"generated-strategy-1"}
