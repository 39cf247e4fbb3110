"""A bounded store for the results of public computations, which many parties repeat."""

import threading
from collections import OrderedDict
from typing import Any

_ENTRY_COST = 250
_ITEM_COST = 48
# Nearly all entries are one of these two, which they share.
_VERDICTS = (False, _ENTRY_COST), (True, _ENTRY_COST)


def _cost(result: object) -> int:
    """About how many bytes a result keeps alive."""
    if isinstance(result, tuple):
        return sum([_ITEM_COST + _cost(item) for item in result])
    return len(result) if isinstance(result, bytes) else 0


class Memo:
    """Results by the digest of their arguments. Past the budget, the least recently used go."""

    def __init__(self, budget: int) -> None:
        self._room = budget
        self._budget = budget
        self._entries: OrderedDict[bytes, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: bytes) -> Any:
        """The stored result, or None."""
        with self._lock:
            entry = self._entries.get(key)
            if entry is None:
                return None
            self._entries.move_to_end(key)
            return entry[0]

    def verdicts(self) -> list[tuple[bytes, bool]]:
        """The results that are true or false, with their keys."""
        with self._lock:
            return [(key, own[0]) for key, own in self._entries.items() if type(own[0]) is bool]

    def put(self, key: bytes, result: object) -> None:
        """Store an immutable result, unless it alone exceeds the budget."""
        cost = _ENTRY_COST + _cost(result)
        with self._lock:
            if cost > self._budget or key in self._entries:
                return
            self._entries[key] = _VERDICTS[result] if type(result) is bool else (result, cost)
            self._room -= cost
            while self._room < 0:
                self._room += self._entries.popitem(last=False)[1][1]
