"""The executed game shows what the formulas assume."""

from math import comb

import pytest

from feint.api.delta import measure_delta
from feint.attacks.delta.game import Game
from feint.attacks.delta.simulation import interval, simulate_delta
from feint.crypto.randomness import Stream


@pytest.mark.parametrize(
    ("demanded", "obeys", "tally", "invalid"),
    [(0, True, [2, 0], 3), (0, False, [2, 1], 3), (1, True, [3, 0], 3), (1, False, [2, 1], 4)],
)
def test_the_board_shows_what_the_derivation_says(demanded, obeys, tally, invalid):
    setting = measure_delta([0, 1, 0], 2, protocol="civitas", noise=(1, 1), invalid_rate=1).setting
    outcome = Game(setting, demanded, 2).play(obeys, Stream(b"game"))
    assert list(outcome.tally.values()) == tally
    assert (outcome.fates["invalid credential"], outcome.fates["duplicate"]) == (invalid, 0)


@pytest.mark.parametrize(
    "options",
    [{}, {"protocol": "civitas", "noise": (0, 1), "invalid_rate": 0.1}],
    ids=["ideal", "civitas"],
)
def test_delta_lies_within_the_interval(options):
    result = measure_delta([0.3, 0.35, 0.35], 3, **options)
    found = simulate_delta(result, runs=200, seed=1)
    assert 0 < found.low <= result.delta <= found.high < 1


@pytest.mark.parametrize(
    ("p", "protocol"),
    [([0.3, 0.3, 0.4], "civitas"), ([0, 0.5, 0.5], "ideal"), ([0.5, 0, 0.5], "ideal")],
)
def test_where_delta_is_one_the_coercer_is_always_right(p, protocol):
    found = simulate_delta(measure_delta(p, 2, protocol=protocol), runs=15, seed=1)
    assert (found.correct, found.estimate, found.high) == (15, 1, 1)


def test_the_interval_leaves_the_stated_tails():
    def chance(counts, p):
        return sum(comb(20, k) * p**k * (1 - p) ** (20 - k) for k in counts)

    low, high = interval(14, 20, 0.9)
    assert chance(range(14, 21), low) == pytest.approx(0.05)
    assert chance(range(15), high) == pytest.approx(0.05)
