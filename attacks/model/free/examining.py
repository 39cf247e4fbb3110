"""Finding out which free messages change nothing."""

import sys
from collections.abc import Hashable, Iterable
from types import FrameType
from typing import Any, cast

import simpy

from feint.attacks.model.free.states import state_of
from feint.attacks.model.free.usher import Ushered
from feint.protocols.common.enrolment import CLOSE
from feint.sim.channels import Letter, Step
from feint.sim.network import Thread
from feint.sim.programs import Resident


class Examining(Ushered):
    """A message is *idle* if its taker next looks into his inbox in the state in which he took it.

    Every other message that is taken goes into `Course.stirring`, as does one that still waits in a
    run that is broken off.
    """

    def usher(self, *arguments: Any) -> None:
        super().usher(*arguments)
        self._open: tuple[int, Hashable] | None = None

    def run(self) -> None:
        super().run()
        for party in self.parties.values() if self.course.cut is not None else ():
            self.course.stirring |= {self.number_of(letter) for letter in party._inbox}

    def looked(
        self, party: Resident, step: Step[Any] | None, sender: str | None, found: Letter | None
    ) -> None:
        super().looked(party, step, sender, found)
        number = self.number_of(found) if found else -1
        if self._open and self._open[1] != self._state(party, found is not None):
            self.course.stirring.add(self._open[0])
        self._open = (number, self._state(party, False)) if number >= 0 else None

    def _resume(self, thread: Thread) -> None:
        outer, self._open = self._open, None
        super()._resume(thread)
        if self._open:
            self.course.stirring.add(self._open[0])
        self._open = outer

    def _state(self, party: Any, taken: bool) -> Hashable:
        frames: list[FrameType] = []
        frame = sys._getframe(3)
        while frame.f_back and (frame := frame.f_back).f_code.co_name != "_resume":
            frames.append(frame)
        # What she sends is judged as an answer.
        sent = None if party.address in self._hers else len(self.course.sent)
        counts = (sent, len(party._inbox) + taken, len(self.board.entries), self.clock_reads)
        notes = self.trace and len(self.trace.notes)
        return counts, notes, self.state_of(party, frames)

    def state_of(self, party: Any, running: Iterable[FrameType] = ()) -> Hashable:
        """The state of a party, but for its inbox."""
        waiting = [(own.program, own.wait) for own in self.threads[party.address] if own.wait]
        own = [party.alerts, party.signing_key, party.deviations, party._read_up_to]
        return state_of(running, waiting, own, getattr(party, "__dict__", None))


class Freezing(Examining):
    """Also keeps the whole state as the polls close, if all free messages are out by then."""

    state: tuple[Hashable, Hashable] | None = None
    """That of the coerced voters, and that of everything else."""

    def _arrive(self, delivery: simpy.Event) -> None:
        letter = cast(Any, delivery.value)[0]
        if letter.step is CLOSE and self.state is None and not any(self._due):
            states = {
                name: (self.state_of(party), state_of((), tuple(party._inbox)))
                for name, party in self.parties.items()
            }
            hers = tuple([states.pop(name) for name in self.parties if name in self._hers])
            waiting = [(time, event.value) for time, _, _, event in sorted(self._clock._queue)]
            due = [(t, own.party.address if type(own) is Thread else own) for t, own in waiting]
            view = tuple(map(self.composer.terms.term, self.course.view))
            shared = view, state_of((), self._clock.now, due)
            self.state = hers, (shared, *states.values())
        super()._arrive(delivery)
