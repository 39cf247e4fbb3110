"""All environments in which a voter's program may show the coercer a given sequence of channels.

The search covers the whole space, with no bound on lateness, nearest first. Up to any tick, one
run speaks for every environment that agrees with it on what has happened by then. So each run
splits its box tick by tick, as a decision tree would, and settles the part that is left.
"""

import heapq
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count

from feint.attacks.checker.boxes import Boxes, Spot, Unit
from feint.attacks.checker.following import Diverged, Following, Wanted
from feint.attacks.checker.space import Point, Reductions, environment_at
from feint.attacks.model.certificate import Channel
from feint.attacks.model.free.course import Refusal
from feint.attacks.model.free.usher import Undeliverable
from feint.attacks.model.play import Runner, VoterProgram
from feint.attacks.model.played import Played
from feint.sim.choices import CONDUCT

_NEVER = 2**62


class Candidates:
    """An iterable over the finished runs that have the wanted channels, up to a renaming."""

    def __init__(
        self,
        runner: Runner,
        voter: VoterProgram,
        start: Point,
        channels: Sequence[Channel],
        reductions: Reductions,
    ) -> None:
        self.runs = 0
        self._stage = runner
        self._voter = voter
        self._wanted = Wanted(channels, runner.setting)
        self._prunes = reductions.partial_order
        self._choices = runner.setting.choices
        self._boxes = Boxes(runner.setting, start, reductions.symmetry)
        self._needed = [unit.everything for unit in self._boxes.units]
        """Each unit's options, less those of an idle voter that only move her idleness."""

    def __iter__(self) -> Iterator[tuple[Point, Played]]:
        boxes, serial = self._boxes, count(0, -1)
        queue = [(0, next(serial), self._needed.copy())]
        while queue:
            box = [a & b for a, b in zip(heapq.heappop(queue)[2], self._needed, strict=True)]
            if not all(box):
                continue
            _, box, spot = boxes.nearest(box)
            point = boxes.point(spot)
            played, cuts = self._try(point, spot, {})
            if played:
                yield point, played
            for unit, mask in cuts:
                for part in boxes.narrow(box, spot, unit, mask):
                    heapq.heappush(queue, (boxes.nearest(part)[0], next(serial), part))

    def _try(
        self, point: Point, spot: Spot, lost: Mapping[int, Refusal]
    ) -> tuple[Played | None, Iterable[tuple[int, int]]]:
        """The run if its channels fit, and the masks that confine each unit, earliest first."""
        self.runs += 1
        runner = self._stage
        trace = Following(self._wanted, runner.owned, self._prunes)
        environment = environment_at(runner.setting, point)
        network, log, chosen = runner.prepare(self._voter, environment, trace, lost)
        trace.read = log.read
        if not runner.setting.place_blind:
            trace.mixes = log.mixes
        try:
            played: Played | None = runner.finish(self._voter, network, log, chosen)
            played = played if trace.close() else None
            trace.ticks.append((_NEVER, len(log.read)))
        except Undeliverable as refused:
            return self._try(point, spot, refused.added_to(lost))
        except Diverged:
            played = None
        network.close()
        # Another order of a mix may give other channels, and make the run read other choices.
        if not self._prunes or trace.mixes:
            return played, enumerate(spot)
        for number, unit in enumerate(self._boxes.units[: runner.setting.honest_voters]):
            for place in unit.places:
                key = self._choices[place].key
                if key[1] != CONDUCT and key in log.read and log.is_moot(key, network):
                    self._forgo(number, unit, point, place)
        ranks = {key: rank for rank, key in enumerate(log.read)}
        read_at = [
            next((tick for tick, read in trace.ticks if read > ranks[c.key]), _NEVER + 1)
            if c.key in ranks
            else _NEVER + 1
            for c in self._choices
        ]
        return played, self._cuts(point, read_at, trace.ticks[-1][0])

    def _cuts(self, point: Point, read_at: Sequence[int], end: int) -> Iterator[tuple[int, int]]:
        times = {time for choice in self._choices if choice.is_timing for time in choice.options}
        for tick in sorted(time for time in {*times, *read_at} if time <= end):
            for number, unit in enumerate(self._boxes.units):
                alike = (self._alike(at, point[at], read_at[at], tick) for at in unit.places)
                yield number, unit.allowing(alike)

    def _alike(self, place: int, option: int, read_at: int, tick: int) -> Sequence[int]:
        """The options of a choice that give the same run as this one, up to the end of a tick."""
        choice = self._choices[place]
        if read_at > tick:
            return range(len(choice.options))
        if not choice.is_timing:
            return (option,)
        moments = [min(max(time, read_at), tick + 1) for time in choice.options]
        return [other for other, moment in enumerate(moments) if moment == moments[option]]

    def _forgo(self, number: int, unit: Unit, point: Point, moot: int) -> None:
        others = range(1, len(self._choices[moot].options))
        mask = unit.allowing(others if at == moot else (point[at],) for at in unit.places)
        for voter in range(self._boxes.voters) or (number,):
            self._needed[voter] &= ~mask
