"""A suite whose methods are made from the declarations, in place of their real code."""

from collections.abc import Callable
from typing import Any

from feint.sim.primitives import Suite
from feint.sim.primitives.declaration import Operation


class Interpreter(Suite):
    """An operation is interpreted from the day that it is declared, also in a subclass."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for name, declared in cls.operations.items():
            if getattr(cls, name) is declared.real and (method := cls.interpreted(name, declared)):
                method.__name__, method.__doc__ = name, declared.real.__doc__
                setattr(cls, name, method)

    @staticmethod
    def interpreted(name: str, declared: Operation) -> Callable[..., Any] | None:
        """The method for an operation, or None to keep its real code."""
        raise NotImplementedError
