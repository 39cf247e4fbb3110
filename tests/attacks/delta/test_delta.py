"""δ against enumeration of everything that the coercer can see."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction as F
from itertools import product
from math import comb, pi, prod, sqrt

import pytest

from feint.attacks.delta.advantage import advantage, measure
from feint.attacks.delta.curves import delta_curves
from feint.attacks.delta.distance import board_distance, tally_distance
from feint.attacks.delta.parameters import Parameters
from feint.attacks.delta.target import delta_target
from feint.protocols.civitas import Civitas
from feint.sim.suites.symbolic import SymbolicSuite

DISTRIBUTIONS = [
    "3/10 7/20 7/20",
    "1/2 1/10 2/5",
    "1/20 3/4 1/5",
    "2/5 1/10 3/10 1/5",
    "0 1/3 2/3",
    "1/2 0 1/2",
    "1 0 0",
]


def setting(shares, voters, abstention=True, **civitas):
    p = tuple(map(F, shares.split()))
    names = tuple(map(str, range(len(p))))
    return Parameters("civitas" if civitas else "ideal", voters, names, p, abstention, **civitas)


def views(s, own_ballots):
    """The distribution of a block's public counts. A ballot is a credential and a vote."""
    seen = Counter()
    rates = [(0, 1 - s.invalid_rate), (1, s.invalid_rate)]
    conducts = [(c, extra, p * q) for c, p in enumerate(s.p) for extra, q in rates if p * q]
    noises = range(s.noise[0], s.noise[1] + 1)
    for honest, noise in product(product(conducts, repeat=s.voters), noises):
        cast = [(("real", n), choice) for n, (choice, _, _) in enumerate(honest) if choice]
        cast += [(("made up", n), 1) for n in range(noise + sum(h[1] for h in honest))]
        cast += own_ballots
        unique = dict(cast)
        tally = tuple(sorted(vote for (kind, _), vote in unique.items() if kind == "real"))
        board = (tally, len(cast), len(cast) - len(unique), len(unique) - len(tally))
        weight = prod((h[2] for h in honest), start=F(1, len(noises)))
        seen[board if s.protocol == "civitas" else tally] += weight
    return seen


def enumerated(s):
    """The distance for each demand and wish; the coercer casts none, one or two ballots."""
    real, fake = ("real", "hers"), ("made up", "hers")
    distances = {}
    for demanded, wanted in product(range(not s.abstention, len(s.p)), range(1, len(s.p))):
        for times in (1, 2) if demanded else (0,):
            obeyed = views(s, [(real, demanded)] * times)
            resisted = views(s, [(fake, demanded)] * times + [(real, wanted)])
            key = str(demanded), str(wanted)
            distances[key] = max(distances.get(key, 0), sum((obeyed - resisted).values()))
    return distances


def assert_matches_enumeration(s):
    result, distances = measure(s), enumerated(s)
    assert result.exact == max(distances.values())
    for strategy in result.strategies:
        assert strategy.exact == distances[strategy.demanded, strategy.wanted]
    assert advantage(s) == pytest.approx(float(result.exact), abs=1e-14)


@pytest.mark.parametrize("abstention", [True, False])
@pytest.mark.parametrize("voters", [0, 1, 4])
@pytest.mark.parametrize("shares", DISTRIBUTIONS)
def test_the_ideal_delta_equals_enumeration(shares, voters, abstention):
    assert_matches_enumeration(setting(shares, voters, abstention))


@pytest.mark.parametrize("rate", [F(0), F(1, 3), F(1)])
@pytest.mark.parametrize("noise", [(0, 0), (1, 2), (0, 4)])
@pytest.mark.parametrize("shares", DISTRIBUTIONS[1:5])
def test_the_civitas_delta_equals_enumeration(shares, noise, rate):
    assert_matches_enumeration(setting(shares, 2, block_size=3, noise=noise, invalid_rate=rate))


def test_floats_agree_with_the_closed_formula_where_tails_are_dropped():
    def pmf(k, n, p):
        return comb(n, k) * p**k * (1 - p) ** (n - k)

    s, t = F(1, 2), F(2, 5)
    exact = sum(pmf(m, 300, s) * pmf(min(m, int((m + 1) * t)), m, t) for m in range(301))
    assert tally_distance(300, 0.3, 0.2) == pytest.approx(float(exact), rel=1e-12)
    exact = board_distance(70, F(3, 10), F(1, 5), F(1, 10), (0, 3))
    assert board_distance(70, 0.3, 0.2, 0.1, (0, 3)) == pytest.approx(float(exact), rel=1e-12)


def test_a_million_voters_approach_the_normal_limit():
    limit = sqrt((1 / 0.3 + 1 / 0.35) / (2 * pi * 10**6))
    assert measure(setting(DISTRIBUTIONS[0], 10**6)).delta == pytest.approx(limit, rel=1e-5)


@pytest.mark.parametrize(("voters", "size"), [(0, 5), (25, 25), (99, 25), (100, 7), (9, 100)])
def test_the_crowd_is_the_smallest_block_of_a_real_election(voters, size):
    election = Civitas().election(SymbolicSuite(), "AB", voters + 1, block_size=size)
    smallest = min(len(election.numbers_in(block)) for block in election.blocks)
    assert setting(DISTRIBUTIONS[0], voters, block_size=size).crowd == smallest - 1


@pytest.mark.parametrize("rate", [F(0), F(1, 50)])
def test_a_target_is_reached_with_no_noise_to_spare(rate):
    s = setting(DISTRIBUTIONS[0], 499, block_size=25, invalid_rate=rate)
    options = delta_target(s, 0.2).options
    assert len(options) > 1
    for option, delta in options:
        assert advantage(option) == delta <= 0.2
        most = option.noise[1]
        assert all(advantage(replace(option, noise=(0, n))) > 0.2 for n in range(most)[-20:])
    smallest = min(option.block_size for option, _ in options)
    assert advantage(replace(s, block_size=smallest - 1, noise=(0, 10**6))) > 0.2


def test_no_noise_takes_civitas_below_the_ideal_protocol():
    found = delta_target(setting(DISTRIBUTIONS[0], 99, block_size=25), 0.05)
    assert not found.options
    assert found.limit[1] == pytest.approx(advantage(setting(DISTRIBUTIONS[0], 99)))


def test_the_ideal_protocol_s_target_is_a_number_of_voters():
    ((option, delta),) = delta_target(setting(DISTRIBUTIONS[0], 5), 0.05).options
    assert delta <= 0.05 < advantage(replace(option, voters=option.voters - 1))


def test_each_curve_passes_through_the_setting_and_block_size_and_noise_lower_delta():
    s = setting(DISTRIBUTIONS[0], 120, block_size=30, noise=(2, 9), invalid_rate=F(1, 20))
    curves = delta_curves(s)
    own = {"voters": 120, "block_size": 30, "noise": [2, 9], "delta": advantage(s)}
    assert all(own in curve for curve in curves.values())
    for name in ("block_size", "noise"):
        deltas = [point["delta"] for point in curves[name]]
        assert deltas == sorted(deltas, reverse=True) and deltas[0] > deltas[-1]
