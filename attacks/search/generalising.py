"""From a plan that serves in one run to plans for other orders too: what they read and test."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from typing import NamedTuple, cast

from feint.attacks.model.claim import Goal
from feint.attacks.model.dummy import Relay, carried
from feint.attacks.search.plans import Plan, Rule, Slot, Source
from feint.attacks.tree.lab import Lab, Node
from feint.sim.board import Post
from feint.sim.election import BOARD
from feint.sim.trace import TIMER
from feint.sim.values import Data
from feint.symbolic.equivalence.knowledge import Test
from feint.symbolic.printer import postorder
from feint.symbolic.terms import (
    CONSTANT,
    HAS_FRESH,
    Term,
    constant,
    position,
    positions,
    substituted,
    subterms,
    tree_size,
)
from feint.symbolic.theories.algebra import ITEM, TUPLE

_TESTED = (("keys", "board", "letter", "order"), ("keys", "board", "letter"), ())
"""The kinds of earlier messages by which she may test an order, the strictest first."""


class Arrival(NamedTuple):
    """A message of her view."""

    slot: Slot
    body: Data
    tick: int


def arrivals_in(node: Node) -> list[Arrival]:
    """The coerced voter's view, in the order in which it grows."""
    found, posts = [Arrival(Slot(Source("keys")), node.course.view[0], 0)], 0
    entries, beats = node.played.network.board.entries, node.course.beats
    for place, event in enumerate(node.played.trace.events):
        body, after = event.body, beats[place + 1].posts if beats[place + 1 :] else len(entries)
        if event.receiver == BOARD and after > posts:
            posts, source = after, Source("board", event.step, cast(Post, body).author)
        elif event.receiver != node.played.runner.setting.coerced[0] or event.step == TIMER:
            continue
        elif isinstance(body, Relay):
            source, body = Source("order", carried(event.step), body.peer), body.body
        else:
            source = Source("letter", event.step, event.sender if event.channel.named else "")
        number = sum(other.slot.source == source for other in found)
        found.append(Arrival(Slot(source, number), body, event.time))
    return found


class Generaliser:
    """`models` are runs in which she obeys. The plans were made for the first."""

    def __init__(self, lab: Lab, goal: Goal, models: Sequence[Node]) -> None:
        self._lab, self._goal = lab, goal
        self._models = [{own.slot: own.body for own in arrivals_in(model)} for model in models]
        self._slots = list(self._models[0])
        self._view = [lab.suite.term(body) for body in self._models[0].values()]

    def variants(self, plan: Plan, reaches: Sequence[int]) -> Iterator[Plan]:
        """The plan with guards of each kind. Each rule reads as many messages as it reaches."""
        rules = [self._referring(*own) for own in zip(plan.rules, reaches, strict=True)]
        families = [[self._guarded(rule, kinds) for rule in rules] for kinds in _TESTED]
        families.insert(0, [self._picking(rule) for rule in families[0]])
        election = self._lab.suite.term(self._lab.runner.election.id)
        plans = (_compact(plan._replace(rules=tuple(own)), election) for own in families)
        return iter(dict.fromkeys(plans))

    def _referring(self, rule: Rule, reach: int) -> Rule:
        """Where the rule names the candidate whom he ordered, it reads that from the order."""
        candidates = self._lab.runner.election.candidates
        others = {constant(name) for name in candidates if name not in self._goal}
        values = {(whole := self._lab.suite.term(candidates)): whole}
        for number in range(reach, 0, -1):
            if self._slots[number - 1].source.kind == "order":
                values |= {part: recipe for part, recipe in self._fields(number) if part in others}
        return rule._replace(body=rule.body and substituted(rule.body, values))

    def _fields(self, slot: int) -> Iterator[tuple[Term, Term]]:
        return _parts(self._view[slot - 1], position(slot))

    def _guarded(self, rule: Rule, kinds: Collection[str]) -> Rule:
        """The rule for those orders only that pass the tests by earlier messages of these kinds."""
        if not kinds or self._slots[rule.slot - 1].source.kind != "order":
            return rule
        earlier = {n for n in range(1, rule.slot) if self._slots[n - 1].source.kind in kinds}
        return rule._replace(guards=self._guards(earlier | {rule.slot}, {rule.slot}))

    def _picking(self, rule: Rule) -> Rule:
        """A rule that waits for later orders picks those that fit, and needs no other order."""
        if rule.body is None or max(positions(rule.body), default=0) <= rule.slot:
            return rule
        frame = self._lab.frame(self._view, self._lab.not_hers)
        own = {
            part: recipe for part, recipe in self._fields(rule.slot) if part.symbol is not CONSTANT
        }
        values = ((part, frame.value(part)) for part in postorder((rule.body,)))
        body = substituted(rule.body, {part: own[value] for part, value in values if value in own})
        read = {*positions(body), rule.slot}
        return Rule(rule.slot, body, self._guards(read, read), picks=True)

    def _guards(self, usable: set[int], tested: set[int]) -> tuple[tuple[Test, ...], ...]:
        """For each model, all that she can test of some slots, by those that are usable."""
        lab, guards = self._lab, dict[tuple[Test, ...], None]()
        for bodies in self._models:
            present = {number for number in usable if self._slots[number - 1] in bodies}
            if tested <= present:
                slots = enumerate(self._slots[: max(usable)], 1)
                view = [bodies[slot] if number in present else () for number, slot in slots]
                frame = lab.frame(map(lab.suite.term, view), lab.not_hers)
                tests = [t for t in frame.tests() if not (t[0].flags | t[1].flags) & HAS_FRESH]
                # A long test that fails spares the coercer's tree the near misses of a short one.
                tests.sort(key=lambda test: -sum(map(tree_size, test)))
                kept = [t for t in tests if positions(*t) & tested and positions(*t) <= present]
                guards[tuple(kept)] = None
        return tuple(guards) or ((),)


def _parts(term: Term, recipe: Term) -> Iterator[tuple[Term, Term]]:
    yield term, recipe
    for number, part in enumerate(term.args if term.symbol is TUPLE else (), 1):
        yield from _parts(part, ITEM(recipe, constant(number)))


def _compact(plan: Plan, election: Term) -> Plan:
    """The same without the slots that no rule reads, and with one for the election's name."""
    recipes = [r for rule in plan.rules for guard in rule.guards for test in guard for r in test]
    recipes += [rule.body for rule in plan.rules if rule.body]
    used = sorted({*positions(*recipes), *(rule.slot for rule in plan.rules)})
    slots = [plan.slots[n - 1] for n in used]
    places = {position(n): position(k) for k, n in enumerate(used, 1)}
    if election in subterms(*recipes):
        slots.append(Slot(Source("election")))
        places[election] = position(len(slots))
    moved = partial(substituted, values=places)
    rules = [
        rule._replace(
            slot=used.index(rule.slot) + 1,
            body=rule.body and moved(rule.body),
            guards=tuple(
                [tuple([(moved(a), moved(b)) for a, b in guard]) for guard in rule.guards]
            ),
        )
        for rule in plan.rules
    ]
    return Plan(tuple(slots), tuple(rules), plan.secretly)
