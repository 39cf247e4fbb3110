"""The bounds that `check` and `search` take, and what a verdict within them covers, in words."""

import math
import time

from feint.attacks.search.alternation import Limits
from feint.attacks.search.decision import ALL, Decision
from feint.attacks.search.programs import MOST_MOVES
from feint.sim.errors import InputError
from feint.symbolic.coercion import Verdict

DEFAULT_DEVIATIONS = 1
DEFAULT_EDITS = 2


def limits_of(deviations: int, edits: int, budget: float | None) -> Limits:
    """The limits from now on, or an `InputError`."""
    if budget is not None and not (isinstance(budget, int | float) and 0 < budget < math.inf):
        raise InputError(f"--budget {budget}: give a positive number of seconds")
    for option, value in (("--deviations", deviations), ("--edits", edits)):
        if not (isinstance(value, int) and 0 <= value <= MOST_MOVES):
            remedy = f"give a number from 1 to {MOST_MOVES}, or 0 for the listed programs"
            raise InputError(f"{option} {value}: {remedy}")
    return Limits(deviations, edits, deadline=time.time() + (budget or math.inf))


def scope_of(found: Decision) -> str:
    """What the verdict covers and what it leaves open, or why there is none."""
    bounds = found.bounds
    lost = "".join(f" A letter counted as undelivered for {own}." for own in bounds.undelivered)
    if found.verdict is Verdict.UNDECIDED:
        proved = "" if bounds.deviations is None else f" {_withstands(bounds.deviations)}"
        return f"Undecided: {found.doubt}.{proved}"
    if found.verdict is Verdict.HOLDS and found.free_messages == 0:
        return f"{_withstands(0)} One with a free message may win: that bound was not completed."
    if found.covers != ALL:
        side = "coercers" if found.verdict is Verdict.HOLDS else "counter-strategies"
        late = "" if found.finished else " No bound on his messages was completed in the time."
        return f"Only the listed {side} were tried. Another may win.{late}"
    if found.verdict is Verdict.HOLDS:
        why = "it was interrupted" if found.interrupted else "raise --budget"
        end = "" if found.finished else f" The next bound was not completed: {why}."
        return f"{_withstands(found.free_messages or 0)}{lost}{end}"
    if bounds.unseen_letters is None:
        return f"No counter-strategy exists, however many letters she composes.{lost}"
    most = bounds.unseen_letters
    letters = f"{most} letter" + "s" * (most != 1)
    return f"No counter-strategy exists that sends at most {letters} that he does not see.{lost}"


def _withstands(most: int) -> str:
    messages = f"at most {most} free message{'s' * (most > 1)}" if most else "no free message"
    return f"The counter-strategy withstands every coercer with {messages}."
