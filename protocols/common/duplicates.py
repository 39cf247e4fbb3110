"""What becomes of copied ballots, and of several ballots from one voter."""

from collections.abc import Hashable, Sequence
from typing import TypeVar

from feint.sim.primitives import Suite

_T = TypeVar("_T")


def without_copies(suite: Suite, items: Sequence[_T], keys: Sequence[object] = ()) -> list[_T]:
    """The first of each set of identical items, or of items with identical keys."""
    table = tuple(keys or items)
    firsts = suite.match(table, table)
    return [item for place, item in enumerate(items) if firsts[place] == place]


def keep(policy: str, items: Sequence[_T], voters: Sequence[Hashable]) -> list[_T]:
    """Apply a duplicate policy to items in the order of casting, given whose each one is."""
    places: dict[Hashable, list[int]] = {}
    for place, voter in enumerate(voters):
        places.setdefault(voter, []).append(place)
    kept = [
        own[-1] if policy == "last" else own[0]
        for own in places.values()
        if policy != "none" or len(own) == 1
    ]
    return [items[place] for place in sorted(kept)]
