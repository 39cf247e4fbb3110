"""The state of a party's programs, as a value that can be compared."""

import dis
import gc
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from enum import Enum
from functools import cache
from itertools import count
from operator import attrgetter, methodcaller
from types import CodeType, FrameType, FunctionType, GeneratorType, ModuleType, NoneType
from typing import Any

from feint.attacks.model.observation import Listener
from feint.sim.board import Board, Entry
from feint.sim.channels import Step
from feint.sim.election import Election
from feint.sim.network import Network
from feint.sim.primitives import Suite
from feint.sim.process import Party
from feint.sim.values import Blank
from feint.symbolic.terms import Memo, OpenTerm, Term

_ENDS = ("RETURN_VALUE", "RETURN_CONST", "RAISE_VARARGS", "RERAISE")
_UNKNOWN = count()
"""What cannot be inspected gets a new number, and so equals no other state."""


_BLANK, _FIXED, _SHARED, _ENTRY, _PLAIN, _TUPLE, _OTHER = _KINDS = (
    (Blank,),
    (Term, Step, Enum, type, CodeType, ModuleType, str, NoneType),
    (Election, Network, Board, Suite, Listener, Memo, Party),
    (Entry,),
    (int, float, bytes),
    (tuple,),
    (object,),
)


class _ByType(dict[type, Any]):
    def __init__(self, compute: Callable[[type], Any]) -> None:
        self._compute = compute

    def __missing__(self, of: type) -> Any:
        return self.setdefault(of, self._compute(of))


_KIND_OF = _ByType(lambda of: next(kind for kind in _KINDS if issubclass(of, kind)))
_ITERATES = _ByType(lambda of: issubclass(of, Iterator))


def state_of(frames: Iterable[FrameType], *others: object) -> Hashable:
    """All that running frames and other things can still reach, short of what all parties share.

    Equal states behave alike. States that behave alike may differ.
    """
    # A running frame does not show the iterators of its loops.
    if any(_place(frame.f_code, frame.f_lasti)[1] for frame in frames):
        return next(_UNKNOWN)
    return _walk((*map(_variables, frames), *others), {})


def _walk(parts: Iterable[Any], met: dict[int, tuple[int, object]]) -> tuple[Any, ...]:
    """The state of each part. `met` numbers the objects that were entered, and keeps them alive."""
    states: list[Any] = []
    add = states.append
    for part in parts:
        if (kind := _KIND_OF[of := type(part)]) is _FIXED:
            add(part)
        elif kind is _TUPLE:
            add((of, _walk(part, met)))
        elif kind is _PLAIN:
            add((of, repr(part)))
        elif kind is _SHARED:
            add((of, part.address if isinstance(part, Party) else None))
        elif kind is _BLANK:
            add((of, part.hole))
        elif kind is _ENTRY:
            add((of, part.number, part.time, part.step, part.author, _walk((part.body,), met)))
        elif id(part) in met:
            add(("again", met[id(part)][0]))
        else:
            met[id(part)] = len(met), part
            add((of, _walk(_CONTENTS[of](part), met)))
    return tuple(states)


def has_holes(state: Hashable) -> bool:
    """Whether a state holds a value that is not chosen yet."""
    return any(map(has_holes, state)) if isinstance(state, tuple) else isinstance(state, OpenTerm)


def _variables(frame: FrameType) -> tuple[Any, ...]:
    spent, variables = _place(frame.f_code, frame.f_lasti)[0], frame.f_locals
    names = [name for name in variables if name not in spent]
    return frame.f_code, frame.f_lasti, " ".join(names), *[variables[name] for name in names]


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


def _of_generator(part: Any) -> Iterator[Any]:
    yield _variables(part.gi_frame) if part.gi_frame else None
    # What the collector sees includes the iterators of loops, which have no name.
    yield from [each for each in gc.get_referents(part) if _ITERATES[type(each)]]


def _of_iterator(part: Any) -> Iterator[Any]:
    try:
        yield repr(part) if isinstance(part, count) else part.__reduce__()[1:]
    except TypeError:
        yield next(_UNKNOWN)


_READERS: dict[Any, Callable[[Any], Iterable[Any]]] = {
    GeneratorType: _of_generator,
    FunctionType: attrgetter("__code__", "__defaults__", "__closure__"),
    Mapping: methodcaller("items"),
    (list, set, frozenset, deque): iter,
    Iterator: _of_iterator,
    object: gc.get_referents,
}
_CONTENTS = _ByType(lambda of: next(own for kind, own in _READERS.items() if issubclass(of, kind)))
