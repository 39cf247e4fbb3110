"""The orders of the honest mixes, which a tree meets only as its runs reach them."""

from itertools import islice, permutations
from math import factorial, prod
from typing import TypeAlias

from feint.attacks.model.claim import Key
from feint.attacks.model.orders import MAX_ORDERS
from feint.attacks.tree.lab import Node
from feint.sim.choices import order_label
from feint.symbolic.errors import Undecided, over

Orders: TypeAlias = tuple[tuple[Key, tuple[int, ...]], ...]


def orders_in(node: Node, given: Orders, exact: bool = False) -> tuple[Orders, list[Orders]]:
    """The orders that a run used, and the others of each mix for which none was given.

    A setting that is `place_blind` has no others, unless they are wanted to be `exact`.
    """
    mixes = {(by, order_label(step)): n for (by, step), n in node.played.honest_mixes.items()}
    blind, chosen = node.played.runner.setting.place_blind and not exact, dict(given)
    if not blind and prod(map(factorial, mixes.values())) > MAX_ORDERS:
        raise Undecided(over("orders", MAX_ORDERS, "the honest mixes have more than {} orders"))
    used: Orders = ()
    others: list[Orders] = []
    for key, rows in mixes.items():
        if key not in chosen and not blind:
            others += [
                (*used, (key, order)) for order in islice(permutations(range(rows)), 1, None)
            ]
        used = (*used, (key, chosen.get(key, tuple(range(rows)))))
    return used, others


def first_orders(node: Node) -> list[Orders]:
    """Every order of a run's first mix. Each leads on to those of the later ones."""
    used, others = orders_in(node, ())
    return [own for own in (used[:1], *others) if len(own) == 1]
