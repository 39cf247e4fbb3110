"""The declared shape of a message's fields, for whoever builds or alters messages generically."""

import re
from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Annotated, Any, NamedTuple, TypeAlias, get_args, get_origin, get_type_hints

from feint.sim.values import Data, Message, Sort


class ListOf(NamedTuple):
    """A tuple of any length."""

    item: "Shape"


Shape: TypeAlias = Sort | ListOf | type[Message] | type[str] | type[int]
Path: TypeAlias = tuple[str | int, ...]
"""The way to a part of a message: field names and indices."""


VOTERS_WORD = {"chosen by": "voter"}
"""The metadata of a field whose content a voter or a stranger chose, whoever posts it.

A record of Feint 0.1 may hold anything there. That spoils one ballot, and not the record.
"""

_SHAPES: dict[type[Message], dict[str, Shape]] = {}
_LARGEST = 2**53
# Half of a surrogate pair is no text, and cannot be hashed or printed.
_SURROGATE = re.compile(r"[\ud800-\udfff]")


def is_voters_word(message: type[Message], name: str) -> bool:
    """Whether a field is declared with `VOTERS_WORD`."""
    return message.__dataclass_fields__[name].metadata == VOTERS_WORD


def shapes_of(message: type[Message]) -> dict[str, Shape]:
    """Each field's shape, from its annotation."""
    if message not in _SHAPES:
        hints = get_type_hints(message, include_extras=True)
        _SHAPES[message] = {field.name: _shape(hints[field.name]) for field in fields(message)}
    return _SHAPES[message]


def _shape(hint: Any) -> Shape:
    if get_origin(hint) is tuple:
        return ListOf(_shape(get_args(hint)[0]))
    shape: Shape = get_args(hint)[1] if get_origin(hint) is Annotated else hint
    return shape


def is_plain(data: Data, shape: Shape) -> bool:
    """Whether the data is the text or the number that a shape asks for, and a record can hold."""
    if shape is str:
        return isinstance(data, str) and not _SURROGATE.search(data)
    return shape is int and type(data) is int and 0 <= data < _LARGEST


def fits(data: Data, shape: Shape, value: type) -> bool:
    """Whether data has a shape, to any depth. Anything of the type `value` does for any sort."""
    if type(shape) is Sort:
        return type(data) is value
    if type(shape) is ListOf:
        return type(data) is tuple and all(fits(item, shape.item, value) for item in data)
    if type(data) is shape and isinstance(data, Message):
        shapes = shapes_of(type(data)).items()
        return all(fits(getattr(data, name), of, value) for name, of in shapes)
    return is_plain(data, shape)


def parts_of(data: Data, shape: Shape | None = None) -> Iterator[tuple[Path, Shape, Data]]:
    """Every part of a message, outermost first, with its path and shape."""
    shape = type(data) if isinstance(data, Message) or shape is None else shape
    yield (), shape, data
    children: list[tuple[str | int, Shape, Data]] = []
    if isinstance(data, Message):
        children = [(name, of, getattr(data, name)) for name, of in shapes_of(type(data)).items()]
    elif isinstance(shape, ListOf):
        children = [(index, shape.item, item) for index, item in enumerate(data)]
    for key, of, child in children:
        for path, inner, part in parts_of(child, of):
            yield (key, *path), inner, part


def replaced(data: Data, path: Path, new: Data) -> Data:
    """The data with one part exchanged."""
    if not path:
        return new
    key, rest = path[0], path[1:]
    if isinstance(key, str):
        return replace(data, **{key: replaced(getattr(data, key), rest, new)})
    return (*data[:key], replaced(data[key], rest, new), *data[key + 1 :])
