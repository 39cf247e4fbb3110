"""An election to be run: the voters' conduct, the options, and what goes wrong."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from feint.files.protocols import Found, OwnProtocol
from feint.protocols.catalogue import protocol_named
from feint.sim.choices import Cast, Conduct, Mishap, Timetable
from feint.sim.process import Deviation
from feint.sim.protocol import DEFAULT_AUTHORITIES, Protocol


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
    own: OwnProtocol | None = None
    """Where the protocol is, unless it is built in."""

    @property
    def rules(self) -> Protocol:
        """The protocol itself."""
        return self.own() if self.own else protocol_named(self.protocol)


def plan_for(found: Found, options: Mapping[str, Any]) -> Plan:
    """A plan with no voters yet. The options are its fields, and replace the setting's."""
    plan = Plan(found.name, (), (), notes=found.notes, own=found.own, **found.clock)
    # A setting's threshold goes with its numbers of authorities.
    stale = {"threshold": None} if "authorities" in options else {}
    return replace(plan, **{**found.parameters, **stale, **options})


@cache
def voting_for(vote: str | None) -> Conduct:
    """The conduct of a voter who casts this one vote, or abstains."""
    return () if vote is None else (Cast(vote),)
