"""Saturation: everything that the observer can get from a frame, and tests for all its equations.

docs/symbolic.md gives the argument that the tests imply every equation when there is no gap.
"""

from collections.abc import Container, Iterator
from contextlib import contextmanager
from functools import cached_property

from feint.symbolic.equivalence.knowledge import Knowledge
from feint.symbolic.equivalence.linear.homomorphic import Homomorphic
from feint.symbolic.equivalence.matching import Matcher
from feint.symbolic.equivalence.quorums import Quorums, interpolate
from feint.symbolic.errors import Undecided, outside, too_deep
from feint.symbolic.terms import Args, Symbol, Term, position
from feint.symbolic.theories.algebra import TIMES
from feint.symbolic.theories.powers import POWERS
from feint.symbolic.theories.tellers import COMBINE
from feint.symbolic.theories.trapdoors import INTERPOLATE
from feint.symbolic.theory import Theory

MAX_STEPS = 3_000_000
STEPS_PER_PART = 50


class Saturation:
    """A saturated frame. Every test holds in it; they are complete if `gaps` is empty."""

    def __init__(self, theory: Theory, terms: Args, secret: Container[Term]) -> None:
        self._theory = theory
        self._knowledge = knowledge = Knowledge(theory, secret)
        self._sought: set[Term] = set()
        self._matcher = Matcher(theory, knowledge)
        self._homomorphic = Homomorphic(knowledge)
        for number, term in enumerate(terms, 1):
            knowledge.receive(term, position(number))
        knowledge.steps = MAX_STEPS + STEPS_PER_PART * len(knowledge.recipes)
        with self._within_limits():
            self._settle()
        with self._within_limits():
            knowledge.close()
            if TIMES in theory.members:
                self._homomorphic.test()
            if COMBINE in theory.members:
                Quorums(knowledge, self._homomorphic).check_fragment()
        self.tests = tuple(knowledge.tests)
        self.gaps = tuple(knowledge.gaps)
        self.public_names = tuple(knowledge.public_names)

    def deduce(self, term: Term) -> Term | None:
        """A recipe for the term, or None if there is none. Raises `Undecided` if unsure."""
        knowledge = self._knowledge
        if term not in knowledge.recipes and term not in self._sought:
            self._sought.add(term)
            with self._within_limits():
                knowledge.want(term)
                knowledge.propagate()
                if term not in knowledge.recipes:
                    self._settle()
        if term not in knowledge.recipes and knowledge.gaps:
            raise Undecided(next(iter(knowledge.gaps)))
        return knowledge.recipes.get(term)

    @cached_property
    def opaque(self) -> dict[Symbol, list[tuple[Term, Term]]]:
        """By head symbol, what he has but cannot build, each with its recipe."""
        knowledge = self._knowledge
        given = {symbol: knowledge.opaque(symbol, free=True) for symbol in self._theory.members}
        return {s: [(t, knowledge.recipes[t]) for t in terms] for s, terms in given.items()}

    def has(self, term: Term) -> bool:
        """Whether he is known to have the term. Nothing is searched for."""
        return term in self._knowledge.recipes

    def builds(self, term: Term) -> bool:
        """Whether he is known to build the term from its arguments."""
        return term in self._knowledge.built

    @contextmanager
    def _within_limits(self) -> Iterator[None]:
        self._knowledge.steps_left = self._knowledge.steps
        try:
            yield
        except Undecided as limit:
            self._knowledge.gap(limit.doubt)
        except RecursionError:
            self._knowledge.gap(too_deep("ciphertexts or commitments are"))

    def _settle(self) -> None:
        """Alternate the worklist with the searches, until a whole round changes nothing."""
        knowledge, members = self._knowledge, self._theory.members
        self._open()
        before = -1
        while before != knowledge.progress():
            before = knowledge.progress()
            if TIMES in members:
                self._homomorphic.ask()
                self._open()
                self._homomorphic.deduce()
            if COMBINE in members:
                Quorums(knowledge, self._homomorphic).propose()
            if INTERPOLATE in members:
                interpolate(knowledge)
            self._open()
            for power in self._unbuilt_powers():
                knowledge.want(power.args[1])
                knowledge.propagate()
        if any(power.args[1] in knowledge.recipes for power in self._unbuilt_powers()):
            knowledge.gap(outside("the observer has the exponent of a power that he cannot build"))

    def _unbuilt_powers(self) -> list[Term]:
        knowledge = self._knowledge
        wanted = (term for symbol in POWERS for term in knowledge.wanted.get(symbol, ()))
        return [term for term in wanted if term not in knowledge.built]

    def _open(self) -> None:
        """Try the equations on each new opaque term, and on whatever comes of that."""
        knowledge, triggers = self._knowledge, self._theory.triggers
        knowledge.propagate()
        while knowledge.unopened:
            while knowledge.unopened:
                term = knowledge.unopened.popleft()
                if term in knowledge.built:
                    continue
                self._matcher.add(term)
                for symbol, trigger in triggers.get(term.symbol, ()):
                    for args in trigger(term):
                        knowledge.propose(symbol, args)
            knowledge.propagate()
