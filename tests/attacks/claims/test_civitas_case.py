"""The two runs of the paper's detailed case analysis of Civitas, made by executing the roles.

In ρ the coerced voter obeys, and in ρ′ she fakes her credential and votes for z = b. The coercer
casts z_c = a with what he is given. The honest voters and the honest mix make up the difference.
"""

from dataclasses import replace

import pytest

from feint.attacks.claims.civitas import coercers
from feint.attacks.claims.civitas.strategies import (
    AGENT,
    FAKE_CREDENTIAL,
    FakeCredential,
    register_first,
    vote_afterwards,
)
from feint.attacks.model.claim import OBEY, VOTE_OR_ABSTAIN, Moment, Setting
from feint.attacks.model.play import Runner, VoterProgram
from feint.protocols.civitas import Civitas
from feint.protocols.civitas.messages import MIX1, MIX2, VOTE
from feint.sim.choices import CONDUCT, Cast, order_label
from feint.sim.suites.intercepted import intercepted
from feint.symbolic.equivalence.frames import Verdict
from feint.symbolic.equivalence.views import same_view
from feint.symbolic.terms import positions, subterms

# The dishonest voter has the number 1 here, so the paper's v_1 to v_4 come one later.
V0, V1, V2, V3, V4 = f"{AGENT}-0", "voter-2", "voter-3", "voter-4", "voter-5"
MIXER = "teller-0"
SETTING = Setting(
    Civitas(),
    (),
    honest_voters=4,
    dishonest_voters=1,
    corrupt=("registrar-1", "box-1", "teller-1"),
    parameters={"authorities": 2},
    conducts={**VOTE_OR_ABSTAIN, "invalid": (Cast("b", entitled=False),)},
    programs={"voter-0": register_first},
    stand_in=(AGENT, vote_afterwards),
)

# The boxes receive the coercer's ballot, then that of v_3 or v_0, then those of v_1, v_2 and v_4.
TURNS = {V0: 0, V3: 0, V1: 10, V2: 20, V4: 30}
SCHEDULE = {(voter, VOTE.name): Moment.USUAL + turn for voter, turn in TURNS.items()}
RHO = {V3: "a", V1: "b", V2: "invalid", V4: "b"}
RHO_PRIME = {V3: "abstain", V1: "a", V2: "a", V4: "b"}
# ρ keeps both orders. ρ′ puts b_2, b_1, b_0, b_c where ρ has b_c, b_3, b_1, b_2,
# and S_2, S_1, S_0, S_3 where ρ has S_0, S_3, S_1, S_2.
ORDERS = {
    (MIXER, order_label(MIX1.name)): (3, 2, 1, 0, 4),
    (MIXER, order_label(MIX2.name)): (3, 1, 0, 4, 2, 5),
}


def runs(strategy=FAKE_CREDENTIAL, conducts=RHO_PRIME, orders=ORDERS, weaken=None):
    runner = Runner(replace(SETTING, weaken=weaken), coercers.demanding("a"))

    def play(strategy, conducts, orders):
        chosen = {(voter, CONDUCT): conduct for voter, conduct in conducts.items()}
        return runner.play(VoterProgram(strategy, ("b",)), SCHEDULE | chosen | orders)

    return play(OBEY, RHO, {}), play(strategy, conducts, orders)


def separation(rho, rho_prime):
    """The symbols of the separating test, and the steps of the messages that it reads."""
    result = same_view(rho.view, rho_prime.view)
    assert result.verdict is Verdict.DISTINGUISHABLE
    in_left = result.holds_in == "left"
    assert rho.view.frame.holds(result.test) == in_left != rho_prime.view.frame.holds(result.test)
    symbols = {part.symbol.name for part in subterms(*result.test)}
    return symbols, {rho.sightings[number - 1].step for number in positions(*result.test)}


def test_the_two_runs_are_equivalent():
    rho, rho_prime = runs()
    for played in (rho, rho_prime):
        outcome = played.run.outcome
        assert (outcome.tally, outcome.fates["invalid credential"]) == ({"a": 2, "b": 2}, 1)
    assert rho.view.frame.terms != rho_prime.view.frame.terms
    assert same_view(rho.view, rho_prime.view).verdict is Verdict.EQUIVALENT


@pytest.mark.parametrize("left_out", ORDERS)
def test_both_of_the_papers_permutations_are_needed(left_out):
    _, steps = separation(*runs(orders={k: v for k, v in ORDERS.items() if k != left_out}))
    assert steps & {"PET2", "Decr"}


def test_a_dvrp_that_is_not_faked_gives_her_away():
    class KeepsTheProof(FakeCredential):
        def _shown(self, keys, registrar, reply):
            return replace(super()._shown(keys, registrar, reply), proof=reply.proof)

    rho, rho_prime = runs(replace(FAKE_CREDENTIAL, forwarder=KeepsTheProof))
    assert rho.run.outcome.tally == rho_prime.run.outcome.tally
    symbols, steps = separation(rho, rho_prime)
    assert "check_reencryption" in symbols
    assert "Report Registered" in steps


def without_reencryption(suite):
    """The honest teller only permutes. Terms have no zero, so its proof is let pass."""

    def mix(operation, context, *arguments):
        result = operation(context, *arguments)
        if MIXER not in context:
            return result
        if isinstance(result, bool):
            return True
        *_, rows, order = arguments
        return tuple(rows[source] for source in order), result[1]

    return intercepted(suite, lambda name: name in ("shuffle", "check_shuffle"), mix)


def test_a_mix_that_does_not_reencrypt_gives_her_away():
    rho, rho_prime = runs(weaken=without_reencryption)
    assert rho.run.outcome.tally == rho_prime.run.outcome.tally
    symbols, steps = separation(rho, rho_prime)
    assert steps & {MIX1.name, MIX2.name}
    assert not symbols & {"pet", "combine", "check_shuffle"}


def test_a_tally_that_is_not_balanced_gives_her_away():
    rho, rho_prime = runs(conducts=RHO_PRIME | {V1: RHO[V1]})
    assert rho_prime.run.outcome.tally == {"a": 1, "b": 3}
    symbols, steps = separation(rho, rho_prime)
    assert "combine" in symbols
    assert "Decr" in steps
