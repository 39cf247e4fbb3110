"""On generated protocols, brute force finds no attack or counter-strategy that a tree missed."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

import feint
from feint.files.certificates import read_certificate
from feint.files.claims import find_claim
from support.generated import claim, claims_file, describe
from support.oracle import attack, counter_strategy, verdict
from support.oracle.attacks import dictators

HIS_SEEDS, HER_SEEDS = range(500), range(200)
HIS_SAMPLE = (2, 5, 7, 11, 19, 20)
HER_SAMPLE = (2, 4, 7, 11, 24, 26)
MOST_UNDECIDED = 0.05


def seeds(every, sample):
    return [pytest.param(s, marks=() if s in sample else pytest.mark.proof) for s in every]


@cache
def against_every_coercer(seed):
    """The verdict on the claim's own counter-strategies."""
    with TemporaryDirectory() as folder:
        file = claims_file(Path(folder), seed)
        return feint.check(file, deviations=1, edits=0, workers=1).claims[0]


@pytest.mark.parametrize("seed", seeds(HIS_SEEDS, HIS_SAMPLE))
def test_brute_force_finds_no_attack_on_what_holds(seed):
    result = against_every_coercer(seed)
    if seed in HIS_SAMPLE:
        assert result.verdict != "undecided", result.reason
    if result.verdict == "holds":
        assert result.covers == "all"
        found = attack(generated := claim(seed))
        defeats_all = found and verdict(generated, [*dictators(generated), found]) == "fails"
        assert not defeats_all, f"{describe(seed)}: he {found.text}"


@pytest.mark.proof
def test_few_claims_are_undecided():
    some = HIS_SEEDS[:100]
    undecided = [seed for seed in some if against_every_coercer(seed).verdict == "undecided"]
    assert len(undecided) <= MOST_UNDECIDED * len(some), undecided


@pytest.mark.parametrize("seed", seeds(HER_SEEDS, HER_SAMPLE))
def test_brute_force_finds_no_counter_strategy_for_what_fails(tmp_path, seed):
    file, out = claims_file(tmp_path, seed), tmp_path / "out"
    result = feint.check(file, workers=1, out=out).claims[0]
    if seed in HER_SAMPLE:
        assert result.verdict != "undecided", result.reason
    if result.verdict == "fails":
        assert result.covers == "all"
        certified = find_claim(file).certified_by(read_certificate(out / result.certificate))()
        (setting,) = certified.settings
        found = counter_strategy(certified, setting.coercers)
        assert found is None, f"{describe(seed)}: {found.text}"
