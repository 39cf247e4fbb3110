"""The coercer's tree: one run of a voter's program, under every script within the bound.

The walk trusts no witness. Whoever proposes one, it is executed and its view is compared here.
"""

from collections import deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeAlias

from feint.attacks.model.claim import Key
from feint.attacks.model.facts import asks_for
from feint.attacks.model.free.examining import Examining, Freezing
from feint.attacks.model.free.script import LAST, Free, Script, cost, refined
from feint.attacks.model.free.states import has_holes
from feint.attacks.model.free.usher import Ushered
from feint.attacks.model.observation import counts_of
from feint.attacks.model.play import Environment, Runner, VoterProgram
from feint.attacks.tree.additions import Addition, Additions, scopes_of
from feint.attacks.tree.lab import Lab, Node
from feint.attacks.tree.letters import Bodies
from feint.attacks.tree.mixes import Orders, orders_in
from feint.attacks.tree.moments import races
from feint.sim.board import Post
from feint.sim.choices import Misordered
from feint.symbolic.errors import Cause, Doubt, Undecided, over
from feint.symbolic.terms import Equation, OpenTerm, open_parts

MOST_REFINEMENTS = 16
MOST_NODES = 500_000

Duty: TypeAlias = tuple[int, int]
"""Which of the other programs must have a run that looks the same, and for which level of α."""
Proposer: TypeAlias = Callable[
    [Runner, VoterProgram, Environment, VoterProgram, int], tuple[Environment, Environment] | None
]
"""For a run, another program and a level of α: the run in the order to use, and a witness."""


class Breach(NamedTuple):
    """A script under which a run misses her goal, or has no witness."""

    script: Script
    voter: VoterProgram
    """The counter-strategy that it defeats."""


@dataclass
class _Task:
    script: Script
    orders: Orders = ()
    witnesses: dict[Duty, Environment] = field(default_factory=dict)
    first: bool = False
    """It stands for every order of the mixes, unless its last message changes something."""
    depth: int = 0
    until: int = LAST
    spares: list["_Spares"] = field(default_factory=list)
    """Shared with its relatives. The first of them that gets an answer releases these."""
    reads: frozenset[tuple[str, str]] = frozenset()
    """Which party asks the board for which step, without the last message."""
    like: list[Hashable] | None = None
    """The histories of the runs that its own only delay. If they stay, so do its children."""
    settled: frozenset[Equation] = frozenset()
    """The near misses of the run without its last message, whose children get their own."""


_Spares: TypeAlias = list[Callable[[], list[_Task]]]
"""Emptied once it is released."""


class Walk:
    """One tree. `others` are the programs whose runs must look like the voter's."""

    def __init__(
        self,
        lab: Lab,
        bodies: Bodies,
        voter: VoterProgram,
        others: Sequence[VoterProgram],
        propose: Proposer,
        marks: Sequence[int],
        served: dict[Hashable, tuple[Environment, Environment]],
    ) -> None:
        """`served` keeps the witnesses that were proposed, and may be shared with other walks."""
        self.nodes = self._most = 0
        self._lab, self._bodies, self._voter, self._others = lab, bodies, voter, others
        self._propose, self._marks = propose, marks
        self._blind = lab.runner.setting.place_blind
        self._acts_late = False
        """She is woken after the close, in some order of the mixes."""
        self._mixed: set[Hashable] = set()
        self._extended: set[Hashable] = set()
        self._served = served

    def breach(self, environment: Environment, most: int) -> Breach | None:
        """The first script with at most so many free messages that breaks a condition."""
        self._most = most
        queue, visited = deque([_Task(())]), set[tuple[Script, Orders]]()
        while queue:
            task = queue.popleft()
            if (task.script, task.orders) in visited:
                continue
            visited.add((task.script, task.orders))
            self.nodes += 1
            if self.nodes > MOST_NODES:
                raise Undecided(over("nodes", MOST_NODES, "a run's tree has over {} nodes"))
            try:
                node = self._run(self._voter, {**environment, **dict(task.orders)}, task)
            except Misordered:
                queue.appendleft(replace(task, orders=()))
                continue
            task.orders, others = orders_in(node, task.orders)
            visited.add((task.script, task.orders))
            found = self._judged(task, node)
            if isinstance(found, Breach):
                return found
            idle = self._kind(task) is not Ushered and _is_idle(task.script, found)
            if task.first:
                alike = idle or self._was_mixed(task, found)
                others = [] if alike else self._every_order(task, node)
            queue.extend(replace(task, orders=own, witnesses={}, first=False) for own in others)
            queue.extend(self._children(task, found, idle))
        return None

    def _every_order(self, task: _Task, node: Node) -> list[Orders]:
        """The orders of the first mix. Each leads on to those of the later ones."""
        first = task.orders[:1]
        others = [own for own in orders_in(node, ())[1] if len(own) == 1]
        return (
            []
            if self._blind or not first
            else [((first[0][0], tuple(sorted(first[0][1]))),), *others]
        )

    def _run(self, voter: VoterProgram, environment: Environment, task: _Task) -> Node:
        node = self._lab.run(voter, environment, task.script, self._kind(task))
        closing, woken = node.played.facts.closing, node.course.woken
        places = (place for name in node.played.runner.hers for place in woken.get(name, ())[-1:])
        if not task.script and any(
            node.course.beats[at].tick >= closing for at in places if at >= 0
        ):
            self._acts_late = True
        return node

    def _kind(self, task: _Task) -> type[Ushered]:
        """States are compared only where that can save runs."""
        if task.first and task.orders and not self._blind:
            return Freezing
        return Examining if cost(task.script) < self._most else Ushered

    def _was_mixed(self, task: _Task, nodes: list[Node]) -> bool:
        """Whether an earlier node was in the same state at the close, and has had every order."""
        script, states = task.script, list[Hashable]()
        sent = [atom for atom in script if isinstance(atom, Free)]
        more = cost(script) < self._most or 2 * len(sent) < len(script)
        for node in nodes:
            state = getattr(node.played.network, "state", None)
            if state is None or node.course.lost:
                return False
            facts, plain = (
                node.played.facts,
                _plain(node.environment).values(),
            )
            read = tuple(
                [event for event in node.played.trace.events if asks_for(facts, event.step)]
            )
            times = [entry.time < facts.closing for entry in node.played.network.board.entries]
            states.append((state[not (more or self._acts_late) :], read, *plain, *times))
        holes = has_holes(tuple(states))
        key = (*states, holes and tuple(scopes_of(script).items()), more and script)
        known = key in self._mixed
        self._mixed.add(key)
        return known

    def _judged(self, task: _Task, node: Node, again: bool = False) -> Breach | list[Node]:
        """The run and its witnesses, unless it breaks a condition."""
        if not node.meets_goal:
            return Breach(task.script, self._voter)
        if self._voter.goal and (halt := node.played.honest_halt):
            self._lab.doubt = self._lab.doubt or Doubt(Cause.CLAIM, halt)
        nodes, task.witnesses = [node], dict(task.witnesses)
        levels = [level for level, inside in enumerate(node.alphas) if level and inside]
        for duty in ((number, level) for number in range(len(self._others)) for level in levels):
            witness = self._witness(task, node, duty, task.witnesses.get(duty))
            proposed = None
            for own, proposed in () if witness else self._proposals(task, node, duty):
                orders = tuple(item for item in own.items() if isinstance(item[1], tuple))
                if proposed and self._blind and not again and {*orders} != {*task.orders}:
                    task.orders, task.witnesses[duty] = orders, proposed
                    return self._judged(
                        task,
                        self._run(self._voter, _plain(node.environment) | dict(orders), task),
                        True,
                    )
                if witness := self._witness(task, node, duty, proposed):
                    break
            if witness is None and proposed is not None:
                text = "a witness that the checker proposed has another view"
                raise Undecided(Doubt(Cause.UNCONFIRMED, text))
            if witness is None:
                other = self._others[duty[0]]
                return Breach(task.script, self._voter if self._voter.goal else other)
            task.witnesses[duty] = witness.environment
            nodes.append(witness)
        return nodes

    def _proposals(
        self, task: _Task, node: Node, duty: Duty
    ) -> Iterator[tuple[Environment, Environment | None]]:
        """What has served for a run with the same audit, and then what a whole search finds."""
        seen = node.played.observation
        other, environment = self._others[duty[0]], node.environment
        plain = _plain(environment).values()
        programs = (self._voter.goal, other.goal, duty[1])
        key = (*programs, *plain, task.orders, seen.exact, *counts_of(seen.outcome).items())
        if key in self._served:
            yield self._served[key]
        runner = self._lab.runner.scripted(task.script)
        found = self._propose(runner, self._voter, environment, other, duty[1])
        if found:
            self._served[key] = found
        yield found or (node.environment, None)

    def _witness(
        self, task: _Task, node: Node, duty: Duty, environment: Environment | None
    ) -> Node | None:
        choices = self._lab.runner.setting.choices
        if environment is None or _plain(environment).keys() != {c.key for c in choices}:
            return None
        if any(environment[choice.key] not in choice.options for choice in choices):
            return None
        try:
            other = self._run(self._others[duty[0]], environment, task)
        except Misordered:
            return None
        fits = other.alphas[duty[1] - 1] and self._lab.look_alike(node, other)
        return other if fits else None

    def _children(self, task: _Task, nodes: list[Node], idle: bool) -> Iterator[_Task]:
        lab, script, scopes = self._lab, task.script, scopes_of(task.script)
        if task.like and task.like == [node.history for node in nodes]:
            return
        task.like = None
        reads = frozenset(
            (party, step)
            for n in nodes
            for party, own in n.course.reads.items()
            for step in own
            if party in n.played.network.parties
        )
        if script and (any(map(_is_answered, nodes)) or not reads <= task.reads):
            for spares in task.spares:
                yield from spares.pop()() if spares else ()
            for later in races(script, task.until, nodes):
                yield replace(task, script=later, until=LAST, like=[node.history for node in nodes])
        for node in nodes:
            fillings = [*lab.near_misses(node, scopes, node.terms, lab.runner.secret, task.settled)]
            fillings += lab.revelations(node, scopes) if nodes[1:] else ()
            if fillings and task.depth == MOST_REFINEMENTS:
                text = "a free message is still open after {} tests"
                lab.doubt = lab.doubt or over("refinements", MOST_REFINEMENTS, text)
                break
            for filling in fillings:
                child = refined(script, filling)
                yield replace(task, script=child, depth=task.depth + 1, settled=frozenset())
        if len(script) < 2 * self._most and not idle:
            yield from self._extensions(task, nodes, reads)

    def _extensions(
        self, task: _Task, nodes: list[Node], reads: frozenset[tuple[str, str]]
    ) -> Iterator[_Task]:
        """What he does before the first mix is added in one order only, and spreads from there."""
        script, mix = task.script, nodes[0].played.before_mixing
        plain = [_plain(node.environment).values() for node in nodes]
        key = (script, *map(tuple, plain))
        earliest = mix + 1 if key in self._extended and not self._blind else 0
        self._extended.add(key)
        settled = frozenset(equation for node in nodes for equation in node.uses.equations)
        parent = _Task(script, task.orders, task.witnesses, reads=reads, settled=settled)
        for addition in Additions(
            self._lab, self._bodies, script, nodes, self._most, self._marks, earliest
        ):
            first = addition.script[-1].when.seen <= mix
            yield _added(replace(parent, first=first), addition, task.spares)


def _plain(environment: Environment) -> dict[Key, Any]:
    """An environment without the orders of its mixes."""
    return {key: option for key, option in environment.items() if type(option) is not tuple}


def _added(parent: _Task, addition: Addition, spares: list[_Spares]) -> _Task:
    own = [lambda: [_added(parent, spare, spares) for spare in addition.spares()]]
    return replace(parent, script=addition.script, until=addition.until, spares=[*spares, own])


def _is_idle(script: Script, nodes: list[Node]) -> bool:
    """Whether the last act is a message that leaves no mark, so that the script can do without."""
    last = script[-1] if script else None
    if not isinstance(last, Free):
        return False
    sender, receiver, step = last.sender, last.receiver, last.step
    if step.startswith("Order "):
        sender, receiver, step = receiver, str(last.recipe.args[0].label), step.partition(" ")[2]
    stirs = any(len(script) - 1 in node.course.stirring for node in nodes)
    return not stirs and not any(node.concerns(sender, receiver, step) for node in nodes)


def _is_answered(node: Node) -> bool:
    """Also true if a role has kept or read a post whose content was left a single hole."""
    course = node.course
    if course.answered or any(OpenTerm.__name__ in error for error in course.lost):
        return True
    bodies = (event.body for event in node.played.trace.events)
    vague = [body.body for body in bodies if isinstance(body, Post) and type(body.body) is OpenTerm]
    return bool(vague) and bool(
        course.stirring or any({*vague} & {*open_parts(*e)} for e in node.uses.equations)
    )
