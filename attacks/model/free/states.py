"""The state of a waiting program, as a value that can be compared."""

import gc
from collections import deque
from collections.abc import Hashable, Iterator, Mapping
from enum import Enum
from itertools import count
from types import CodeType, FunctionType, GeneratorType, ModuleType
from typing import Any

from feint.sim.board import Board, Entry
from feint.sim.channels import Step
from feint.sim.election import Election
from feint.sim.network import Network
from feint.sim.primitives import Suite
from feint.sim.values import Blank
from feint.symbolic.terms import Term

_FIXED = (Term, Step, Entry, Election, Network, Board, Suite, Enum, type, CodeType, ModuleType)
_PLAIN = (str, int, float, bytes, type(None))
_UNKNOWN = count()


def state_of(thing: object) -> Hashable:
    """All that can be reached from a thing, short of the election's fixed and shared parts.

    Equal states behave alike. States that behave alike may differ, say in a spent variable.
    """
    met: dict[int, tuple[int, object]] = {}

    def walk(part: Any) -> Hashable:
        if isinstance(part, (Blank, *_FIXED)):
            return id(part)
        if isinstance(part, _PLAIN):
            return repr(part)
        if isinstance(part, tuple):
            return type(part), *map(walk, part)
        if id(part) in met:
            return "again", met[id(part)][0]
        met[id(part)] = len(met), part
        return type(part), *map(walk, _contents(part))

    return walk(thing)


def _contents(part: Any) -> Iterator[Any]:
    if isinstance(part, GeneratorType):
        frame = part.gi_frame
        # What the collector sees includes the iterators of loops, which have no name.
        hidden = [each for each in gc.get_referents(part) if isinstance(each, Iterator)]
        yield (frame.f_code, frame.f_lasti, *frame.f_locals.items(), *hidden) if frame else None
    elif isinstance(part, FunctionType):
        yield part.__code__, part.__defaults__, part.__closure__
    elif isinstance(part, Mapping):
        yield from part.items()
    elif isinstance(part, list | set | frozenset | deque):
        yield from part
    elif isinstance(part, Iterator):
        # An iterator that cannot tell how far it has come equals no other state.
        try:
            yield part.__reduce__()[1:]
        except TypeError:
            yield next(_UNKNOWN)
    else:
        yield from gc.get_referents(part)
