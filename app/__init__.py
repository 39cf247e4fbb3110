"""Feint, a laboratory for coercion-resistant voting.

The names in `__all__` are the public API. So are those of `feint.modelling`, in which a user's own
protocol is written. Every other module is private.
"""

import ast
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from feint.api.public import *  # noqa: F403
else:
    # A name is imported when it is first used, so that a command loads only what it needs.
    _HOMES = {
        alias.name: line.module
        for line in ast.parse((Path(__file__).parent / "api" / "public.py").read_bytes()).body
        if isinstance(line, ast.ImportFrom)
        for alias in line.names
    }
    __all__ = sorted(_HOMES)

    def __dir__() -> list[str]:
        return __all__

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'feint' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)
