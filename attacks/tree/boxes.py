"""The environments for which one run of the voter's tree stands."""

from bisect import bisect_right
from collections.abc import Collection
from dataclasses import replace
from typing import Any, cast

from feint.attacks.model.claim import Key
from feint.attacks.model.facts import choices_read
from feint.attacks.model.free.script import LAST
from feint.attacks.tree.attempts import Attempt, Box
from feint.attacks.tree.imitation import Imitating
from feint.attacks.tree.lab import Node
from feint.attacks.tree.moments import Timeline


def split(box: Box, node: Node, end: int | None, judged: bool) -> tuple[Box, list[Box]]:
    """The part of a box in which the run goes as it did, and the rest.

    That is up to the event at the place `end`, or as far as it came. If it was `judged`, what α
    and γ have read counts too.
    """
    chosen = cast(Imitating, node.played.network).chosen
    count = chosen[end + 1] if end is not None and end + 1 < len(chosen) else None
    end = node.course.cut if end is None else end
    after = LAST if end is None else node.course.beats[end].tick + 1
    alike = _alike(box, node, count, after, choices_read(node.played.facts) if judged else ())
    same, others = list(box), []
    for at, own in enumerate(alike):
        same[at] = own
        if rest := tuple([option for option in box[at] if option not in own]):
            others.append((*same[:at], rest, *box[at + 1 :]))
    return tuple(same), others


def widened(attempt: Attempt, line: Timeline, whole: Box) -> Attempt:
    """A new attempt in all of `whole` that goes as this run did until its last message."""
    node, when = line.node, attempt.moves[-1].when
    chosen = cast(Imitating, node.played.network).chosen
    if (place := line.place(when)) >= len(chosen) or attempt.orders:
        return attempt
    return replace(attempt, box=_alike(whole, node, chosen[place], line.next_tick(when) + 1))


def _alike(box: Box, node: Node, count: int | None, after: int, asked: Collection[Key] = ()) -> Box:
    """The options that give this run, until it has read so many choices and before a tick.

    A moment that is past when it is read means "at once". α or γ may have `asked` for its value.
    """
    chosen, beats = cast(Imitating, node.played.network).chosen, node.course.beats
    ranks = {key: rank for rank, key in enumerate([*node.played.choices.read][:count])}

    def alike(key: Key, is_timing: bool, options: tuple[Any, ...]) -> tuple[Any, ...]:
        taken = node.environment[key]
        if key in asked or (key in ranks and not is_timing):
            return (taken,)
        if key not in ranks:
            return options
        events = bisect_right(chosen, ranks[key])
        since = beats[events - 1].tick if events else 0
        moment = min(max(taken, since), after)
        return tuple([own for own in options if min(max(own, since), after) == moment])

    choices = zip(node.played.runner.setting.choices, box, strict=True)
    return tuple([alike(key, is_timing, options) for (key, _, is_timing), options in choices])
