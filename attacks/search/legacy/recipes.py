"""Recipes: how a party computes a value from what it has, as plain data."""

from collections.abc import Callable, Iterator
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, StrictBool, model_validator

from feint.sim.errors import InputError
from feint.sim.primitives import Suite
from feint.sim.process import Party
from feint.sim.values import Data, Message, Sort

OPERATIONS = {
    name: len(Suite.operations[name].parameters)
    for name in sorted(Suite.operations.keys() - {"fresh"})
}
"""What a recipe may apply, with the number of arguments."""
MAX_ITEMS = 64

Name: TypeAlias = Annotated[str, Field(strict=True, max_length=100)]
Number: TypeAlias = Annotated[int, Field(strict=True, ge=0, le=MAX_ITEMS)]
Way: TypeAlias = Annotated[tuple[Name | Number, ...], Field(max_length=16)]
Recipes: TypeAlias = Annotated[tuple["Recipe", ...], Field(max_length=MAX_ITEMS)]


class Model(BaseModel):
    """The base of all that a generated program consists of."""

    model_config = ConfigDict(frozen=True, extra="forbid")


class Plain(Model):
    """A public word or number."""

    kind: Literal["plain"] = "plain"
    value: Name | Number


class Given(Model):
    """The election's identifier, or the vote that the coerced voter wants to cast."""

    kind: Literal["given"] = "given"
    name: Literal["election", "goal"]


class Fresh(Model):
    """A random value of the party's own. With no sort, the coins of a randomised operation."""

    kind: Literal["fresh"] = "fresh"
    sort: Name | None
    purpose: Way

    @model_validator(mode="after")
    def _sort_exists(self) -> Self:
        if self.sort is not None and self.sort not in Sort.__members__:
            raise ValueError(f"there is no sort {self.sort!r}")
        return self


class Seen(Model):
    """A part of the latest such letter or post. With no sender, it is any honest party's."""

    kind: Literal["seen"] = "seen"
    step: Name
    sender: Name | None
    receiver: Name
    path: Way = ()
    altered: StrictBool = False
    """As the party passed it on, not as it came."""


class Items(Model):
    """A tuple, or with `numbers` a mapping."""

    kind: Literal["items"] = "items"
    items: Recipes
    numbers: Annotated[tuple[Number, ...], Field(max_length=MAX_ITEMS)] | None = None


class Apply(Model):
    """An operation of the suite, or a part of its result."""

    kind: Literal["apply"] = "apply"
    operation: Name
    items: Recipes
    path: Way = ()

    @model_validator(mode="after")
    def _operation_exists(self) -> Self:
        if OPERATIONS.get(self.operation) != len(self.items):
            raise ValueError(f"no operation {self.operation!r} takes {len(self.items)} arguments")
        return self


Recipe: TypeAlias = Annotated[
    Plain | Given | Fresh | Seen | Items | Apply, Field(discriminator="kind")
]
Items.model_rebuild()
Apply.model_rebuild()


class Missing(Exception):
    """A recipe needs something that the party does not have yet."""

    def __init__(self, seen: Seen) -> None:
        super().__init__(seen)
        self.seen = seen


def part_at(data: Data, path: Way) -> Data | None:
    """The part of some data at a path, if it has one."""
    for key in path:
        if isinstance(data, Message) and key in data.__dataclass_fields__:
            data = getattr(data, str(key))
        elif isinstance(data, tuple) and isinstance(key, int) and key < len(data):
            data = data[key]
        else:
            return None
    return data


def evaluate(
    recipe: Recipe, me: Party, find: Callable[[Seen], Data | None], goal: str = "", turn: int = 0
) -> Data:
    """A recipe's value. `find` gives whole messages, and each `turn` has its own randomness."""

    def value(part: Recipe) -> Data:
        match part:
            case Plain():
                return part.value
            case Given():
                return goal if part.name == "goal" else me.election.id
            case Fresh():
                coins = me.coins("move", turn, *part.purpose)
                return (
                    me.suite.fresh(Sort[part.sort], coins.child(part.sort)) if part.sort else coins
                )
            case Seen():
                if (found := part_at(find(part), part.path)) is None:
                    raise Missing(part)
                return found
        items = tuple([value(item) for item in part.items])
        if isinstance(part, Items):
            return items if part.numbers is None else dict(zip(part.numbers, items, strict=False))
        try:
            return part_at(getattr(me.suite, part.operation)(*items), part.path)
        except Exception as error:
            raise InputError(
                f"a generated program applies {part.operation} to arguments of the wrong form "
                f"({error}); give a certificate that `feint search --out` wrote"
            ) from None

    return value(recipe)


def passed(result: Data) -> bool:
    """Whether this result of a test, or of a list of tests or look-ups, is a success."""
    results = result if isinstance(result, tuple) else (result,)
    return all(each is not False and each is not None for each in results)


def parts_in(recipe: Recipe) -> Iterator[Recipe]:
    """A recipe and all recipes within it, outermost first."""
    yield recipe
    if isinstance(recipe, Items | Apply):
        for item in recipe.items:
            yield from parts_in(item)


def seen_in(recipe: Recipe) -> list[Seen]:
    """The parts of messages that a recipe reads."""
    return [part for part in parts_in(recipe) if isinstance(part, Seen)]


def show_path(path: Way) -> str:
    """`.shares[0].proof`."""
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in path)


def show(recipe: Recipe, party: str = "") -> str:
    """A party's recipe, for people. A prime marks a message as it was passed on."""
    match recipe:
        case Plain():
            return str(recipe.value)
        case Given():
            return recipe.name
        case Fresh():
            name = next((word for word in recipe.purpose if isinstance(word, str)), "value")
            return f"fresh {name}" if recipe.sort else "coins"
        case Seen():
            prime = "′" * recipe.altered
            peer = f"to {recipe.receiver}" if recipe.sender == party else recipe.sender or "anyone"
            return f"{recipe.step}{prime}[{peer}]{show_path(recipe.path)}"
        case Items() if recipe.items[:1] == (Given(name="election"),):
            rest = [show(item, party) for item in recipe.items[1:] if not isinstance(item, Plain)]
            return f"(context, {', '.join(rest)})" if rest else "context"
    inner = ", ".join(show(item, party) for item in recipe.items)
    if isinstance(recipe, Items):
        return f"({inner})"
    return f"{recipe.operation}({inner}){show_path(recipe.path)}"
