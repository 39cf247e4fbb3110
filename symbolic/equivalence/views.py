"""Views: what a process has received, and on which channels.

Two views are the same if their sequences of channels are equal and their frames are statically
equivalent.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from feint.symbolic.equivalence.frames import Equivalence, Frame, Verdict, equivalent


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
