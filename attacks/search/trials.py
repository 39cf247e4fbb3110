"""Putting some programs before the ordinary checker, with a deadline."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache, partial

from feint.attacks.model.claim import Claim, Demand, Goal, Strategy
from feint.attacks.search.legacy.programs import strategy_name
from feint.attacks.search.programs import Programs, strategy_of, with_programs
from feint.attacks.tree.lab import check_time
from feint.sim.process import Party, Program


@dataclass(frozen=True)
class _Narrowed(Claim):
    """A claim with some of its aims, and no counter-strategy but those that it lists."""

    only: tuple[int, ...] = ()

    @property
    def family(self) -> tuple[Strategy, ...]:
        return self.strategies

    @property
    def aims(self) -> list[tuple[Demand | None, Goal]]:
        aims = super().aims
        return [aims[number] for number in self.only]


def narrowed(claim: Claim, strategies: Sequence[Strategy], aims: Sequence[int]) -> Claim:
    """The claim for these aims, in which obeying and ignoring are not tried unless listed.

    What must sometimes happen is asked of the whole claim, and not of such a part.
    """
    parts = {part.name: getattr(claim, part.name) for part in fields(Claim)}
    return replace(_Narrowed(**parts), strategies=tuple(strategies), only=tuple(aims), sometimes=())


def timed(claim: Claim, deadline: float) -> Claim:
    """The claim, each of whose runs first looks at the clock. That party sends nothing."""
    clock = {"deadline": partial(_look_at_clock, deadline=deadline)}
    settings = [replace(own, programs={**own.programs, **clock}) for own in claim.settings]
    return claim if deadline == math.inf else replace(claim, settings=tuple(settings))


def _look_at_clock(me: Party, deadline: float) -> Program[None]:
    check_time(deadline)
    yield from ()


@dataclass(frozen=True)
class Staged:
    """Locates a claim with other programs, and can be sent to a worker."""

    locate: Callable[[], Claim]
    programs: Programs
    aim: int | None = None
    """If given, the claim has only this aim, and only the counter-strategies of `programs`."""
    deadline: float = math.inf

    def __call__(self) -> Claim:
        return _staged(self)


@lru_cache(maxsize=8)
def _staged(staged: Staged) -> Claim:
    claim = staged.locate()
    whole = with_programs(claim, staged.programs)
    if staged.aim is None:
        return whole
    numbered = enumerate(staged.programs.strategies)
    own = [strategy_of(claim, stored, strategy_name(place)) for place, stored in numbered]
    return narrowed(timed(whole, staged.deadline), own, (staged.aim,))
