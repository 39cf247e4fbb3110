"""The most general recipes that fill holes so that some equations hold.

Each hole has a *scope*: how many messages its owner had seen when he left it. What fills it is
built by him, or is an opaque term of those messages, or is a product or a sum of such terms.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, combinations_with_replacement
from typing import NamedTuple, TypeAlias

from feint.symbolic.equivalence.frames import Frame
from feint.symbolic.solving.unification import Unifier, Values
from feint.symbolic.terms import HAS_HOLE, HOLE, Equation, Term, filled, open_parts
from feint.symbolic.theories.algebra import ENC, PLUS, REENC, TIMES
from feint.symbolic.theories.trapdoors import FPRIME

MOST_FACTORS = 2
"""How many ciphertexts or sums that he has seen go into a product with holes."""

_COMBINED = (ENC, PLUS, TIMES, REENC)
"""The heads of the terms that he may also put together from some that he has seen."""

Recipes: TypeAlias = dict[Term, Term]
Way: TypeAlias = tuple[Term, list[Equation]]
"""A recipe over new holes, and the equations under which it gives what is wanted."""


class _State(NamedTuple):
    values: Values
    scopes: dict[Term, int]
    recipes: Recipes
    spent: dict[Term, int]
    """For a hole that is the rest of a sum or a product, how many factors that has already."""


class Solver(Unifier):
    """`view(n)` is the frame of the owner's first n messages."""

    def __init__(self, view: Callable[[int], Frame], scopes: Mapping[Term, int]) -> None:
        super().__init__()
        self._view = view
        self._scopes = scopes

    def solutions(
        self, equations: Sequence[Equation], wanted: tuple[Term, int] | None = None
    ) -> Iterator[Recipes]:
        """Recipes for some of the holes. With `wanted`, that term is also to be his by then."""
        scopes = dict(self._scopes)
        if wanted:
            equations = [*equations, (goal := self.new(), wanted[0])]
            scopes[goal] = wanted[1]
        if any(part.symbol.recurs for part in open_parts(*chain(*equations))):
            # An opening that he cannot build may have been reopened, and each side may use it.
            seen = self._view(max(scopes.values(), default=0)).saturation.opaque.get(FPRIME, ())
            self.repeats = 2 * max((_reopenings(term) for term, _ in seen), default=0)
        for values in self.unifiers(equations):
            for recipes in self._deduce(_State(values, scopes, {}, {}), 0):
                found = {key: _resolved(key, recipes) for key in self._scopes if key in recipes}
                if not _only_renames(found, self._scopes):
                    yield found

    def _deduce(self, state: _State, depth: int) -> Iterator[Recipes]:
        """Find a recipe for each hole that has a scope and has been filled."""
        self.spend(depth)
        values, scopes, recipes = state.values, dict(state.scopes), dict(state.recipes)
        spent = dict(state.spent)
        while pending := [key for key in scopes if key in values and key not in recipes]:
            # What has least choice in it goes first, since it may end the search.
            goal = min(pending, key=lambda key: (_choice_in(values[key]), scopes[key]))
            value, scope = values[goal], scopes[goal]
            if value.symbol is HOLE:
                scopes[value], recipes[goal] = min(scope, scopes.get(value, scope)), value
                spent[value] = max(spent.get(goal, 0), spent.get(value, 0))
                continue
            frame = self._view(scope)
            holes = [part for part in open_parts(value) if part.symbol is HOLE]
            if all(scopes.get(each, scope + 1) <= scope for each in holes):
                if recipe := frame.deduce(value):
                    recipes[goal] = recipe
                    continue
                if not holes and not any(term.flags for term in frame.terms):
                    return
            used = spent.get(goal, 0) if value.symbol in (PLUS, TIMES) else 0
            for recipe, equations, size in self._ways(value, frame, values, MOST_FACTORS - used):
                rests = recipe.args if recipe.symbol is value.symbol in (PLUS, TIMES) else ()
                counts = spent | {own: used + size for own in rests if own.symbol is HOLE}
                parts = {part: scope for part in open_parts(recipe) if part.symbol is HOLE}
                for more in self.unify(equations, values):
                    yield from self._deduce(
                        _State(more, parts | scopes, recipes | {goal: recipe}, counts), depth + 1
                    )
            if value.symbol.narrow and holes and not value.symbol.recurs:
                for way in value.symbol.narrow(value.args, self.new):
                    for more in self.unify(way, values):
                        if more[goal] is not value:
                            yield from self._deduce(_State(more, scopes, recipes, spent), depth + 1)
            return
        yield recipes

    def _ways(
        self, value: Term, frame: Frame, values: Values, most: int
    ) -> Iterator[tuple[Term, list[Equation], int]]:
        """Each with the number of factors that it takes from the view, which is at most `most`."""
        symbol, opaque = value.symbol, frame.saturation.opaque
        seen = opaque.get(symbol, [])
        if value.args:
            parts = [self.new() for _ in value.args]
            yield symbol(*parts), list(zip(parts, value.args, strict=True)), 0
        for term, recipe in seen:
            yield recipe, [(value, term)], 1
        for head, others in opaque.items():
            # These may turn into a term with another head.
            for term, recipe in others if head is not symbol else ():
                if term.flags & HAS_HOLE and filled(term, values).symbol is symbol:
                    yield recipe, [(value, term)], 1
        if symbol in _COMBINED:
            for size in range(1, most + 1 if symbol is not REENC else 2):
                for chosen in combinations_with_replacement(seen, size):
                    yield from ((*way, size) for way in self._combinations(value, chosen))

    def _combinations(self, value: Term, chosen: Sequence[tuple[Term, Term]]) -> Iterator[Way]:
        """Some terms that he has seen, put together, and with something of his own."""
        operator = PLUS if value.symbol is PLUS else TIMES
        term, recipe = (operator(*side) for side in zip(*chosen, strict=True))
        if chosen[1:]:
            yield recipe, [(value, term)]
        if value.symbol in (PLUS, TIMES):
            own = self.new()
            yield operator(recipe, own), [(value, operator(term, own))]
        elif term.symbol is value.symbol:
            key, plaintext, randomness = self.new(), self.new(), self.new()
            under = term.args[1]
            again = REENC(term, under, randomness)
            yield REENC(recipe, key, randomness), [(key, under), (value, again)]
            if value.symbol is ENC:
                times = TIMES(term, ENC(plaintext, under, randomness))
                yield TIMES(recipe, ENC(plaintext, key, randomness)), [(key, under), (value, times)]


def _reopenings(opening: Term) -> int:
    return 1 + _reopenings(opening.args[2]) if opening.symbol is FPRIME else 0


def _choice_in(value: Term) -> int:
    if value.symbol is HOLE or not value.flags & HAS_HOLE:
        return 0
    return 2 if value.symbol in _COMBINED else 1


def _resolved(recipe: Term, recipes: Recipes) -> Term:
    """A recipe mentions only holes that were left no later, so this ends."""
    while (further := filled(recipe, recipes)) is not recipe:
        recipe = further
    return recipe


def _only_renames(found: Recipes, scopes: Mapping[Term, int]) -> bool:
    names = [found.get(key, key) for key in scopes]
    return all(name.symbol is HOLE for name in names) and len(set(names)) == len(names)
