"""A view as two frames: one of terms, and one on whose real values the same recipes run."""

from collections.abc import Container, Iterable, Iterator

from feint.crypto.errors import CryptoError
from feint.sim.primitives.quantities import (
    PASSED,
    Bytes,
    IllTyped,
    Quantity,
    Seed,
    Unsorted,
    require,
    same,
)
from feint.sim.suites.twin.meanings import meanings_of
from feint.sim.suites.twin.suite import TwinSuite
from feint.sim.suites.twin.values import Twin, terms
from feint.sim.values import Coins, Data, Message
from feint.symbolic.equivalence.frames import Frame
from feint.symbolic.errors import SymbolicError
from feint.symbolic.terms import CONSTANT, FRESH, NAME, POSITION, TRUE, Term, position


def symbolic_frame(suite: TwinSuite, view: Iterable[Data], own: Container[str]) -> Frame:
    """The view as terms, for an observer who knows the nonces of the parties in `own`."""
    symbolic = suite.symbolic
    messages = [symbolic.term(terms(message)) for message in view]
    secret = {nonce for nonce, coins in symbolic.nonces.items() if coins.owner not in own}
    return Frame(symbolic.theory, messages, secret)


class RealFrame:
    """The real values that an observer has seen, which recipes call x1, x2, ….

    It keeps the bytes and the sorts of the view, and none of its terms. Besides those it reads
    only the randomness of the parties in `own`. A fresh nonce of a recipe becomes a random value
    of whichever sort is needed.
    """

    def __init__(self, suite: TwinSuite, view: Iterable[Data], own: Container[str]) -> None:
        self._suite = suite
        self._own = own
        self._meanings = meanings_of(type(suite.symbolic))
        self._randomness: dict[str, dict[Coins, Quantity]] = {}
        self._values: dict[Term, Quantity] = {
            position(number): _quantity(message) for number, message in enumerate(view, 1)
        }

    def holds(self, one: Term, other: Term) -> bool | None:
        """Whether two recipes have the same real value, or None if either is ill-typed."""
        try:
            return same(self._suite.concrete, self.evaluate(one), self.evaluate(other))
        except IllTyped:
            return None

    def evaluate(self, recipe: Term) -> Quantity:
        """A recipe's real value, as one of `quantities`.

        Raises `IllTyped` if it has none, and `SymbolicError` if the recipe is not the observer's:
        if it names another party's nonce, or a message that is not in the view.
        """
        values, stack = self._values, [recipe]
        while stack:
            part = stack[-1]
            if part in values:
                stack.pop()
            elif missing := [arg for arg in part.args if arg not in values]:
                stack += missing
            else:
                values[stack.pop()] = self._apply(part)
        if isinstance(value := values[recipe], IllTyped):
            raise IllTyped(*value.args)
        return value

    def _apply(self, part: Term) -> Quantity:
        """The value, or the `IllTyped` that stands in its place, given those of the arguments."""
        symbol = part.symbol
        if symbol is POSITION:
            raise SymbolicError(f"there is no {part} in the view")
        if symbol is NAME:
            return self._nonce(part)
        if symbol is FRESH:
            return Unsorted((f"fresh {part.label}",))
        if symbol is CONSTANT or part is TRUE:
            return PASSED if part is TRUE else part.label
        if symbol not in self._suite.symbolic.theory.members:
            raise SymbolicError(f"{symbol!r} is not a symbol of the roles' theory")
        arguments = tuple([self._values[arg] for arg in part.args])
        for argument in arguments:
            if isinstance(argument, IllTyped):
                return argument
        try:
            require(symbol.name in self._meanings, "its primitive gives it no real meaning")
            return self._meanings[symbol.name].apply(self._suite.concrete, symbol.name, arguments)
        except (IllTyped, CryptoError) as error:
            return IllTyped(f"{symbol.name}: {error}")

    def _nonce(self, nonce: Term) -> Quantity:
        coins = self._suite.symbolic.nonces.get(nonce)
        if coins is None:
            return Unsorted((f"name {nonce.label}",))
        if coins.owner not in self._own:
            raise SymbolicError(f"a recipe cannot use the secret {nonce}")
        if coins.owner not in self._randomness:
            self._randomness[coins.owner] = dict(self._drawn_by(coins.owner))
        drawn, parent = self._randomness[coins.owner], Coins(coins.owner, coins.purpose[:-1])
        if coins not in drawn and self._suite.has_tossed(parent):
            return Seed(parent, str(coins.purpose[-1]))
        # A suite that has served other runs knows nonces that this one never drew.
        return drawn.get(coins) or Unsorted((f"name {nonce.label}",))

    def _drawn_by(self, owner: str) -> Iterator[tuple[Coins, Quantity]]:
        """A party knows its coins, so what an operation drew inside is drawn again."""
        for operation, arguments in self._suite.draws(owner):
            if draws := self._suite.operations[operation].draws:
                yield from draws(self._suite.concrete, *arguments.values())


def _quantity(data: Data) -> Quantity:
    if isinstance(data, Twin):
        return Bytes(data.real, data.sort)
    if isinstance(data, Message | tuple):
        return tuple(map(_quantity, data.parts() if isinstance(data, Message) else data))
    return data
