"""The views that the roles really produce are inside the decided fragment."""

from itertools import product

import pytest

from feint.protocols.catalogue import PROTOCOLS
from feint.sim.choices import Cast, SeededChoices
from feint.sim.execution import execute
from feint.sim.network import Network
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.trace import Trace
from feint.symbolic.equivalence.frames import Frame, Verdict, equivalent

SUITE = SymbolicSuite()


def view(protocol, votes, dishonest, swaps=(False, False)):
    """What a coercer sees who holds the last `dishonest` of the three of each authority."""
    protocol, trace = PROTOCOLS[protocol], Trace()
    election = protocol.election(SUITE, "AB", len(votes), authorities=3)
    corrupt = {name for kind in protocol.kinds for name in election.named(kind)[3 - dishonest :]}
    mixes = {}

    class Swapping(SeededChoices):
        def order(self, party, step, size):
            first = party not in corrupt and mixes.setdefault(step, party) == party
            return tuple(range(size))[:: -1 if first and swaps[list(mixes).index(step)] else 1]

    choices = Swapping(b"views", {number: (Cast(vote),) for number, vote in enumerate(votes)})
    run = execute(protocol, Network(election, SUITE, choices, trace=trace))
    assert run.outcome
    seen = [sighting.body for sighting in trace.view(corrupt)]
    seen += [(entry.author, entry.body, entry.signatures) for entry in run.board.entries]
    secret = {nonce for nonce, coins in SUITE.nonces.items() if coins.owner not in corrupt}
    return Frame(SUITE.theory, map(SUITE.term, [*election.keys.values(), *seen]), secret)


def verdicts(protocol, votes, other_votes, dishonest):
    """The verdicts against every way in which the honest mixes can order two rows."""
    left = view(protocol, votes, dishonest)
    swaps = product((False, True), repeat=2)
    return {equivalent(left, view(protocol, other_votes, dishonest, s)).verdict for s in swaps}


@pytest.mark.parametrize("protocol", ["civitas", "lee", "lee-extended"])
def test_voters_who_swap_votes_hide_behind_an_honest_mix(protocol):
    assert verdicts(protocol, "AB", "BA", 1) == {Verdict.EQUIVALENT, Verdict.DISTINGUISHABLE}
    assert verdicts(protocol, "AB", "BB", 1) == {Verdict.DISTINGUISHABLE}
    assert verdicts(protocol, "AB", "BA", 3) == {Verdict.DISTINGUISHABLE}


@pytest.mark.parametrize("dishonest", range(4))
@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_no_view_has_a_gap(protocol, dishonest):
    seen = view(protocol, "ABA", dishonest)
    assert seen.saturation.gaps == ()
    assert seen.tests()
    assert not list(seen.failures(seen.tests()))
