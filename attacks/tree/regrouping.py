"""Moments that were alike for a run and its witnesses, and that a later run tells apart."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field

from feint.attacks.model.free.script import Ends, Free, Script, Withheld, destined
from feint.attacks.model.orders import plain
from feint.attacks.model.play import Environment
from feint.attacks.tree.additions import Addition, Additions
from feint.attacks.tree.lab import Lab, Node
from feint.attacks.tree.moments import Timeline
from feint.attacks.tree.ties import is_moved
from feint.sim.election import BOARD


@dataclass
class _Interest:
    """What α and γ have asked for, and which letters they have read, only in later runs."""

    asked: set[str] = field(default_factory=set)
    read: set[Ends] = field(default_factory=set)


class Regrouping:
    """For the messages that are added to one script.

    One of them stands for other moments only by the witnesses that were known when it was added,
    and by what α and γ had read.
    """

    def __init__(
        self,
        lab: Lab,
        script: Script,
        lines: Sequence[Timeline],
        additions: Callable[[Sequence[Timeline]], Additions],
    ) -> None:
        self._lab, self._script, self._lines, self._additions = lab, script, lines, additions
        self._known: dict[Hashable, dict[Hashable, Timeline]] = {}
        self._interests: dict[Hashable, _Interest] = {}

    def after(self, message: Free, nodes: Sequence[Node]) -> Iterator[Addition]:
        """The additions with a message's ends and step, if its run and witnesses show more.

        They do if a witness is new, or if α or γ reads it or a reply in a new way. A witness that
        moves the message within its tick serves for no other moment.
        """
        ends = message.sender, message.receiver, message.step
        known = self._known.setdefault(ends, {_key(o.node, message): o for o in self._lines[1:]})
        new = {key: own for own in nodes[1:] if (key := _key(own, message)) not in known}
        for key, witness in new.items():
            without = self._lab.rerun(witness.voter, _chosen(witness, message), self._script)
            known[key] = self._lines[0].of(without)
        letter, interest = destined(message), self._interests.setdefault(ends, _Interest())
        asked = interest.asked.union(*(line.asked for line in self._lines))
        replied = any(own.course.answered and not own.asked <= asked for own in nodes)
        if ((replied or _is_read(letter, nodes)) and self._grows(interest, letter, nodes)) or new:
            apart = any(is_moved(len(self._script), own.environment) for own in new.values())
            yield from self._among([self._lines[0], *known.values()], interest).like(message, apart)

    def ahead_of(self, act: Free | Withheld, nodes: Sequence[Node]) -> Iterator[Addition]:
        """Messages before an act, which α or γ reads only once that has been taken."""
        for letter in sorted({own for node in nodes for own in node.concerning}):
            interest = self._interests.setdefault((letter, *act[:4]), _Interest())
            unread = not any(line.concerns(*letter) for line in self._lines)
            if unread and self._grows(interest, letter, nodes):
                added = self._among(self._lines, interest).toward(letter)
                yield from (own for own in added if own.script[-1].when <= act.when)

    def _grows(self, interest: _Interest, letter: Ends, nodes: Sequence[Node]) -> bool:
        """Note that these runs read a letter, and say whether that is news."""
        asked = {name for node in nodes for name in node.asked}
        known = [line.asked for line in self._lines if line.concerns(*letter)]
        known += [frozenset(interest.asked)] * (letter in interest.read)
        if known and asked <= frozenset().union(*known):
            return False
        interest.asked |= asked
        interest.read.add(letter)
        return True

    def _among(self, lines: Sequence[Timeline], interest: _Interest) -> Additions:
        return self._additions([own.of(own.node, interest.asked, interest.read) for own in lines])


def _is_read(letter: Ends, nodes: Sequence[Node]) -> bool:
    """Whether α or γ may learn its time: from itself, from the board, or from a note of it."""
    _, receiver, step = letter
    return any(
        node.concerns(*letter)
        or (receiver == BOARD and step in node.asked)
        or node.course.noting & node.asked
        for node in nodes
    )


def _chosen(node: Node, message: Free) -> Environment:
    """The orders of the mixes count only for a message that comes after one."""
    late = message.when.seen > node.played.before_mixing
    return node.environment if late else plain(node.environment)


def _key(node: Node, message: Free) -> Hashable:
    return node.voter.goal, frozenset(_chosen(node, message).items())
