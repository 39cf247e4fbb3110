"""δ as one parameter varies, as plain data for tables and charts."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated, TypeAlias

from pydantic import Field
from typing_extensions import TypedDict

from feint.attacks.delta.advantage import advantage
from feint.attacks.delta.parameters import MAX_NOISE, Parameters
from feint.sim.protocol import MAX_BLOCK_SIZE, MAX_VOTERS

# A δ of 1 that is summed in floating point can come out a little above it.
Share: TypeAlias = Annotated[float, Field(ge=0, le=1 + 1e-9)]


class Point(TypedDict):
    """δ for one value of each parameter. `block_size` is `None` for the ideal protocol."""

    voters: int
    block_size: int | None
    noise: Annotated[list[int], Field(min_length=2, max_length=2)]
    delta: Share


class Curves(TypedDict):
    """δ against each parameter, the others as given. The ideal protocol has only the first."""

    voters: list[Point]
    block_size: list[Point]
    noise: list[Point]
    grid: Annotated[list[Point], Field(max_length=100)]
    """A few block sizes, each with a few ranges of noise."""


def delta_curves(setting: Parameters) -> Curves:
    """The curves through this setting's own point."""
    most = min(MAX_VOTERS, max(1_000, 10 * setting.voters))
    if setting.invalid_rate and (setting.block_size or 0) > setting.largest_block:
        most = setting.voters
    voters = _points(replace(setting, voters=n) for n in _ladder(1, most, setting.voters))
    if setting.block_size is None:
        return Curves(voters=voters, block_size=[], noise=[], grid=[])
    least, own = setting.noise
    sizes = _ladder(2, _largest_shown(setting), min(setting.block_size, setting.largest_block))
    widths = [width for width in _ladder(1, 1_000, own - least) if least + width <= MAX_NOISE]
    return Curves(
        voters=voters,
        block_size=_points(replace(setting, block_size=size) for size in sizes),
        noise=_points(replace(setting, noise=(least, least + w)) for w in sorted({0, *widths})),
        grid=grid(setting),
    )


def grid(setting: Parameters) -> list[Point]:
    """Civitas's δ by block size and then by noise, the setting's own among them."""
    largest = _largest_shown(setting)
    own = min(setting.block_size or largest, setting.largest_block)
    sizes = {own, largest, *(size for size in (10, 25, 100, 250) if size < largest)}
    noises = sorted({(0, 0), (0, 5), (0, 20), (0, 100), setting.noise}, key=lambda n: n[1] - n[0])
    return _points(
        replace(setting, block_size=size, noise=noise) for size in sorted(sizes) for noise in noises
    )


def _largest_shown(setting: Parameters) -> int:
    return min(setting.largest_block, MAX_BLOCK_SIZE)


def _ladder(least: int, most: int, own: int) -> list[int]:
    """1, 2, 5, 10, 20, … between the bounds, with the upper bound and one's own value."""
    rungs = (digit * 10**power for power in range(len(str(most))) for digit in (1, 2, 5))
    return sorted({own, most, *(rung for rung in rungs if least <= rung <= most)})


def point_at(at: Parameters, delta: float) -> Point:
    """A value of δ, with its parameters."""
    return Point(voters=at.voters, block_size=at.block_size, noise=list(at.noise), delta=delta)


def _points(settings: Iterable[Parameters]) -> list[Point]:
    return [point_at(setting, advantage(setting)) for setting in settings]
