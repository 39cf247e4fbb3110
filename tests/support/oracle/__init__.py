"""Brute force for both sides of a small claim, on listed programs and the listed checker alone.

Whatever it returns, `check_claim` has confirmed. Finding nothing proves nothing.
"""

from support.oracle.attacks import attack
from support.oracle.counter_strategies import counter_strategy
from support.oracle.listed import verdict

__all__ = ["attack", "counter_strategy", "verdict"]
