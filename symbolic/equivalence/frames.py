"""Frames, and static equivalence: whether any test of the observer's tells two frames apart.

`printer.show` and `parser.parse` turn recipes into text and back, `terms.positions` gives the
messages that a recipe uses, and `terms.collect` releases terms that are no longer referenced.
"""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import islice
from typing import Literal

from feint.symbolic.equivalence.knowledge import Test
from feint.symbolic.equivalence.saturation import Saturation
from feint.symbolic.errors import Cause, Doubt, SymbolicError, Undecided, outside, too_deep
from feint.symbolic.terms import (
    HAS_HOLE,
    HAS_POSITION,
    NAME,
    POSITION,
    Term,
    position,
    subterms,
    tree_size,
)
from feint.symbolic.theory import Theory

Side = Literal["left", "right"]

_CANDIDATES = 32
"""Among how many separating tests of each frame the smallest is chosen."""


class Verdict(StrEnum):
    """The answer. "Equivalent" is given only inside the fragment on which it is complete."""

    EQUIVALENT = "equivalent"
    DISTINGUISHABLE = "distinguishable"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Equivalence:
    """A verdict, with the test and the frame in which it holds, or the reason for no verdict."""

    verdict: Verdict
    test: Test | None = None
    holds_in: Side | None = None
    doubt: Doubt | None = None


class Frame:
    """The messages that an observer has seen, which recipes call x1, x2, ….

    `secret` says which names he does not know. A frame is saturated once, when first needed.
    """

    def __init__(self, theory: Theory, terms: Iterable[Term], secret: Container[Term]) -> None:
        self.theory = theory
        self.terms = tuple(terms)
        self.secret = secret
        if any(term.flags & ~HAS_HOLE for term in self.terms):
            raise SymbolicError("a frame cannot hold x1, x2, … or _1, _2, …: they are for recipes")

    @cached_property
    def saturation(self) -> Saturation:
        """The frame's tests, and the gaps that keep it out of the decided fragment."""
        return Saturation(self.theory, self.terms, self.secret)

    @cached_property
    def _values(self) -> dict[Term, Term]:
        return {position(number): term for number, term in enumerate(self.terms, 1)}

    def tests(self) -> tuple[Test, ...]:
        """Pairs of recipes that are equal here. Inside the fragment they imply all such pairs."""
        return self.saturation.tests

    def deduce(self, term: Term) -> Term | None:
        """A recipe for the term, or None if there is none.

        Raises `Undecided` if none was found and the frame is outside the fragment.
        """
        return self.saturation.deduce(term)

    def evaluate(self, recipe: Term) -> Term:
        """The value of a recipe. Raises `SymbolicError` if it is not one that the observer has."""
        for part in subterms(recipe):
            if part.symbol is POSITION:
                if part not in self._values:
                    raise SymbolicError(f"there is no {part} among {len(self.terms)} messages")
            elif part.symbol is NAME and part in self.secret:
                raise SymbolicError(f"a recipe cannot use the secret {part}")
            elif part.symbol not in self.theory.members:
                raise SymbolicError(f"the theory {self.theory.name} has no {part.symbol!r}")
        return self.value(recipe)

    def holds(self, test: Test) -> bool:
        """Whether the two recipes have the same value."""
        return self.evaluate(test[0]) is self.evaluate(test[1])

    def failures(self, tests: Iterable[Test]) -> Iterator[Test]:
        """Those of another frame's tests that do not hold here. Their recipes are not checked."""
        value = self.value
        return (test for test in tests if value(test[0]) is not value(test[1]))

    def value(self, recipe: Term) -> Term:
        """The value of a recipe that is known to be the observer's."""
        values = self._values
        if recipe in values:
            return values[recipe]
        if not recipe.flags & HAS_POSITION:
            return recipe
        stack = [recipe]
        while stack:
            part = stack[-1]
            args, missing = [], False
            for arg in part.args:
                if arg in values:
                    args.append(values[arg])
                elif arg.flags & HAS_POSITION:
                    stack.append(arg)
                    missing = True
                else:
                    args.append(arg)
            if not missing:
                values[stack.pop()] = part.symbol.of[tuple(args)]
        return values[recipe]


def equivalent(left: Frame, right: Frame) -> Equivalence:
    """Decide static equivalence, by running each frame's tests on the other.

    Raises `SymbolicError` if the frames differ in their theory or in their length.
    """
    if left.theory is not right.theory:
        raise SymbolicError("the frames have different theories")
    if len(left.terms) != len(right.terms):
        raise SymbolicError(
            f"the frames differ in length: {len(left.terms)} and {len(right.terms)} messages"
        )
    if left.terms == right.terms and left.secret is right.secret:
        return Equivalence(Verdict.EQUIVALENT)
    try:
        return _compare(left, right)
    except Undecided as limit:
        return Equivalence(Verdict.UNDECIDED, doubt=limit.doubt)
    except RecursionError:
        return Equivalence(Verdict.UNDECIDED, doubt=too_deep("the value of a test is"))


def _compare(left: Frame, right: Frame) -> Equivalence:
    sides: dict[Side, tuple[Frame, Frame]] = {"left": (left, right), "right": (right, left)}
    separating: list[tuple[Test, Side]] = []
    differing = 0
    for number, (one, another) in enumerate(zip(left.terms, right.terms, strict=True), 1):
        if one is not another:
            differing |= position(number).flags & ~HAS_POSITION
    for side, (own, other) in sides.items():
        if own.secret is not other.secret:
            for name in own.saturation.public_names:
                if name in other.secret:
                    raise Undecided(outside(f"{name} is secret in only one of the frames"))
        # A test that uses only messages which the frames share has one result in both.
        tests = [test for test in own.tests() if (test[0].flags | test[1].flags) & differing]
        separating += [(test, side) for test in islice(other.failures(tests), _CANDIDATES)]
    if separating:
        test, side = min(separating, key=lambda found: sum(map(tree_size, found[0])))
        own, other = (Frame(frame.theory, frame.terms, frame.secret) for frame in sides[side])
        if own.holds(test) and not other.holds(test):
            return Equivalence(Verdict.DISTINGUISHABLE, test, side)
        raise Undecided(Doubt(Cause.UNCONFIRMED, "a separating test failed its replay"))
    for side, (own, _) in sides.items():
        if gaps := own.saturation.gaps:
            raise Undecided(gaps[0].amid(f"in the {side} frame, "))
    return Equivalence(Verdict.EQUIVALENT)
