"""The voter's tree: could any letters of hers give the coercer the view of an obeying run?

She is treated generously. She knows the run that she must imitate, her letters arrive at once, and
the environment and the mixes are hers to choose. If that does not help her, no program does.
"""

from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from heapq import heappop, heappush
from itertools import chain, count
from typing import NamedTuple, cast

from feint.attacks.model.claim import Demand, Strategy
from feint.attacks.model.dummy import Forwarder
from feint.attacks.model.free.script import LAST, Free, Script, refined
from feint.attacks.model.play import VoterProgram, idle
from feint.attacks.tree.attempts import Attempt, Box, Spare, known_in, moved, scopes_in
from feint.attacks.tree.boxes import split, widened
from feint.attacks.tree.dead_letters import DeadLetters
from feint.attacks.tree.held_moments import HeldMoments
from feint.attacks.tree.imitation import Imitating, Target
from feint.attacks.tree.lab import Lab, Node
from feint.attacks.tree.letters import Bodies
from feint.attacks.tree.merging import Merges
from feint.attacks.tree.mixes import orders_in
from feint.attacks.tree.moments import Timeline
from feint.attacks.tree.options import Options
from feint.attacks.tree.races import history_of, races
from feint.attacks.tree.walk import MOST_NODES, MOST_REFINEMENTS
from feint.sim.choices import Misordered
from feint.sim.process import Program
from feint.symbolic.equivalence.knowledge import Test
from feint.symbolic.errors import Undecided, over
from feint.symbolic.solving.deduction import Recipes
from feint.symbolic.terms import HAS_HOLE


class _Silent(Forwarder):
    def run(self) -> Program[None]:
        yield from ()


_SILENT = Strategy("silent", "does nothing of her own accord", _Silent)


class Shortfall(NamedTuple):
    """How an attempt fails."""

    seen: int
    """How much of the view it gets right."""
    kind: str
    """`channels` or `test` for the next message, `view` for the whole, or `goal`."""
    test: Test | None = None


class Success(NamedTuple):
    """An attempt that gives his view and meets her goal, with its run."""

    attempt: Attempt
    node: Node


class Quest:
    """One coercer and one goal. With no target only γ binds her, and each message counts."""

    def __init__(
        self,
        lab: Lab,
        bodies: Bodies,
        his: Script,
        aim: int,
        target: Target | None,
        most: int,
        marks: Sequence[int],
    ) -> None:
        demand, goal = lab.claim.aims[aim]
        self.capped = False
        """A further unseen message, beyond `most`, would have changed some role's state."""
        self.merges = Merges(len(his), marks)
        self.nodes = 0
        self.furthest = Shortfall(0, "")
        """What stopped the attempt that came furthest."""
        self._lab, self._bodies, self._his, self._target = lab, bodies, his, target
        self._most, self._marks = most, marks
        self._voter = VoterProgram(_SILENT, goal, demand and Demand(demand.name, program=idle))
        self._dead = DeadLetters()
        self._whole: Box = ()
        self._held = HeldMoments()
        self.options = Options(lab, bodies, his, target)
        self._choices = lab.runner.setting.choices

    def run(self, attempt: Attempt, recorded: Collection[str] = ()) -> Node:
        """The run of an attempt in the first environment of its box, with some parties' states."""
        chosen = {
            choice.key: own[0] for choice, own in zip(self._choices, attempt.box, strict=True)
        }
        script, kind = (
            (*self._his, *attempt.moves),
            partial(Imitating, self._target, recorded),
        )
        return self._lab.run(self._voter, chosen | dict(attempt.orders), script, kind)

    def successes(self, start: Attempt) -> Iterator[Success | None]:
        """None after each node, and the attempts that may succeed. Any that does is an instance."""
        serial, visited = count(0, -1), dict[Hashable, tuple[Spare, ...]]()
        queue = [(start.unseen, next(serial), start)]
        self._whole, self._held = start.box, HeldMoments()
        self.merges.forget()
        while queue:
            attempt = heappop(queue)[2]
            if self.capped and attempt.unseen > self._most:
                break  # All that is left would only show again that the bound matters.
            if (key := (attempt.moves, attempt.box, attempt.orders)) in visited:
                for spare in [own for own in attempt.spares[1:] if own not in visited[key]]:
                    visited[key] += (spare,)
                    heappush(queue, (attempt.unseen, next(serial), moved(attempt, spare)))
                continue
            visited[key] = attempt.spares
            self.nodes += 1
            if self.nodes > MOST_NODES:
                raise Undecided(over("nodes", MOST_NODES, "her tree has over {} nodes"))
            script = (*self._his, *attempt.moves)
            spots = attempt.spot[:1] if attempt.spot and attempt.spot[1] == script[:-1] else ()
            if spots and (errors := self._dead.errors(spots, script)) is not None:
                self._lab.lost |= errors
                continue
            try:
                node = self.run(attempt)
            except Misordered:
                heappush(queue, (attempt.unseen, next(serial), replace(attempt, orders=())))
                continue
            if self.merges.are_outdated(node):
                yield from self.successes(start)
                return
            for spot in spots:
                self._dead.learn(spot, script, node)
            self._note(node, alike := self._looks_alike(node))
            found = [self._held.after(node), self._after(attempt, node, alike)]
            if halted := self._lab.halted(node, script, partial(Imitating, self._target, ())):
                found += self._held.after(halted), self._after(attempt, halted, False)
            for later in chain(*found):
                if isinstance(later, Success):
                    yield later
                else:
                    heappush(queue, (later.unseen, next(serial), later))
            yield None

    def bears_out(self, success: Success) -> bool:
        """Whether an instance of an attempt looks like the target, in some order of its mixes."""
        todo = [replace(success.attempt, orders=())]
        while todo:
            try:
                node = self.run(attempt := todo.pop())
            except Misordered:
                todo.append(replace(attempt, orders=()))
                continue
            if self._looks_alike(node):
                return True
            used, others = orders_in(node, attempt.orders, exact=True)
            todo += [replace(attempt, orders=orders) for orders in others]
            todo += self._instances(replace(attempt, orders=used), self._passing(attempt, node))
        return False

    def _after(self, attempt: Attempt, node: Node, alike: bool) -> Iterator[Attempt | Success]:
        """The attempts that this one leaves open, the most promising last, and its own success."""
        network = cast(Imitating, node.played.network)
        course, number = node.course, len(self._his) + attempt.last
        working = [self.works(node, at, at in attempt.shown) for at in range(len(attempt.moves))]
        works = working.pop(attempt.last) if attempt.last >= 0 else True
        # What follows an idle letter makes no difference to it, or to its instances.
        idle = not works and all(working) and attempt.last not in attempt.shown
        end = _taken_at(node, number) if idle and not attempt.orders else None
        box, others = split(attempt.box, node, end, alike and end is None)
        yield from (replace(attempt, box=own, orders=(), mixed=False) for own in others)
        unmixed = network.unmixed or end is not None
        orders, more = ((), []) if unmixed else orders_in(node, attempt.orders)
        attempt = replace(attempt, box=box, orders=orders)
        if attempt.like and attempt.like == history_of(node, self._marks):
            return
        attempt = replace(attempt, like=None)
        if works and attempt.last in attempt.shown:
            if course.cut == course.fired[number][0]:
                yield from self.refinements(attempt, node)
                return
            if self._gives_away(node, number):
                return
        if not all(working[attempt.forced :]):
            return  # It comes to the same as an attempt with fewer messages.
        if works and number in course.public and attempt.unseen <= self._most:
            yield from (moved(attempt, spare) for spare in attempt.spares[1:])
            delayed = list(races((*self._his, *attempt.moves), attempt.until, [node], self._marks))
            like = history_of(node, self._marks) if delayed else None
            for moves in (late[len(self._his) :] for late in delayed):
                yield replace(attempt, moves=moves, like=like, spares=(), spot=None)
        elif works and attempt.last >= 0:
            yield from self._held.hold(attempt, node, number)
        if works and self.merges.was_reached(attempt, node):
            yield from self.refinements(attempt, node)
            return
        if attempt.unseen > self._most:
            self.capped |= works
            yield from () if self.capped else self.refinements(attempt, node)
            return
        if alike and node.meets_goal:
            yield Success(attempt, node)
        if works:
            if more and self._target and not self.merges.was_reached(attempt, node, at_mix=True):
                mixed = replace(attempt, mixed=True, spares=(), until=0, spot=None)
                yield from (replace(mixed, orders=own) for own in more)
            line = Timeline(node, self._marks, self.merges.asked)
            added = list(self.options.after(attempt, line, self._most + (not self.capped)))
            if sum(own.unseen > attempt.unseen for own in added) > 1:
                line = line.of(self.run(attempt, self._bodies.listeners))
            yield from (widened(self._spotted(own, line), line, self._whole) for own in added)
        yield from self.refinements(attempt, node)

    def _gives_away(self, node: Node, number: int) -> bool:
        """Whether a message of hers shows him an equation that the target lacks. It stays one."""
        assert self._target is not None
        length = node.course.beats[node.course.fired[number][0]].seen + 1
        own = self._lab.frame(node.terms[: min(length, self._target.length)], self._lab.not_his)
        return any(self._target.frame.failures(own.tests()))

    def works(self, node: Node, at: int, shown: bool) -> bool:
        """Whether a message of hers changes a role's state, or else shows as it is meant to."""
        beats, number = node.course.beats, len(self._his) + at
        place = node.course.fired.get(number, (len(beats),))[0]
        return place < len(beats) and (
            beats[place].visible if shown else number in node.course.stirring
        )

    def _note(self, node: Node, alike: bool) -> None:
        network, cut = cast(Imitating, node.played.network), node.course.cut
        if network.miscounted:
            found = Shortfall(len(node.course.view), "view")
        elif cut is not None:
            test = network.test
            found = Shortfall(node.course.beats[cut].seen, "test" if test else "channels", test)
        else:
            whole = self._target and len(node.course.view) == len(self._target.channels)
            kind = "goal" if alike else "view" if whole else "channels"
            found = Shortfall(len(node.course.view) + alike, kind)
        self.furthest = max(self.furthest, found, key=lambda own: own[:2])

    def _looks_alike(self, node: Node) -> bool:
        """False only if no instance looks like the target, unless a near miss leads to it."""
        target = self._target
        if target is None or node.course.cut is not None:
            return target is None
        played, wanted = node.played, target.node.played
        if played.channels != target.channels:
            return False
        if target.blind and played.observation.anonymous != wanted.observation.anonymous:
            return False
        own = self._lab.frame(node.terms[: target.length], self._lab.not_his)
        return not any(target.frame.failures(own.tests()))

    def _spotted(self, attempt: Attempt, line: Timeline) -> Attempt:
        """A new attempt, with how its last letter finds its receiver if it may be a dead one."""
        hidden = attempt.last == len(attempt.moves) - 1 not in attempt.shown
        spot = self._dead.spot(line, cast(Free, attempt.moves[-1])) if hidden else None
        if spot and not spot.waits and all(own.key[0] != spot.receiver for own in self._choices):
            return replace(attempt, spot=(spot, (*self._his, *attempt.moves[:-1])))
        return attempt

    def refinements(self, attempt: Attempt, node: Node) -> Iterator[Attempt]:
        """The instances of an attempt in which some test of its run would end otherwise."""
        lab, network = self._lab, cast(Imitating, node.played.network)
        scopes, known = scopes_in(attempt, node, len(self._his)), known_in(node)
        del node.uses.equations[
            len(node.uses.equations) if network.misses is None else network.misses :
        ]
        fillings = list(lab.near_misses(node, scopes, known, lab.not_hers))
        fillings += lab.revelations(known, known, scopes, lab.not_hers) if scopes else ()
        return self._instances(attempt, fillings + self._passing(attempt, node))

    def _passing(self, attempt: Attempt, node: Node) -> list[Recipes]:
        """The fillings that pass the tests for which the run was broken off."""
        failures, lab = cast(Imitating, node.played.network).failures, self._lab
        if not (failures and all((a.flags | b.flags) & HAS_HOLE for a, b in failures)):
            return []
        scopes = scopes_in(attempt, node, len(self._his))
        return lab.solutions(failures, scopes, known_in(node), lab.not_hers)

    def _instances(self, attempt: Attempt, fillings: list[Recipes]) -> Iterator[Attempt]:
        if fillings and attempt.depth > MOST_REFINEMENTS:
            text = "a message of hers is still open after {} tests"
            raise Undecided(over("refinements", MOST_REFINEMENTS, text))
        for filling in fillings:
            yield replace(attempt, moves=refined(attempt.moves, filling), depth=attempt.depth + 1)


def _taken_at(node: Node, number: int) -> int | None:
    """The place of the event in which a message was taken, if it was."""
    course = node.course
    if course.fired.get(number, (LAST,))[0] < len(course.beats) and not course.lost:
        arrival = course.fired[number][0]
        looks = course.looks.get(node.played.trace.events[arrival].receiver, ())
        return next((look.place for look in looks if look.found == arrival), None)
    return None
