"""Noticing what Python code does with a hole, where it does not ask the suite.

A hole in a text or a number reaches a role as a proxy, which behaves as a value that nothing else
has. It logs each use, so that the values for which the use would end otherwise can be tried.
"""

import dis
import gc
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from types import CodeType, FrameType, FunctionType
from typing import Any

from feint.attacks.model.free.script import unused
from feint.sim.suites import symbolic
from feint.sim.values import Blank
from feint.symbolic.equivalence import frames
from feint.symbolic.terms import TEXT, Equation, Memo, OpenTerm, Term, constant, kind_of_hole

MOST_INDEX = 16
"""A free number that serves as an index is tried from minus this to below this."""
_MOST_COMPARED = 64
_MACHINERY = (
    *("feint.symbolic", "feint.sim.suites", "feint.sim.primitives"),
    *("feint.attacks.model.free", "feint.attacks.model.observation"),
    *("feint.attacks.tree", "feint.attacks.search.plans"),
)
_SUITE, _FRAMES = vars(symbolic), vars(frames)
_NO_DATA = ("builtins", "abc", "typing", "enum", "__future__", "feint.")
"""The modules whose objects hold nothing that a role keeps for itself."""
_SUBSCRIPTS = ("BINARY_SUBSCR", "STORE_SUBSCR", "DELETE_SUBSCR", "BINARY_OP")


@dataclass
class Uses:
    """What some code did with holes."""

    equations: list[Equation] = field(default_factory=list)
    """Comparisons that failed."""
    open: dict[Term, dict[str | int, None]] = field(default_factory=dict)
    """The holes for which every plain value must be tried, with the values that the code holds."""
    unfollowed: dict[str, None] = field(default_factory=dict)
    """The uses that no finite set of values covers, each with its line."""
    lengths: set[int] = field(default_factory=set)
    """Those that it may have asked of a free list."""
    has_list: bool = False
    """It has looked into a free list at all, if only through the suite."""


_uses: list[Uses] = []


@contextmanager
def watching(uses: Uses) -> Iterator[None]:
    """Log the uses of holes. Terms are hashed too often to be watched at other times."""
    kind: Any = OpenTerm
    if not _uses:
        kind.__eq__, kind.__hash__ = _term_equals, _term_hash
    _uses.append(uses)
    try:
        yield
    finally:
        _uses.pop()
        if not _uses:
            del kind.__eq__, kind.__hash__


def _caller(depth: int = 2) -> FrameType | None:
    """The code that made a use, unless it is the suite's."""
    frame = sys._getframe(depth)
    while frame.f_back and _passes_on(frame.f_code):
        frame = frame.f_back
    return None if frame.f_globals.get("__name__", "").startswith(_MACHINERY) else frame


def _passes_on(code: CodeType) -> bool:
    """Whether it only compares the parts of a message or a list for its caller."""
    return code.co_filename.startswith("<") or code.co_qualname.startswith("FreeList.")


def is_watching() -> bool:
    """Whether uses are logged."""
    return bool(_uses)


def note_lengths(lengths: Iterable[int]) -> None:
    """Log what some code may have asked of a list."""
    for uses in _uses[-1:]:
        uses.lengths.update(lengths)


def note_list() -> None:
    """Log that some code has looked into a free list."""
    for uses in _uses[-1:]:
        uses.has_list = True


def _unfollowed(frame: FrameType | None, what: str) -> None:
    where = f"{frame.f_code.co_filename}, line {frame.f_lineno}" if frame else "an operation"
    for uses in _uses[-1:]:
        uses.unfollowed[f"{where}: {what}"] = None


def _term_equals(term: Term, other: object) -> bool:
    if term is not other and isinstance(other, Term) and _caller():
        _uses[-1].equations.append((term, other))
    return term is other


def _term_hash(term: Term) -> int:
    # Nearly all hashing is done by these two, and this function runs millions of times.
    module = sys._getframe(1).f_globals
    if module is not _SUITE and module is not _FRAMES and (frame := _caller()):
        _unfollowed(frame, "a value of a free message is hashed; use suite.match or suite.equal")
        held = _contents(list(frame.f_locals.values()), Term)
        _uses[-1].equations.extend((term, other) for other in held if other is not term)
    return object.__hash__(term)


def _contents(things: list[Any], kinds: Any, depth: int = 3) -> Iterator[Any]:
    """The things of these kinds, also within containers."""
    for thing in things:
        if isinstance(thing, Blank):
            continue
        if isinstance(thing, kinds):
            yield thing
        elif depth and isinstance(thing, Mapping):
            yield from _contents([*thing, *thing.values()], kinds, depth - 1)
        elif depth and isinstance(thing, tuple | list | set | frozenset):
            yield from _contents(list(thing), kinds, depth - 1)
        elif depth and not type(thing).__module__.startswith(_NO_DATA):
            yield from _contents(gc.get_referents(thing), kinds, depth - 1)


def constants_in(namespace: Mapping[str, Any]) -> list[str | int]:
    """The texts and numbers that a module names or has in its functions, docstrings apart.

    Those of a user's module include the attributes of its classes.
    """
    classes = [thing for thing in namespace.values() if isinstance(thing, type)]
    own = [vars(base) for c in classes for base in c.__mro__ if _is_users(base, namespace)]
    items = (item for table in (namespace, *own) for item in table.items())
    things = [thing for key, thing in items if not key.startswith(("__", "_abc_"))]
    written = (own for code in _codes_in(namespace) for own in literals(code))
    return list(dict.fromkeys((*_contents(things, str | int), *written)))


def _is_users(kind: type, namespace: Mapping[str, Any]) -> bool:
    return kind.__module__ == namespace.get("__name__") and not kind.__module__.startswith("feint.")


def asks_for_type(namespace: Mapping[str, Any]) -> str | None:
    """Where a module that is not Feint's own calls `type`, if it does."""
    codes = [] if namespace.get("__name__", "").startswith("feint.") else _codes_in(namespace)
    written = (code for code in codes if code.co_filename != "<string>")
    return next(filter(None, map(_use_of_type, written)), None)


def _codes_in(namespace: Mapping[str, Any]) -> list[CodeType]:
    things = list(namespace.values())
    members = [m for thing in things if isinstance(thing, type) for m in vars(thing).values()]
    functions = (thing for thing in (*things, *members) if isinstance(thing, FunctionType))
    return [own.__code__ for own in functions if own.__globals__ is namespace]


@cache
def _use_of_type(code: CodeType) -> str | None:
    for each in dis.get_instructions(code):
        if each.opname == "LOAD_GLOBAL" and each.argval == "type":
            return f"{code.co_filename}, line {each.positions and each.positions.lineno}"
        if isinstance(each.argval, CodeType) and (inner := _use_of_type(each.argval)):
            return inner
    return None


@cache
def literals(code: CodeType) -> tuple[str | int, ...]:
    """The texts and numbers in a function."""
    loaded = [each.argval for each in dis.get_instructions(code) if each.opcode in dis.hasconst]
    inner = [c for each in loaded if isinstance(each, CodeType) for c in literals(each)]
    return (*_contents(loaded, str | int), *inner)


def _held(frame: FrameType | None) -> Iterator[str | int]:
    """The texts and numbers of some code, and of its callers: it may be a library's."""
    while frame and frame.f_code.co_name not in ("_resume", "judge"):
        if not frame.f_globals.get("__name__", "").startswith("feint.sim."):
            yield from _contents(list(frame.f_locals.values()), str | int)
            yield from constants_in(frame.f_globals)
        frame = frame.f_back


class _Blank(Blank):
    """It is no `str` or `int`, so that built-in code cannot use it unnoticed."""

    def __init__(self, hole: Term) -> None:
        self.hole = hole
        self._value: Any = unused(hole).label

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return str if kind_of_hole(self.hole) == TEXT else int

    def _try(self, *values: Any) -> None:
        for value in values if _uses else ():
            if isinstance(value, Blank):
                _uses[-1].equations.append((self.hole, value.hole))
            elif isinstance(value, self.__class__):
                _uses[-1].equations.append((self.hole, constant(value)))  # type: ignore[arg-type]

    def _try_all(self, frame: FrameType | None) -> None:
        for uses in _uses[-1:]:
            uses.open.setdefault(self.hole, {}).update(dict.fromkeys(_held(frame)))

    def _give_up(self, frame: FrameType | None, use: str) -> None:
        self._try_all(frame)
        _unfollowed(frame, f"a text or a number of a free message is put to `{use}`")

    def __eq__(self, other: object) -> bool:
        if other is not self:
            self._try(other)
        return other is self

    def __hash__(self) -> int:
        if frame := _caller():
            self._try_all(frame)
        return hash(self._value)

    def __bool__(self) -> bool:
        self._try("", 0)
        return True

    def __format__(self, layout: str) -> str:
        self._try_all(_caller())
        return format(self._value, layout)

    def __str__(self) -> str:
        self._try_all(_caller())
        return str(self._value)

    __repr__ = __str__

    def __index__(self) -> int:
        if self.__class__ is str:
            raise TypeError("a text is no index")
        self._try(*range(-MOST_INDEX, MOST_INDEX))
        frame = _caller()
        if not frame or dis.opname[frame.f_code.co_code[frame.f_lasti]] not in _SUBSCRIPTS:
            self._give_up(frame, "__index__")
        raise IndexError("index out of range")

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._value, name)
        self._give_up(_caller(), name)
        return found


def _ordering(name: str) -> Callable[[_Blank, Any], Any]:
    def compare(self: _Blank, other: Any) -> Any:
        if type(other) is int and abs(other) <= _MOST_COMPARED and self.__class__ is int:
            least = min(other, 0) - MOST_INDEX
            lower = [own for own in _held(_caller()) if type(own) is int and own <= least]
            self._try(*range(least, other + 1), *(n + step for n in lower for step in (-1, 0, 1)))
        else:
            self._try(*((other - 1, other, other + 1) if type(other) is int else (other,)))
            self._give_up(_caller(), name)
        return getattr(self._value, name)(other._value if isinstance(other, _Blank) else other)

    return compare


def _computing(name: str) -> Callable[..., Any]:
    def compute(self: _Blank, *others: Any) -> Any:
        if not hasattr(self._value, name):
            raise TypeError(f"{type(self._value).__name__} has no {name}")
        self._give_up(_caller(), name)
        return getattr(self._value, name)(*[getattr(other, "_value", other) for other in others])

    return compute


_BITWISE = ("and", "or", "xor", "lshift", "rshift")
_BINARY = ("add", "sub", "mul", "floordiv", "truediv", "mod", "divmod", "pow", *_BITWISE)
_OTHERS = ("neg", "abs", "int", "float", "invert", "len", "iter", "contains", "getitem")
for _name in ("lt", "le", "gt", "ge"):
    setattr(_Blank, f"__{_name}__", _ordering(f"__{_name}__"))
for _name in (*_BINARY, *(f"r{name}" for name in _BINARY), *_OTHERS):
    setattr(_Blank, f"__{_name}__", _computing(f"__{_name}__"))

BLANKS: dict[Term, Blank] = Memo(_Blank)
"""The proxy of each hole."""


def note_refusal(error: Exception, holes: list[Term], where: str) -> None:
    """Built-in code that wants a true `str` or `int` raises, and names the proxy's class."""
    if _uses and _Blank.__name__ in str(error):
        for blank in holes:
            _uses[-1].open.setdefault(blank, {})
        _uses[-1].unfollowed[f"{where}: built-in code takes a field of a free message"] = None
