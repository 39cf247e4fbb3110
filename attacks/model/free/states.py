"""The state of a party's programs, as a value that can be compared."""

import gc
import sys
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from enum import Enum
from functools import partial
from itertools import count
from operator import attrgetter, methodcaller
from types import (
    CellType,
    CodeType,
    FrameType,
    FunctionType,
    GeneratorType,
    MappingProxyType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
    NoneType,
)
from typing import Any, NamedTuple

from feint.attacks.model.bytecode import only_delegates, spent_variables
from feint.attacks.model.observation import Listener
from feint.sim.board import Board, Entry
from feint.sim.channels import Step
from feint.sim.election import Election
from feint.sim.network import Network
from feint.sim.primitives import Suite
from feint.sim.process import Party
from feint.sim.values import Blank, OpenList
from feint.symbolic.terms import Memo, OpenTerm, Term

_UNKNOWN = count()
"""What cannot be inspected gets a new number, and so equals no other state."""
_WAITING = (Party.next_letter.__code__, Party.serve.__code__)
"""Each has a loop that looks into the inbox from two places, and goes on alike from both."""
_BY_IDENTITY: Any = object.__hash__
_HEAP, _IMMUTABLE, _UNCALLABLE = 1 << 9, 1 << 8, 1 << 7
"""Flags of a type."""


class _Itself(NamedTuple):
    """An object that has nothing but its identity."""

    thing: object


_BLANK, _FIXED, _CLASS, _SHARED, _ENTRY, _PLAIN, _TUPLE, _OTHER = _KINDS = (
    (Blank,),
    (Term, Step, Enum, CodeType, ModuleType, str, NoneType, _Itself),
    (type,),
    (Election, Network, Board, Suite, Listener, Memo, Party),
    (Entry,),
    (int, float, bytes),
    (tuple,),
    (object,),
)
_UNSET = _Itself("unset")


class _ByType(dict[type, Any]):
    def __init__(self, compute: Callable[[type], Any]) -> None:
        self._compute = compute

    def __missing__(self, of: type) -> Any:
        return self.setdefault(of, self._compute(of))


def _kind_of(of: type) -> tuple[type, ...]:
    derived = of.__dictoffset__ and issubclass(of, str | int | float | bytes | tuple)
    if derived and not issubclass(of, Enum | OpenList):
        return _OTHER  # It may have attributes.
    return next(kind for kind in _KINDS if issubclass(of, kind))


_KIND_OF = _ByType(_kind_of)


def state_of(frames: Iterable[FrameType], *others: object) -> Hashable:
    """All that running frames and other things can still reach, short of what all parties share.

    Equal states behave alike. States that behave alike may differ. The frames are those that look
    into an inbox, the innermost first.
    """
    parts: list[object] = []
    for frame in frames:
        # A running frame shows only its variables, and built-in code that it calls shows nothing.
        if not parts and frame.f_code in _WAITING:
            parts.append((frame.f_code, _variables(frame)[2:]))
        elif only_delegates(frame.f_code, frame.f_lasti):
            parts.append(_variables(frame))
        else:
            return next(_UNKNOWN)
    return _walk((*parts, *others), {})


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
        elif kind is _CLASS and not _is_local(part):
            add(part)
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
    spent, variables = spent_variables(frame.f_code, frame.f_lasti), frame.f_locals
    names = [name for name in variables if name not in spent]
    return frame.f_code, frame.f_lasti, " ".join(names), *[variables[name] for name in names]


def _of_generator(part: Any) -> Iterator[Any]:
    """Its variables, and what else the collector sees: the values of unfinished expressions."""
    if not (frame := part.gi_frame):
        return
    yield _variables(frame)
    code, variables = frame.f_code, frame.f_locals
    cells = code.co_cellvars + code.co_freevars
    named = [id(own) for name, own in variables.items() if name not in cells]
    for each in gc.get_referents(part):
        if id(each) in named:
            named.remove(id(each))
        elif type(each) is FunctionType:
            yield each.__code__ is code or each
        elif type(each) not in (CodeType, FrameType, CellType) and each is not variables:
            yield each


def _is_local(of: type) -> bool:
    """Whether a function has made the class. That may be a role, which keeps its state there."""
    return "<locals>" in of.__qualname__


def _of_class(part: type) -> Iterable[Any]:
    named = {name: own for name, own in vars(part).items() if not name.startswith(("__", "_abc_"))}
    return _Itself(part), named, part.__bases__


def _of_instance(slots: tuple[str, ...], part: Any) -> Iterable[Any]:
    named = vars(part) if type(part).__dictoffset__ else {}
    if not (slots or named) and type(part).__hash__ is _BY_IDENTITY:
        return type(part), _Itself(part)
    return (
        type(part),
        " ".join(named),
        *named.values(),
        *[getattr(part, own, _UNSET) for own in slots],
    )


def _of_builtin(part: Any) -> Iterable[Any]:
    """What would be needed to copy it. Python refuses that where it cannot see the whole."""
    try:
        reduced = part.__reduce_ex__(4)
    except Exception:  # Any class may define how it refuses.
        return (next(_UNKNOWN),)
    if isinstance(reduced, str):
        home = sys.modules.get(getattr(part, "__module__", ""))
        return (_Itself(part) if getattr(home, reduced, None) is part else next(_UNKNOWN),)
    items = [tuple(own) for own in reduced[3:5] if own]
    return *reduced[1:3], *items, getattr(part, "__dict__", None)


_VIEWS = map(type, ({}.keys(), {}.values(), {}.items()))
_READERS: dict[type, Callable[[Any], Iterable[Any]]] = {
    GeneratorType: _of_generator,
    FunctionType: attrgetter(
        "__code__", "__defaults__", "__kwdefaults__", "__closure__", "__dict__"
    ),
    dict: methodcaller("items"),
    count: lambda part: (repr(part),),
    **dict.fromkeys((list, set, frozenset, deque), iter),
    **dict.fromkeys((CellType, MethodType, MappingProxyType, *_VIEWS), gc.get_referents),
}


def _reader_of(of: type) -> Callable[[Any], Iterable[Any]]:
    if of in _READERS:
        return _READERS[of]
    if issubclass(of, type):
        return _of_class
    bases = of.__mro__[:-1]
    flags = {base.__flags__ & (_HEAP | _IMMUTABLE | _UNCALLABLE) for base in bases}
    if flags - {_HEAP} or of.__new__ is not object.__new__:
        return _of_builtin
    members = (own for base in bases for own in vars(base).values())
    slots = [own.__name__ for own in members if isinstance(own, MemberDescriptorType)]
    return partial(_of_instance, tuple(slots))


_CONTENTS = _ByType(_reader_of)
