"""Runs that the voter cannot tell from one in which she imitates, and in which she is found out.

A *sibling* has the same environment, and two rows of an honest mix exchanged. If her view is the
same in both, a program that sends her letters in the one may send them in the other.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import cast

from feint.attacks.checker.witnesses import Lookout
from feint.attacks.model.claim import OBEY
from feint.attacks.model.facts import choices_read
from feint.attacks.model.free.script import holes_of
from feint.attacks.model.orders import plain
from feint.attacks.model.play import VoterProgram
from feint.attacks.tree.attempts import Attempt, known_in
from feint.attacks.tree.conducts import rank_of
from feint.attacks.tree.imitation import Imitating
from feint.attacks.tree.lab import Lab, Node
from feint.attacks.tree.letters import Bodies
from feint.attacks.tree.mixes import Orders
from feint.attacks.tree.moments import Timeline
from feint.attacks.tree.quest import Quest, Success
from feint.symbolic.equivalence.frames import Verdict, equivalent


class Siblings:
    """For one coercer and one goal."""

    def __init__(self, lab: Lab, bodies: Bodies, aim: int, marks: Sequence[int]) -> None:
        self._lab, self._marks = lab, marks
        self._quest = Quest(lab, bodies, lab.runner.script, aim, None, 0, marks)
        self._lookout = Lookout(
            lab.claim, lab.runner, VoterProgram(OBEY, (), lab.claim.aims[aim][0])
        )

    def defeat(self, success: Success) -> bool:
        """Whether some sibling breaks a condition, for every run that the success stands for."""
        attempt, node = success
        runner = self._lab.runner
        within = rank_of(runner.setting, plain(node.environment))[0] <= runner.setting.lateness
        if holes_of(attempt.moves) or runner.setting.place_blind or runner.absorbed or not within:
            return False
        for orders in _exchanges(attempt.orders):
            sibling = self._quest.run(other := replace(attempt, orders=orders))
            if self._is_alike(node, sibling) and self._breaks(sibling):
                return self._idles_alike(attempt, other, sibling)
        return False

    def _is_alike(self, node: Node, sibling: Node) -> bool:
        """To her, and in every environment of the success's box."""
        if _course(node) != _course(sibling) or not _read(sibling) <= _read(node):
            return False
        views = (self._lab.frame(known_in(own), self._lab.not_hers) for own in (node, sibling))
        return equivalent(*views).verdict is Verdict.EQUIVALENT

    def _breaks(self, sibling: Node) -> bool:
        levels = [level for level, inside in enumerate(sibling.alphas) if level and inside]
        witnessed = (self._lookout.finds(sibling.voter, sibling.played, own) for own in levels)
        return not (sibling.meets_goal and all(witnessed))

    def _idles_alike(self, attempt: Attempt, other: Attempt, sibling: Node) -> bool:
        """A success also stands for those with idle letters. They must be idle in the sibling."""
        quest, line = self._quest, Timeline(sibling, self._marks)
        # Until the order is drawn, the two runs are one.
        drawn = [*sibling.played.choices.read].index(other.orders[-1][0])
        place = sum(read <= drawn for read in cast(Imitating, sibling.played.network).chosen)
        todo = list(quest.options.taken_from(max(place - 1, 0), other, line))
        seen = set[Hashable]()
        while todo:
            if (added := todo.pop()).moves in seen:
                continue
            seen.add(added.moves)
            runs = [quest.run(replace(added, orders=own.orders)) for own in (attempt, other)]
            first, second = (quest.works(run, added.last, False) for run in runs)
            if second and not first:
                return False
            todo += [own for run in runs for own in quest.refinements(added, run)]
        return True


def _exchanges(orders: Orders) -> Iterator[Orders]:
    """Of the last mix only, since an earlier one may change the size of the next."""
    for key, order in orders[-1:]:
        for one, other in combinations(order, 2):
            swapped = {one: other, other: one}
            yield (*orders[:-1], (key, tuple([swapped.get(row, row) for row in order])))


def _course(node: Node) -> list[Hashable]:
    return [(event.time, *event[2:5]) for event in node.played.trace.events]


def _read(node: Node) -> set[tuple[str, str]]:
    return {*node.played.choices.read, *choices_read(node.played.facts)} & {
        choice.key for choice in node.played.runner.setting.choices
    }
