"""Breaking a protocol turns "holds" into "fails", with the checker and the coercers unchanged."""

from dataclasses import dataclass, replace

import pytest

from feint.attacks.claims.catalogue import CLAIMS
from feint.attacks.model.parties import COERCER
from feint.protocols.civitas import messages as civitas
from feint.protocols.civitas import tabulation
from feint.protocols.lee import tallying
from feint.protocols.okamoto import messages as okamoto
from feint.sim.channels import ANONYMOUS, PUBLIC, Step
from feint.sim.suites.intercepted import intercepted
from feint.sim.values import Message, Sort
from support.claims import changed, decided

CIVITAS, LEE = CLAIMS["civitas/restricted"], CLAIMS["lee-extended/theorem"]


def first_refutation(claim):
    certificate = decided(claim)
    assert certificate.verdict == "fails"
    first = certificate.refutations[0]
    assert first.strategy == claim.strategies[0].name
    return first


def unforgeable(suite):
    def forge(operation, context, coins, *statement):
        return suite.fresh(Sort.PROOF, coins)

    return intercepted(suite, "forge_reencryption".__eq__, forge)


def test_a_dvrp_that_cannot_be_forged_breaks_lee():
    first = first_refutation(changed(LEE, weaken=unforgeable))
    assert first.condition == "i"
    assert "(Order P3)" in first.evidence.text or "(P3)" in first.evidence.text


@pytest.mark.proof
def test_a_dvrp_that_cannot_be_forged_breaks_civitas():
    first = first_refutation(changed(CIVITAS, weaken=unforgeable))
    assert (first.condition, first.evidence.kind, first.evidence.test_holds) == ("i", "test", True)


@pytest.mark.proof
def test_a_tappable_registration_channel_breaks_civitas():
    first = first_refutation(changed(CIVITAS, channels={civitas.REG2.name: PUBLIC}))
    assert (first.condition, first.evidence.kind) == ("i", "test")


@pytest.mark.proof
def test_a_ballot_channel_that_shows_the_sender_breaks_civitas():
    named = ANONYMOUS._replace(named=True)
    first = first_refutation(changed(CIVITAS, channels={civitas.VOTE.name: named}))
    assert (first.condition, first.evidence.kind) == ("i", "channels")


@pytest.mark.proof
def test_leaving_the_credentials_unmixed_breaks_civitas(monkeypatch):
    def mix(me, step, tellers, key, rows, real=tabulation.mix):
        return rows if step is civitas.MIX2 else (yield from real(me, step, tellers, key, rows))

    monkeypatch.setattr(tabulation, "mix", mix)
    first = first_refutation(CIVITAS)
    assert first.condition in ("i", "ii")
    assert "(PET2)" in first.evidence.text


@pytest.mark.proof
def test_a_ballot_with_no_proof_of_knowledge_lets_him_overwrite_hers():
    def lax(suite):
        def check(operation, key, claims):
            found = zip(claims, operation(key, claims), strict=True)
            return tuple(valid or civitas.VOTE.name in claim[0] for claim, valid in found)

        return intercepted(suite, "check_knowledge".__eq__, check)

    first = first_refutation(replace(changed(CIVITAS, weaken=lax), goals=(("b",),)))
    assert (first.coercer, first.condition) == ("replay", "iii")


def test_a_tally_that_leaves_out_her_ballot_breaks_lee(monkeypatch):
    def keep(policy, places, authors, real=tallying.keep):
        kept = real(policy, places, authors)
        return [
            p
            for p, author in zip(places, authors, strict=True)
            if p in kept and author != "voter-0"
        ]

    monkeypatch.setattr(tallying, "keep", keep)
    assert first_refutation(LEE).condition == "iii"


def test_a_randomizer_that_does_not_reencrypt_breaks_lee():
    def idle(suite):
        def answer(operation, *arguments):
            if operation.__name__ == "reencrypt":
                return arguments[1]
            return suite.equal(*arguments[2:4])

        return intercepted(suite, {"reencrypt", "check_reencryption"}.__contains__, answer)

    assert first_refutation(changed(LEE, weaken=idle)).condition == "i"


@dataclass(frozen=True)
class Published(Message):
    votes: tuple


def test_a_commission_that_publishes_each_vote_beside_its_commitment_breaks_okamoto():
    step = Step("Published", Published, "counting")

    def publish(me, letter):
        me.emit(letter)
        opened = [e.body for e in me.network.trace.events if e.step == okamoto.P4.name]
        me.send(COERCER, step, Published(tuple((r.commitment, r.vote) for r in opened)))

    deviations = {okamoto.COMMISSION: {okamoto.COUNT.name: publish}}
    first = first_refutation(changed(CLAIMS["okamoto/single-voter"], deviations=deviations))
    assert (first.condition, first.evidence.kind) == ("i", "test")
