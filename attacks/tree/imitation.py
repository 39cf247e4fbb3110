"""Runs in which she sends free messages, and which end once the coercer's view is not as wanted."""

from collections import defaultdict
from collections.abc import Container, Hashable
from functools import cached_property
from typing import Any, cast

from feint.attacks.model.free.examining import Recording
from feint.attacks.model.free.script import Free
from feint.attacks.model.free.states import state_of
from feint.attacks.tree.lab import Lab, Node
from feint.sim.channels import Letter
from feint.sim.election import AUDITOR
from feint.sim.network import Thread
from feint.sim.trace import Sighting
from feint.symbolic.equivalence.frames import Frame
from feint.symbolic.equivalence.knowledge import Test
from feint.symbolic.terms import HAS_HOLE, Equation, Term, positions, tree_size


class Target:
    """A run in which she obeys, and the tests that any run must pass that looks like it."""

    def __init__(self, lab: Lab, node: Node, exact: bool = False) -> None:
        """Unless it is `exact`, what follows a `place_blind` mix is compared by its audit alone."""
        self.node = node
        self.channels = node.played.channels
        self.blind = lab.runner.setting.place_blind and not exact
        self.length = node.played.before_mixing if self.blind else len(self.channels)
        """How much of the view is the same in a run that looks like it, whatever its orders."""
        self.frame = Frame(lab.suite.theory, node.terms[: self.length], lab.runner.secret)

    @cached_property
    def tests(self) -> dict[int, list[tuple[Test, frozenset[int]]]]:
        """By the last message that it uses, each test with all that it uses."""
        tests = defaultdict(list)
        for test in self.frame.tests():
            used = positions(*test)
            tests[max(used, default=0)].append((test, used))
        return tests

    def failures(self, terms: list[Term], differing: set[int]) -> dict[Equation, Test]:
        """Each test that ends with a view's last message and fails, under its two values."""
        due = [test for test, used in self.tests.get(len(terms), ()) if used & differing]
        frame = Frame(self.frame.theory, terms, ()) if due else self.frame
        sides = {(frame.value(test[0]), frame.value(test[1])): test for test in due}
        return {pair: test for pair, test in sides.items() if pair[0] is not pair[1]}


class Imitating(Recording):
    """With no target, it follows the run to its end."""

    def __init__(self, target: Target | None, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        self.failures: list[Equation] = []
        """The tests that failed where the run was broken off."""
        self.test: Test | None = None
        """The shortest of them."""
        self.miscounted = False
        """It was broken off since the audit had found other results."""
        self.misses: int | None = None
        """How many near misses had been logged by then."""
        self.unanswered: dict[int, str] = {}
        """By place, the receivers of her unseen messages that were taken and not answered."""
        self.situation: Hashable = None
        """After her last message, all that the rest of the run depends on, but for past times."""
        self.at_mix: Hashable = None
        """The state of everything as the first honest mix is posted, if no order changes it."""
        self.unmixed = False
        """The run was broken off before anyone asked for an order."""
        self.chosen: list[int] = []
        """How many of the environment's choices had been read before each event."""
        self._target = target
        self._terms = list(target.node.terms[:1]) if target else []
        self._differing: set[int] = set()

    def _private(self, answers: Container[int]) -> dict[int, str]:
        """By place, the receivers of her unseen messages that were taken, but for these."""
        course = self.course
        return {
            place: atom.receiver
            for number, atom in enumerate(self._script)
            if isinstance(atom, Free) and atom.sender in self._hers and number in course.fired
            if (place := course.fired[number][0]) < len(course.beats)
            if not course.beats[place].visible and number not in answers
            if number in course.stirring and not self.parties[atom.receiver]._inbox
        }

    def _fire(self, number: int, atom: Free) -> None:
        super()._fire(number, atom)
        if number == len(self._script) - 1 and atom.sender in self._hers:
            self.unanswered = self._private(self.course.answered)
            self.situation = None if self._glanced() else self._situation()
            for name in self._wanted if self.course.cut is None else ():
                self._record(self.parties[name])

    def _glanced(self) -> bool:
        """Whether someone has just looked in vain for a letter, and something has followed.

        She may yet put that letter ahead, so the state alone does not tell how this event ends.
        """
        looks = self.course.closed_looks(len(self.course.beats) - 1)
        return any(look.found is None for _, look in looks)

    def _needs(self, party: Any) -> bool:
        """Only a letter that comes last and is taken at once is looked up."""
        waits = (thread.wait for thread in self.threads[party.address])
        return not self._due[0] and any(w and w.mail for w in waits)

    def _on_mix(self, letter: Letter) -> None:
        if self.course.late is None and (frozen := self._frozen(letter)):
            known = dict.fromkeys(map(self.composer.terms.term, self.course.known))
            self.at_mix = frozen.others, tuple(self._terms), *known
        super()._on_mix(letter)

    def _resume(self, thread: Thread) -> None:
        super()._resume(thread)
        if thread.result and thread.party.address == AUDITOR and self._target:
            self._compare_audit(thread, self._target)

    def _compare_audit(self, auditor: Thread, target: Target) -> None:
        """Nothing that follows could mend it, so later choices need not be told apart."""
        course, wanted = self.course, target.node.played
        if target.blind and wanted.run.outcome and course.beats and course.cut is None:
            listener = cast(Any, auditor.party).suite
            mixed = [step for by, step in self._mixes if by not in self._his]
            if (
                listener.observation(auditor.result, mixed).anonymous
                != wanted.observation.anonymous
            ):
                self.miscounted = True
                self._break_off()

    def _break_off(self) -> None:
        super()._break_off()
        self.unmixed, self.misses = not self._mixes, len(self.composer.terms.missed)

    def _situation(self) -> Hashable:
        """Each party's inputs, or its state where it has dealt with her and told nobody else.

        She may yet put a letter ahead of one that is unread, so it matters what she knew then.
        """
        assert self.trace is not None
        course, private = self.course, self._private(self.course.public)
        unread = {
            self._arrivals[id(letter)][0]
            for party in self.parties.values()
            for letter in party._inbox
            if id(letter) in self._arrivals
        }
        inputs = defaultdict[str, list[Hashable]](list)
        known = [*map(self.composer.terms.term, course.known)]
        for place, (event, beat) in enumerate(zip(self.trace.events, course.beats, strict=True)):
            if place not in private and event.receiver not in self._hers:
                then = place in unread and frozenset(known[: beat.known])
                inputs[event.receiver].append((*event[2:6], beat.posts, then))
        states = [(name, self.state_of(self.parties[name])) for name in sorted({*private.values()})]
        rest = state_of(
            (),
            self.now,
            course.times,
            self.scheduled(),
            [own[1] for side in self._due for own in side],
        )
        histories = [(name, *own) for name, own in sorted(inputs.items())]
        return *histories, *states, rest, tuple(self._terms), frozenset(known)

    def _beat(self, seen: Sighting | None) -> None:
        super()._beat(seen)
        self.chosen.append(len(self._logged.read))
        target, course, terms = self._target, self.course, self._terms
        if target is None or seen is None or course.cut is not None:
            return
        terms.append(self.composer.terms.term(seen.body))
        if tuple(target.channels[len(terms) - 1 : len(terms)]) == (seen[:3],):
            if terms[-1] is not target.node.terms[len(terms) - 1]:
                self._differing.add(len(terms))
            if not (failed := target.failures(terms, self._differing)):
                return
            self.failures = sorted(failed, key=_openness)
            self.test = min(failed.values(), key=_size)
        self._break_off()


def _openness(equation: Equation) -> tuple[int, int]:
    """Less for an equation that leaves little choice, and so is best solved first."""
    return sum(bool(side.flags & HAS_HOLE) for side in equation), -_size(equation)


def _size(test: Test) -> int:
    return sum(map(tree_size, test))
