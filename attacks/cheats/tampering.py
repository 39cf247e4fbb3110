"""Ways to mistreat a letter of any step, knowing only the shape of its message.

A *field* is a path of field names. Where it crosses a list, it means the list's first item.
"""

from collections.abc import Iterator
from typing import TypeAlias

from feint.sim.channels import Letter
from feint.sim.process import Party
from feint.sim.shapes import DATA, ListOf, Row, Shape, replaced, shapes_of
from feint.sim.values import Data, Message, Sort, Sorts, Value

Field: TypeAlias = tuple[str, ...]


def fields_in(shape: Shape) -> Iterator[tuple[Field, Shape]]:
    """Every innermost field of a shape, in the order of declaration, and what it holds."""
    if isinstance(shape, ListOf):
        yield from fields_in(shape.item)
    elif isinstance(shape, type) and issubclass(shape, Message):
        for name, inner in shapes_of(shape).items():
            yield from (((name, *field), held) for field, held in fields_in(inner))
    else:
        yield (), shape


def proof_field(message: type[Message]) -> Field | None:
    """The first field of a message that holds a proof."""
    return next((field for field, held in fields_in(message) if held is Sort.PROOF), None)


def invented(me: Party, letter: Letter, sort: Sorts, *purpose: str) -> Value:
    """A well-formed value that the party makes up for this step."""
    step = letter.step
    return me.fresh(sort, "cheat", step.name, *purpose, shared=step.shared)


def drop(me: Party, letter: Letter) -> None:
    """Send nothing, and carry on."""


def repeat(me: Party, letter: Letter) -> None:
    """Send the message twice."""
    me.emit(letter)
    me.emit(letter)


def alter(me: Party, letter: Letter, field: Field | None = None) -> None:
    """Put something made up in a field: by default the first. An empty list gains an item."""

    def made_up(shape: Shape, path: Field) -> Data:
        if isinstance(shape, Sorts):
            return invented(me, letter, shape, *path)
        if shape is DATA:
            return invented(me, letter, Sort.SCALAR, *path)
        if isinstance(shape, Row):
            return tuple([made_up(item, path) for item in shape.items])
        if isinstance(shape, ListOf):
            return (made_up(shape.item, path),)
        if issubclass(shape, Message):
            return shape(*[made_up(of, (*path, name)) for name, of in shapes_of(shape).items()])
        return shape()

    def altered(data: Data, shape: Shape, depth: int) -> Data:
        if isinstance(shape, ListOf) and data:
            return (altered(data[0], shape.item, depth), *data[1:])
        if isinstance(data, Message) and depth < len(target):
            name = target[depth]
            inner = altered(getattr(data, name), shapes_of(type(data))[name], depth + 1)
            return replaced(data, (name,), inner)
        if isinstance(data, str | int):
            return f"{data}?" if isinstance(data, str) else data + 1
        return made_up(shape, target[:depth])

    target = field or next(fields_in(letter.step.body))[0]
    me.emit(letter._replace(body=altered(letter.body, letter.step.body, 0)))


def spoil_proof(me: Party, letter: Letter) -> None:
    """Send the true statement with a proof that is made up."""
    alter(me, letter, proof_field(letter.step.body))


def drop_item(me: Party, letter: Letter) -> None:
    """Leave out the first item of the list with which the message begins."""
    items, *rest = letter.body.parts()
    me.emit(letter._replace(body=letter.step.body(items[1:], *rest)))


def repeat_item(me: Party, letter: Letter) -> None:
    """Give the first item of the list with which the message begins twice."""
    items, *rest = letter.body.parts()
    me.emit(letter._replace(body=letter.step.body((*items[:1], *items), *rest)))
