"""The space of environments, and the reductions that keep its exploration small."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, combinations_with_replacement, permutations, product
from math import factorial, prod
from typing import Any, TypeAlias

from feint.attacks.model.claim import Key, Setting
from feint.attacks.model.orders import MAX_ORDERS, Orders
from feint.sim.choices import CONDUCT, order_label
from feint.symbolic.errors import Undecided, over

Point: TypeAlias = tuple[int, ...]
"""An environment apart from its mixes: the number of the option taken in each choice."""


@dataclass(frozen=True)
class Reductions:
    """Which reductions are on. Tests switch each off, and compare the results."""

    symmetry: bool = True
    """Environments are taken up to a renaming of the honest voters."""
    partial_order: bool = True
    """The timing of a party that goes on to send nothing is not varied, and a candidate match is
    dropped, with all that agree with it so far, as soon as its channels are wrong."""
    buckets: bool = True
    """Views are compared only if the audit's anonymous results agree."""
    matching: bool = True
    """Where a setting is `place_blind`, an honest mix takes one canonical order, not all."""


def environment_at(setting: Setting, point: Point) -> dict[Key, Any]:
    """The options that a point stands for."""
    return {c.key: c.options[option] for c, option in zip(setting.choices, point, strict=True)}


def bounded_points(
    setting: Setting, reductions: Reductions, moot: Callable[[Point], Collection[int]]
) -> Iterator[Point]:
    """Every environment within the lateness bound, the least late first.

    `moot` gives the timings that make no difference to a point's run.
    """
    layer = list(punctual_points(setting, reductions.symmetry))
    yield from layer
    for _ in range(setting.lateness):
        skipped = {point: moot(point) if reductions.partial_order else () for point in layer}
        layer = later_points(setting, skipped, reductions.symmetry)
        yield from layer


def later_points(
    setting: Setting, layer: Mapping[Point, Collection[int]], symmetry: bool
) -> list[Point]:
    """Those with one step more at an unusual moment. Each point comes with its moot timings."""
    timings = [place for place, choice in enumerate(setting.choices) if choice.is_timing]
    later: dict[Point, None] = {}
    for point, moot in layer.items():
        for place in timings:
            if point[place] == 0 and place not in moot:
                for option in range(1, len(setting.choices[place].options)):
                    moved = (*point[:place], option, *point[place + 1 :])
                    later[_sorted(setting, moved) if symmetry else moved] = None
    return list(later)


def all_orders(mixes: Mapping[Key, int]) -> Iterator[Orders]:
    """Every way in which these mixes, of these sizes, can permute."""
    if prod(map(factorial, mixes.values())) > MAX_ORDERS:
        text = "the honest mixes have more than {} orders, and none matched"
        raise Undecided(over("orders", MAX_ORDERS, text))
    keys = [(party, order_label(step)) for party, step in mixes]
    for orders in product(*[permutations(range(size)) for size in mixes.values()]):
        yield dict(zip(keys, orders, strict=True))


def punctual_points(setting: Setting, symmetry: bool) -> Iterator[Point]:
    """The environments in which every step is at its usual moment."""
    options, voters = range(len(setting.conducts)), setting.honest_voters
    crowds = (
        combinations_with_replacement(options, voters)
        if symmetry
        else product(options, repeat=voters)
    )
    for crowd in crowds:
        conducts = {(voter, CONDUCT): (c,) for voter, c in zip(setting.honest, crowd, strict=True)}
        yield from product(
            *[
                conducts.get(choice.key) or range(1 if choice.is_timing else len(choice.options))
                for choice in setting.choices
            ]
        )


def voter_width(setting: Setting) -> int:
    """How many choices each honest voter has. They come first in a point, voter by voter."""
    return 1 + sum(party == "voter" for party, _ in setting.timing)


def renamings(setting: Setting, point: Point) -> Iterator[Point]:
    """The point with the honest voters' choices dealt out among them in every way."""

    def deal(left: list[Point]) -> Iterator[Point]:
        if not left:
            yield rest
        for first in dict.fromkeys(left):
            others = left.copy()
            others.remove(first)
            yield from ((*first, *tail) for tail in deal(others))

    voters, rest = _split(setting, point)
    return deal(voters)


def changed_alike(setting: Setting, point: Point, before: Point, after: Point) -> Iterator[Point]:
    """The point, changed as `before` is into `after`, in some voters with the same conducts."""

    def change(own: Point, old: Point, new: Point) -> Point:
        return tuple([o if a == b else b for o, a, b in zip(own, old, new, strict=True)])

    (voters, rest), (olds, old_rest), (news, new_rest) = (
        _split(setting, own) for own in (point, before, after)
    )
    moves = [(old, new) for old, new in zip(olds, news, strict=True) if old != new]
    fitting = [[n for n, own in enumerate(voters) if own[-1] == old[-1]] for old, _ in moves]
    for chosen in product(*fitting):
        if len(moved := dict(zip(chosen, moves, strict=True))) == len(moves):
            crowd = (change(own, *moved.get(n, (own, own))) for n, own in enumerate(voters))
            yield (*chain(*crowd), *change(rest, old_rest, new_rest))


def _sorted(setting: Setting, point: Point) -> Point:
    voters, rest = _split(setting, point)
    return (*(option for voter in sorted(voters) for option in voter), *rest)


def _split(setting: Setting, point: Point) -> tuple[list[Point], Point]:
    width = voter_width(setting)
    end = width * setting.honest_voters
    return [point[start : start + width] for start in range(0, end, width)], point[end:]
