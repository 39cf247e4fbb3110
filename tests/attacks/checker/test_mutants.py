"""The mutants of the built-in protocols, against listed coercers and against all."""

import time

import pytest

from feint.attacks.checker.check import check_claim
from feint.attacks.search.alternation import Limits
from feint.attacks.search.decision import decide
from support.claims import without_coercers
from support.mutants import BROKEN_BY, NAMES, mutant

QUICK = ("lee/vote-proof",)
BEYOND_REACH = {"civitas/share-proof": "the listed attack forges a share and a ballot too"}
PATIENCE = 600
"""The trees of Civitas do not end in a useful time if they miss the attack."""


def marked(name):
    return pytest.param(name, marks=() if name in QUICK else pytest.mark.proof)


@pytest.mark.parametrize("name", [marked(name) for name in NAMES])
def test_the_original_holds_and_the_recorded_coercer_breaks_the_mutant(name):
    original, claim, broken_by = mutant(name)
    assert check_claim(original).verdict == "holds"
    refutations = check_claim(claim).certificate.refutations
    assert (refutations[0].coercer if refutations else None) == broken_by


@pytest.mark.parametrize("name", [marked(name) for name in BROKEN_BY])
def test_what_a_listed_coercer_breaks_is_broken_with_no_list(name):
    if name in BEYOND_REACH:
        pytest.skip(BEYOND_REACH[name])
    bare = without_coercers(mutant(name).claim)
    limits = Limits(deviations=1, edits=0, deadline=time.time() + PATIENCE)
    assert decide(lambda: bare, None, limits).verdict == "fails"
