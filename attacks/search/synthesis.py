"""Finding plans: she rewrites a few messages with holes, and solves them so that his tests pass."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, product
from typing import cast

from feint.attacks.checker.witnesses import propose
from feint.attacks.model.claim import IGNORE, OBEY, Claim, Coercer
from feint.attacks.model.free.bodies import NewHole, like
from feint.attacks.model.free.script import holes_in, renumbering, unused
from feint.attacks.model.orders import plain
from feint.attacks.model.play import Composing, Environment, Runner, VoterProgram
from feint.attacks.search.generalising import Generaliser, arrivals_in
from feint.attacks.search.plans import Plan, Planned, Rule
from feint.attacks.tree.lab import Lab, Node
from feint.attacks.tree.letters import new_holes
from feint.symbolic.equivalence.views import common_prefix
from feint.symbolic.errors import Undecided
from feint.symbolic.solving.deduction import Recipes
from feint.symbolic.terms import (
    HAS_HOLE,
    NAME,
    VALUE,
    Term,
    filled,
    positions,
    substituted,
    subterms,
    tree_size,
)
from feint.symbolic.theories.algebra import TUPLE

MOST_TRIES = 200
"""How many fillings of one outline are executed."""


class Synthesis:
    """Plans for one aim. `models` are runs in which she obeys, and the first is to be imitated."""

    def __init__(self, lab: Lab, aim: int, models: Sequence[Node]) -> None:
        self._lab, self._target = lab, models[0]
        self._demand, self._goal = lab.claim.aims[aim]
        self._her = lab.runner.setting.coerced[0]
        self._unforced = lab.run(
            VoterProgram(IGNORE, self._goal, self._demand), plain(self._target.environment), ()
        )
        self._exposed: set[tuple[Term, ...]] = set()
        """The coercer's views under the plans that had no witness."""
        self._arrivals = arrivals_in(self._target)
        self._slots = tuple([arrival.slot for arrival in self._arrivals])
        self._generaliser = Generaliser(lab, self._goal, models)

    def plans(self, edits: int) -> Iterator[Plan]:
        """Those with so many edits that meet her goal and imitate the model, for some witness."""
        hers = [
            n for n, (s, k) in enumerate(self._slots, 1) if s.kind in ("order", "letter") and not k
        ]
        for secretly in (False, True) if edits == 1 else (True, False):
            for chosen in combinations(hers, edits - secretly):
                for scopes in product(*map(self._scopes_for, chosen)):
                    for plan in self._solved(dict(zip(chosen, scopes, strict=True)), secretly):
                        yield from self._generaliser.variants(_frozen(plan), scopes)

    def _scopes_for(self, slot: int) -> list[int]:
        """She answers at once, or after the other orders of that tick, or with 0 not at all."""
        tick, later = self._arrivals[slot - 1].tick, list(enumerate(self._arrivals, 1))[slot:]
        last = [n for n, own in later if own.tick == tick and own.slot.source.kind == "order"][-1:]
        return [slot, *last, 0]

    def _solved(self, reach: dict[int, int], secretly: bool) -> Iterator[Plan]:
        new = new_holes(1)
        bodies = [like(self._arrivals[n - 1].body, new, True) if reach[n] else None for n in reach]
        own = [
            self._her_own(n, reach[n], new) or body for n, body in zip(reach, bodies, strict=True)
        ]
        queue, visited = deque([tuple(own), tuple(bodies)]), set[tuple[Term | None, ...]]()
        while queue and len(visited) < MOST_TRIES:
            if (recipes := queue.popleft()) in visited:
                continue
            visited.add(recipes)
            plan = Plan(self._slots, tuple(map(Rule, reach, recipes)), secretly)
            scopes: dict[Term, int] = {}
            for length, recipe in sorted(zip(reach.values(), recipes, strict=True), key=_first):
                scopes = dict.fromkeys(holes_in(recipe), length) | scopes if recipe else scopes
            node = self._lab.run(self._voter(plan), self._target.environment, ())
            slots = cast(Planned, node.played.forwarders[self._her]).view()
            view = [self._lab.suite.term(() if own is None else own) for own in slots]
            fillings = self._passing(node, scopes, view)
            if fillings is None:
                if node.meets_goal and node.terms not in self._exposed:
                    if self._is_hidden(plan):
                        yield plan
                    else:
                        self._exposed.add(node.terms)
                fillings = list(self._lab.near_misses(node, scopes, view, self._lab.not_hers))
                queue += [_refined(recipes, filling) for filling in fillings]
            else:
                ways = [_refined(recipes, filling) for filling in fillings]
                ways.sort(key=lambda way: -sum(map(tree_size, filter(None, way))))
                queue.extendleft(ways)

    def _her_own(self, slot: int, reach: int, new: NewHole) -> Term | None:
        """What she would send at an order's step if nobody coerced her. Her coins are holes."""
        (kind, step, peer), lab = self._slots[slot - 1].source, self._lab
        sent = (letter for letter, _ in self._unforced.course.sent if letter.sender == self._her)
        body = next(
            (own.body for own in sent if (own.step.name, own.receiver) == (step, peer)), None
        )
        if kind != "order" or not reach or body is None:
            return None
        view = [lab.suite.term(arrival.body) for arrival in self._arrivals[:reach]]
        form = like(body, new_holes())
        scopes = dict.fromkeys(holes_in(form), reach)
        for filling in lab.solutions([(form, lab.suite.term(body))], scopes, view, lab.not_hers):
            recipe = filled(form, filling)
            names = [part for part in subterms(recipe) if part.symbol is NAME]
            return substituted(recipe, {name: new(VALUE) for name in names})
        return None

    def _passing(
        self, node: Node, scopes: dict[Term, int], view: list[Term]
    ) -> list[Recipes] | None:
        """The fillings that pass his first test that is hers to pass, or None if none fails."""
        lab, target = self._lab, self._target
        length = common_prefix(node.played.channels, target.played.channels)
        length = min(length, target.played.before_mixing)
        own = lab.frame(node.terms[:length], lab.not_his)
        tests = lab.frame(target.terms[:length], lab.runner.secret).tests()
        for test in sorted(own.failures(tests), key=lambda test: max(positions(*test), default=0)):
            left, right = map(own.value, test)
            if (left.flags | right.flags) & HAS_HOLE:
                return lab.solutions([(left, right)], scopes, view, lab.not_hers)
            # Another crowd may mend a test of the tally, but not one of what she shows him.
            if target.played.channels[max(positions(*test), default=1) - 1][0] in lab.runner.hers:
                return []
        return None

    def _voter(self, plan: Plan) -> VoterProgram:
        strategy = Composing("proposed", "", partial(Planned, self._lab.claim, plan, ()))
        return VoterProgram(strategy, self._goal, self._demand)

    def _is_hidden(self, plan: Plan) -> bool:
        lab, target, voter = self._lab, self._target, self._voter(_frozen(plan))
        with suppress(Undecided):
            level = target.alphas.index(True, 1)
            return bool(
                propose(lab.claim, lab.runner, target.voter, target.environment, voter, level)
            )
        return False


def _first(pair: tuple[int, object]) -> int:
    return pair[0]


def _refined(recipes: Sequence[Term | None], filling: Recipes) -> tuple[Term | None, ...]:
    own = [recipe and filled(recipe, filling) for recipe in recipes]
    numbers = renumbering(list(holes_in(TUPLE(*filter(None, own)))))
    return tuple([recipe and filled(recipe, numbers) for recipe in own])


def _frozen(plan: Plan) -> Plan:
    bodies = [rule.body for rule in plan.rules]
    values = {blank: unused(blank) for blank in holes_in(TUPLE(*filter(None, bodies)))}
    rules = [rule._replace(body=rule.body and filled(rule.body, values)) for rule in plan.rules]
    return plan._replace(rules=tuple(rules))


def plans_for(
    claim: Claim,
    aim: int,
    coercers: Sequence[Coercer],
    environments: Sequence[Environment],
    edits: int,
    deadline: float,
) -> Iterator[Plan]:
    """Plans with at most so many edits, the shortest first, from runs of the first setting."""
    (demand, goal), setting = claim.aims[aim], claim.settings[0]
    obeying, models = VoterProgram(OBEY, (), demand), list[tuple[Lab, Node]]()
    first = Runner(setting, coercers[0])
    for coercer in coercers:
        lab = Lab(claim, first.against(coercer), deadline)
        nodes = (lab.run(obeying, environment, ()) for environment in environments)
        if model := next((node for node in nodes if any(node.alphas[1:])), None):
            models.append((lab, model))
    # She has most to hide where obeying misses her goal, and he orders most.
    models.sort(
        key=lambda own: (claim.gamma.holds(own[1].played.facts, goal), -len(own[1].course.known))
    )
    if models and setting.coerced_voters == 1:
        synthesis = Synthesis(models[0][0], aim, [node for _, node in models])
        for count in range(1, edits + 1):
            yield from synthesis.plans(count)
