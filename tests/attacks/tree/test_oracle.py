"""On generated protocols, brute force finds no attack or counter-strategy that a tree misses.

Brute force goes first. Where it finds nothing, it can contradict no verdict.
"""

import math

import pytest

import feint
from feint.attacks.model.claim import OBEY
from feint.attacks.model.play import Runner, VoterProgram
from feint.attacks.tree.conducts import environments_of
from feint.attacks.tree.cornering import Corner, Cornering, corner
from support.generated import claim, claims_file, describe, features
from support.generated.features import BLATANT
from support.oracle import attack, counter_strategy, verdict
from support.oracle.attacks import dictators

HIS_SAMPLE = (2, 5, 11, 19, 20)
HER_SAMPLE = (0, 7, 11)
PATIENCE = 300


def seeds(every, sample):
    return [pytest.param(s, marks=() if s in sample else pytest.mark.proof) for s in every]


@pytest.mark.parametrize("seed", seeds(range(500), HIS_SAMPLE))
def test_what_brute_force_breaks_a_tree_breaks(tmp_path, seed):
    found = attack(generated := claim(seed))
    assert bool(found) == bool(features(seed).flaw), describe(seed)
    if found and verdict(generated, [*dictators(generated), found]) == "fails":
        budget = None if seed in HIS_SAMPLE else PATIENCE
        file = claims_file(tmp_path, seed)
        (result,) = feint.check(file, edits=0, budget=budget, workers=1).claims
        if result.undecided and result.undecided.limit == "budget":
            pytest.skip("the trees were not finished, so they say nothing")
        assert result.verdict == "fails", f"{describe(seed)}: he {found.text}. {result.reason}"


def is_cornered(generated, coercer, aim):
    (setting,) = generated.settings
    runner, obeying, shown = Runner(setting, coercer), VoterProgram(OBEY, ()), Cornering()
    inside = (e for e in environments_of(setting) if runner.play(obeying, e).is_in(generated.alpha))
    for _ in corner(generated, Corner(0, coercer, aim, next(inside)), 2, math.inf, shown):
        pass
    assert shown.doubt is None
    return shown.cornered


@pytest.mark.parametrize("seed", seeds(range(220), HER_SAMPLE))
def test_where_brute_force_has_a_counter_strategy_her_tree_has_one(seed):
    generated = claim(seed)
    dictator = dictators(generated)[0]
    found = counter_strategy(generated, [dictator])
    assert bool(found) == (features(seed).flaw not in BLATANT), describe(seed)
    for aim in range(len(generated.aims)) if found else ():
        assert not is_cornered(generated, dictator, aim), f"{describe(seed)}: {found.text}"
