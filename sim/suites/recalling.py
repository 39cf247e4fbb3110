"""Every authority asks the same about the same long lists. Comparing them beats hashing them."""

from collections import deque
from collections.abc import Callable
from typing import Any

from feint.sim.primitives import Suite
from feint.sim.suites.intercepted import intercepted

LONG = 256
_KEPT = 8


def recalling(suite: Suite) -> Suite:
    """The suite, which answers its last few costly questions about long lists from memory."""
    recent: deque[tuple[object, Any]] = deque(maxlen=_KEPT)

    def answer(operation: Callable[..., Any], *arguments: Any, **named: Any) -> Any:
        if not any(type(argument) is tuple and len(argument) > LONG for argument in arguments):
            return operation(*arguments, **named)
        question = operation.__name__, arguments, named
        for asked, result in recent:
            if asked == question:
                return result
        result = operation(*arguments, **named)
        recent.appendleft((question, result))
        return result

    # A list of claims is made for the one call, and would be kept alive here.
    return intercepted(
        suite, lambda name: (op := suite.operations[name]).costly and not op.each, answer
    )
