"""The voter's tree: could any letters of hers give the coercer the view of an obeying run?

She is treated generously. She knows the run that she must imitate, her letters arrive at once, and
the environment and the mixes are hers to choose. If that does not help her, no program does.
"""

from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple, TypeAlias, cast

from feint.attacks.model.claim import Demand, Strategy
from feint.attacks.model.dummy import Forwarder
from feint.attacks.model.free.bodies import like
from feint.attacks.model.free.script import END, LAST, Free, Script, When, holes_of, refined
from feint.attacks.model.free.states import has_holes
from feint.attacks.model.parties import COERCER
from feint.attacks.model.play import VoterProgram, idle
from feint.attacks.tree.dead_letters import DeadLetters, Spot
from feint.attacks.tree.imitation import Imitating, Target
from feint.attacks.tree.lab import Lab, Node
from feint.attacks.tree.letters import Bodies, new_holes, solver_for
from feint.attacks.tree.mixes import Orders, orders_in
from feint.attacks.tree.moments import Timeline, races
from feint.attacks.tree.walk import MOST_NODES, MOST_REFINEMENTS
from feint.sim.channels import NOBODY, Step, kind_of
from feint.sim.choices import Misordered
from feint.sim.election import BOARD
from feint.sim.process import Program
from feint.sim.trace import TIMER
from feint.symbolic.equivalence.knowledge import Test
from feint.symbolic.errors import Undecided, over
from feint.symbolic.terms import HAS_HOLE, Term

Box: TypeAlias = tuple[tuple[Any, ...], ...]
"""Some options for each of the setting's choices. Its first environment takes the first of each."""


class _Silent(Forwarder):
    def run(self) -> Program[None]:
        yield from ()


_SILENT = Strategy("silent", "does nothing of her own accord", _Silent)


@dataclass(frozen=True)
class Attempt:
    """Her messages, in some environments."""

    moves: Script
    box: Box
    orders: Orders = ()
    unseen: int = 0
    """How many of the messages count against her bound."""
    last: int = -1
    """Which was added last."""
    shown: frozenset[int] = frozenset()
    """Which are meant for the coercer's view, and do not count."""
    mixed: bool = False
    """It is one of several orders, and the first of them takes what she may do before the mix."""
    like: Hashable = None
    """The history of the run that this one only delays. If it is the same, nothing is new."""
    forced: int = 0
    """How many of the first messages were given."""
    depth: int = 0
    until: int = LAST
    spares: tuple[tuple[When, int], ...] = ()
    """Other moments for the last message, each with its `until`. They matter if others hear it."""
    earliest: int = 0
    """The first place at which she may add a message."""
    spot: tuple[Spot, Script] | None = None
    """How the last message finds its receiver, after these others."""


class Shortfall(NamedTuple):
    """How an attempt fails."""

    seen: int
    """How much of the view it gets right."""
    kind: str
    """`channels` or `test` for the next message, `view` for the whole, or `goal`."""
    test: Test | None = None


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
        self.nodes = 0
        self.furthest = Shortfall(0, "")
        """What stopped the attempt that came furthest."""
        self._lab, self._bodies, self._his, self._target = lab, bodies, his, target
        self._most, self._marks = most, marks
        self._voter = VoterProgram(_SILENT, goal, demand and Demand(demand.name, program=idle))
        self._reached: dict[Hashable, Attempt] = {}
        self._dead = DeadLetters()
        self._whole: Box = ()
        self._senders = (*lab.runner.setting.coerced, *lab.runner.absorbed)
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

    def successes(self, start: Attempt) -> Iterator[tuple[Attempt, Node] | None]:
        """For each node, None or an attempt that may succeed. Any that does is an instance."""
        serial, visited = count(0, -1), dict[Hashable, tuple[tuple[When, int], ...]]()
        queue = [(start.unseen, next(serial), start)]
        self._reached, self._whole = {}, start.box
        while queue:
            attempt = heappop(queue)[2]
            if (key := (attempt.moves, attempt.box, attempt.orders)) in visited:
                for spare in [own for own in attempt.spares if own not in visited[key]]:
                    visited[key] += (spare,)
                    heappush(queue, (attempt.unseen, next(serial), _moved(attempt, *spare)))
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
            for spot in spots:
                self._dead.learn(spot, script, node)
            alike, found = self._looks_alike(node), list[tuple[Attempt, Node]]()
            self._note(node, alike)
            for later in self._after(attempt, node, alike, found):
                heappush(queue, (later.unseen, next(serial), later))
                if found:
                    yield found.pop()
            yield found.pop() if found else None

    def _after(
        self, attempt: Attempt, node: Node, alike: bool, found: list[tuple[Attempt, Node]]
    ) -> Iterator[Attempt]:
        """The attempts that this one leaves open, the most promising last."""
        network = cast(Imitating, node.played.network)
        course, number = node.course, len(self._his) + attempt.last
        box, others = self._split(attempt.box, node, alike)
        yield from (replace(attempt, box=own, orders=(), mixed=False) for own in others)
        orders, more = ((), []) if network.unmixed else orders_in(node, attempt.orders)
        attempt = replace(attempt, box=box, orders=orders)
        working = [self._works(node, at, at in attempt.shown) for at in range(len(attempt.moves))]
        works = working.pop(attempt.last) if attempt.last >= 0 else True
        if attempt.like and attempt.like == node.history:
            return
        attempt = replace(attempt, like=None)
        if works and attempt.last in attempt.shown:
            if course.cut == course.fired[number][0]:
                yield from self._refinements(attempt, node)
                return
            if self._gives_away(node, number):
                return
        if not all(working[attempt.forced :]):
            return  # It comes to the same as an attempt with fewer messages.
        if works and number in course.public and attempt.unseen <= self._most:
            yield from (_moved(attempt, *spare) for spare in attempt.spares)
            for late in races((*self._his, *attempt.moves), attempt.until, [node]):
                moves = late[len(self._his) :]
                yield replace(
                    attempt, moves=moves, until=LAST, like=node.history, spares=(), spot=None
                )
        if works and self._was_reached(attempt, node, network.situation):
            yield from self._refinements(attempt, node)
            return
        if attempt.unseen > self._most:
            self.capped |= works
            yield from () if self.capped else self._refinements(attempt, node)
            return
        if alike and node.meets_goal:
            found.append((attempt, node))
        if works:
            if more and self._target and not self._was_reached(attempt, node, network.at_mix):
                mixed = replace(attempt, mixed=True, spares=(), until=LAST, spot=None)
                yield from (replace(mixed, orders=own) for own in more)
            line = Timeline(node, self._marks)
            added = list(self._additions(attempt, line))
            if sum(own.unseen > attempt.unseen for own in added) > 1:
                line = Timeline(self.run(attempt, self._bodies.listeners), self._marks)
            yield from (self._widened(own, line) for own in added)
        yield from self._refinements(attempt, node)

    def _gives_away(self, node: Node, number: int) -> bool:
        """Whether a message of hers shows him an equation that the target lacks. It stays one."""
        assert self._target is not None
        length = node.course.beats[node.course.fired[number][0]].seen + 1
        own = self._lab.frame(node.terms[: min(length, self._target.length)], self._lab.not_his)
        return any(self._target.frame.failures(own.tests()))

    def _was_reached(self, attempt: Attempt, node: Node, situation: Hashable) -> bool:
        """Whether an attempt with no more messages has led to the same situation."""
        if situation is None:
            return False
        at_mix = situation is cast(Imitating, node.played.network).at_mix
        scopes = () if at_mix and not has_holes(situation) else self._scopes(attempt, node).items()
        known = [(blank, frozenset(self._known(node)[:length])) for blank, length in scopes]
        key = (situation, *known, attempt.box, attempt.orders, attempt.mixed)
        first = self._reached.setdefault((*key, node.meets_goal), attempt)
        return first is not attempt and first.unseen <= attempt.unseen

    def _works(self, node: Node, at: int, shown: bool) -> bool:
        """Whether a message of hers changes a role's state, or else shows as it is meant to."""
        beats, number = node.course.beats, len(self._his) + at
        place = node.course.fired.get(number, (len(beats),))[0]
        return place < len(beats) and (
            beats[place].visible if shown else number in node.course.stirring
        )

    def _note(self, node: Node, alike: bool) -> None:
        network, cut = cast(Imitating, node.played.network), node.course.cut
        if cut is not None:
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

    def _split(self, box: Box, node: Node, exactly: bool) -> tuple[Box, list[Box]]:
        """The part of a box in which the run goes as it did, as far as it came, and the rest."""
        cut, read = node.course.cut, node.played.choices.read
        after = LAST if cut is None else node.course.beats[cut].tick + 1
        same, others = list(box), []
        for at, (key, _, is_timing) in enumerate(self._choices):
            first = box[at][0]
            if key in read or exactly:
                late = is_timing and first >= after
                same[at] = tuple([o for o in box[at] if o == first or (late and o >= after)])
            if rest := tuple([option for option in box[at] if option not in same[at]]):
                others.append((*same[:at], rest, *box[at + 1 :]))
        return tuple(same), others

    def _widened(self, attempt: Attempt, line: Timeline) -> Attempt:
        """A new attempt in every environment that goes as this run did until its last message."""
        node, last = line.node, cast(Free, attempt.moves[-1])
        when, hidden = last.when, attempt.last == len(attempt.moves) - 1 not in attempt.shown
        spot = self._dead.spot(line, last) if hidden else None
        if spot and not spot.waits and all(own.key[0] != spot.receiver for own in self._choices):
            attempt = replace(attempt, spot=(spot, (*self._his, *attempt.moves[:-1])))
        chosen = cast(Imitating, node.played.network).chosen
        if (place := line.place(when)) >= len(chosen) or attempt.orders:
            return attempt
        read, after = [*node.played.choices.read][: chosen[place]], line.next_tick(when) + 1
        box = [
            tuple([o for o in whole if o == own[0] or (is_timing and min(o, own[0]) >= after)])
            if key in read
            else whole
            for (key, _, is_timing), own, whole in zip(
                self._choices, attempt.box, self._whole, strict=True
            )
        ]
        return replace(attempt, box=tuple(box))

    def _scopes(self, attempt: Attempt, node: Node) -> dict[Term, int]:
        fired, first = node.course.fired, len(self._his)
        places = holes_of(attempt.moves).items()
        return {blank: fired[first + n][1] for blank, n in places if first + n in fired}

    def _known(self, node: Node) -> tuple[Term, ...]:
        return tuple(map(self._lab.suite.term, node.course.known))

    def _refinements(self, attempt: Attempt, node: Node) -> Iterator[Attempt]:
        lab, network = self._lab, cast(Imitating, node.played.network)
        scopes, known = self._scopes(attempt, node), self._known(node)
        del node.uses.equations[
            len(node.uses.equations) if network.misses is None else network.misses :
        ]
        fillings = list(lab.near_misses(node, scopes, known, lab.not_hers))
        fillings += lab.revelations(known, known, scopes, lab.not_hers) if scopes else ()
        if network.failures and all((a.flags | b.flags) & HAS_HOLE for a, b in network.failures):
            fillings += lab.solutions(network.failures[:1], scopes, known, lab.not_hers)
        if fillings and attempt.depth > MOST_REFINEMENTS:
            text = "a message of hers is still open after {} tests"
            raise Undecided(over("refinements", MOST_REFINEMENTS, text))
        for filling in fillings:
            yield replace(attempt, moves=refined(attempt.moves, filling), depth=attempt.depth + 1)

    def _additions(self, attempt: Attempt, line: Timeline) -> Iterator[Attempt]:
        node, first = line.node, len(self._his)
        hers = [place + 1 for number, (place, _) in node.course.fired.items() if number >= first]
        if len(hers) < len(attempt.moves):
            return
        floor = attempt.moves[-1].when if attempt.moves else When(0)
        start, mix = max([attempt.earliest, *hers]), attempt.mixed * node.played.before_mixing
        moments = [when for when in line.moments(start, floor) if when.seen > mix]
        if attempt.unseen < self._most + (not self.capped):
            earlier = [
                when
                for when in line.moments(attempt.earliest)
                if when < floor and not attempt.mixed
            ]
            yield from self._unseen(attempt, line, earlier, moments, start)
        if self._target:
            yield from self._imitations(attempt, line, moments, self._target)

    def _imitations(
        self, attempt: Attempt, line: Timeline, moments: list[When], target: Target
    ) -> Iterator[Attempt]:
        """The next message of the target's view, wherever she could be the one who sends it."""
        runner, by_length = self._lab.runner, dict[int, list[When]]()
        for when in moments:
            by_length.setdefault(when.seen, []).append(when)
        for seen, group in by_length.items():
            if seen >= len(target.channels):
                continue
            shown, receiver, name = target.channels[seen]
            if (step := target.node.course.steps.get(name)) is None:
                continue
            channel = runner.setting.channels.get(name, step.channel)
            anyone = shown == NOBODY or (receiver == BOARD and not channel.tapped)
            able = [own for own in sorted(runner.hers) if step.posted or step.open_to(own)]
            for sender in [own for own in able if own in self._senders] if anyone else [shown]:
                if sender in runner.hers:
                    body = like(target.node.course.view[seen], new_holes())
                    fates: dict[When, Any] = {
                        w: line.activity(line.place(w), receiver) for w in group
                    }
                    if self._only_informs(receiver, seen):
                        fates = dict.fromkeys(self._on_learning(line, group))
                        fates |= {own: own for own in self._overdue(line, group[0], receiver)}
                    yield from self._grouped(
                        attempt, line, (sender, receiver, name), [body], fates, 0
                    )

    def _only_informs(self, receiver: str, seen: int) -> bool:
        """Whether all that comes of a report is what his honest program in her name tells her."""
        coercer = self._lab.runner.coercer
        hastens = any(atom.when.seen > seen and atom.when.tick < LAST for atom in self._his)
        return kind_of(receiver) == COERCER and not (
            coercer.programs or coercer.deviations or hastens
        )

    def _on_learning(self, line: Timeline, moments: list[When]) -> Iterator[When]:
        """She has no reason to put off a report, unless she has learnt something meanwhile."""
        silent, known = cast(Imitating, line.node.played.network).unanswered, None
        for when in moments:
            place = line.place(when)
            if line.known(place) != known and place - 1 not in silent:
                yield when
            known = line.known(place)

    def _overdue(self, line: Timeline, first: When, receiver: str) -> list[When]:
        """A report after a moment of his program spares him a wait, which the target may lack."""
        assert self._target is not None
        choices, now = self._lab.runner.coercer.choices.items(), line.tick(first)
        ticks = [t for (by, _), t in choices if by == receiver and isinstance(t, int) and t > now]
        waits = self._target.channels[first.seen :].count((receiver, receiver, TIMER))
        return [When(first.seen, tick, END) for tick in ticks if waits < len(ticks)]

    def _unseen(
        self, attempt: Attempt, line: Timeline, earlier: list[When], moments: list[When], start: int
    ) -> Iterator[Attempt]:
        """Letters that the coercer does not see. One that waits in an inbox may be sent early."""
        runner, network = self._lab.runner, cast(Imitating, line.node.played.network)
        others = [name for name in runner.cast if name not in runner.hers]
        others = [name for name in others if not (self._target and name in runner.owned)]
        for step in self._bodies.steps.values():
            channel = network.channel_of(step)
            for sender in () if self._target and channel.tapped else self._senders:
                if step.posted and not self._target:
                    yield from self._posts(attempt, line, moments, sender, step)
                for receiver in others if step.posted or step.open_to(sender) else ():
                    if receiver == BOARD or kind_of(receiver) == COERCER:
                        continue
                    fates = {w: line.taken(w, sender, receiver, step) for w in (*earlier, *moments)}
                    looks = line.course.looks.get(receiver, [])
                    due = {
                        when: own
                        for when, own in fates.items()
                        if own is not None
                        if when in moments or (isinstance(own, int) and looks[own].place >= start)
                    }
                    ends, bodies = (sender, receiver, step.name), self._bodies.letters(step)
                    yield from self._grouped(attempt, line, ends, bodies, due, 1)

    def _posts(
        self, attempt: Attempt, line: Timeline, moments: list[When], sender: str, step: Step[Any]
    ) -> Iterator[Attempt]:
        lab, node = self._lab, line.node
        scopes, known = self._scopes(attempt, node), self._known(node)
        for author in self._bodies.authors(step, node):
            for when in reversed(moments):
                solve = solver_for(lab, scopes, known, lab.not_hers, line.known(line.place(when)))
                if not (posts := list(self._bodies.posts(step, author, node, solve))):
                    break  # What she cannot sign now, she could not earlier.
                for post, filling in posts:
                    move = Free(when, sender, BOARD, step.name, post)
                    yield _added(attempt, line, move, 1, filling)

    def _grouped(
        self,
        attempt: Attempt,
        line: Timeline,
        ends: tuple[str, str, str],
        bodies: Sequence[Term],
        fates: dict[When, Any],
        counts: int,
    ) -> Iterator[Attempt]:
        """Of the moments with one fate at which she knows the same, the first is taken."""
        groups: dict[Hashable, list[When]] = {}
        for when, fate in fates.items():
            key = (fate, line.known(line.place(when)), line.period(when))
            groups.setdefault(key, []).append(when)
        for first, *later in groups.values():
            spares = tuple([(when, line.next_tick(when)) for when in later])
            for body in bodies:
                added = _added(attempt, line, Free(first, *ends, body), counts, {})
                yield replace(added, spares=spares)


def _moved(attempt: Attempt, when: When, until: int) -> Attempt:
    """The attempt with its last message at another moment, at which she knows the same."""
    moves = [*attempt.moves]
    move = moves.pop(attempt.last)._replace(when=when)
    at = sum(own.when <= when for own in moves)
    shown = [number in attempt.shown for number in range(len(attempt.moves))]
    shown.insert(at, shown.pop(attempt.last))
    return replace(
        attempt,
        moves=refined((*moves[:at], move, *moves[at:]), {}),
        last=at,
        shown=frozenset(number for number, own in enumerate(shown) if own),
        until=until if at == len(moves) else LAST,
        spot=None,
        spares=(),
    )


def _added(
    attempt: Attempt, line: Timeline, move: Free, counts: int, filling: dict[Term, Term]
) -> Attempt:
    after = move.when.seen > line.node.played.before_mixing
    at = sum(own.when <= move.when for own in attempt.moves)
    return replace(
        attempt,
        moves=refined((*attempt.moves[:at], move, *attempt.moves[at:]), filling),
        unseen=attempt.unseen + counts,
        last=at,
        shown=frozenset({n + (n >= at) for n in attempt.shown} | (set() if counts else {at})),
        mixed=attempt.mixed and after,
        orders=attempt.orders if after else (),
        depth=0,
        spot=None,
        until=line.next_tick(move.when) if at == len(attempt.moves) else LAST,
        spares=(),
    )
