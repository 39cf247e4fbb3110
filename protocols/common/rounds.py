"""Rounds that can do without some of their authors.

The supervisor ends such a round with a post, once everyone has spoken or its patience is spent.
What stands before that post counts, so all readers of the board agree on it.
"""

from collections.abc import Sequence
from typing import Any

from feint.sim.board import Entry
from feint.sim.channels import Body, Step
from feint.sim.election import SUPERVISOR
from feint.sim.process import Party, Program, Wait
from feint.sim.values import Message

MISSING = "the post is missing"
"""The reason held against an author who is not in time."""


def end_of(step: Step[Any]) -> Step[Message]:
    """The supervisor's step that ends a round of this step."""
    return Step(f"{step.name}End", Message, step.phase, (SUPERVISOR,), posted=True)


def timed_round(
    me: Party, step: Step[Body], end: Step[Message], authors: Sequence[str]
) -> Program[dict[str, Entry[Body]]]:
    """The entries that these authors posted in time, in the authors' order."""
    if me.name == SUPERVISOR:
        deadline = me.now + me.network.timetable.patience
        while me.now < deadline and not all(me.board.find(step, author) for author in authors):
            yield Wait(post=step.name, until=deadline)
        me.post(end, Message())
    yield from me.gather(end, (SUPERVISOR,))
    found = {entry.author: entry for entry in before(me, step, end, SUPERVISOR)}
    return {author: found[author] for author in authors if author in found}


def before(me: Party, step: Step[Body], end: Step[Any], ender: str) -> list[Entry[Body]]:
    """The entries of a step that precede an entry which is already on the board."""
    limit = me.board.find(end, ender)
    assert limit is not None
    return [entry for entry in me.board.of(step) if entry.number < limit.number]
