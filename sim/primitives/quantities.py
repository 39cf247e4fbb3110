"""What a recipe evaluates to on real values, and what a symbol means on such quantities.

A quantity is a text, an integer, a tuple of quantities, `PASSED`, or one of the classes here.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from feint.sim.shapes import DATA, Shape, item_shapes
from feint.sim.values import Coins, Sort, Sorts

MOST_SHARES = 1_000
NOT_MADE = "the real operation makes no proof of this statement from this witness"
"""A teller's proof is made together with its statement, so no other has a real value."""

ANY: Any = object
"""The shape of any quantity."""
PASSED = object()
"""The result of a test that passed."""

Quantity: TypeAlias = Any


class IllTyped(Exception):
    """Terms are untyped and total, and real operations are neither."""


@dataclass(frozen=True)
class Bytes:
    """A real value. One with no sort is taken for whatever it is well formed as."""

    real: bytes
    sort: Sorts | None


@dataclass(frozen=True)
class Ratio:
    """The quotient of two different plaintexts."""

    real: bytes


@dataclass(frozen=True)
class Seed:
    """The randomness of a proof, a sealed message or a polynomial."""

    coins: Coins
    use: str


@dataclass(frozen=True)
class Unsorted:
    """A product of fresh nonces. It gets its sort, and a random value, where it is used."""

    labels: tuple[str, ...]


@dataclass(frozen=True)
class Failure:
    """A test that did not pass. As with terms, it equals only the same test of the same values."""

    test: str
    arguments: tuple[Quantity, ...]


class Meaning(NamedTuple):
    """The shapes of a symbol's arguments, and its real operation, which takes the suite first."""

    shapes: tuple[Shape, ...]
    result: Any
    """A sort, `bool` for a test, or `ANY` if the operation returns a quantity."""
    compute: Callable[..., Any]
    rest: tuple[Shape, ...] = ()
    """The shapes of any further arguments, repeated."""

    def apply(self, suite: Any, name: str, quantities: tuple[Quantity, ...]) -> Quantity:
        """The symbol's value on these arguments. Raises `IllTyped`."""
        repeats = (len(quantities) - len(self.shapes)) // max(1, len(self.rest))
        shapes = self.shapes + self.rest * repeats
        require(len(shapes) == len(quantities), "the number of arguments is wrong")
        arguments = [typed(suite, *pair) for pair in zip(shapes, quantities, strict=True)]
        value = self.compute(suite, *arguments)
        if self.result is bool or value is None:
            return PASSED if value else Failure(name, quantities)
        return value if self.result is ANY else Bytes(value, self.result)


def require(condition: bool, otherwise: str) -> None:
    """Raise `IllTyped` unless the condition holds."""
    if not condition:
        raise IllTyped(otherwise)


def scalars(suite: Any, values: Iterable[int], coins: Coins) -> Iterator[tuple[Coins, Quantity]]:
    """Numbers that were drawn, each under the coins of its nonce."""
    for index, value in enumerate(values):
        yield coins.child(index), Bytes(suite.encoded(value), Sort.SCALAR)


def numbered(arguments: tuple[Any, ...]) -> dict[int, bytes]:
    """Read `j1, a1, j2, a2, …`."""
    numbers = list(arguments[::2])
    require(numbers == sorted(set(numbers)) and numbers[0] > 0, "shares are numbered from 1 up")
    return dict(zip(numbers, arguments[1::2], strict=True))


def point(shares_of: Callable[..., Any]) -> Callable[..., Any]:
    """A polynomial's value at a number, given how its values from 1 on are made."""

    def value(suite: Any, polynomial: Coins, needed: int, number: int) -> Any:
        require(number >= 0, "shares are numbered from 1 up")
        shares = shares_of(suite, polynomial, needed, max(needed + 1, number))
        first = dict(enumerate(shares[:needed], 1))
        return shares[number - 1] if number else suite.trapdoor(needed, needed + 1, first)

    return value


def typed(suite: Any, shape: Any, quantity: Quantity) -> Any:
    """The quantity as an argument of that shape for a real operation. Raises `IllTyped`."""
    if shape is ANY:
        return quantity
    if isinstance(quantity, tuple):
        items = (DATA,) * len(quantity) if shape is DATA else item_shapes(shape, len(quantity))
        if items is not None:
            return tuple([typed(suite, *part) for part in zip(items, quantity, strict=True)])
    elif isinstance(quantity, Bytes):
        unknown = quantity.sort is None and isinstance(shape, Sorts)
        if shape in (quantity.sort, DATA) or (unknown and suite.is_sort(shape, quantity.real)):
            return quantity.real
    elif isinstance(quantity, Unsorted):
        return _drawn(suite, Sort.DIGEST if shape is DATA else shape, quantity.labels)
    elif isinstance(quantity, Seed):
        if shape is Coins:
            return quantity.coins
    elif isinstance(quantity, str | int) and shape in (type(quantity), DATA):
        return quantity
    raise IllTyped(f"{kind(quantity)} is given where another type is needed")


def _drawn(suite: Any, shape: Any, labels: tuple[str, ...]) -> Any:
    coins = [Coins("fresh nonce", (label,)) for label in labels]
    if shape is Coins and len(coins) == 1:
        return coins[0]
    if shape is str and len(coins) == 1:
        return suite.fresh(Sort.DIGEST, coins[0]).hex()
    if isinstance(shape, Sorts) and len(coins) == 1:
        return suite.fresh(shape, coins[0])
    if shape in (Sort.PLAINTEXT, Sort.PUBLIC_KEY, Sort.CIPHERTEXT):
        return suite.product(tuple([suite.fresh(shape, each) for each in coins]))
    raise IllTyped("a fresh nonce is given where no random value will do")


def kind(quantity: Quantity) -> str:
    """A name for the quantity's type. Those of one kind can stand in for one another."""
    if isinstance(quantity, Bytes) and quantity.sort:
        return quantity.sort.name.lower().replace("_", " ")
    if isinstance(quantity, Seed):
        return f"{quantity.use} coins"
    if isinstance(quantity, tuple):
        return f"tuple of {len(quantity)}"
    return "true" if quantity is PASSED else type(quantity).__name__.lower()


def same(suite: Any, one: Quantity, other: Quantity) -> bool:
    """Whether two quantities are equal. Values are compared as bytes, whatever their sorts."""
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(
            same(suite, *pair) for pair in zip(one, other, strict=True)
        )
    if isinstance(one, Failure) and isinstance(other, Failure):
        return one.test == other.test and same(suite, one.arguments, other.arguments)
    if isinstance(one, Bytes) and isinstance(other, Bytes):
        return one.real == other.real
    for value, nonces in ((one, other), (other, one)):
        if isinstance(value, Bytes) and isinstance(nonces, Unsorted):
            return bool(value.real == typed(suite, value.sort or DATA, nonces))
    return bool(one == other)
