"""The state of a party's programs, as a value that can be compared."""

import dis
import gc
from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Mapping
from enum import Enum
from functools import cache
from itertools import count
from types import CodeType, FrameType, FunctionType, GeneratorType, ModuleType
from typing import Any

from feint.sim.board import Board, Entry
from feint.sim.channels import Step
from feint.sim.election import Election
from feint.sim.network import Network
from feint.sim.primitives import Suite
from feint.sim.process import Party
from feint.sim.values import Blank
from feint.symbolic.terms import OpenTerm, Term

_ENDS = ("RETURN_VALUE", "RETURN_CONST", "RAISE_VARARGS", "RERAISE")
_UNKNOWN = count()
"""What cannot be inspected gets a new number, and so equals no other state."""


_BLANK, _FIXED, _SHARED, _ENTRY, _PLAIN, _TUPLE, _OTHER = _KINDS = (
    (Blank,),
    (Term, Step, Enum, type, CodeType, ModuleType),
    (Election, Network, Board, Suite, Party),
    (Entry,),
    (str, int, float, bytes, type(None)),
    (tuple,),
    (object,),
)


class _Kinds(dict[type, tuple[type, ...]]):
    def __missing__(self, of: type) -> tuple[type, ...]:
        return self.setdefault(of, next(kind for kind in _KINDS if issubclass(of, kind)))


_KIND_OF = _Kinds()


def state_of(frames: Iterable[FrameType], *others: object) -> Hashable:
    """All that running frames and other things can still reach, short of what all parties share.

    Equal states behave alike. States that behave alike may differ.
    """
    met: dict[int, tuple[int, object]] = {}

    def walk(part: Any) -> Any:
        kind = _KIND_OF[type(part)]
        if kind is _FIXED:
            return part
        if kind is _TUPLE:
            return type(part), *map(walk, part)
        if kind is _PLAIN:
            return repr(part)
        if kind is _SHARED:
            return type(part), getattr(part, "address", None)
        if kind is _BLANK:
            return type(part), part.hole
        if kind is _ENTRY:
            return Entry, part.number, part.time, part.step, part.author, walk(part.body)
        if id(part) in met:
            return "again", met[id(part)][0]
        met[id(part)] = len(met), part
        return type(part), *map(walk, _contents(part))

    # A running frame does not show the iterators of its loops.
    looping = any(_place(frame.f_code, frame.f_lasti)[1] for frame in frames)
    state: Hashable = next(_UNKNOWN) if looping else walk((*map(_variables, frames), *others))
    return state


def has_holes(state: Hashable) -> bool:
    """Whether a state holds a value that is not chosen yet."""
    return any(map(has_holes, state)) if isinstance(state, tuple) else isinstance(state, OpenTerm)


def _variables(frame: FrameType) -> tuple[Any, ...]:
    spent = _place(frame.f_code, frame.f_lasti)[0]
    values = (item for item in frame.f_locals.items() if item[0] not in spent)
    return frame.f_code, frame.f_lasti, *values


@cache
def _place(code: CodeType, offset: int) -> tuple[frozenset[str], bool]:
    """The variables that are never read again before they are set, and whether a loop is open."""
    bytecode: Any = dis.Bytecode(code)
    steps = list(bytecode)
    index = {step.offset: at for at, step in enumerate(steps)}
    start = index[max(at for at in index if at <= offset)]

    def is_read(name: str) -> bool:
        stack, seen = [start], set()
        while stack:
            if (at := stack.pop()) in seen or at == len(steps):
                continue
            seen.add(at)
            step = steps[at]
            if step.opname == "STORE_FAST" and step.argval == name:
                continue
            names = step.argval if isinstance(step.argval, tuple) else (step.argval,)
            if step.opcode in dis.haslocal and name in names:
                return True
            stack += [index[step.argval]] if step.opcode in dis.hasjrel else []
            stack += [] if step.opname in _ENDS or _always_jumps(step) else [at + 1]
            handlers = bytecode.exception_entries
            stack += [index[own.target] for own in handlers if own.start <= step.offset < own.end]
        return False

    own = (
        set()
        if {"locals", "vars"} & {*code.co_names}
        else {*code.co_varnames} - {*code.co_cellvars}
    )
    loops = (step for step in steps if step.opname == "FOR_ITER")
    looping = any(step.offset <= offset < step.argval for step in loops)
    return frozenset(name for name in own if not is_read(name)), looping


def _always_jumps(step: dis.Instruction) -> bool:
    return step.opname.startswith(("JUMP_FORWARD", "JUMP_BACKWARD"))


def _contents(part: Any) -> Iterator[Any]:
    if isinstance(part, GeneratorType):
        yield _variables(part.gi_frame) if part.gi_frame else None
        # What the collector sees includes the iterators of loops, which have no name.
        yield from (each for each in gc.get_referents(part) if isinstance(each, Iterator))
    elif isinstance(part, FunctionType):
        yield part.__code__, part.__defaults__, part.__closure__
    elif isinstance(part, Mapping):
        yield from part.items()
    elif isinstance(part, list | set | frozenset | deque):
        yield from part
    elif isinstance(part, Iterator):
        try:
            yield repr(part) if isinstance(part, count) else part.__reduce__()[1:]
        except TypeError:
            yield next(_UNKNOWN)
    else:
        yield from gc.get_referents(part)
