"""Judging one node of the coercer's tree: γ, and a witness for each level of α that it is in.

No witness is trusted. Whoever proposes one, it is executed and its view is compared here.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import permutations
from typing import NamedTuple, TypeAlias

from feint.attacks.model.free.script import Script
from feint.attacks.model.free.usher import Ushered
from feint.attacks.model.observation import counts_of
from feint.attacks.model.orders import moved, orders_of, plain
from feint.attacks.model.play import Environment, Runner, VoterProgram
from feint.attacks.tree.conducts import rank_of
from feint.attacks.tree.lab import Lab, Node
from feint.attacks.tree.ties import other_places, placed, places_in
from feint.sim.choices import Misordered, order_label
from feint.symbolic.errors import Cause, Doubt, Undecided

_MOST_HINTS = 4
_FEW_ROWS = 4

Duty: TypeAlias = tuple[int, int]
"""Which of the other programs must have a run that looks the same, and for which level of α."""
Proposal: TypeAlias = tuple[Environment, Environment]
"""A run in the order to use, and its witness."""
Proposer: TypeAlias = Callable[
    [Runner, VoterProgram, Environment, VoterProgram, int, Script], Proposal | None
]
Hints: TypeAlias = dict[Hashable, list[Proposal]]
Kind: TypeAlias = Callable[..., Ushered]


class Breach(NamedTuple):
    """A script under which a run misses her goal, or has no witness."""

    script: Script
    voter: VoterProgram
    """The counter-strategy that it defeats."""


class Judged(NamedTuple):
    """A node that breaks no condition."""

    nodes: list[Node]
    """The run, and then its witnesses."""
    witnesses: dict[Duty, Environment]


class Judge:
    """`others` are the programs whose runs must look like the voter's."""

    def __init__(
        self,
        lab: Lab,
        voter: VoterProgram,
        others: Sequence[VoterProgram],
        propose: Proposer,
        hints: Hints,
    ) -> None:
        """`hints` keeps the witnesses that were proposed, and may be shared with other judges."""
        self.lab, self.voter = lab, voter
        self._others, self._propose, self._hints = others, propose, hints

    def judged(
        self,
        script: Script,
        node: Node,
        kind: Kind,
        known: dict[Duty, Environment],
        keeps_order: bool = True,
        again: bool = False,
    ) -> Breach | Judged:
        """The `known` witnesses are tried as they are if the run `keeps_order` of their own.

        In a `place_blind` setting the run may be made again in another order.
        """
        lab, voter = self.lab, self.voter
        if not node.meets_goal:
            return Breach(script, voter)
        if voter.goal and (halt := node.played.honest_halt):
            lab.doubt = lab.doubt or Doubt(Cause.CLAIM, halt)
        found = Judged([node], dict(known))
        levels = [level for level, inside in enumerate(node.alphas) if level and inside]
        for duty in ((number, level) for number in range(len(self._others)) for level in levels):
            same = _fitting(known.get(duty), node) if keeps_order else None
            witness, proposed = self._witness(script, node, kind, duty, same), None
            proposals = self._proposals(script, node, duty, known.get(duty))
            for own, proposed, searched in () if witness else proposals:
                other_order = moved(own) != moved(node.environment)
                if proposed and lab.runner.setting.place_blind and other_order and not again:
                    chosen = plain(node.environment) | dict(moved(own))
                    other = lab.run(voter, chosen, script, kind)
                    if searched or self._witness(script, other, kind, duty, proposed):
                        known = found.witnesses | {duty: proposed}
                        return self.judged(script, other, kind, known, again=True)
                elif witness := self._witness(script, node, kind, duty, proposed):
                    break
            if witness is None and proposed is not None:
                text = "a witness that the checker proposed has another view"
                raise Undecided(Doubt(Cause.UNCONFIRMED, text))
            if witness is None:
                return Breach(script, voter if voter.goal else self._others[duty[0]])
            if not witness.meets_goal and _is_within_bounds(witness):
                return Breach(script, witness.voter)
            found.witnesses[duty] = witness.environment
            found.nodes.append(witness)
        return found

    def _proposals(
        self, script: Script, node: Node, duty: Duty, near: Environment | None
    ) -> Iterator[tuple[Environment, Environment | None, bool]]:
        """What has served for the same audit, a witness `near` in other orders, and a search."""
        seen, other = node.played.observation, self._others[duty[0]]
        programs = (self.voter.goal, other.goal, duty[1])
        chosen = (*plain(node.environment).values(), moved(node.environment))
        key = (*programs, *chosen, seen.exact, *counts_of(seen.outcome).items())
        hints = self._hints.setdefault(key, [])
        for hint in tuple(hints):
            hints.sort(key=lambda own: own is not hint)
            yield *hint, False
        for witness in _reordered(near, node) if near else ():
            hints[:] = [(node.environment, witness), *hints[: _MOST_HINTS - 1]]
            yield *hints[0], False
            del hints[0]
        runner = self.lab.runner.scripted(script)
        for places in ({}, *other_places(script, node.course)):
            theirs = placed(script, places)
            if found := self._propose(runner, self.voter, node.environment, other, duty[1], theirs):
                hints[:] = [(found[0], {**found[1], **places}), *hints[: _MOST_HINTS - 1]]
                yield *hints[0], True
                return
        yield node.environment, None, True

    def _witness(
        self, script: Script, node: Node, kind: Kind, duty: Duty, environment: Environment | None
    ) -> Node | None:
        choices = self.lab.runner.setting.choices
        if environment is None:
            return None
        places = places_in(environment)
        if places and places not in other_places(script, node.course):
            return None
        if plain(environment).keys() - places.keys() != {choice.key for choice in choices}:
            return None
        if any(environment[choice.key] not in choice.options for choice in choices):
            return None
        try:
            other = self.lab.run(self._others[duty[0]], environment, script, kind)
        except Misordered:
            return None
        fits = other.alphas[duty[1] - 1] and self.lab.look_alike(node, other)
        return other if fits else None


def _is_within_bounds(node: Node) -> bool:
    """Whether a witness has a tree of its own, with this script. A breach need not wait for it."""
    setting = node.played.runner.setting
    late = rank_of(setting, plain(node.environment))[0]
    return late <= setting.lateness and not places_in(node.environment)


def _fitting(witness: Environment | None, node: Node) -> Environment | None:
    """A witness whose mixes have other sizes than the run's is not worth trying."""
    sizes = {len(own) for own in orders_of(witness or {}).values()}
    return witness if sizes <= {*node.played.honest_mixes.values()} else None


def _reordered(witness: Environment, node: Node) -> Iterator[Environment]:
    """The witness in each order of the run's mix, if that is its only one and is short."""
    mixes = node.played.honest_mixes
    if len(mixes) == 1 and not node.played.runner.setting.place_blind:
        (((mixer, step), rows),) = mixes.items()
        for order in permutations(range(rows)) if rows <= _FEW_ROWS else ():
            yield plain(witness) | {(mixer, order_label(step)): order}
