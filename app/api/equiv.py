"""Whether an observer can tell the two frames of a file apart."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from feint.files.frames import read_frames
from feint.reports.notebook import Displayed
from feint.symbolic.equivalence.frames import Verdict, equivalent
from feint.symbolic.errors import Doubt
from feint.symbolic.printer import show
from feint.symbolic.terms import subterms


@dataclass(frozen=True)
class EquivResult(Displayed):
    """The verdict on a frame file.

    If the frames are distinguishable, the two recipes of `test` are equal only in the frame
    `holds_in`. If the verdict is undecided, `reason` says why. `unused_secrets` are listed as
    secret but occur in neither frame, which suggests a typing error.
    """

    verdict: Verdict
    test: tuple[str, str] | None = None
    holds_in: Literal["left", "right"] | None = None
    reason: str | None = None
    unused_secrets: tuple[str, ...] = ()
    undecided: Doubt | None = None


def equiv(path: str | os.PathLike[str]) -> EquivResult:
    """Decide whether the two frames of a file are statically equivalent.

    Raises `InputError`, with the key, line and column, if the file cannot be used.
    """
    with _no_cycle_collection():
        left, right, secrets = read_frames(path)
        found = equivalent(left, right)
        used = set(subterms(*left.terms, *right.terms))
    test = (show(found.test[0]), show(found.test[1])) if found.test else None
    unused = tuple(show(secret) for secret in secrets if secret not in used)
    reason = found.doubt.text if found.doubt else None
    return EquivResult(found.verdict, test, found.holds_in, reason, unused, found.doubt)


@contextmanager
def _no_cycle_collection() -> Iterator[None]:
    """Terms are many and leave no garbage in cycles, so scanning them is wasted time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
