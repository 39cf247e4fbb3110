"""An election to be run: the voters' conduct, the options, and what goes wrong."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from feint.sim.choices import Cast, Conduct, Mishap, Timetable
from feint.sim.process import Deviation
from feint.sim.protocol import DEFAULT_AUTHORITIES


@dataclass(frozen=True)
class Plan:
    """All that a run depends on. None stands for a default. A plan can be pickled."""

    protocol: str
    candidates: tuple[str, ...]
    conducts: Sequence[Conduct]
    """One for each voter."""
    seed: int | None = None
    group: str | None = None
    authorities: int | Mapping[str, int] = DEFAULT_AUTHORITIES
    threshold: int | None = None
    block_size: int | None = None
    duplicates: str | None = None
    noise: tuple[int, int] = (0, 0)
    latency: tuple[int, int] = (5, 50)
    timetable: Timetable = field(default_factory=Timetable)
    mishaps: tuple[Mishap, ...] = ()
    deviations: Mapping[str, Mapping[str, Deviation]] = field(default_factory=dict)
    """By party and step."""
    notes: tuple[str, ...] = ()
    """What was assumed in reading the plan's files. The result repeats them as warnings."""


@cache
def voting_for(vote: str | None) -> Conduct:
    """The conduct of a voter who casts this one vote, or abstains."""
    return () if vote is None else (Cast(vote),)
