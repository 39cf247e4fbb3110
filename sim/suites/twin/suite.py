"""The twin suite: every operation is made on real values and on terms, and the tests compared.

In a result, bytes and a term pair up into a `Twin`. Anything else that a role could branch on is a
test: a verdict, a place, or a result's absence.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, Self, get_args, get_origin

from feint.sim.primitives import Suite
from feint.sim.primitives.declaration import Operation
from feint.sim.suites.interpreter import Interpreter
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin.values import Twin, real, terms
from feint.sim.values import Coins, Sorts, values_in
from feint.symbolic.terms import Term


@dataclass(frozen=True)
class Disagreement:
    """A test that came out one way on real values and another on terms."""

    operation: str
    arguments: Mapping[str, Any]
    """The operation's arguments as terms, by name."""
    place: tuple[int, ...]
    """Which verdict, where the operation gives a list of them."""
    real: object
    symbolic: object
    step: str

    @property
    def test(self) -> str:
        """The operation and its arguments, as text."""
        arguments = ", ".join(f"{name}={value!r}" for name, value in self.arguments.items())
        return f"{self.operation}({arguments}){''.join(f'[{index}]' for index in self.place)}"

    def __str__(self) -> str:
        return f"{self.real} on real values and {self.symbolic} on terms: {self.test}"


class Call(NamedTuple):
    """An operation with its arguments, by name."""

    operation: str
    arguments: Mapping[str, Any]


class TwinSuite(Interpreter):
    """Runs roles on two suites at once. Where they disagree, the run follows the real answer."""

    def __init__(self, concrete: Suite, symbolic: SymbolicSuite) -> None:
        self.concrete = concrete
        self.symbolic = symbolic
        self.tests = 0
        """How many tests have been evaluated on both sides."""
        self.disagreements: list[Disagreement] = []
        self.step = ""
        """Where the run is. Whoever drives it may keep this up to date, to label disagreements."""
        self._draws: dict[str, dict[tuple[Coins, str], Call]] = {}

    def __new__(cls, concrete: Suite, symbolic: SymbolicSuite) -> Self:
        """It has whatever primitives its two sides have."""
        return super().__new__(cls.having(*symbolic.further()))

    @staticmethod
    def interpreted(name: str, declared: Operation) -> Callable[..., Any]:
        def mirrored(self: "TwinSuite", *positional: Any, **named: Any) -> Any:
            arguments = zip(declared.parameters, declared.arranged(positional, named), strict=True)
            return self.perform(Call(name, dict(arguments)), declared.hints["return"])

        return mirrored

    def has_tossed(self, coins: Coins) -> bool:
        """Whether a randomised operation, other than `fresh`, has been given these coins."""
        return any(own == coins and by != "fresh" for own, by in self._draws.get(coins.owner, ()))

    def draws(self, owner: str) -> list[Call]:
        """The calls that have used this party's coins, with their real arguments."""
        return list(self._draws.get(owner, {}).values())

    def perform(self, call: Call, declared: Any) -> Any:
        """Make a call on both sides and pair the results. `declared` is the result's type."""
        operation, arguments = call
        for_real = real(arguments)
        one = getattr(self.concrete, operation)(*for_real.values())
        other = getattr(self.symbolic, operation)(*terms(arguments).values())
        if coins := arguments.get("coins"):
            self._draws.setdefault(coins.owner, {})[coins, operation] = Call(operation, for_real)
        return self._pair(call, (), declared, one, other)

    def _pair(self, call: Call, place: tuple[int, ...], declared: Any, one: Any, other: Any) -> Any:
        if isinstance(one, bytes):
            term = other if isinstance(other, Term) else self._stand_in(one)
            return Twin(one, term, _sort(declared, call))
        options = get_args(declared)
        if type(None) in options and options[0] is not int:
            declared = options[0]
            self._judge(call, place, one is not None, other is not None)
        elif not isinstance(one, tuple):
            self._judge(call, place, one, other)
        if not isinstance(one, tuple):
            return one
        if other is not None and len(one) != len(other):
            self._judge(call, place, f"{len(one)} long", f"{len(other)} long")
            other = None
        items = get_args(declared)
        items = items[:1] * len(one) if items[-1] is Ellipsis else items
        rows = zip(items, one, other or (None,) * len(one), strict=True)
        return tuple([self._pair(call, (*place, index), *row) for index, row in enumerate(rows)])

    def _judge(self, call: Call, place: tuple[int, ...], one: object, other: object) -> None:
        self.tests += 1
        if one != other:
            arguments = terms(call.arguments)
            found = Disagreement(call.operation, arguments, place, one, other, self.step)
            self.disagreements.append(found)

    def _stand_in(self, value: bytes) -> Term:
        """A nonce for a real result that has no term, so that a run outlives a disagreement."""
        return self.symbolic.nonce(Coins("unmatched", (value.hex(),)))


def _sort(declared: Any, call: Call) -> Sorts | None:
    if get_origin(declared) is Annotated:
        sort: Sorts | None = get_args(declared)[1]
    elif "factors" in call.arguments:
        sort = next(values_in(call.arguments["factors"])).sort
    else:
        sort = call.arguments.get("sort")
    return sort
