"""Whatever an enumeration of recipes separates or deduces, saturation does too."""

import random
from collections import Counter

import pytest

from feint.symbolic.equivalence.frames import Verdict, equivalent
from feint.symbolic.terms import HAS_FRESH, collect
from support.brute_force import enumerate_recipes
from support.random_frames import THEMES, random_frames


def compare(theme, seeds):
    """Check each pair, and count the verdicts."""
    verdicts = Counter()
    for seed in seeds:
        left, right = random_frames(theme, seed)
        if left.terms == right.terms:
            continue
        result = equivalent(left, right)
        verdicts[result.verdict] += 1
        case = f"{theme} {seed}: {left.terms} against {right.terms}"
        assert all(left.holds(test) for test in left.tests()), case
        if result.verdict is Verdict.DISTINGUISHABLE:
            outcomes = left.holds(result.test), right.holds(result.test)
            assert outcomes == (result.holds_in == "left", result.holds_in == "right"), case
        elif result.verdict is Verdict.EQUIVALENT:
            reached = enumerate_recipes(left, right)
            assert reached is not None, case
            closed = [value for value in reached if not value.flags & HAS_FRESH]
            for value in random.Random(seed).sample(closed, min(20, len(closed))):
                recipe = left.deduce(value)
                assert recipe and left.evaluate(recipe) is value, f"{case}: {value}"
            collect()
    return verdicts


@pytest.mark.parametrize("theme", THEMES)
def test_no_recipe_separates_frames_called_equivalent(theme):
    verdicts = compare(theme, range(25))
    assert verdicts[Verdict.EQUIVALENT] and verdicts[Verdict.DISTINGUISHABLE]
    assert verdicts[Verdict.UNDECIDED] <= 2


@pytest.mark.parametrize("theme", THEMES)
def test_the_enumeration_finds_nearly_all_separations(theme):
    """An oracle that separated little would let the test above pass whatever we answered."""
    pairs = (random_frames(theme, seed) for seed in range(60))
    separable = [pair for pair in pairs if equivalent(*pair).verdict is Verdict.DISTINGUISHABLE]
    found = sum(enumerate_recipes(*pair) is None for pair in separable)
    assert found >= 0.85 * len(separable) > 0


@pytest.mark.proof
@pytest.mark.parametrize("theme", THEMES)
def test_the_same_on_many_more_frames(theme):
    verdicts = compare(theme, range(25, 500))
    assert verdicts[Verdict.UNDECIDED] <= 0.05 * verdicts.total()
