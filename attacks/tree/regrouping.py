"""Moments that were alike for a run and its witnesses, and that a further witness tells apart."""

from collections.abc import Callable, Hashable, Iterator, Sequence

from feint.attacks.model.free.script import Free, Script
from feint.attacks.model.orders import plain
from feint.attacks.model.play import Environment
from feint.attacks.tree.additions import Addition, Additions
from feint.attacks.tree.lab import Lab, Node
from feint.attacks.tree.moments import Timeline
from feint.attacks.tree.ties import is_moved
from feint.sim.choices import Misordered


class Regrouping:
    """For the messages that are added to one script.

    One of them stands for other moments only by the witnesses that were known when it was added.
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

    def after(self, message: Free, witnesses: Sequence[Node]) -> Iterator[Addition]:
        """The additions with a message's ends and step, if one of these witnesses is new.

        A witness that moves the message within its tick serves for no other moment.
        """
        ends = message.sender, message.receiver, message.step
        known = self._known.setdefault(ends, {_key(o.node, message): o for o in self._lines[1:]})
        new = {key: own for own in witnesses if (key := _key(own, message)) not in known}
        for key, witness in new.items():
            known[key] = self._lines[0].of(self._without(witness, message))
        if new:
            apart = any(is_moved(len(self._script), own.environment) for own in new.values())
            yield from self._additions([self._lines[0], *known.values()]).like(message, apart)

    def _without(self, witness: Node, message: Free) -> Node:
        try:
            return self._lab.run(witness.voter, _chosen(witness, message), self._script)
        except Misordered:
            return self._lab.run(witness.voter, plain(witness.environment), self._script)


def _chosen(node: Node, message: Free) -> Environment:
    """The orders of the mixes count only for a message that comes after one."""
    late = message.when.seen > node.played.before_mixing
    return node.environment if late else plain(node.environment)


def _key(node: Node, message: Free) -> Hashable:
    return node.voter.goal, frozenset(_chosen(node, message).items())
