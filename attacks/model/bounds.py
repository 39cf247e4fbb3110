"""A claim's bounds in words, as every verdict states them."""

from collections.abc import Mapping
from dataclasses import dataclass

from feint.attacks.model.claim import DEFAULT_CANDIDATES, Claim, Setting
from feint.attacks.model.words import MOMENTS


@dataclass(frozen=True, kw_only=True)
class OpenBounds:
    """What is bounded where a verdict covers all programs of a side. The rest is None."""

    deviations: int | None = None
    """The counter-strategy withstands every coercer with at most so many free messages."""
    edits: int | None = None
    unseen_letters: int | None = None
    """How many letters she may send that he does not see, if more might make a difference."""
    factors: int | None = None
    """How many ciphertexts that its sender has seen go into one product."""
    indexes: int | None = None
    """A free number that a role uses as an index is smaller than this."""
    list_lengths: str | None = None
    witness_moments: str | None = None
    nodes: int | None = None
    undelivered: tuple[str, ...] = ()
    """The errors of honest roles for which a letter counted as undelivered."""


@dataclass(frozen=True)
class ClaimBounds(OpenBounds):
    """What a verdict covers."""

    summary: str
    settings: tuple[str, ...]
    coercers: tuple[str, ...]
    counter_strategies: tuple[str, ...]
    goals: tuple[str, ...]


def bounds_of(claim: Claim, more: OpenBounds | None = None) -> ClaimBounds:
    """Describe the bounds."""
    more = more or OpenBounds()
    coercers = dict.fromkeys(c.name for setting in claim.settings for c in setting.coercers)
    sizes = sorted({setting.honest_voters for setting in claim.settings})
    lateness = max((setting.lateness for setting in claim.settings), default=0)
    his, hers = _some(len(coercers), "coercer"), f"{len(claim.family)} strategies"
    his = his if more.deviations is None else _some(more.deviations, "free message")
    hers = hers if more.edits is None else "every strategy"
    summary = f"{'/'.join(map(str, sizes))} honest, {lateness} late, {his}, {hers}"
    return ClaimBounds(
        summary,
        tuple(map(_describe, claim.settings)),
        tuple(coercers),
        tuple(strategy.name for strategy in claim.family),
        tuple(dict.fromkeys(" and ".join(goal) for _, goal in claim.aims)),
        **vars(more),
    )


def _describe(setting: Setting) -> str:
    timing = [
        f"{party} ({step}): {', '.join(MOMENTS.get(time, str(time)) for time in sorted(times))}"
        for (party, step), times in setting.timing.items()
    ]
    unusual = setting.candidates != DEFAULT_CANDIDATES
    return "; ".join(
        [
            f"{setting.protocol.name}: {setting.coerced_voters} coerced, "
            f"{setting.dishonest_voters} dishonest and {setting.honest_voters} honest voters",
            *([f"candidates: {', '.join(setting.candidates)}"] * unusual),
            f"an honest voter's options: {', '.join(setting.conducts)}",
            f"dishonest authorities: {', '.join(setting.corrupt) or 'none'}",
            *(f"{name}: {_plain(value)}" for name, value in setting.parameters.items()),
            f"coercers: {', '.join(coercer.name for coercer in setting.coercers)}",
            f"{_some(setting.lateness, 'step')} at an unusual moment, and any number in a witness",
            *timing,
            *(["assumed: the honest voters are interchangeable"] * setting.symmetric),
            *(["assumed: no row is treated by its place after a mix"] * setting.place_blind),
        ]
    )


def _plain(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(_some(count, kind) for kind, count in value.items())
    return " to ".join(map(str, value)) if isinstance(value, tuple) else str(value)


def _some(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"
