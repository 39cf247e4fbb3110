"""The environments for which one run of the voter's tree stands."""

from dataclasses import replace
from typing import cast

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
    chosen, read = cast(Imitating, node.played.network).chosen, [*node.played.choices.read]
    if end is not None and end + 1 < len(chosen):
        del read[chosen[end + 1] :]
    read += choices_read(node.played.facts) if judged else ()
    end = node.course.cut if end is None else end
    after = LAST if end is None else node.course.beats[end].tick + 1
    same, others = list(box), []
    for at, (key, _, is_timing) in enumerate(node.played.runner.setting.choices):
        first = box[at][0]
        if key in read:
            late = is_timing and first >= after
            same[at] = tuple([o for o in box[at] if o == first or (late and o >= after)])
        if rest := tuple([option for option in box[at] if option not in same[at]]):
            others.append((*same[:at], rest, *box[at + 1 :]))
    return tuple(same), others


def widened(attempt: Attempt, line: Timeline, whole: Box) -> Attempt:
    """A new attempt in all of `whole` that goes as this run did until its last message."""
    node, when = line.node, attempt.moves[-1].when
    chosen, choices = (
        cast(Imitating, node.played.network).chosen,
        node.played.runner.setting.choices,
    )
    if (place := line.place(when)) >= len(chosen) or attempt.orders:
        return attempt
    read, after = [*node.played.choices.read][: chosen[place]], line.next_tick(when) + 1
    box = [
        tuple([o for o in every if o == own[0] or (is_timing and min(o, own[0]) >= after)])
        if key in read
        else every
        for (key, _, is_timing), own, every in zip(choices, attempt.box, whole, strict=True)
    ]
    return replace(attempt, box=tuple(box))
