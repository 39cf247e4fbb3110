"""The coercer's tree: one run of a voter's program, under every script within the bound."""

from collections import deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple, TypeAlias, cast

from feint.attacks.model.free.examining import Examining, Freezing, Recording
from feint.attacks.model.free.script import (
    Free,
    Script,
    Withheld,
    cost,
    destined,
    has_room,
    refined,
)
from feint.attacks.model.free.usher import Ushered
from feint.attacks.model.orders import moved, orders_of, plain
from feint.attacks.model.play import Environment
from feint.attacks.tree.additions import Addition, Additions, scopes_of
from feint.attacks.tree.dead_letters import DeadLetters, Spot
from feint.attacks.tree.effects import broken_off, has_answer, is_answered, is_idle, reads_of
from feint.attacks.tree.judging import Breach, Duty, Judge, Judged, Kind
from feint.attacks.tree.kin import Kin, likeness, manner_of
from feint.attacks.tree.lab import Node
from feint.attacks.tree.letters import Bodies
from feint.attacks.tree.mixes import Orders, first_orders, orders_in
from feint.attacks.tree.moments import Timeline
from feint.attacks.tree.races import history_of, races
from feint.attacks.tree.regrouping import Regrouping
from feint.sim.choices import CONDUCT, Misordered
from feint.symbolic.errors import Undecided, over
from feint.symbolic.terms import Equation, Term

MOST_REFINEMENTS = 16
MOST_NODES = 500_000


class _Trial(NamedTuple):
    """How the last message of a script finds its parent's run, and the witnesses."""

    spots: list[Spot]
    parents: list[Node]
    earlier: Script


@dataclass
class _Task:
    script: Script
    orders: Orders = ()
    witnesses: dict[Duty, Environment] = field(default_factory=dict)
    first: bool = False
    """It stands for every order of the mixes, unless its last message changes something."""
    kin: "Kin[_Task] | None" = None
    """If it is one of those other orders."""
    depth: int = 0
    until: int = 0
    spares: list["_Spares"] = field(default_factory=list)
    """Shared with its relatives. The first of them that gets an answer releases these."""
    regroups: tuple[Callable[[list[Node]], Iterator["_Task"]], ...] = ()
    """For each of its acts, what gives the moments that its run and witnesses newly tell apart."""
    reads: frozenset[tuple[str, str]] = frozenset()
    """What is asked of the board, the facts and the clock, without the last message."""
    like: list[Hashable] | None = None
    """The histories of the runs that its own only delay. If they stay, so do its children."""
    settled: tuple[tuple[tuple[Term, ...], frozenset[Equation]], ...] = ()
    """Views and near misses of the runs without its last message. Their children get their own."""
    trial: _Trial | None = None
    latent: bool = False
    """Its last message waits for a look, or a question of α or γ, that only a later act causes."""


_Spares: TypeAlias = list[Callable[[], list[_Task]]]
"""Emptied once it is released."""


class Walk:
    """One tree. If it is `scouting`, he only replaces letters, and it proves nothing."""

    def __init__(
        self,
        judge: Judge,
        bodies: Bodies,
        marks: Sequence[int],
        dead: DeadLetters,
        scouting: bool = False,
    ) -> None:
        self.nodes = self._most = 0
        self._judge, self._lab, self._bodies = judge, judge.lab, bodies
        self._marks, self._dead, self._scouting = marks, dead, scouting
        setting = judge.lab.runner.setting
        self.moot = {choice.key for choice in setting.choices if choice.is_timing}
        """The timings, his voters' too, that made no difference in any run."""
        self.moot |= {key for key in judge.lab.runner.coercer.choices if key[1] != CONDUCT}
        self._blind, self._mixes = setting.place_blind, False
        self._kins: dict[Hashable, Kin[_Task]] = {}
        self._extended: set[Hashable] = set()

    def breach(self, environment: Environment, most: int) -> Breach | None:
        """The first script with at most so many free messages that breaks a condition."""
        self._most = most
        queue, visited = deque([_Task(())]), set[tuple[Script, Orders, bool]]()
        while queue:
            task = queue.popleft()
            if (task.script, task.orders, task.latent) in visited:
                queue.extend(task.kin.broken_up() if task.kin else ())
                continue
            visited.add((task.script, task.orders, task.latent))
            self.nodes += 1
            if self.nodes > MOST_NODES:
                raise Undecided(over("nodes", MOST_NODES, "a run's tree has over {} nodes"))
            trial = task.trial = (
                task.trial if task.trial and task.trial.earlier == task.script[:-1] else None
            )
            if trial and (errors := self._dead.errors(trial.spots, task.script)) is not None:
                self._lab.lost |= errors
                continue
            try:
                found = self._visit(task, environment)
            except Misordered:
                queue.appendleft(replace(task, orders=(), trial=None))
                continue
            if isinstance(found, Breach):
                return found
            visited.add((task.script, task.orders, task.latent))
            queue.extend(found)
        return None

    def _visit(self, task: _Task, environment: Environment) -> Breach | list[_Task]:
        """Judge a node, and give the tasks that follow from it."""
        kind, orders = self._kind(task), dict(task.orders)
        chosen = {**environment, **(dict(moved(orders)) if task.first else orders)}
        node = self._lab.run(self._judge.voter, chosen, task.script, kind)
        found = self._judge.judged(task.script, node, kind, task.witnesses, not task.kin)
        if not isinstance(found, Judged):
            return found
        nodes, task.witnesses = found
        task.orders, others = orders_in(nodes[0], tuple(orders_of(nodes[0].environment).items()))
        played = nodes[0].played
        self._mixes |= bool(played.honest_mixes)
        self.moot = set(filter(played.is_moot, self.moot))
        self._learn(task, nodes)
        idle = kind is not Ushered and is_idle(task.script, nodes)
        children = list(self._children(task, nodes, idle))
        children += [other for regroup in task.regroups for other in regroup(nodes)]
        if task.first:
            alone = idle or self._blind
            return children if alone else [*self._spread(task, nodes, children), *children]
        if kin := task.kin:
            children = [child for child in children if child.script not in kin.children]
            if children or not kin.manner.covers(manner_of(nodes, is_answered(nodes, task.reads))):
                children += kin.broken_up()
        return [*(replace(task, orders=own, witnesses={}, trial=None) for own in others), *children]

    def _kind(self, task: _Task) -> Kind:
        """States are compared only where that can save runs."""
        if has_room(task.script, self._most):
            return partial(Recording, () if self._scouting else self._bodies.listeners)
        if task.first and self._mixes and not self._blind:
            return Freezing
        return Examining if task.trial else Ushered

    def _learn(self, task: _Task, nodes: list[Node]) -> None:
        for spot, parent, node in zip(*task.trial[:2], nodes, strict=False) if task.trial else ():
            if (parent.voter, parent.environment) == (node.voter, node.environment):
                self._dead.learn(spot, task.script, node)

    def _spread(self, task: _Task, nodes: list[Node], children: list[_Task]) -> list[_Task]:
        """The same script in the other orders, unless a kin has them."""
        manner = manner_of(nodes, is_answered(nodes, task.reads))
        own = Kin[_Task](manner, frozenset(child.script for child in children if child.first))
        others = [
            replace(task, orders=orders, first=False, kin=own, trial=None)
            for orders in first_orders(nodes[0])
            if orders != task.orders
        ]
        key = likeness(task.script, nodes, manner) if others else None
        withheld = [atom.step for atom in task.script if isinstance(atom, Withheld)]
        late = any(atom.when.seen > nodes[0].played.before_mixing for atom in nodes[0].course.own)
        left = (late or has_room(task.script, self._most)) and (cost(task.script), *withheld)
        kin = own if key is None else self._kins.setdefault((key, left), own)
        if kin is own or kin.waiting is None:
            return others
        kin.waiting += others
        return []

    def _children(self, task: _Task, nodes: list[Node], idle: bool) -> Iterator[_Task]:
        lab, script, scopes = self._lab, task.script, scopes_of(task.script)
        halted = [lab.halted(node, script, Ushered) or node for node in nodes]
        runs = [*nodes, *broken_off(halted)]
        if task.like and task.like == self._histories(runs):
            return
        heir, room = replace(task, kin=None, like=None), has_room(script, self._most)
        answered = bool(script) and is_answered(runs, task.reads)
        for spares in task.spares if answered or (room and not idle) else ():
            yield from spares.pop()() if spares else ()
        if (answered or any(node.course.sleeping for node in runs)) and not self._scouting:
            delayed = list(dict.fromkeys(races(script, task.until, runs, self._marks)))
            like = self._histories(runs) if delayed else None
            yield from (replace(heir, script=later, like=like, trial=None) for later in delayed)
        for node in nodes:
            same = (own for view, own in task.settled if node.terms[: len(view)] == view)
            settled = frozenset[Equation]().union(*same)
            fillings = [*lab.near_misses(node, scopes, node.terms, lab.runner.secret, settled)]
            if nodes[1:] or room:
                fillings += lab.revelations(node.terms, node.news, scopes, lab.runner.secret)
            if fillings and task.depth == MOST_REFINEMENTS:
                text = "a free message is still open after {} tests"
                lab.doubt = lab.doubt or over("refinements", MOST_REFINEMENTS, text)
                break
            for filling in fillings:
                child = refined(script, filling)
                yield replace(heir, script=child, depth=task.depth + 1, settled=())
        if len(script) < 2 * self._most:
            if task.latent or not idle:
                yield from self._extensions(task, nodes)
            if broken_off(halted):
                yield from self._extensions(task, [*halted, *nodes])

    def _histories(self, nodes: list[Node]) -> list[Hashable]:
        return [history_of(node, self._marks) for node in nodes]

    def _extensions(self, task: _Task, nodes: list[Node]) -> Iterator[_Task]:
        """What he does before the first mix is added in one order only, and spreads from there.

        It is added again in an order with a new look, for which a later letter may be too late.
        """
        script, mix = task.script, nodes[0].played.before_mixing
        key = (script, *((*plain(node.environment).values(), node.course.cut) for node in nodes))
        lines = [Timeline(node, self._marks) for node in nodes]
        looks = {key, *((key, own) for k in lines for own in k.closed_looks(k.course.mixed))}
        earliest = mix + 1 if looks <= self._extended and not self._blind else 0
        self._extended |= looks
        among = partial(
            Additions, self._lab, self._bodies, script, most=self._most, earliest=earliest
        )
        additions = among(lines)
        due = [*additions.substitutes()] if self._scouting else [*additions]
        latent = [] if self._scouting else [*additions.latent()]
        if not (due or latent):
            return
        scope = max(scopes_of(script).values(), default=0)
        settled = tuple([(node.terms[:scope], frozenset(node.uses.equations)) for node in nodes])
        parent = _Task(script, task.orders, task.witnesses, reads=reads_of(nodes), settled=settled)
        parent.regroups, regrouping = task.regroups, Regrouping(self._lab, script, lines, among)

        def regrouped(act: Free | Withheld, new: list[Node]) -> Iterator[_Task]:
            if isinstance(act, Free):
                answered = any(map(has_answer, new))
                for added in regrouping.after(act, new):
                    # It may have been visited, with other spares.
                    same = answered and destined(cast(Free, added.script[-1])) == destined(act)
                    yield from map(task_for, (added, *(added.spares() if same else ())))
            for early in regrouping.ahead_of(act, new):
                if cost((*early.script, act)) <= self._most:
                    yield replace(task_for(early), latent=True, trial=None)

        def task_for(addition: Addition) -> _Task:
            last = addition.script[-1]
            own = replace(parent, first=last.when.seen <= mix)
            own.regroups += () if self._scouting else (partial(regrouped, last),)
            added = _added(own, addition, task.spares)
            spots = [self._dead.spot(line, last) for line in lines if isinstance(last, Free)]
            if spots and all(spots):
                added.trial = _Trial(list(filter(None, spots)), nodes, script)
            return added

        yield from map(task_for, due)
        for early in latent:
            yield replace(parent, script=early, first=task.first, settled=(), latent=True)


def _added(parent: _Task, addition: Addition, spares: list[_Spares]) -> _Task:
    own = [lambda: [_added(parent, spare, spares) for spare in addition.spares()]]
    return replace(parent, script=addition.script, until=addition.until, spares=[*spares, own])
