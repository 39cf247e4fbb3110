"""Views: what a process has received, and on which channels.

Two views are the same if their sequences of channels are equal and their frames are statically
equivalent.
"""

from collections.abc import Container, Hashable, Sequence
from functools import lru_cache
from typing import NamedTuple

from feint.symbolic.equivalence.frames import Equivalence, Frame, Verdict, equivalent
from feint.symbolic.terms import Args, Term
from feint.symbolic.theory import Theory

_SATURATED = 256
"""How many frames a `Comparer` keeps saturated."""


class View(NamedTuple):
    """Message i of the frame came on channel i."""

    channels: Sequence[Hashable]
    frame: Frame

    def prefix(self, length: int) -> "View":
        """The view as it was after this many messages."""
        frame = Frame(self.frame.theory, self.frame.terms[:length], self.frame.secret)
        return View(self.channels[:length], frame)


def common_prefix(left: Sequence[Hashable], right: Sequence[Hashable]) -> int:
    """For how many messages two sequences of channels agree."""
    differing = (place for place, (a, b) in enumerate(zip(left, right, strict=False)) if a != b)
    return next(differing, min(len(left), len(right)))


def same_view(left: View, right: View) -> Equivalence:
    """Compare two views. If the channels already differ, the result has no test."""
    if tuple(left.channels) != tuple(right.channels):
        return Equivalence(Verdict.DISTINGUISHABLE)
    return equivalent(left.frame, right.frame)


class Comparer:
    """Compares the views of one observer, among which the same frames recur."""

    def __init__(self, theory: Theory, secret: Container[Term]) -> None:
        self._theory = theory
        self._secret = secret
        self._frame = lru_cache(_SATURATED)(lambda terms: Frame(theory, terms, secret))
        self._equivalent: set[frozenset[Args]] = set()

    def same_view(self, left: View, right: View) -> Equivalence:
        """As `same_view`. A pair that is equivalent is decided once, for both of its orders."""
        frames = left.frame, right.frame
        if any(f.theory is not self._theory or f.secret is not self._secret for f in frames):
            return same_view(left, right)
        if tuple(left.channels) != tuple(right.channels):
            return Equivalence(Verdict.DISTINGUISHABLE)
        pair = frozenset([frame.terms for frame in frames])
        if pair in self._equivalent:
            return Equivalence(Verdict.EQUIVALENT)
        result = equivalent(*[self._frame(frame.terms) for frame in frames])
        if result.verdict is Verdict.EQUIVALENT:
            self._equivalent.add(pair)
        return result
