"""What a suspended or running function can still do, read from its bytecode."""

import dis
from collections.abc import Iterator
from functools import cache
from types import CodeType
from typing import Any

_RETURNS = ("RETURN_VALUE", "RETURN_CONST")
_LEAVES = (*_RETURNS, "RAISE_VARARGS", "RERAISE", "JUMP_FORWARD", "JUMP_BACKWARD")
_TRIVIAL = ("END_SEND", "POP_TOP", "LOAD_CONST", "NOP")


class _Flow:
    """A function's instructions, and which may follow which."""

    def __init__(self, code: CodeType) -> None:
        bytecode: Any = dis.Bytecode(code)
        self.steps: list[dis.Instruction] = list(bytecode)
        self._index = {step.offset: at for at, step in enumerate(self.steps)}
        self._handlers = bytecode.exception_entries

    def at(self, offset: int) -> int:
        return self._index[max(own for own in self._index if own <= offset)]

    def following(self, at: int) -> Iterator[tuple[int, bool]]:
        """Each with whether it takes a jump, if nothing is raised."""
        step = self.steps[at]
        if step.opcode in dis.hasjrel:
            yield self._index[step.argval], True
        if not step.opname.startswith(_LEAVES) and at + 1 < len(self.steps):
            yield at + 1, False

    def reads(self, start: int, name: str) -> bool:
        """Whether a variable may be read before it is set."""
        todo, seen = [start], set()
        while todo:
            step = self.steps[at := todo.pop()]
            names = step.argval if isinstance(step.argval, tuple) else (step.argval,)
            # From Python 3.13 on, one instruction may load or store two variables in turn.
            if at in seen or name in names[: step.opname.count("STORE_FAST")]:
                continue
            seen.add(at)
            if step.opcode in dis.haslocal and name in names:
                return True
            todo += [later for later, _ in self.following(at)]
            guards = (own for own in self._handlers if own.start <= step.offset < own.end)
            todo += [self._index[own.target] for own in guards]
        return False

    def depths(self) -> dict[int, int]:
        """The height of the stack before each `yield from` that is outside an exception handler."""
        depths, todo = {0: 0}, [0]
        while todo:
            step = self.steps[at := todo.pop()]
            for later, jump in self.following(at):
                if later not in depths:
                    depths[later] = depths[at] + dis.stack_effect(step.opcode, step.arg, jump=jump)
                    todo.append(later)
        return {at: depth for at, depth in depths.items() if self.steps[at].opname == "SEND"}


def _delegating() -> Iterator[None]:
    yield from ()


(_BARE,) = _Flow(_delegating.__code__).depths().values()


@cache
def spent_variables(code: CodeType, offset: int) -> frozenset[str]:
    """Those that are never read again before they are set."""
    if {"locals", "vars"} & {*code.co_names}:
        return frozenset()
    flow, own = _Flow(code), {*code.co_varnames} - {*code.co_cellvars}
    return frozenset(name for name in own if not flow.reads(flow.at(offset), name))


@cache
def only_delegates(code: CodeType, offset: int) -> bool:
    """Whether it is in a `yield from`, and holds no unnamed value such as a loop's iterator."""
    flow = _Flow(code)
    return flow.depths().get(flow.at(offset)) == _BARE


@cache
def ends_after(code: CodeType, offset: int) -> bool:
    """Whether it is in a `yield from`, after which it only returns."""
    flow = _Flow(code)
    if (step := flow.steps[flow.at(offset)]).opname != "SEND":
        return False
    rest = (own.opname for own in flow.steps[flow.at(step.argval) :])
    return next(name for name in rest if name not in _TRIVIAL) in _RETURNS
