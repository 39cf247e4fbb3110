"""Pairs of recipes that are nearly, but most likely not, equal.

Saturation yields only equalities of terms. These pairs probe the other direction: an equality of
real values that terms lack, which would make "equivalent" unsound.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from feint.crypto.randomness import Stream
from feint.sim.primitives.quantities import Bytes, kind
from feint.sim.suites.twin import IllTyped, RealFrame
from feint.symbolic.equivalence.knowledge import Test
from feint.symbolic.terms import Term, subterms


def near_misses(
    tests: Sequence[Test], frame: RealFrame, stream: Stream, count: int
) -> Iterator[Test]:
    """Up to `count` pairs. Half are two values of one sort, and half are tests with one swapped.

    A swap puts another value or text of the same sort into one side of a test that holds.
    Numbers stay, since they only select an item or a share.
    """
    kinds: dict[Term, str] = {}
    for part in subterms(*[recipe for test in tests for recipe in test]):
        with suppress(IllTyped):
            if isinstance(value := frame.evaluate(part), Bytes | str):
                kinds[part] = kind(value)
    alike: dict[str, list[Term]] = {}
    for part, name in kinds.items():
        alike.setdefault(name, []).append(part)
    # Choosing a symbol first keeps the many signature checks from crowding out the rest.
    by_symbol: dict[str, list[Test]] = {}
    for test in tests:
        by_symbol.setdefault(test[0].symbol.name, []).append(test)
    groups, pools = list(by_symbol.values()), list(alike.values())

    for number in range(count if pools else 0):
        if number % 2:
            pool = pools[stream.below(len(pools))]
            one, other = pool[stream.below(len(pool))], pool[stream.below(len(pool))]
        else:
            group = groups[stream.below(len(groups))]
            one, other = group[stream.below(len(group))]
            if not (parts := [part for part in subterms(one) if part in kinds]):
                continue
            old = parts[stream.below(len(parts))]
            pool = alike[kinds[old]]
            one = _swapped(one, old, pool[stream.below(len(pool))])
        if one is not other:
            yield one, other


def _swapped(recipe: Term, old: Term, new: Term) -> Term:
    made = {old: new}
    for part in subterms(recipe):
        if part is not old:
            made[part] = part.symbol(*[made[arg] for arg in part.args]) if part.args else part
    return made[recipe]
