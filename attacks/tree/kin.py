"""Nodes that are alike at the first honest mix, so that one of them has every order for all.

They and their witnesses are in the same states there, and the coercer has seen the same pairs of
messages, in whatever sequence. So each order of the mix goes on alike in both, and a test that
told one from its witness would tell the other. That needs the other orders to get by with the
same witnesses and to depend on nothing more than the first did. If one does not, the kin breaks up.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from feint.attacks.model.facts import read_of, steps_asked
from feint.attacks.model.free.course import entries_of
from feint.attacks.model.free.examining import Frozen
from feint.attacks.model.free.script import Free, Script
from feint.attacks.model.free.states import has_holes, state_of
from feint.attacks.model.orders import plain
from feint.attacks.tree.additions import scopes_of
from feint.attacks.tree.lab import Node

_Task = TypeVar("_Task")
_HERS = "the coerced voters"


class Manner(NamedTuple):
    """What a node's run and witnesses are, and what they depend on after the mix."""

    environments: Hashable
    needs: frozenset[tuple[int, str, str]]

    def covers(self, other: "Manner") -> bool:
        """Whether the other has the same runs, and needs no more."""
        return self.environments == other.environments and self.needs >= other.needs


@dataclass
class Kin(Generic[_Task]):
    """The node that has every order, and those that wait for the result."""

    manner: Manner
    children: frozenset[Script]
    """Those that get every order themselves."""
    waiting: list[_Task] | None = field(default_factory=list)
    """None once it has broken up."""

    def broken_up(self) -> list[_Task]:
        """The tasks that must be done after all."""
        waiting, self.waiting = self.waiting or [], None
        return waiting


def manner_of(nodes: Sequence[Node], answered: bool) -> Manner:
    """That of a run with its witnesses."""
    needs: set[tuple[int, str, str]] = set()
    for number, node in enumerate(nodes):
        course = node.course
        needs |= {(number, "board", step) for step in course.late or ()}
        needs |= {(number, "events", step) for step in steps_asked(node.played.facts)}
        if _acts_late(node):
            needs.add((number, "state", _HERS))
    runs = [(*plain(node.environment).values(), *node.course.lost) for node in nodes]
    return Manner((*runs, nodes[0].alphas, answered), frozenset(needs))


def likeness(script: Script, nodes: Sequence[Node], manner: Manner) -> Hashable | None:
    """What is the same for all of a kin. None if the node can have no kin."""
    states: list[Hashable] = [tuple(own.step for own in script if isinstance(own, Free))]
    lengths = set()
    for node in nodes:
        frozen: Frozen | None = getattr(node.played.network, "frozen", None)
        if frozen is None or node.course.lost:
            return None
        posts = entries_of(node.played.network.board, node.course.late or ())
        read = state_of((), posts, read_of(node.played.facts), node.environment)
        states.append((_acts_late(node) and frozen.hers, frozen.others, frozen.posts, read))
        lengths.add(frozen.seen)
    if len(lengths) > 1:
        return None
    pairs, echoes = list(zip(*(node.terms for node in nodes), strict=True)), nodes[0].course.echoes

    def seen(length: int) -> list[Hashable]:
        return [pair for place, pair in enumerate(pairs[:length]) if place not in echoes]

    view = seen(min(lengths)) if nodes[1:] else []
    if has_holes((*states, *view)):
        states += [(blank, frozenset(seen(n))) for blank, n in scopes_of(script).items()]
    return manner, *states, frozenset(view)


def _acts_late(node: Node) -> bool:
    course = node.course
    turns = (course.woken.get(name, ())[-1:] for name in node.played.runner.hers)
    return any(place >= course.mixed for own in turns for place in own)
