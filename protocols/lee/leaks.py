"""How far the shares that stand on a board in the clear lower the threshold.

The key's secret is the sum of the remaining dealers' secrets, which are independent. So some
tellers can compute it exactly if, for each such dealer, they include it or have t points of its
polynomial: their own, and the public ones.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import combinations, islice
from math import comb

from feint.protocols.lee.messages import COMPLAIN
from feint.sim.election import Accusation

RECORD = "the record"
"""The author of a leak. No party is at fault for it."""

_MOST_TRIED = 5_000
"""Coalitions of one size. That is all of them, among up to 14 tellers."""


def leak_warnings(
    tellers: Sequence[str], threshold: int, public: Mapping[str, Collection[str]]
) -> list[Accusation]:
    """A warning if fewer tellers than the threshold can decrypt, or if that cannot be ruled out.

    `public` has, for each dealer of the key, the tellers whose shares anyone can read.
    """
    if len(public) >= threshold and not any(public.values()):
        return []
    points = {dealer: set(names) for dealer, names in public.items()}
    coalition, bound = _smallest_coalition(tellers, threshold, points)
    if bound == threshold:
        return []
    harm = "compute the election key and read how each voter voted"
    if coalition is None:
        extent = f"it is undecided whether as few as {bound} teller(s) can {harm}"
    elif coalition:
        fewer = f" or perhaps as few as {bound}," if bound < len(coalition) else ""
        extent = (
            f"{len(coalition)} teller(s), such as {' with '.join(coalition)},{fewer} can {harm}"
        )
    else:
        extent = f"anyone who has the record can {harm}"
    whole = [name for name in tellers if all(name in names for names in points.values())]
    shares = f"the key share(s) of {', '.join(whole)}" if whole else "parts of the key shares"
    reason = (
        f"secrecy is at stake, because the answers to complaints leak {shares}: "
        f"{extent}, although the threshold is {threshold}"
    )
    return [Accusation(RECORD, COMPLAIN.name, reason)]


def _smallest_coalition(
    tellers: Sequence[str], threshold: int, points: Mapping[str, set[str]]
) -> tuple[list[str] | None, int]:
    """The fewest tellers found to suffice below the threshold, and the least size not ruled out."""
    # A teller whose shares are public adds least, so it is tried last.
    ranked = sorted(tellers, key=lambda name: sum(name in known for known in points.values()))
    bound = threshold
    for size in range(threshold):
        needed = {dealer for dealer, known in points.items() if len(known) + size < threshold}
        if len(needed) > size:
            continue
        others, room = [name for name in ranked if name not in needed], size - len(needed)
        for chosen in islice(combinations(others, room), _MOST_TRIED):
            members = needed.union(chosen)
            if all(
                d in members or len(known | members) >= threshold for d, known in points.items()
            ):
                return [name for name in tellers if name in members], min(bound, size)
        if comb(len(others), room) > _MOST_TRIED:
            bound = min(bound, size)
    return None, bound
