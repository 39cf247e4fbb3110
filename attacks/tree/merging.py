"""Attempts of hers that come to the same, so that only one of them is continued."""

from collections.abc import Hashable, Sequence
from typing import cast

from feint.attacks.model.facts import notes_in
from feint.attacks.model.free.states import has_holes
from feint.attacks.tree.attempts import Attempt, known_in, scopes_in
from feint.attacks.tree.imitation import Imitating
from feint.attacks.tree.lab import Node
from feint.sim.election import BOARD


class Merges:
    """Those of one quest, whose script starts with `first` acts of his."""

    def __init__(self, first: int, marks: Sequence[int]) -> None:
        self.allowed = True
        self._first, self._marks = first, marks
        self.asked: set[str] = set()
        """What α and γ have asked for in any run."""
        self._reached: dict[Hashable, Attempt] = {}
        self._begun = False

    def forget(self) -> None:
        """A walk begins."""
        self._reached, self._begun = {}, False

    def are_outdated(self, node: Node) -> bool:
        """Whether α or γ asks in this run for something that moments and merges so far ignored."""
        outdated = self._begun and not node.asked <= self.asked
        self.asked |= node.asked
        self._begun = True
        return outdated

    def was_reached(self, attempt: Attempt, node: Node, at_mix: bool = False) -> bool:
        """Whether one with no more messages came to the same after its last, or else at the mix."""
        network, course = cast(Imitating, node.played.network), node.course
        situation = network.at_mix if at_mix else network.situation
        if situation is None or not self.allowed:
            return False
        closed = at_mix and not has_holes(situation)
        scopes = () if closed else scopes_in(attempt, node, self._first).items()
        known = [(blank, frozenset(known_in(node)[:length])) for blank, length in scopes]
        end = course.mixed if at_mix else course.fired[self._first + len(attempt.moves) - 1][0]
        past = self._chronicle(node, end)
        key = (situation, past, *known, attempt.box, attempt.orders, attempt.mixed, node.meets_goal)
        first = self._reached.setdefault(key, attempt)
        return first is not attempt and first.unseen <= attempt.unseen

    def _chronicle(self, node: Node, end: int) -> Hashable:
        """What a role or γ may yet look up about the past. Of a time, only its rank can matter."""
        played, beats = node.played, node.course.beats[: end + 1]
        now, hers = beats[-1].tick, played.runner.hers
        dated: list[tuple[Hashable, int]] = []
        for event, beat in zip(played.trace.events, beats, strict=False):
            if event.step in self.asked and (beat.visible or event.sender not in hers):
                dated += (event[2:6], event.time), (None, event.sent)
            elif event.receiver == BOARD and beat.visible:
                dated.append((event.step, event.time))
        notes = (own for own in notes_in(played.facts) if own.party in self.asked)
        dated += [((own.party, own.label), own.time) for own in notes if own.time <= now]
        dated += [("clock", tick) for tick in node.course.times if tick <= now]
        ticks = sorted({now, *self._marks, *(tick for _, tick in dated)})
        ranks = {tick: rank for rank, tick in enumerate(ticks)}
        return *[(what, ranks[tick]) for what, tick in dated], *map(ranks.get, self._marks)
