"""Putting generated programs before the ordinary checker, with a memory and a deadline."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import NamedTuple, TypeAlias, TypeVar

from feint.attacks.checker.check import Finding, check_claim
from feint.attacks.model.certificate import Case, Refutation
from feint.attacks.model.claim import IGNORE, OBEY, Claim, Demand, Goal, Strategy
from feint.attacks.model.workers import Workers
from feint.attacks.search.moves import Moves
from feint.attacks.search.programs import Scheme, with_programs
from feint.attacks.search.resisting import strategy_from
from feint.sim.process import Party, Program

Plan: TypeAlias = Moves | None
"""A counter-strategy's edits. With none she obeys, and None is to ignore the coercer."""

_Item = TypeVar("_Item")
_Job = TypeVar("_Job")
_Result = TypeVar("_Result")


class OutOfTime(Exception):
    """The budget is spent."""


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


def strategy_of(claim: Claim, plan: Plan) -> Strategy:
    """The counter-strategy with these edits."""
    return strategy_from(claim, "proposed", plan) if plan else IGNORE if plan is None else OBEY


def check_time(deadline: float) -> None:
    """Raise `OutOfTime` after the deadline, which is by the clock that all processes share."""
    if time.time() > deadline:
        raise OutOfTime


def timed(claim: Claim, deadline: float) -> Claim:
    """The claim, each of whose runs first looks at the clock. That party sends nothing."""
    clock = {"deadline": partial(_look_at_clock, deadline=deadline)}
    settings = [replace(own, programs={**own.programs, **clock}) for own in claim.settings]
    return replace(claim, settings=tuple(settings))


def _look_at_clock(me: Party, deadline: float) -> Program[None]:
    check_time(deadline)
    yield from ()


def narrowed(claim: Claim, strategies: Sequence[Strategy], aims: Sequence[int]) -> Claim:
    """The claim for these aims, in which obeying and ignoring are not tried unless listed."""
    parts = {part.name: getattr(claim, part.name) for part in fields(Claim)}
    return replace(_Narrowed(**parts), strategies=tuple(strategies), only=tuple(aims))


class Bout(NamedTuple):
    """One counter-strategy against some coercers, until one of them refutes it."""

    plan: Plan
    aims: tuple[int, ...]
    schemes: tuple[Scheme, ...]
    together: bool = False
    """In one claim. The checker gives no verdict on a claim none of whose runs is in α."""


@dataclass
class _Outcome:
    runs: int = 0
    cases: dict[tuple[int, int], Case] = field(default_factory=dict)
    """By aim and by the coercer's place in the bout, as are the others."""
    refutations: dict[tuple[int, int], Refutation] = field(default_factory=dict)
    doubts: dict[tuple[int, int], str] = field(default_factory=dict)


@dataclass
class Record:
    """How one counter-strategy has fared for one aim."""

    cases: dict[Scheme, Case] = field(default_factory=dict)
    refutations: dict[Scheme, Refutation] = field(default_factory=dict)
    doubts: dict[Scheme, str] = field(default_factory=dict)

    def has_met(self, scheme: Scheme) -> bool:
        """Whether the checker has had its say on this coercer."""
        return scheme in self.cases or scheme in self.refutations or scheme in self.doubts


class Trials:
    """All bouts of one search."""

    def __init__(self, claim: Claim, workers: Workers, deadline: float) -> None:
        self.claim = claim
        self.deadline = deadline
        self.runs = 0
        self.width = workers.executor.workers if workers.executor else 1
        self._workers = workers
        self._records: dict[tuple[Plan, int], Record] = {}

    def record(self, plan: Plan, aim: int) -> Record:
        """What is known of a counter-strategy so far."""
        return self._records.setdefault((plan, aim), Record())

    def map(self, work: Callable[[Claim, _Job], _Result], jobs: Sequence[_Job]) -> list[_Result]:
        """Spread other work on the claim."""
        return list(self._workers.map(work, self.claim, jobs))

    def batches(self, items: Sequence[_Item], most: int) -> Iterator[Sequence[_Item]]:
        """Growing slices, since the search may stop after any, and a job cannot be called back."""
        start, size = 0, 1
        while start < len(items):
            yield items[start : start + size * self.width]
            start, size = start + size * self.width, min(2 * size, most)

    def hold(self, bouts: Sequence[Bout]) -> None:
        """Have the checker decide these, and record what it finds."""
        check_time(self.deadline)
        for bout, outcome in zip(
            bouts, self.map(_decide, [(bout, self.deadline) for bout in bouts]), strict=True
        ):
            self.runs += outcome.runs
            for (aim, place), doubt in outcome.doubts.items():
                self.record(bout.plan, aim).doubts[bout.schemes[place]] = doubt
            for (aim, place), case in outcome.cases.items():
                self.record(bout.plan, aim).cases[bout.schemes[place]] = case
            for (aim, place), refutation in outcome.refutations.items():
                self.record(bout.plan, aim).refutations[bout.schemes[place]] = refutation


def _decide(claim: Claim, job: tuple[Bout, float]) -> _Outcome:
    bout, deadline = job
    outcome, places = _Outcome(), range(len(bout.schemes))
    for group in [places] if bout.together else [places[at : at + 1] for at in places]:
        staged = with_programs(claim, [bout.schemes[place] for place in group], ())
        part = narrowed(timed(staged, deadline), [strategy_of(claim, bout.plan)], bout.aims)
        _note(outcome, check_claim(part), part, bout.aims, group)
        if outcome.refutations:
            break
    return outcome


def _note(
    outcome: _Outcome, finding: Finding, part: Claim, aims: Sequence[int], group: Sequence[int]
) -> None:
    names = [coercer.name for setting in part.settings for coercer in setting.coercers]
    places = dict(zip(names, group, strict=True))
    numbers = {(d and d.name, goal): n for (d, goal), n in zip(part.aims, aims, strict=True)}
    outcome.runs += finding.runs
    if finding.certificate is None:
        doubt = str(finding.doubt)
        outcome.doubts |= {(aim, place): doubt for aim in aims for place in group}
        return
    for defence in finding.certificate.defences:
        for case in defence.cases:
            outcome.cases[numbers[defence.demand, defence.goal], places[case.coercer]] = case
    for found in finding.certificate.refutations:
        outcome.refutations[numbers[found.demand, found.goal], places[found.coercer]] = found
