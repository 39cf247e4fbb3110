"""Each kind of near miss is needed: without it, a tree passes over a planted flaw.

Reductions overlap with openings, so both go. `test_solving.py` has the case for acquisitions.
"""

import pytest

from feint.attacks.model.free import blanks
from feint.attacks.tree.lab import Lab
from feint.sim.suites.symbolic import SymbolicSuite
from feint.symbolic.solving import views
from support.generated import Features, claim_with
from support.trees import first_tree


def _without(*kinds):
    return views, "KINDS", tuple(own for own in views.KINDS if own not in kinds)


def _nothing(*arguments):
    return []


_DISCARDED = property(_nothing, lambda suite, log: None)
KINDS = {
    "a test of the suite": ("password", [(SymbolicSuite, "missed", _DISCARDED)]),
    "a comparison": ("flag", [(blanks._Blank, "_try", _nothing)]),
    "a key": ("command", [(blanks._Blank, "_try_all", _nothing)]),
    "a coincidence": ("hashing", [_without(views.coincidences)]),
    "a reduction": ("decrypting", [_without(views.reductions, views.openings)]),
    "an opening": ("escrow", [_without(views.openings)]),
    "any in his view": ("backup", [(Lab, "revelations", _nothing)]),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_flaw_is_found_only_with_its_kind(monkeypatch, kind):
    desk, patches = KINDS[kind]
    assert first_tree(claim_with(Features(desks=(desk,), flaw=desk))).threat
    for patch in patches:
        monkeypatch.setattr(*patch, raising=False)
    assert not first_tree(claim_with(Features(desks=(desk,), flaw=desk))).threat
