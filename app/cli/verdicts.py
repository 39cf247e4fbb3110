"""Attacks and counter-strategies as `check` and `search` print them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from feint.cli.output import say
from feint.symbolic.coercion import Verdict

if TYPE_CHECKING:
    from feint.api.check import ClaimResult
    from feint.api.search import SearchResult


def say_programs(result: "ClaimResult | SearchResult") -> None:
    """What was generated on either side."""
    if attack := result.attack:
        kind = "Attack" if result.verdict == Verdict.FAILS else "Unconfirmed attack"
        say_steps(f"{kind}, with {attack.deviations} free message(s)", attack.steps)
        say_steps(f"Her best reply, if she wants {attack.goal}", attack.best_reply)
        say()
        say(f"It violates ({attack.condition}): {attack.evidence}.")
        if attack.receipt:
            say(f"No other reply helps: {attack.receipt}.")
    if strategy := result.counter_strategy:
        sure = result.verdict == Verdict.HOLDS
        say_steps("Counter-strategy" if sure else "Unconfirmed counter-strategy", strategy.steps)


def say_steps(heading: str, steps: Sequence[str]) -> None:
    """A numbered list."""
    say()
    say(f"{heading}:")
    for number, step in enumerate(steps, 1):
        say(f"  {number}. {step}")
