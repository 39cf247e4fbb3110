"""Twin values, and the two sides of data that is made of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any

from feint.sim.values import Coins, Data, Message, Sorts
from feint.symbolic.terms import Term


@dataclass(frozen=True, slots=True)
class Twin:
    """One value, as real bytes and as the term that abstracts them."""

    real: bytes
    term: Term
    sort: Sorts | None = field(default=None, compare=False)
    """The sort that the operation which made it declares. What was sealed comes out with none."""


def real(data: Data) -> Data:
    """The same data with each twin replaced by its bytes."""
    return _side(attrgetter("real"), data)


def terms(data: Data) -> Data:
    """The same data with each twin replaced by its term."""
    return _side(attrgetter("term"), data)


def _side(pick: Callable[[Twin], Any], data: Any) -> Any:
    """Besides data, this passes over all else that an operation takes: coins, sorts, mappings."""
    if isinstance(data, Twin):
        return pick(data)
    if isinstance(data, Message):
        return type(data)(*[_side(pick, part) for part in data.parts()])
    if isinstance(data, tuple) and not isinstance(data, Coins):
        return tuple([_side(pick, part) for part in data])
    if isinstance(data, Mapping):
        return {key: _side(pick, part) for key, part in data.items()}
    return data
