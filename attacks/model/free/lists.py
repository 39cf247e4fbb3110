"""Noticing which lengths a role asks of a list in a free message, so that they can be tried."""

import dis
import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from inspect import getattr_static
from types import CodeType, FrameType, MemberDescriptorType
from typing import Any

from feint.attacks.model.free.blanks import literals, note_lengths, note_list
from feint.sim.values import Blank, OpenList
from feint.symbolic.terms import HAS_HOLE, Equation
from feint.symbolic.theories.algebra import TUPLE

MOST_ITEMS = 8
_MOST_DOTS = 3
_FIELDS = (MemberDescriptorType, type(vars(dis.Positions)["lineno"]))
"""What a class has for a slot, and for a field of a named tuple."""


class FreeList(OpenList):
    """It behaves as the tuple that it is."""

    __hash__ = tuple.__hash__

    def __len__(self) -> int:
        _note()
        return super().__len__()

    def __iter__(self) -> Iterator[Any]:
        _note()
        return super().__iter__()

    def __getitem__(self, at: Any) -> Any:
        places = (at.start, at.stop) if isinstance(at, slice) else (at,)
        _note(*[max(own + 1, -own) for own in places if type(own) is int])
        return super().__getitem__(at)

    def __eq__(self, other: object) -> bool:
        _note(*[tuple.__len__(other)] if isinstance(other, tuple) else ())
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        _note(*[tuple.__len__(other)] if isinstance(other, tuple) else ())
        return super().__ne__(other)


def _note(*lengths: int) -> None:
    """Feint's own roles ask only for the lengths of honest messages."""
    note_list()
    frame = sys._getframe(2)
    while frame.f_back and frame.f_code.co_filename.startswith("<"):
        frame = frame.f_back
    if not frame.f_globals.get("__name__", "").startswith("feint."):
        asked = (*lengths, *_unpacked(frame.f_code, frame.f_lasti), *_compared(frame))
        note_lengths(length for length in asked if 0 <= length <= MOST_ITEMS)


@cache
def _unpacked(code: CodeType, offset: int) -> list[int]:
    """How many items the instruction at this place takes apart."""
    steps = [step for step in dis.get_instructions(code) if step.offset <= offset][-1:]
    counts = (step.argval for step in steps if step.opname in ("UNPACK_SEQUENCE", "UNPACK_EX"))
    return [sum(divmod(count, 256)) for count in counts]


def _compared(frame: FrameType) -> Iterator[int]:
    """If a function takes a length: 0, each number or size that it can name, and each plus 1."""
    code = frame.f_code
    if "len" in code.co_names or dis.opname[code.co_code[frame.f_lasti]] == "GET_LEN":
        names = code.co_names
        things: list[Any] = [*frame.f_locals.values(), *map(frame.f_globals.get, names)]
        holders = list(things)
        for _ in range(_MOST_DOTS):
            holders = list(_attributes(holders, names))
            things += holders
        things += (0, *literals(code))
        for thing in things:
            number = len(thing) if type(thing) in (tuple, list, set, frozenset, dict) else thing
            yield from (number, number + 1) if type(number) is int else ()


def _attributes(holders: Iterable[Any], names: Sequence[str]) -> Iterator[Any]:
    """Those that can be read without running any code."""
    for holder in holders:
        for name in () if holder is None or isinstance(holder, Blank) else names:
            if (found := getattr_static(holder, name, None)) is not None:
                yield getattr(holder, name, None) if type(found) in _FIELDS else found


def lengths_missed(equations: Iterable[Equation]) -> Iterator[int]:
    """Where the suite has compared a list with holes to one of another length, that length."""
    todo = list(dict.fromkeys(equations))
    for one, other in todo:
        if one.symbol is not other.symbol or not (one.flags | other.flags) & HAS_HOLE:
            continue
        if len(one.args) == len(other.args):
            todo += zip(one.args, other.args, strict=True)
        elif one.symbol is TUPLE:
            sides = ((one, len(other.args)), (other, len(one.args)))
            yield from (size for own, size in sides if own.flags & HAS_HOLE and size <= MOST_ITEMS)
