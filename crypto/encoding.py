"""The one encoding through which structured data is hashed and signed.

Every item is a tag byte, a length in eight bytes, and a body. No encoding is a prefix of another,
so different data never encodes alike.
"""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from typing import Any

from feint.crypto.errors import MalformedError

_SEQUENCES = (tuple, list)
# From this many items on, a list is encoded column by column.
_LONG = 16
_MOST_KEPT = 4096
_LONGEST_KEPT = 128


class _Recurring(dict[Any, bytes]):
    """A function's short results, by argument. Lengths and labels recur in every hash."""

    def __init__(self, function: Callable[[Any], bytes]) -> None:
        self._function = function

    def __missing__(self, argument: Any) -> bytes:
        result = self._function(argument)
        if len(result) <= _LONGEST_KEPT:
            if len(self) >= _MOST_KEPT:
                self.clear()
            self[argument] = result
        return result


def _text(text: str) -> bytes:
    body = text.encode("utf-8", "surrogatepass")
    return b"s" + len(body).to_bytes(8) + body


def _integer(number: int) -> bytes:
    size = number.bit_length() // 8 + 1
    return b"i" + size.to_bytes(8) + number.to_bytes(size, signed=True)


_BYTES_HEADS = _Recurring(lambda length: b"b" + length.to_bytes(8))
_TUPLE_HEADS = _Recurring(lambda length: b"t" + length.to_bytes(8))
_TEXTS = _Recurring(_text)


def encode(data: object) -> bytes:
    """Encode bytes, text, an integer, or a tuple of these to any depth.

    A list, or an object with a `parts()` method, encodes as the tuple of its items. Anything else
    raises `MalformedError`.
    """
    written: list[bytes] = []
    _write((data,), written)
    return b"".join(written)


def _write(items: Iterable[Any], written: list[bytes]) -> None:
    """Append each item's encoding. The commonest types come first, and cost no call."""
    for item in items:
        kind = type(item)
        if kind is bytes:
            written.append(_BYTES_HEADS[len(item)])
            written.append(item)
        elif kind is str:
            written.append(_TEXTS[item])
        elif kind is tuple or isinstance(item, _SEQUENCES):
            written.append(_TUPLE_HEADS[len(item)])
            if len(item) < _LONG:
                _write(item, written)
            else:
                written += map(b"".join, zip(*_columns(item), strict=True))
        elif isinstance(item, int):
            written.append(_integer(item))
        elif isinstance(item, str):
            written.append(_text(item))
        elif isinstance(item, bytes):
            written += _BYTES_HEADS[len(item)], item
        elif callable(parts := getattr(item, "parts", None)):
            _write((parts(),), written)
        else:
            raise MalformedError(f"a {kind.__name__} has no encoding")


def _columns(items: Sequence[Any]) -> list[Iterable[bytes]]:
    """Columns of bytes whose rows, each concatenated, are the encodings of the items.

    The items of a long list nearly always have one shape, and then no Python code runs for each.
    """
    kinds = set(map(type, items))
    if kinds == {bytes}:
        return [map(_BYTES_HEADS.__getitem__, map(len, items)), items]
    if kinds == {str}:
        return [map(_TEXTS.__getitem__, items)]
    if kinds == {tuple} and len(widths := set(map(len, items))) == 1 and max(widths) < _LONG:
        columns: list[Iterable[bytes]] = [repeat(_TUPLE_HEADS[max(widths)], len(items))]
        for column in zip(*items, strict=True):
            columns += _columns(column)
        return columns
    return [map(encode, items)]


def digest(*data: object) -> bytes:
    """SHA-256 of the encoded tuple of the arguments. The first should say what it is for."""
    return hashlib.sha256(encode(data)).digest()


def sized(data: object, size: int) -> bytes:
    """The argument, if it is bytes of this length. Otherwise `MalformedError`."""
    if not isinstance(data, bytes) or len(data) != size:
        raise MalformedError(f"expected {size} bytes")
    return data


def cut(data: object, *sizes: int) -> list[bytes]:
    """Bytes cut into fields of these lengths, which must use all of them."""
    whole = sized(data, sum(sizes))
    fields, start = [], 0
    for size in sizes:
        fields.append(whole[start : start + size])
        start += size
    return fields


def pieces(data: object, size: int, count: int) -> list[bytes]:
    """Bytes cut into exactly `count` pieces of one length."""
    whole = sized(data, size * count)
    return [whole[start : start + size] for start in range(0, len(whole), size)]
