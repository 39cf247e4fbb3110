"""The nodes of the voter's tree: her messages, in a set of environments."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

from feint.attacks.model.free.script import Free, Script, When, holes_of, refined
from feint.attacks.tree.dead_letters import Spot
from feint.attacks.tree.lab import Node
from feint.attacks.tree.mixes import Orders
from feint.attacks.tree.moments import Timeline
from feint.symbolic.terms import Term

Box: TypeAlias = tuple[tuple[Any, ...], ...]
"""Some options for each of the setting's choices. Its first environment takes the first of each."""


class Spare(NamedTuple):
    """A moment for a message, in the run to which that is added."""

    when: When
    until: int
    """The tick of the event that follows it."""
    tick: int
    turns: tuple[tuple[str, tuple[int, int]], ...]
    """For a post, how often each party has run by then, and how many letters it has got."""


@dataclass(frozen=True)
class Attempt:
    """Her messages, in some environments."""

    moves: Script
    box: Box
    orders: Orders = ()
    unseen: int = 0
    """How many of the messages count against her bound."""
    last: int = -1
    """Which was added last."""
    shown: frozenset[int] = frozenset()
    """Which are meant for the coercer's view, and do not count."""
    mixed: bool = False
    """It is one of several orders, and the first of them takes what she may do before the mix."""
    like: Hashable = None
    """The history of the run that this one only delays. If it is the same, nothing is new."""
    forced: int = 0
    """How many of the first messages were given."""
    depth: int = 0
    until: int = 0
    """The tick before which the last message may be put off."""
    spares: tuple[Spare, ...] = ()
    """The last message's moment, and then others. Those matter if others hear or read it."""
    earliest: int = 0
    """The first place at which a message that she adds may be taken."""
    spot: tuple[Spot, Script] | None = None
    """How the last message finds its receiver, after these others."""


def moved(attempt: Attempt, spare: Spare) -> Attempt:
    """The attempt with its last message at another moment, at which she knows the same."""
    moves, (when, until, *_) = [*attempt.moves], spare
    move = moves.pop(attempt.last)._replace(when=when)
    at = sum(own.when <= when for own in moves)
    shown = [number in attempt.shown for number in range(len(attempt.moves))]
    shown.insert(at, shown.pop(attempt.last))
    return replace(
        attempt,
        moves=refined((*moves[:at], move, *moves[at:]), {}),
        last=at,
        shown=frozenset(number for number, own in enumerate(shown) if own),
        until=until if at == len(moves) else 0,
        spot=None,
        spares=(),
    )


def extended(
    attempt: Attempt, line: Timeline, move: Free, counts: int, filling: dict[Term, Term]
) -> Attempt:
    """The attempt with a message more, which `counts` 1 if he does not see it."""
    after = attempt.mixed or move.when.seen > line.node.played.before_mixing
    # With the moment of another message of hers, it goes on the side where the run has that moment.
    place = line.place(move.when)
    hers = [own for _, (own, _) in sorted(line.course.fired.items())][-len(attempt.moves) :]
    at = sum(
        own.when < move.when or (own.when == move.when and fired < place)
        for own, fired in zip(attempt.moves, hers, strict=False)
    )
    return replace(
        attempt,
        moves=refined((*attempt.moves[:at], move, *attempt.moves[at:]), filling),
        unseen=attempt.unseen + counts,
        last=at,
        shown=frozenset({n + (n >= at) for n in attempt.shown} | (set() if counts else {at})),
        orders=attempt.orders if after else (),
        forced=attempt.forced + (at < attempt.forced),
        depth=0,
        spot=None,
        until=line.next_tick(move.when) if at == len(attempt.moves) else 0,
        spares=(),
    )


def scopes_in(attempt: Attempt, node: Node, first: int) -> dict[Term, int]:
    """How much she knew when she left each hole. `first` of the script's acts are his."""
    fired, places = node.course.fired, holes_of(attempt.moves).items()
    return {blank: fired[first + n][1] for blank, n in places if first + n in fired}


def known_in(node: Node) -> tuple[Term, ...]:
    """Her view."""
    return tuple(map(node.played.runner.terms.term, node.course.known))
