"""The coercion system of one setting and one coercer, explored by executing its roles on terms."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain, islice
from typing import Any, NamedTuple

from feint.attacks.checker.candidates import Candidates
from feint.attacks.checker.space import (
    Point,
    Reductions,
    all_orders,
    bounded_points,
    environment_at,
    renamings,
)
from feint.attacks.model.certificate import Channel
from feint.attacks.model.claim import Claim, Key
from feint.attacks.model.observation import counts_of
from feint.attacks.model.orders import PLACE_SHOWS, Orders, in_every_order, moved
from feint.attacks.model.play import Runner, VoterProgram
from feint.attacks.model.played import Played
from feint.attacks.model.side_conditions import treats_voters_alike
from feint.symbolic.equivalence.frames import Verdict
from feint.symbolic.equivalence.knowledge import Test
from feint.symbolic.equivalence.views import Comparer, View
from feint.symbolic.errors import Cause, Doubt, Undecided
from feint.symbolic.terms import positions

_RECENT = 48


@dataclass(frozen=True, eq=False)
class Probe:
    """What is kept of a run. One whose view is not at hand is executed again when it is needed."""

    voter: VoterProgram
    point: Point
    orders: Orders
    mixes: dict[Key, int]
    alphas: tuple[bool, ...]
    meets_goal: bool
    channels: tuple[Channel, ...]
    bucket: int
    """Runs in different buckets have different views. In a setting that is `place_blind`, that is
    so however the honest mixes permute."""
    counts: dict[str, int]
    moot: frozenset[int]
    loses: bool
    """A letter counts as undelivered. A run like it may show that letter, until a role raises."""


class Sight(NamedTuple):
    """What is kept of a run to compare it with others."""

    view: View
    results: tuple[tuple[int, ...], ...]
    """Those of its audit, in order."""
    before_mixing: int


def _sight_of(played: Played) -> Sight:
    return Sight(played.view, played.observation.exact, played.before_mixing)


class BoundedSystem:
    """A `CoercionSystem` whose runs are `Probe`s."""

    def __init__(
        self, claim: Claim, runner: Runner, reductions: Reductions, eager: bool = True
    ) -> None:
        """If it is `eager`, a match is first sought among all the runs within the bounds."""
        self._eager = eager
        self.runner = runner
        self.executed = 0
        self.rivals: list[Probe] = []
        """After a search that found no match: up to renaming, all runs with the wanted channels."""
        self.thorough = True
        """Whether `runs` gives every order of a mix, also for a run that starts outside α."""
        self._claim = claim
        self._blind = runner.setting.place_blind
        self._reordered: dict[Probe, tuple[list[Probe], Undecided | None]] = {}
        symmetry = reductions.symmetry and treats_voters_alike(claim, runner)
        self._reductions = replace(reductions, symmetry=symmetry)
        self._probes: dict[tuple[int, Point], Probe] = {}
        self._voters: list[VoterProgram] = []
        self._buckets: dict[Hashable, int] = {}
        self._channels: dict[Hashable, tuple[Channel, ...]] = {}
        self._pools: dict[int, dict[int, list[Probe]]] = {}
        self._early_tests: list[Test] = []
        self._sights: dict[Probe, Sight] = {}
        self._replays = 0
        self._recent = lru_cache(_RECENT)(id)
        self._comparer = Comparer(runner.terms.theory, runner.secret)

    @property
    def effort(self) -> int:
        """The runs executed, if a view counts as one each time that it is not a recent one.

        It decides where a shortened check stops, and does not depend on which views are kept.
        """
        return self.executed - self._replays + self._recent.cache_info().misses

    def runs(self, voter: VoterProgram) -> Iterator[Probe]:
        """The runs within the bounds."""
        setting = self.runner.setting
        for point in bounded_points(setting, self._reductions, lambda p: self.probe(voter, p).moot):
            probe = self.probe(voter, point)
            if not self._blind:
                if self.thorough or probe.alphas[-1]:
                    yield from self._in_every_order(probe, None if self.thorough else [])
                else:
                    yield probe
            elif self._reductions.matching:
                yield probe
            else:
                yield from (replace(probe, orders=orders) for orders in all_orders(probe.mixes))

    def look_alike(
        self, run: Probe, voter: VoterProgram, within: Callable[[Probe], bool]
    ) -> Probe | None:
        """A match among the runs seen so far, or else in the whole space."""
        pool, doubts = self._pool(voter), list[Undecided]()
        close: dict[Probe, None] = {}
        self.rivals = []
        for probe in chain(tuple(pool.get(run.bucket, ())), self._candidates(run, voter, doubts)):
            alike = probe.bucket == run.bucket or not self._reductions.buckets
            if alike and within(probe) and probe not in close:
                close[probe] = None
                if self._compare(run, probe, doubts) is Verdict.EQUIVALENT:
                    if probe not in pool.setdefault(run.bucket, []):
                        pool[run.bucket].append(probe)
                    return probe
        for probe in close if self._blind else ():
            if match := self._in_any_order(run, probe, doubts):
                return match
        if doubts:
            raise doubts[0]
        self.rivals = list(filter(within, self.rivals))
        return None

    def _candidates(
        self, run: Probe, voter: VoterProgram, doubts: list[Undecided]
    ) -> Iterator[Probe]:
        """Every run that has the channels and the audit of this one, and some that do not."""
        firsts: list[Probe] = []
        used = replace(self._reductions, partial_order=False) if run.loses else self._reductions
        search = Candidates(self.runner, voter, run.point, run.channels, used)
        try:
            for point, played in search:
                firsts.append(self.probe(voter, point, played))
                yield from self._rivals_at(run, firsts[-1], doubts)
        finally:
            self.executed += search.runs
        for probe in firsts if self._reductions.symmetry else ():
            if probe.counts == run.counts or not (self._reductions.buckets and self._blind):
                for point in renamings(self.runner.setting, probe.point):
                    yield from self._rivals_at(run, self.probe(voter, point), doubts)

    def _rivals_at(self, run: Probe, first: Probe, doubts: list[Undecided]) -> Iterator[Probe]:
        """The runs of one environment, but only the first if no order of a mix can help."""
        hopeless = self._blind or not first.mixes or self._apart_before_mixing(run, first)
        for probe in (first,) if hopeless else self._in_every_order(first, doubts):
            if probe is first or probe.channels == run.channels:
                self.rivals.append(probe)
                yield probe

    def _in_every_order(self, first: Probe, doubts: list[Undecided] | None) -> list[Probe]:
        """The runs of one environment. If there are too many, raise the doubt or list it."""
        if first.mixes and first not in self._reordered:
            found, doubt = [first], None
            environment = environment_at(self.runner.setting, first.point)
            others = islice(in_every_order(self.runner, first.voter, environment), 1, None)
            try:
                for orders, played in others:
                    found.append(self._summary(first.voter, first.point, played, orders))
                    played.network.close()
            except Undecided as limit:
                doubt = limit
            self.executed += len(found)
            self._reordered[first] = found, doubt
        found, doubt = self._reordered.get(first) or ([first], None)
        if doubt and doubts is None:
            raise doubt
        if doubt and doubts is not None:
            doubts.append(doubt)
        return found

    def probe(self, voter: VoterProgram, point: Point, played: Played | None = None) -> Probe:
        """The summary of the run at a point, which is executed unless it is given."""
        key = (self._number(voter), point)
        if key not in self._probes:
            if played is None:
                self.executed += 1
                played = self.runner.play(voter, environment_at(self.runner.setting, point))
            orders = played.canonical_orders if self._blind else {}
            self._probes[key] = self._summary(voter, point, played, orders)
            played.network.close()
        return self._probes[key]

    def probe_in(self, voter: VoterProgram, point: Point, orders: Orders) -> Probe:
        """The summary of the run at a point, with the honest mixes in these orders."""
        environment = environment_at(self.runner.setting, point) | {**orders}
        return self._summary(voter, point, self.runner.play(voter, environment), orders)

    def adopt(self, voter: VoterProgram, point: Point, played: Played) -> Probe:
        """The summary of a run that cannot be made again. A match is sought from the point out."""
        probe = self._summary(voter, point, played, {})
        self._sights[probe] = _sight_of(played)
        return probe

    def environment(self, probe: Probe) -> dict[Key, Any]:
        """All of a probe's choices."""
        return environment_at(self.runner.setting, probe.point) | {**probe.orders}

    def sight(self, probe: Probe) -> Sight:
        """A probe's view, for which its run is executed at most once more."""
        self._recent(probe)
        if probe not in self._sights:
            self._replays += 1
            self._sights[probe] = _sight_of(played := self.replay(probe))
            played.network.close()
        return self._sights[probe]

    def replay(self, probe: Probe) -> Played:
        """Execute a probe's run."""
        self.executed += 1
        played = self.runner.play(probe.voter, self.environment(probe))
        if self._bucket(played) != probe.bucket:
            raise Undecided(Doubt(Cause.CLAIM, PLACE_SHOWS))
        return played

    def _summary(self, voter: VoterProgram, point: Point, played: Played, orders: Orders) -> Probe:
        meets_goal = bool(voter.goal) and self._claim.gamma.holds(played.facts, voter.goal)
        if meets_goal and played.honest_halt:
            raise Undecided(Doubt(Cause.CLAIM, played.honest_halt))
        alphas = tuple([played.is_in(alpha) for alpha in self._claim.alphas])
        moot = [
            place
            for place, choice in enumerate(self.runner.setting.choices)
            if choice.is_timing and played.is_moot(choice.key)
        ]
        probe = Probe(
            voter=voter,
            point=point,
            orders=orders,
            mixes=played.honest_mixes,
            alphas=alphas,
            meets_goal=meets_goal,
            channels=self._channels.setdefault(played.channels, played.channels),
            bucket=self._bucket(played),
            counts=counts_of(played.observation.outcome),
            moot=frozenset(moot),
            loses=bool(played.lost),
        )
        # In a setting that is `place_blind`, the run at hand has kept every list in order.
        if probe.alphas[-1] and not (self._blind and moved(orders)):
            self._sights[probe] = _sight_of(played)
        return probe

    def _bucket(self, played: Played) -> int:
        seen = played.observation
        results = seen.anonymous if self._blind else (seen.exact, played.plain_parts)
        invariant = (played.channels, results)
        return self._buckets.setdefault(invariant, len(self._buckets))

    def _pool(self, voter: VoterProgram) -> dict[int, list[Probe]]:
        number = self._number(voter)
        if number not in self._pools:
            pool = self._pools[number] = {}
            for probe in self.runs(voter) if self._eager else ():
                pool.setdefault(probe.bucket, []).append(probe)
        return self._pools[number]

    def _number(self, voter: VoterProgram) -> int:
        if voter not in self._voters:
            self._voters.append(voter)
        return self._voters.index(voter)

    def _compare(self, run: Probe, other: Probe, doubts: list[Undecided]) -> Verdict:
        if run.channels != other.channels:
            return Verdict.DISTINGUISHABLE
        own, rival = self.sight(run), self.sight(other)
        if self._reductions.buckets and own.results != rival.results:
            return Verdict.DISTINGUISHABLE
        if self._fails_known_test(own, rival):
            return Verdict.DISTINGUISHABLE
        result = self._comparer.same_view(own.view, rival.view)
        if result.doubt:
            doubts.append(Undecided(result.doubt.amid("two views cannot be compared: ")))
        elif result.test and max(positions(*result.test), default=0) <= rival.before_mixing:
            self._early_tests.append(result.test)
        return result.verdict

    def _fails_known_test(self, own: Sight, other: Sight) -> bool:
        """Whether a test that has served before separates the views ahead of any honest mix."""
        return any(
            max(positions(*test), default=0) <= min(other.before_mixing, len(own.view.channels))
            and own.view.frame.holds(test) != other.view.frame.holds(test)
            for test in self._early_tests
        )

    def _apart_before_mixing(self, run: Probe, other: Probe) -> bool:
        """Whether the views differ before the other's first honest mix, and so in every order."""
        own, rival = self.sight(run), self.sight(other)
        length = rival.before_mixing
        if run.channels[:length] != other.channels[:length] or self._fails_known_test(own, rival):
            return True
        early = self._comparer.same_view(own.view.prefix(length), rival.view.prefix(length))
        if early.test:
            self._early_tests.append(early.test)
        return early.test is not None

    def _in_any_order(self, run: Probe, other: Probe, doubts: list[Undecided]) -> Probe | None:
        """The last resort: every permutation, unless the views differ before any is applied."""
        if run.channels != other.channels or self._apart_before_mixing(run, other):
            return None
        try:
            for orders in all_orders(other.mixes):
                probe = replace(other, orders=orders)
                if self._compare(run, probe, doubts) is Verdict.EQUIVALENT:
                    return probe
                del self._sights[probe]
        except Undecided as doubt:
            doubts.append(doubt)
        return None
