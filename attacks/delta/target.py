"""What it takes to bring δ down to a target.

More voters, a larger block and a wider range of noise all lower δ, so each is found by bisection.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace

from feint.attacks.delta.advantage import advantage
from feint.attacks.delta.parameters import IDEAL, MAX_NOISE, Parameters
from feint.sim.errors import InputError
from feint.sim.protocol import MAX_VOTERS

_ROUNDING = 1e-12
_ALTERNATIVES = (1.1, 1.25, 1.5, 2, 4)


@dataclass(frozen=True)
class DeltaTarget:
    """The settings that reach a target."""

    target: float
    options: tuple[tuple[Parameters, float], ...]
    """Each with its δ, the fewest ballots in a block first. Empty if none suffices."""
    limit: tuple[Parameters, float]
    """The most protective setting that was considered, and its δ."""


def delta_target(setting: Parameters, target: float) -> DeltaTarget:
    """For Civitas, block sizes with the least noise that each needs; otherwise, the voters."""
    if not 0 < target <= 1:
        raise InputError(f"--target is {target}, and must be above 0 and at most 1")

    def reaches(candidate: Parameters) -> bool:
        return advantage(candidate) <= target * (1 + _ROUNDING)

    if setting.protocol == IDEAL:
        limit = replace(setting, voters=MAX_VOTERS)
        voters = _least(lambda n: reaches(replace(setting, voters=n)), 0, MAX_VOTERS)
        found = [] if voters is None else [replace(setting, voters=voters)]
    else:
        limit = replace(setting, block_size=setting.largest_block, noise=(0, MAX_NOISE))
        found = _blocks_and_noise(limit, setting.block_size, reaches) if reaches(limit) else []
    options = tuple((option, advantage(option)) for option in found)
    return DeltaTarget(target, options, (limit, advantage(limit)))


def _blocks_and_noise(
    limit: Parameters, own: int | None, reaches: Callable[[Parameters], bool]
) -> list[Parameters]:
    """The smallest block that can reach the target, and larger ones, which need less noise."""
    largest = limit.largest_block
    smallest = _least(lambda size: reaches(replace(limit, block_size=size)), 1, largest) or largest
    sizes = {smallest, max(smallest, own or 0), *(int(smallest * f) for f in _ALTERNATIVES)}
    options: list[Parameters] = []
    for size in sorted({min(size, largest) for size in sizes}):
        most = options[-1].noise[1] if options else MAX_NOISE
        option = _quietest(replace(limit, block_size=size), most, reaches)
        if not options or option.noise[1] < most:
            options.append(option)
    return sorted(options, key=lambda option: (option.block_size or 0) + option.noise[1] / 2)


def _quietest(setting: Parameters, most: int, reaches: Callable[[Parameters], bool]) -> Parameters:
    noise = _least(lambda n: reaches(replace(setting, noise=(0, n))), 0, most)
    return replace(setting, noise=(0, most if noise is None else noise))


def _least(holds: Callable[[int], bool], least: int, most: int) -> int | None:
    """Where a monotone test starts to hold. Small values are cheap to test, so they come first."""
    low = high = least
    while not holds(high):
        if high == most:
            return None
        low, high = high + 1, min(most, 2 * high + 1)
    return low + bisect_left(range(low, high), True, key=holds)
