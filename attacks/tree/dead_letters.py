"""Letters that are known to come to nothing, so that their runs need not be made.

A role is a function of its state and its inputs. If a letter made of holes left it as it was and
had none of them tested, then so it does in any run in which the state and the inputs are the same.
"""

from bisect import bisect_left
from collections.abc import Hashable, Sequence
from typing import TypeAlias

from feint.attacks.model.free.course import entries_of
from feint.attacks.model.free.examining import Recording
from feint.attacks.model.free.script import Free, Script, holes_in, renumbering
from feint.attacks.model.free.states import has_holes, state_of
from feint.attacks.tree.lab import Node, errors_of
from feint.attacks.tree.moments import Timeline
from feint.sim.choices import RELAYED
from feint.symbolic.terms import CONSTANT, HOLE, OpenTerm, filled, open_parts, subterms
from feint.symbolic.theories.algebra import TUPLE

Situation: TypeAlias = Hashable
"""A letter, and all that its receiver's handling of it depends on."""
_UNTAKEN: Situation = "never taken"


class DeadLetters:
    """Those of one setting."""

    def __init__(self) -> None:
        self._errors: dict[Situation, dict[str, None]] = {_UNTAKEN: {}}
        self._numbers: dict[Hashable, int] = {}

    def situations(self, lines: Sequence[Timeline], script: Script) -> list[Situation] | None:
        """How the script's last message would find each of these runs, if that can be told."""
        last = script[-1]
        if not isinstance(last, Free):
            return None
        earlier = {h for own in script[:-1] if isinstance(own, Free) for h in holes_in(own.recipe)}
        parts = subterms(last.recipe)
        if any(own in earlier or own.symbol not in (TUPLE, CONSTANT, HOLE) for own in parts):
            return None
        found = [self._situation(line, last) for line in lines]
        return None if None in found else found

    def errors(self, situations: Sequence[Situation]) -> dict[str, None] | None:
        """What the receivers raise, if the letter is known to be dead in all these situations."""
        if all(own in self._errors for own in situations):
            return {error: None for own in situations for error in self._errors[own]}
        return None

    def learn(self, situation: Situation, script: Script, parent: Node, node: Node) -> None:
        """Remember a situation if the last message of this run came to nothing in it."""
        last, course, uses = script[-1], node.course, node.uses
        assert isinstance(last, Free)
        order = last.step.startswith("Order ")
        receiver = str(last.recipe.args[0].label) if order else last.receiver
        used = {*uses.open, *(part for own in uses.equations for part in open_parts(*own))}
        dead = (
            len(script) - 1 in course.fired.keys() - course.stirring
            and not (uses.unfollowed or parent.course.lost)
            and used.isdisjoint(holes_in(last.recipe))
            and all(own.at_once and OpenTerm.__name__ not in own.error for own in course.lost)
            and all(own.reads <= parent.course.reads[receiver] for own in course.lost)
            and all(own <= parent.course.reads[party] for party, own in course.reads.items())
        )
        if dead and situation is not _UNTAKEN:
            self._errors[situation] = errors_of(course)

    def _situation(self, line: Timeline, message: Free) -> Situation | None:
        (when, sender, receiver, name, recipe), played = message, line.node.played
        network, runner = played.network, played.runner
        if not isinstance(network, Recording):
            return None
        if name.startswith("Order "):
            forwarder, peer = played.forwarders.get(receiver), recipe.args[0]
            sender, receiver, name = receiver, str(peer.label), name.partition(" ")[2]
            step = line.course.steps.get(name)
            if not (forwarder and step) or forwarder.heeds(step, receiver, True):
                return None
            if peer.symbol is HOLE or (sender, RELAYED) in runner.setting.timing:
                return None
            when, recipe = line.arrival(when), recipe.args[1]
        step = line.course.steps.get(name)
        if not step or receiver not in network.states or line.node.concerns(sender, receiver, name):
            return None
        taken, place = line.taken(when, sender, receiver, step), line.place(when)
        if taken is None:
            return _UNTAKEN
        end = line.course.looks[receiver][taken].place + 1 if isinstance(taken, int) else place
        if (surroundings := self._surroundings(line, network, receiver, place, end)) is None:
            return None
        form = filled(recipe, renumbering(list(holes_in(recipe))))
        return surroundings, line.period(when), line.shown(sender, step), name, form, end > place

    def _surroundings(
        self, line: Timeline, network: Recording, party: str, place: int, end: int
    ) -> int | None:
        """A number for a party's state at a place, and its inputs from there to an end."""
        if (party, place, end) in line.memory:
            return line.memory[party, place, end]
        turns, played = network.states[party], line.node.played
        turn, state = turns[bisect_left(turns, place, key=lambda own: own[0]) - 1]
        reads = frozenset(line.course.reads.get(party, ()))
        read = [e for e in entries_of(network.board, reads) if e.number <= line.posts(end)]
        letters = [
            (event[2:6], at < place, sum(entry.number <= line.posts(at) for entry in read))
            for at, event in enumerate(played.trace.events[turn + 1 : end], turn + 1)
            if event.receiver == party
        ]
        known = sum(entry.number <= line.posts(place) for entry in read)
        chosen = [own for own in line.node.environment.items() if own[0][0] == party]
        key = (party, state, reads, known, state_of((), read, letters, chosen))
        number = None if has_holes(key) else self._numbers.setdefault(key, len(self._numbers))
        line.memory[party, place, end] = number
        return number
