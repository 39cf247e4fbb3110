"""The form of a sort's real values: how to draw one, and how to recognise one."""

from collections.abc import Callable
from typing import NamedTuple

from feint.crypto.encoding import sized
from feint.crypto.groups import Group
from feint.crypto.randomness import Stream

SEED_SIZE = 32


class Form(NamedTuple):
    """A real value is bytes, and goes on the wire and into a record as it is."""

    draw: Callable[[Group, Stream], bytes]
    require: Callable[[Group, bytes], object]
    """Raises `MalformedError` or `ValueError` for other bytes."""


def of_size(size: int) -> Form:
    """Any bytes of one length."""
    return Form(lambda _, stream: stream.take(size), lambda _, value: sized(value, size))


def of_elements(count: int) -> Form:
    """So many elements of the group."""

    def draw(group: Group, stream: Stream) -> bytes:
        exponents = group.random_scalars(stream, count)
        return b"".join([group.power(group.generator, x) for x in exponents])

    return Form(draw, lambda group, value: group.elements(value, count))


OPAQUE = Form(of_size(2 * SEED_SIZE).draw, lambda group, value: None)
"""A form that depends on a statement or a key, and is tested with it."""
