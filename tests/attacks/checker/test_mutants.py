"""What is on record about the mutants is what the listed checker says."""

import pytest

from feint.attacks.checker.check import check_claim
from support.mutants import NAMES, mutant

QUICK = ("lee/vote-proof", "okamoto/split")


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=() if name in QUICK else pytest.mark.proof) for name in NAMES]
)
def test_the_original_holds_and_the_recorded_coercer_breaks_the_mutant(name):
    original, claim, broken_by = mutant(name)
    assert check_claim(original).verdict == "holds"
    refutations = check_claim(claim).certificate.refutations
    assert (refutations[0].coercer if refutations else None) == broken_by
