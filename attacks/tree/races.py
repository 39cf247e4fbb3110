"""Sending a message so late in its gap that what it sets off meets an event or a deadline."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import count

from feint.attacks.model.free.script import END, LAST, Free, Script, When
from feint.attacks.tree.lab import Node
from feint.attacks.tree.moments import rank_among
from feint.symbolic.errors import Undecided, over


def races(
    script: Script, until: int, nodes: Iterable[Node], marks: Sequence[int]
) -> Iterator[Script]:
    """The script with its last message later, but before the tick `until`. They may race again.

    If a role asked for the time, the next tick is among them, and so in the end every one.
    """
    last, number = script[-1], len(script) - 1
    for course in (node.course for node in nodes):
        beats, place = course.beats, course.fired.get(number, (LAST,))[0]
        if not isinstance(last, Free) or place >= len(beats):
            continue
        start, ticks = beats[place].tick, {beat.tick for beat in beats[place:]}
        if max(marks, default=0) + 1 >= LAST and max(course.times, default=-1) >= start:
            raise Undecided(over("deadline", LAST, "a role's deadline may be {} ticks or more"))
        # What it sets off goes on tick by tick, and starts again after each wait.
        onsets = [start, *(own for own in ticks if start < own < until and own - 1 not in ticks)]
        length = max(next(n for n in count() if own + n + 1 not in ticks) for own in onsets)
        # An alarm that is set by the clock moves along with the message.
        edges = (*marks, until, *(() if course.timed else onsets))
        near = (edge for edge in edges if start < edge <= until and edge < LAST)
        late = {tick for edge in near for tick in range(edge - length, edge + 1)}
        for tick in sorted(late | {start + 1} if course.timed and until < LAST else late):
            if start < tick < until:
                yield (*script[:-1], last._replace(when=When(last.when.seen, tick, END)))


def history_of(node: Node, marks: Sequence[int]) -> Hashable:
    """What happened, in which order, and between which deadlines. Unique if it was timed."""
    ticks = sorted({*marks, node.played.facts.closing})
    order = [
        (*event[2:6], rank_among(ticks, event.time), rank_among(ticks, event.sent))
        for event in node.played.trace.events
    ]
    return *order, node.alphas, node.meets_goal, node.course.timed and object()
