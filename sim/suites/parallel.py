"""The concrete suite, with its long lists cut into chunks for an executor.

Two kinds of work are cut. A list of independent items gives the concatenation of its chunks'
results, and a product of powers gives their product. Neither depends on where the cuts fall, and
every challenge and every random scalar is still derived in one place. So the values, and the
record, are those of the plain suite.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any, TypeVar, cast

from feint.crypto.groups import Element, Group, Term, load_group
from feint.sim.executor import Executor
from feint.sim.primitives.declaration import Operation, Primitive
from feint.sim.primitives.real import UNREADABLE, encodable
from feint.sim.suites.concrete import ConcreteSuite
from feint.sim.suites.interpreter import Interpreter
from feint.sim.values import Coins, Context, Proof, PublicKey, Rows

_T = TypeVar("_T")

CHUNK = 2048
"""The most items in a chunk: enough that the cheapest work on them outweighs their journey."""
_COUNTER_BYTES = 8


def spread_suite(
    group: str, seed: bytes, executor: Executor, primitives: Iterable[type[Primitive]] = ()
) -> ConcreteSuite:
    """A concrete suite that uses the executor, if that has anywhere to send work."""
    if not executor.spreads:
        return ConcreteSuite.having(*primitives)(group, seed)
    return _SpreadSuite.having(*primitives)(group, seed, executor)


def _chunks(count: int, workers: int) -> Iterator[slice]:
    """Cuts of nearly one length, as many for each worker."""
    cuts = -(-count // (CHUNK * workers)) * workers
    return (slice(at * count // cuts, (at + 1) * count // cuts) for at in range(cuts))


def _call(call: Callable[[], _T]) -> _T:
    return call()


def _joined(executor: Executor, work: Callable[..., Sequence[_T]], *lists: Any) -> list[_T]:
    cuts = _chunks(len(lists[0]), executor.workers)
    calls = (partial(work, *[items[at] for items in lists]) for at in cuts)
    return list(chain.from_iterable(executor.map(_call, calls)))


def _hash_counters(group: Group, domain: bytes, numbers: range) -> list[Element]:
    return [group.hash_to_element(number.to_bytes(_COUNTER_BYTES), domain) for number in numbers]


class _SpreadGroup:
    """Stands for a group, and spreads its long products and lists of powers."""

    def __init__(self, group: Group, executor: Executor) -> None:
        self._group, self._executor = group, executor
        self.counters = 0
        """So many numbered elements are about to be hashed: a shuffle takes one for each row."""
        self._hashed: dict[bytes, list[Element]] = {}

    def __getattr__(self, name: str) -> Any:
        found = self.__dict__[name] = getattr(self._group, name)
        return found

    # Caches that are keyed by the group also serve its stand-in.
    def __hash__(self) -> int:
        return hash(self._group)

    def __eq__(self, other: object) -> bool:
        return other is self or other == self._group

    def __reduce__(self) -> tuple[object, ...]:
        return load_group, (self._group.name,)

    def multiexp(self, terms: Iterable[Term]) -> Element:
        listed = list(terms)
        if len(listed) <= CHUNK:
            return self._group.multiexp(listed)
        return self._group.product(self._map("multiexp", listed))

    def powers(self, bases: Iterable[Element], exponent: int) -> list[Element]:
        listed = list(bases)
        if len(listed) <= CHUNK:
            return self._group.powers(listed, exponent)
        return list(chain.from_iterable(self._map("powers", listed, exponent)))

    def hash_to_element(self, message: bytes, domain: bytes) -> Element:
        number = int.from_bytes(message)
        if len(message) != _COUNTER_BYTES or self.counters <= max(number, CHUNK):
            return self._group.hash_to_element(message, domain)
        known = self._hashed.setdefault(domain, [])
        if number >= len(known):
            work = partial(_hash_counters, self._group, domain)
            known += _joined(self._executor, work, range(len(known), self.counters))
        return known[number]

    def _map(self, operation: str, items: Sequence[Any], *rest: Any) -> list[Any]:
        method, cuts = getattr(self._group, operation), _chunks(len(items), self._executor.workers)
        return list(self._executor.map(_call, (partial(method, items[at], *rest) for at in cuts)))


class _SpreadSuite(ConcreteSuite, Interpreter):
    def __init__(self, group: str, seed: bytes, executor: Executor) -> None:
        super().__init__(group, seed)
        self._spread = _SpreadGroup(self.group, executor)
        self.group = cast(Group, self._spread)
        self._executor = executor
        # What is cut item by item is public, so the workers' suite needs no seed.
        self._public = ConcreteSuite(group, b"")

    def chunked(self, work: Callable[..., Sequence[_T]], *lists: Sequence[Any]) -> Sequence[_T]:
        return _joined(self._executor, work, *lists) if len(lists[0]) > CHUNK else work(*lists)

    def shuffle(
        self, context: Context, coins: Coins, key: PublicKey, rows: Rows, order: tuple[int, ...]
    ) -> tuple[Rows, Proof]:
        self._spread.counters = len(order)
        return super().shuffle(context, coins, key, rows, order)

    def check_shuffle(
        self, context: Context, key: PublicKey, before: Rows, after: Rows, proof: Proof
    ) -> bool:
        self._spread.counters = len(before) if isinstance(before, tuple) else 0
        return super().check_shuffle(context, key, before, after, proof)

    @staticmethod
    def interpreted(name: str, declared: Operation) -> Callable[..., Any] | None:
        def method(self: "_SpreadSuite", *positional: Any, **named: Any) -> Any:
            arguments = declared.arranged(positional, named)
            given = dict(zip(declared.parameters, arguments, strict=True))
            lengths = {len(row) for key in declared.spread for row in _lists_in(given[key])}
            if len(lengths) == 1 and (count := lengths.pop()) > CHUNK:
                # A claim that has no encoding must fail alone.
                with suppress(*UNREADABLE):
                    # Every authority asks about the same list, so the whole answer is remembered.
                    question = ("spread", name, *map(encodable, arguments))
                    return self.once(question, partial(self._by_chunks, name, given, count))
            return declared.real(self, *arguments)

        # A worker has only the built-in primitives.
        return method if declared.spread and name in ConcreteSuite.operations else None

    def _by_chunks(self, name: str, given: Mapping[str, Any], count: int) -> tuple[Any, ...]:
        method, lists = getattr(self._public, name), self.operations[name].spread
        calls = (
            partial(method, **{**given, **{key: _cut(given[key], at) for key in lists}})
            for at in _chunks(count, self._executor.workers)
        )
        return tuple(chain.from_iterable(self._executor.map(_call, calls)))


def _lists_in(lists: Any) -> Iterable[Sequence[Any]]:
    return lists.values() if isinstance(lists, Mapping) else (lists,)


def _cut(lists: Any, at: slice) -> Any:
    return {key: row[at] for key, row in lists.items()} if isinstance(lists, Mapping) else lists[at]
