"""Messages with something odd in a field, and a voter who sends them."""

from dataclasses import dataclass, replace

from feint.sim.shapes import ListOf, replaced, shapes_of
from feint.sim.values import Message


@dataclass(frozen=True)
class Foreign(Message):
    """A message of no protocol."""

    text: str
    number: int


def paths_in(shape):
    """The way to every field of a shape, at any depth. A list is entered at its first item."""
    if isinstance(shape, ListOf):
        parts = {0: shape.item}
    else:
        parts = shapes_of(shape) if isinstance(shape, type) and issubclass(shape, Message) else {}
    for key, inner in parts.items():
        yield (key,)
        yield from ((key, *path) for path in paths_in(inner))


def spoiled(data, path, odd):
    """The data with `odd` at the path, or with what a function `odd` makes of the part there."""
    part = data
    for key in path:
        part = getattr(part, key) if isinstance(key, str) else part[key]
    return replaced(data, path, odd(part) if callable(odd) else odd)


def sending(plan, step, path, odd):
    """The plan in which `voter-1` spoils her messages of a step."""

    def deviation(me, letter):
        me.emit(letter._replace(body=spoiled(letter.body, path, odd)))

    return replace(plan, deviations={"voter-1": {step: deviation}})
