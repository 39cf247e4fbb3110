"""How a primitive is declared: its sorts' forms, its rules, and its operations.

An operation's body is its real code. Its term is declared beside it and never derived from it, so
that their agreement is evidence.
"""

import dis
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, wraps
from inspect import signature
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, cast, get_type_hints

from feint.sim.errors import InputError
from feint.sim.primitives.forms import Form
from feint.sim.primitives.quantities import Meaning, Quantity
from feint.sim.primitives.real import Real
from feint.sim.values import Coins, Sorts
from feint.symbolic.rules import Rule
from feint.symbolic.terms import Symbol
from feint.symbolic.theories.proofs import ProofSystem

_Method = TypeVar("_Method", bound=Callable[..., Any])


def cached(function: _Method) -> _Method:
    """`functools.cache`, for a function of classes, which type checkers take for unhashable."""
    return cast(_Method, cache(function))


class Forgery(NamedTuple):
    """What an operation makes with a trapdoor, and the check that its recipient would make."""

    what: str
    convinces: Callable[..., bool]
    """Takes the concrete suite, the result, and the operation's arguments."""


@dataclass(frozen=True)
class Operation:
    """An operation of the suite. Its annotations give the sorts."""

    real: Callable[..., Any]
    term: str | Callable[..., Any]
    """A template over the parameters, in which `coins.x` is a nonce. A result of type `bool` is
    whether it is `true`. Or else a function, which takes `Terms` and then the arguments."""
    each: str | None = None
    """The last parameter is a list of such tuples, and the template is for one of them."""
    test: bool = False
    """It judges what a stranger sent."""
    costly: bool = False
    """An interrupted run keeps its result."""
    spread: tuple[str, ...] = ()
    """These lists are public, and may be cut into chunks whose results are put end to end."""
    lapses: bool = False
    """In `compare`, a cheat may get it wrong and carry on."""
    draws: Callable[..., Iterable[tuple[Coins, Quantity]]] | None = None
    """From the concrete suite and the arguments, the real value behind each numbered nonce."""
    forges: Forgery | None = None

    @cached_property
    def hints(self) -> dict[str, Any]:
        """The annotations, with that of the result under `return`."""
        return get_type_hints(self.real, include_extras=True)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the arguments, in order."""
        return tuple(signature(self.real).parameters)[1:]

    def arranged(self, positional: tuple[Any, ...], named: Mapping[str, Any]) -> tuple[Any, ...]:
        """A call's arguments, in order."""
        if not named and len(positional) == len(self.parameters):
            return positional
        return signature(self.real).bind(None, *positional, **named).args[1:]


def operation(term: str | Callable[..., Any], **flags: Any) -> Callable[[_Method], _Method]:
    """Declare a method as an operation. The arguments are the fields of `Operation`.

    One whose body is empty has no real code, and runs on terms alone.
    """

    def declare(real: _Method) -> _Method:
        real = _refusing(real) if is_empty(real) else real
        vars(real)["declared"] = Operation(real, term, **flags)
        return real

    return declare


def is_empty(method: Callable[..., Any]) -> bool:
    """Whether the body is no more than a docstring, `...` or `pass`."""
    idle = ("RESUME", "NOP", "LOAD_CONST", "RETURN_CONST", "RETURN_VALUE")
    steps = list(dis.get_instructions(method))
    constants = [step.argval for step in steps if step.opname.endswith("_CONST")]
    return all(step.opname in idle for step in steps) and constants == [None]


def _refusing(method: _Method) -> _Method:
    @wraps(method)
    def refuse(*_: Any, **__: Any) -> Any:
        raise InputError(
            f"{method.__qualname__} has no real code, so it can only be checked: "
            "give it a body to run it on real values"
        )

    return cast(_Method, refuse)


class Primitive(Real):
    """The base of every primitive. A suite inherits from all of its primitives."""

    forms: ClassVar[Mapping[Sorts, Form]] = {}
    """The bytes of each sort that it brings."""
    functions: ClassVar[list[str | Symbol | ProofSystem]] = []
    """Its symbols, as `h/1`, if no rule names them. Equations in code come with a `Symbol`."""
    rules: ClassVar[list[str | Rule]] = []
    """As in a frame file: `verify(sig(m, k), m, vk(k)) -> true`."""
    meanings: ClassVar[Mapping[str, Meaning]] = {}
    """What a symbol does to real values, if no template is just that symbol on the parameters."""
    letters: ClassVar[Mapping[str, str]] = {}
    """By symbol, the letter that abbreviates its terms in a trace."""

    operations: ClassVar[Mapping[str, Operation]] = {}
    """Its own and the inherited ones."""

    def __init_subclass__(cls) -> None:
        found: dict[str, Operation] = {}
        for base in reversed(cls.__mro__):
            for name, member in vars(base).items():
                declared = getattr(member, "declared", None)
                if declared and found.setdefault(name, declared) is not declared:
                    raise InputError(f"two primitives have an operation {name}: rename one")
        cls.operations = found

    @classmethod
    @cached
    def gathered(cls, table: str) -> Mapping[Any, Any]:
        """One of the tables above, of all the primitives that this class inherits from."""
        return {k: v for base in cls.__mro__[::-1] for k, v in vars(base).get(table, {}).items()}

    @classmethod
    @cached
    def having(cls, *primitives: type["Primitive"]) -> type[Self]:
        """This suite, with further primitives."""
        new = [each for each in primitives if not issubclass(cls, each)]
        new = [each for each in new if not any(each in other.__mro__[1:] for other in new)]
        return cast(type[Self], type(cls.__name__, (cls, *new), {})) if new else cls
