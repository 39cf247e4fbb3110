"""What the observer knows: a map from term to recipe, grown by a worklist.

A term is *wanted* once its deducibility matters, and *given* if the observer first got it from
the frame or from an equation. A given term that he cannot also build from its arguments is
*opaque*. Whenever a term gets a second recipe, the two make a test.
"""

from collections import defaultdict, deque
from collections.abc import Container
from typing import TypeAlias

from feint.symbolic.errors import Doubt, Undecided, outside, over
from feint.symbolic.terms import HAS_FRESH, HOLE, NAME, Args, Memo, Redex, Symbol, Term, constant
from feint.symbolic.theories.algebra import FIRST, ITEM, SECOND, TUPLE
from feint.symbolic.theory import Theory

Test: TypeAlias = tuple[Term, Term]

_STEPS_PER_ARGUMENT = 4

# An application, the first argument not yet seen to be known, and the term if it is being built.
_Job: TypeAlias = tuple[Symbol, Args, int, Term | None]


def _projections(key: tuple[Term, int]) -> Args:
    recipe, length = key
    if length == 2:
        return FIRST(recipe), SECOND(recipe)
    return tuple([ITEM(recipe, constant(number)) for number in range(1, length + 1)])


_PROJECTIONS: dict[tuple[Term, int], Args] = Memo(_projections)
"""The recipes for the parts of a tuple, by its own recipe and its length."""


class Knowledge:
    """The state of one frame's saturation."""

    def __init__(self, theory: Theory, secret: Container[Term]) -> None:
        self.recipes: dict[Term, Term] = {}
        self.tests: dict[Test, None] = {}
        self.gaps: dict[Doubt, None] = {}
        """The reasons, if any, why the tests may not imply every equation of the frame."""
        self.public_names: list[Term] = []
        self.wanted: dict[Symbol, list[Term]] = defaultdict(list)
        self.unopened: deque[Term] = deque()
        """Given terms whose equations have not been tried yet."""
        self.built: set[Term] = set()
        self.steps = self.steps_left = 0
        self._theory = theory
        self._secret = secret
        self._given: dict[Symbol, list[Term]] = defaultdict(list)
        self._seen: set[Term] = set()
        self._proposed: set[Redex] = set()
        self._jobs: deque[_Job] = deque()
        self._waiting: dict[Term, list[_Job]] = defaultdict(list)
        self._generic: list[tuple[Term, Term]] = []

    def progress(self) -> int:
        """A number that grows whenever anything is learnt or asked."""
        return len(self.recipes) + len(self._seen) + len(self.built) + len(self._proposed)

    def gap(self, doubt: Doubt) -> None:
        """Record why the tests may not be complete."""
        self.gaps[doubt] = None

    def spend(self, steps: int) -> None:
        """Charge for work that can outgrow the frame. Raises `Undecided` when none is left."""
        self.steps_left -= steps
        if self.steps_left < 0:
            raise Undecided(over("steps", self.steps, "the search takes more than {} steps"))

    def opaque(self, *symbols: Symbol, free: bool = False) -> list[Term]:
        """The opaque terms with these head symbols."""
        given = [term for symbol in symbols for term in self._given.get(symbol, ())]
        if not free:
            self.spend(len(given))
        return [term for term in given if term not in self.built]

    def want(self, term: Term) -> None:
        """Have the term become known as soon as its arguments are."""
        if term in self._seen:
            return
        self._seen.add(term)
        symbol = term.symbol
        if symbol not in self._theory.members:
            self.gap(outside(f"the theory {self._theory.name} has no symbol {symbol!r}"))
        elif term.args:
            self.wanted[symbol].append(term)
            self._jobs.append((symbol, term.args, 0, term))
        elif symbol is not NAME and symbol is not HOLE:
            self.recipes[term] = term
        elif term not in self._secret:
            self.recipes[term] = term
            self.public_names.append(term)

    def propose(self, symbol: Symbol, args: Args) -> None:
        """Apply the symbol to these arguments as soon as they are known, and keep the result."""
        if (symbol, args) not in self._proposed:
            self.spend(len(args) * _STEPS_PER_ARGUMENT)
            self._proposed.add((symbol, args))
            self._jobs.append((symbol, args, 0, None))

    def test(self, left: Term, right: Term) -> None:
        """Record that two recipes are equal in this frame."""
        if left is not right:
            self.tests[left, right] = None

    def derive(self, term: Term, recipe: Term) -> bool:
        """Record a recipe for a term. True if it is the first."""
        first = self.recipes.get(term)
        if first is not None:
            if recipe is not first:
                self.tests[recipe, first] = None
            return False
        self.recipes[term] = recipe
        if term in self._waiting:
            self._jobs.extend(self._waiting.pop(term))
        return True

    def receive(self, term: Term, recipe: Term) -> None:
        """Record a given term, and every part of it if it is a tuple."""
        found, seen = [(term, recipe)], self._seen
        for whole, how in found:
            if whole not in seen:
                self.want(whole)
            if not self.derive(whole, how):
                continue
            if whole.symbol is not TUPLE or TUPLE not in self._theory.members:
                self._given[whole.symbol].append(whole)
                self.unopened.append(whole)
            else:
                found += zip(whole.args, _PROJECTIONS[how, len(whole.args)])  # noqa: B905

    def propagate(self) -> None:
        """Run every job whose arguments are known."""
        jobs, recipes, seen = self._jobs, self.recipes, self._seen
        recipe_of = recipes.__getitem__
        while jobs:
            symbol, args, start, target = jobs.popleft()
            end = len(args)
            while start < end:
                arg = args[start]
                start += 1
                if arg not in recipes:
                    if arg not in seen:
                        self.want(arg)
                    if arg not in recipes:
                        self._waiting[arg].append((symbol, args, start, target))
                        break
            else:
                recipe = symbol.of[tuple(map(recipe_of, args))]
                if target is None:
                    self._reduce(symbol, args, recipe)
                else:
                    self.built.add(target)
                    self.derive(target, recipe)

    def _reduce(self, symbol: Symbol, args: Args, recipe: Term) -> None:
        result = symbol.of[args]
        if result.flags & HAS_FRESH:
            self.want(result)
            self._generic.append((result, recipe))
        elif result.symbol is not symbol or result.args != args:
            self.receive(result, recipe)

    def close(self) -> None:
        """Test the results that hold a fresh name. Each stands for infinitely many terms."""
        for result, recipe in self._generic:
            if result in self.recipes:
                self.test(recipe, self.recipes[result])
            else:
                self.gap(outside("a rule yields infinitely many terms that cannot be built"))
