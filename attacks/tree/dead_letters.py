"""Letters that are known to come to nothing, so that their runs need not be made.

A role is a function of its state and its inputs. If a letter made of holes and constants left it as
it was, then so it does in any run in which the state and the inputs are the same. If its holes were
compared with constants, the letter with each of those must be dead too.
"""

from bisect import bisect_left
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from feint.attacks.model.dummy import is_order
from feint.attacks.model.free.course import entries_of
from feint.attacks.model.free.examining import Recording
from feint.attacks.model.free.script import Free, Script, destined, holes_in, renumbering
from feint.attacks.model.free.states import has_holes, state_of
from feint.attacks.tree.lab import Node, errors_of
from feint.attacks.tree.moments import Timeline
from feint.sim.choices import RELAYED
from feint.symbolic.terms import CONSTANT, HOLE, OpenTerm, Term, filled, open_parts, subterms
from feint.symbolic.theories.algebra import TUPLE

Errors = dict[str, None]


class Spot(NamedTuple):
    """All that the handling of a letter depends on, apart from its content."""

    receiver: str
    surroundings: Hashable
    """None if the letter is never taken."""
    reads: frozenset[str] = frozenset()
    """The steps for which the receiver asks the board without it."""
    waits: bool = False


class DeadLetters:
    """Those of one setting."""

    def __init__(self) -> None:
        self._known: dict[tuple[Spot, Term], tuple[Errors, list[Term]]] = {}
        self._numbers: dict[Hashable, int] = {}

    def errors(self, spots: Sequence[Spot], script: Script) -> Errors | None:
        """What the receivers raise, if the last letter is known to be dead at each spot."""
        found: Errors = {}
        if (form := _form(script)) is None:
            return None
        todo = [(spot, form) for spot in spots if spot.surroundings is not None]
        for key in todo:
            if key not in self._known:
                return None
            errors, instances = self._known[key]
            found |= errors
            todo += [(key[0], own) for own in instances]
        return found

    def learn(self, spot: Spot, script: Script, node: Node) -> None:
        """Remember a spot if the last letter of this run came to nothing there."""
        last, course, uses = script[-1], node.course, node.uses
        if not isinstance(last, Free) or (form := _form(script)) is None:
            return
        holes = {*holes_in(last.recipe)}
        tests = [own for own in uses.equations if not holes.isdisjoint(open_parts(*own))]
        dead = (
            len(script) - 1 in course.fired.keys() - course.stirring
            and not (uses.unfollowed or holes & uses.open.keys())
            and all(left in holes and right.symbol is CONSTANT for left, right in tests)
            and all(own.at_once and OpenTerm.__name__ not in own.error for own in course.lost)
            and course.reads.get(spot.receiver, set()) <= spot.reads
        )
        if dead:
            instances = [_numbered(filled(_content(last), dict([test]))) for test in tests]
            self._known[spot, form] = errors_of(course), list(dict.fromkeys(instances))

    def spot(self, line: Timeline, message: Free) -> Spot | None:
        """How a message would find a run, if that can be told."""
        (when, sender, receiver, name, recipe), played = message, line.node.played
        network, runner = played.network, played.runner
        if not isinstance(network, Recording) or line.course.lost:
            return None
        if is_order(name):
            forwarder, peer = played.forwarders.get(receiver), recipe.args[0]
            sender, receiver, name = destined(message)
            step = line.course.steps.get(name)
            if not (forwarder and step) or forwarder.heeds(step, receiver, True):
                return None
            if peer.symbol is HOLE or (sender, RELAYED) in runner.setting.timing:
                return None
            when = line.arrival(when)
        step = line.course.steps.get(name)
        if not step or receiver not in network.states or line.concerns(sender, receiver, name):
            return None
        taken, place = line.taken(when, sender, receiver, step), line.place(when)
        if taken is None:
            return Spot(receiver, None)
        end = line.course.looks[receiver][taken].place + 1 if isinstance(taken, int) else place
        if place <= line.course.mixed < end and not runner.setting.place_blind:
            return None  # It also stands for the other orders of the mix.
        if (number := self._surroundings(line, network, receiver, place, end)) is None:
            return None
        surroundings = number, line.period(when), line.shown(sender, step), name
        return Spot(receiver, surroundings, frozenset(line.course.reads[receiver]), end > place)

    def _surroundings(
        self, line: Timeline, network: Recording, party: str, place: int, end: int
    ) -> int | None:
        """A number for a party's state at a place, and its inputs from there to an end."""
        if (party, place, end) in line.memory:
            return line.memory[party, place, end]
        turns, played = network.states[party], line.node.played
        turn, state = turns[bisect_left(turns, place, key=lambda own: own[0]) - 1]
        reads = line.course.reads.get(party, ())
        read = [e for e in entries_of(network.board, reads) if e.number <= line.posts(end)]
        letters = [
            (event[2:6], at < place, sum(entry.number <= line.posts(at) for entry in read))
            for at, event in enumerate(played.trace.events[turn + 1 : end], turn + 1)
            if event.receiver == party
        ]
        known = sum(entry.number <= line.posts(place) for entry in read)
        chosen = [own for own in line.node.environment.items() if own[0][0] == party]
        key = (state, known, state_of((), read, letters, chosen))
        number = (
            None
            if not state or has_holes(key)
            else self._numbers.setdefault(key, len(self._numbers))
        )
        line.memory[party, place, end] = number
        return number


def _content(message: Free) -> Term:
    return message.recipe.args[1] if is_order(message.step) else message.recipe


def _numbered(recipe: Term) -> Term:
    return filled(recipe, renumbering(list(holes_in(recipe))))


def _form(script: Script) -> Term | None:
    """The content of the last letter, if it has only constants, and holes that no other has."""
    *others, last = script
    assert isinstance(last, Free)
    earlier = {hole for own in others if isinstance(own, Free) for hole in holes_in(own.recipe)}
    parts = subterms(content := _content(last))
    plain = all(own.symbol in (TUPLE, CONSTANT, HOLE) and own not in earlier for own in parts)
    return _numbered(content) if plain else None
