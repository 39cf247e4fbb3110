"""Messages as JSON. A value is in base64, a tuple is a list, and a message is an object.

Feint 0.1 stored whatever a voter put in a field. So a field that is a voter's word is read in any
shape, exactly enough to check the signature of whoever posted it.
"""

import base64
import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, combinations, islice
from typing import Any

from feint.sim.shapes import (
    ListOf,
    Path,
    Row,
    Shape,
    is_plain,
    is_voters_word,
    item_shapes,
    shapes_of,
)
from feint.sim.values import Data, Message, Sorts

_DEEPEST = 200
# The search for text among values takes at most so many tries, over so many bytes in all.
_MOST_READINGS = 1024
_MOST_BYTES = 2**26
_SHORTEST = 8


@dataclass(frozen=True)
class _Stray:
    """An object that stands where none of its kind belongs. It is signed as a message is."""

    names: tuple[str, ...]
    items: tuple[Data, ...]

    def parts(self) -> tuple[Data, ...]:
        return self.items


def to_json(data: Data) -> Any:
    """Concrete data as what `json` can write."""
    if isinstance(data, bytes):
        return base64.b64encode(data).decode()
    if isinstance(data, Message):
        return {name: to_json(getattr(data, name)) for name in shapes_of(type(data))}
    if isinstance(data, _Stray):
        return dict(zip(data.names, to_json(data.items), strict=True))
    return [to_json(item) for item in data] if isinstance(data, tuple) else data


def from_json(item: Any, shape: Shape) -> Data:
    """The data of this shape. It raises `ValueError` if the item has another."""
    if isinstance(shape, Sorts):
        if type(item) is str:
            return base64.b64decode(item, validate=True)
    elif isinstance(shape, ListOf | Row):
        if type(item) is list and (items := item_shapes(shape, len(item))) is not None:
            return tuple(map(from_json, item, items))
    elif issubclass(shape, Message):
        shapes = shapes_of(shape)
        if type(item) is dict and item.keys() == shapes.keys():
            return shape(*[_field(item[name], shape, name) for name in shapes])
    elif is_plain(item, shape):
        return item
    raise ValueError("a field does not have the step's form")


def _field(item: Any, message: type[Message], name: str) -> Data:
    shape = shapes_of(message)[name]
    if not is_voters_word(message, name):
        return from_json(item, shape)
    with suppress(ValueError):
        data = from_json(item, shape)
        if to_json(data) == item:
            return data
    return _misshapen(item, _DEEPEST)


def _misshapen(item: Any, depth: int) -> Data:
    """The data that is written as this item. A string is taken for a value if it can be one."""
    if not depth:
        raise ValueError("a field is nested too deeply")
    if type(item) is list:
        return tuple([_misshapen(part, depth - 1) for part in item])
    if type(item) is dict:
        return _Stray(tuple(item), _misshapen([*item.values()], depth))
    if type(item) is str:
        with suppress(ValueError):
            if to_json(value := base64.b64decode(item)) == item:
                return value
    return item


def readings(body: Message) -> Iterator[Data]:
    """Other bodies that are written just as this one, the likeliest first.

    A voter's text, such as "junk", may also be base64, and then only the signature on the post
    tells which was meant. Tried as text are any few of the shortest values, each value alone, and
    all values up to each length.
    """
    lengths = dict(_voters_values(body, (), hers=False))
    paths = sorted(lengths, key=lengths.__getitem__)
    if not paths:
        return
    guesses = chain(
        *[combinations(paths[:_SHORTEST], count) for count in range(1, _SHORTEST + 1)],
        ([path] for path in paths[_SHORTEST:]),
        (paths[:count] for count in range(_SHORTEST + 1, len(paths) + 1)),
    )
    tries = min(_MOST_READINGS, 1 + _MOST_BYTES // (len(compact(to_json(body))) + 256 * len(paths)))
    for texts in islice(guesses, tries):
        yield _with_text(body, (), set(texts))


def _parts(data: Data) -> tuple[Data, ...]:
    if isinstance(data, Message | _Stray):
        return data.parts()
    return data if isinstance(data, tuple) else ()


def _voters_values(data: Data, path: Path, hers: bool) -> Iterator[tuple[Path, int]]:
    """The place and the length of each value that a voter chose."""
    if hers and isinstance(data, bytes):
        yield path, len(data)
    names = list(shapes_of(type(data))) if isinstance(data, Message) else []
    for place, part in enumerate(_parts(data)):
        within = hers or (bool(names) and is_voters_word(type(data), names[place]))
        yield from _voters_values(part, (*path, place), within)


def _with_text(data: Data, path: Path, texts: set[Path]) -> Data:
    if path in texts:
        return to_json(data)
    parts = [_with_text(part, (*path, place), texts) for place, part in enumerate(_parts(data))]
    if isinstance(data, _Stray):
        return _Stray(data.names, tuple(parts))
    if isinstance(data, Message):
        return type(data)(*parts)
    return tuple(parts) if isinstance(data, tuple) else data


def compact(item: Any) -> bytes:
    """The one way in which a board's JSON is written."""
    return json.dumps(item, separators=(",", ":")).encode()
