"""A suite whose operations pass through a function, which may watch them or answer for them."""

from collections.abc import Callable
from functools import partial, update_wrapper
from typing import Any, TypeAlias, cast

from feint.sim.primitives import Suite

Interceptor: TypeAlias = Callable[..., Any]
"""Called with the suite's bound operation, and then that operation's arguments."""


def intercepted(suite: Suite, names: Callable[[str], bool], interceptor: Interceptor) -> Suite:
    """The suite, with the operations so named intercepted. Its calls to itself are not."""
    return cast(Suite, _Intercepted(suite, names, interceptor))


def flagged(suite: Suite, *flags: str) -> Callable[[str], bool]:
    """Whether the operation of a name is declared with all these flags."""
    return lambda name: all(getattr(suite.operations[name], flag) for flag in flags)


class _Intercepted:
    def __init__(self, suite: Suite, names: Callable[[str], bool], interceptor: Interceptor):
        self._suite = suite
        self._names = names
        self._interceptor = interceptor

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._suite, name)
        if name in self._suite.operations and self._names(name):
            # Another interceptor may be put around this one, and ask for its name.
            found = update_wrapper(partial(self._interceptor, found), found, ("__name__",), ())
        self.__dict__[name] = found
        return found
