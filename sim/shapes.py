"""The shapes that annotations declare: of a message's fields, and of an operation's arguments."""

import re
from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from functools import partial
from operator import call
from typing import Annotated, Any, NamedTuple, TypeAlias, get_args, get_origin, get_type_hints

from feint.sim.values import Blank, Data, Message, OpenList, Sorts


class ListOf(NamedTuple):
    """A tuple of any length."""

    item: "Shape"


class Row(NamedTuple):
    """A tuple whose items each have their own shape."""

    items: tuple["Shape", ...]


DATA: Any = Any
"""The shape of anything that can be hashed or signed."""

Shape: TypeAlias = Sorts | ListOf | Row | type[Any]
Path: TypeAlias = tuple[str | int, ...]
"""The way to a part of a message: field names and indices."""


VOTERS_WORD = {"chosen by": "voter"}
"""The metadata of a field whose content a voter or a stranger chose, whoever posts it.

A record of Feint 0.1 may hold anything there. That spoils one ballot, and not the record.
"""

_SHAPES: dict[type[Message], dict[str, Shape]] = {}
_FITTING: dict[tuple[type[Message], type], Callable[[Data], bool]] = {}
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
        _SHAPES[message] = {field.name: shape_of(hints[field.name]) for field in fields(message)}
    return _SHAPES[message]


def shape_of(hint: Any) -> Shape:
    """The shape that an annotation declares."""
    origin, parts = get_origin(hint), get_args(hint)
    if origin is tuple:
        return ListOf(shape_of(parts[0])) if ... in parts else Row(tuple(map(shape_of, parts)))
    shape: Shape = parts[1] if origin is Annotated else DATA if origin else hint
    return shape


def item_shapes(shape: Shape, count: int) -> tuple[Shape, ...] | None:
    """The shapes of a tuple's items, if a tuple of this length can have the shape."""
    if isinstance(shape, ListOf):
        return (shape.item,) * count
    return shape.items if isinstance(shape, Row) and len(shape.items) == count else None


def is_plain(data: Data, shape: Shape) -> bool:
    """Whether the data is the text or the number that a shape asks for, and a record can hold."""
    if isinstance(data, Blank):
        return data.__class__ is shape
    if shape is str:
        return isinstance(data, str) and (data.isascii() or not _SURROGATE.search(data))
    return shape is int and type(data) is int and 0 <= data < _LARGEST


def fits(data: Data, shape: Shape, value: type) -> bool:
    """Whether data has a shape, to any depth. Anything of the type `value` does for any sort."""
    if type(data) is shape and isinstance(data, Message):
        return _fitting_message(type(data), value)(data)
    return _fitting(shape, value)(data)


def _fitting(shape: Shape, value: type) -> Callable[[Data], bool]:
    """`fits` for one shape, which is taken apart only once."""
    if isinstance(shape, type) and issubclass(shape, Message):
        return _fitting_message(shape, value)
    if isinstance(shape, Sorts):
        return partial(type(value).__instancecheck__, value)
    if isinstance(shape, ListOf):
        test = _fitting(shape.item, value)
        return lambda data: _is_list(data) and all(map(test, data))
    if isinstance(shape, Row):
        tests = [_fitting(item, value) for item in shape.items]
        return lambda data: (
            _is_list(data) and len(data) == len(tests) and all(map(call, tests, data))
        )
    return lambda data: is_plain(data, shape)


def _fitting_message(message: type[Message], value: type) -> Callable[[Data], bool]:
    if known := _FITTING.get((message, value)):
        return known
    tests: list[tuple[str, Callable[[Data], bool]]] = []

    def test(data: Data) -> bool:
        if type(data) is not message:
            return False
        if not tests:  # Not sooner, since a message may hold others of its own kind.
            tests[:] = [(name, _fitting(of, value)) for name, of in shapes_of(message).items()]
        for name, passes in tests:  # noqa: SIM110
            if not passes(getattr(data, name)):
                return False
        return True

    return _FITTING.setdefault((message, value), test)


def parts_of(data: Data, shape: Shape | None = None) -> Iterator[tuple[Path, Shape, Data]]:
    """Every part of a message, outermost first, with its path and shape."""
    shape = type(data) if isinstance(data, Message) or shape is None else shape
    yield (), shape, data
    children: list[tuple[str | int, Shape, Data]] = []
    if isinstance(data, Message):
        children = [(name, of, getattr(data, name)) for name, of in shapes_of(type(data)).items()]
    elif isinstance(data, tuple) and (items := item_shapes(shape, len(data))):
        children = [(index, items[index], item) for index, item in enumerate(data)]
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


def _is_list(data: Any) -> bool:
    return type(data) is tuple or isinstance(data, OpenList)
