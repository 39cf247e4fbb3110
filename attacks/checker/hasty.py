"""A search that leaves to the validator what the validator does anyway.

That executes every run and compares every pair of views. So this search skips the environments
that are plainly outside α, and takes a witness that has served before on the strength of its
audit. A violation that it reports is real. If it reports none, that is only a guess.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from itertools import chain

from feint.attacks.checker.space import (
    Point,
    Reductions,
    bounded_points,
    changed_alike,
    environment_at,
    punctual_points,
)
from feint.attacks.checker.system import BoundedSystem, Probe
from feint.attacks.model.claim import Claim, name_of
from feint.attacks.model.foresight import is_outside_alpha
from feint.attacks.model.play import Runner, VoterProgram


@dataclass
class Experience:
    """What the coercers of one setting have in common. Most need the same witnesses."""

    outside: dict[Point, bool] = field(default_factory=dict)
    served: dict[tuple[Hashable, Point], list[Point]] = field(default_factory=dict)
    """By her two programs and a run, its witnesses so far, the latest first."""
    last: dict[Hashable, tuple[Point, Point]] = field(default_factory=dict)
    """By her two programs, the latest run and its witness."""


class HastySystem(BoundedSystem):
    """For a setting that is `place_blind`, where a run's bucket does not depend on its mixes."""

    def __init__(
        self, claim: Claim, runner: Runner, reductions: Reductions, experience: Experience
    ) -> None:
        super().__init__(claim, runner, reductions, eager=False)
        self._experience = experience

    def runs(self, voter: VoterProgram) -> Iterator[Probe]:
        def moot(point: Point) -> frozenset[int]:
            return frozenset() if self._is_outside(point) else self.probe(voter, point).moot

        points = bounded_points(self.runner.setting, self._reductions, moot)
        return (self.probe(voter, point) for point in points if not self._is_outside(point))

    def look_alike(
        self, run: Probe, voter: VoterProgram, within: Callable[[Probe], bool]
    ) -> Probe | None:
        sides, experience = (run.voter.goal, voter.goal, name_of(voter.demand)), self._experience
        served = experience.served.setdefault((sides, run.point), [])
        last = experience.last.get(sides, (run.point, run.point))
        similar = changed_alike(self.runner.setting, run.point, *last)
        points = chain(served[:1], similar, served[1:], self._crowds(run.point))
        guesses = (self.probe(voter, point) for point in points)
        found = next((own for own in guesses if own.bucket == run.bucket and within(own)), None)
        if found := found or super().look_alike(run, voter, within):
            served[:] = dict.fromkeys((found.point, *served))
            experience.last[sides] = run.point, found.point
        return found

    def _is_outside(self, point: Point) -> bool:
        known = self._experience.outside
        if point not in known:
            environment = environment_at(self.runner.setting, point)
            known[point] = is_outside_alpha(self._claim, self.runner, environment)
        return known[point]

    def _crowds(self, point: Point) -> Iterator[Point]:
        """For a punctual run, all the punctual environments, the nearest first."""
        crowds = list(punctual_points(self.runner.setting, self._reductions.symmetry))
        if point in crowds:
            options = Counter(point)
            yield from sorted(crowds, key=lambda own: (options - Counter(own)).total())
