"""The later moments for an unanswered message of hers, held back until a run could tell them apart.

Within one gap of the coercer's view the board ends up the same. So two moments of a post differ
only if a reader of the step has a turn or gets a letter between them, or if some code has a time to
compare the post's with. Only γ can learn any other letter's time: from it, a reply or a note.
"""

from collections.abc import Hashable, Iterator
from typing import NamedTuple, cast

from feint.attacks.model.facts import events_asked, notes_in
from feint.attacks.model.free.course import WHOLE
from feint.attacks.model.free.script import Free
from feint.attacks.tree.attempts import Attempt, Spare, moved
from feint.attacks.tree.lab import Node
from feint.attacks.tree.moments import rank_among
from feint.sim.election import BOARD


class _Held(NamedTuple):
    attempt: Attempt
    earlier: set[int]
    """The ticks of the posts before its last message."""
    traces: set[str]
    """The steps and the parties by which γ could learn that message's time."""
    given: set[Spare]


class HeldMoments:
    """Those of one tree. What any of its runs has read counts for all."""

    def __init__(self) -> None:
        self._reads: set[tuple[str, str]] = set()
        self._times: set[int] = set()
        self._asked: set[str] = set()
        self._held: list[_Held] = []

    def hold(self, attempt: Attempt, node: Node, number: int) -> Iterator[Attempt]:
        """Those that are due already, of an attempt whose last message only she got a reply to."""
        if attempt.spares[1:]:
            course, move = node.course, cast(Free, attempt.moves[attempt.last])
            posts = course.beats[course.fired[number][0]].posts
            earlier = {entry.time for entry in node.played.network.board.entries[:posts]}
            shown = [move.step] * (attempt.last in attempt.shown)
            traces = {move.receiver, *shown, *course.replies.get(number, ())}
            self._held.append(held := _Held(attempt, earlier, traces, {attempt.spares[0]}))
            yield from self._due(held)

    def after(self, node: Node) -> Iterator[Attempt]:
        """Those that have become due with a run."""
        played, facts = node.played, node.played.facts
        known = len(self._reads), len(self._times), len(self._asked)
        self._asked |= node.asked
        self._reads |= {(party, step) for party, own in node.course.reads.items() for step in own}
        self._times |= {*node.course.times}
        hers = played.runner.hers
        posts = (own for own in played.trace.events if own.receiver == BOARD)
        self._times |= {own.time for own in posts if own.sender not in hers}
        for event in events_asked(facts):
            if event.receiver != BOARD or event.sender not in hers:
                self._times |= {event.time, event.sent}
        self._times |= {note.time for note in notes_in(facts)}
        if known != (len(self._reads), len(self._times), len(self._asked)):
            for held in self._held:
                yield from self._due(held)

    def _due(self, held: _Held) -> Iterator[Attempt]:
        attempt, earlier, traces, given = held
        if BOARD not in traces and not traces & self._asked:
            return
        times = sorted(self._times | earlier)
        readers = {
            party for party, own in self._reads if own in (attempt.moves[attempt.last].step, WHOLE)
        }

        def fate(spare: Spare) -> Hashable:
            turns = frozenset(own for own in spare.turns if own[0] in readers)
            return turns, rank_among(times, spare.tick)

        for first in {fate(spare): spare for spare in attempt.spares[::-1]}.values():
            if first not in given:
                given.add(first)
                yield moved(attempt, first)
