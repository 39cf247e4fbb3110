"""The orders in which honest mixes may put their rows."""

from collections.abc import Iterator, Mapping
from itertools import islice, permutations
from math import factorial, prod
from typing import Any, TypeAlias, TypeVar

from feint.attacks.model.claim import Key
from feint.attacks.model.play import Environment, Runner, VoterProgram
from feint.attacks.model.played import Played
from feint.sim.choices import order_label
from feint.symbolic.errors import Undecided, over

_Key = TypeVar("_Key")
Orders: TypeAlias = Mapping[Key, tuple[int, ...]]

MAX_ORDERS = 5040
"""The most combinations of permutations that are tried for one environment."""
PLACE_SHOWS = "the setting is not `place_blind`: a row's place after a mix shows"


def orders_of(environment: Environment) -> dict[Key, tuple[int, ...]]:
    """The orders of the mixes in an environment."""
    return {key: own for key, own in environment.items() if isinstance(own, tuple)}


def plain(environment: Mapping[_Key, Any]) -> dict[_Key, Any]:
    """The rest of it."""
    return {key: own for key, own in environment.items() if not isinstance(own, tuple)}


def moved(environment: Environment) -> frozenset[tuple[Key, tuple[int, ...]]]:
    """The orders that are not the identity."""
    orders = orders_of(environment).items()
    return frozenset((key, order) for key, order in orders if list(order) != sorted(order))


def in_every_order(
    runner: Runner, voter: VoterProgram, environment: Environment, first: Played | None = None
) -> Iterator[tuple[Orders, Played]]:
    """The runs of one environment. The first, which may be given, keeps every list in order.

    Which mix comes next, and how many rows it has, may depend on the orders before it.
    """

    def below(orders: Orders, played: Played) -> Iterator[tuple[Orders, Played]]:
        mixes = {(by, order_label(step)): rows for (by, step), rows in played.honest_mixes.items()}
        key = next((key for key in mixes if key not in orders), None)
        if key is None:
            yield orders, played
            return
        yield from below({**orders, key: tuple(range(mixes[key]))}, played)
        if prod(map(factorial, mixes.values())) > MAX_ORDERS:
            remedy = "take fewer voters or mixers, or set `place_blind` if places do not matter"
            text = f"the honest mixes have more than {{}} orders: {remedy}"
            raise Undecided(over("orders", MAX_ORDERS, text))
        for order in islice(permutations(range(mixes[key])), 1, None):
            more = {**orders, key: order}
            yield from below(more, runner.play(voter, {**environment, **more}))

    return below({}, first or runner.play(voter, environment))
