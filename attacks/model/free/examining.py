"""Networks that compare the states of parties, to find out which runs come to the same."""

import sys
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable
from types import FrameType
from typing import Any, NamedTuple

from feint.attacks.model.free.states import state_of
from feint.attacks.model.free.usher import Ushered
from feint.protocols.common.mixing import mix
from feint.sim.channels import Letter, Step
from feint.sim.network import Network, Thread
from feint.sim.programs import Resident


class Frozen(NamedTuple):
    """All that the rest of a run depends on, but for the board."""

    hers: Hashable
    others: Hashable
    seen: int
    """The length of the coercer's view."""
    posts: int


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
        frame: FrameType | None = sys._getframe(3)  # It has called `take`.
        while frame and frame.f_code is not Network._resume.__code__:
            frames.append(frame)
            frame = frame.f_back
        # What she sends is judged as an answer.
        sent = None if party.address in self._hers else len(self.course.sent)
        counts = (
            sent,
            len(party._inbox) + taken,
            len(self._entries),
            self.clock_reads + self.sleeps,
        )
        notes = self.trace and len(self.trace.notes)
        return counts, notes, self.state_of(party, frames)

    @property
    def mixes_plainly(self) -> bool:
        """Whether only `mix` has drawn an order, which it uses for nothing but its post."""
        return self._logged.mixers == {mix.__code__}

    def _frozen(self, letter: Letter) -> Frozen | None:
        """The state as the first honest mix is posted, if that is the same in every order."""
        alone = sum(by not in self._his for by, _ in self._mixes) == 1
        plain = self.mixes_plainly and not self.parties[letter.sender].deviations
        if not (alone and plain) or any(self._due):
            return None
        states = {
            name: (self.state_of(party), state_of((), tuple(party._inbox)))
            for name, party in self.parties.items()
        }
        hers = tuple([states.pop(name) for name in self.parties if name in self._hers])
        readers = [[own.party.address for own in self._readers[s]] for s in sorted(self._readers)]
        kept = sorted((s, step, n - self._counts[s, step]) for s, step, n in self._kept)
        pending = [own for own in kept if own[2] >= 0]
        shared = state_of((), self._clock.now, letter, self.scheduled(), readers, pending)
        others = (shared, *states.values())
        return Frozen(hers, others, len(self.course.view), len(self._entries))

    def scheduled(self) -> list[tuple[float, Any]]:
        """The letters on their way and the alarms that are set, in the order in which they come."""
        waiting = [(time, event.value) for time, _, _, event in sorted(self._clock._queue)]
        return [(t, own.party.address if type(own) is Thread else own) for t, own in waiting]

    def state_of(self, party: Any, running: Iterable[FrameType] = ()) -> Hashable:
        """The state of a party, but for its inbox."""
        waiting = [(own.program, own.wait) for own in self.threads[party.address] if own.wait]
        own = [party.alerts, party.signing_key, party.deviations, party._read_up_to]
        return state_of(running, waiting, own, getattr(party, "__dict__", None))


class Recording(Examining):
    """Also keeps the state of some parties after each of their turns."""

    def __init__(self, wanted: Collection[str], *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        self.states: dict[str, list[tuple[int, Hashable]]] = defaultdict(list)
        """Each with the place of the event in which the turn was."""
        self._wanted = wanted

    def _resume(self, thread: Thread) -> None:
        party, outer = thread.party, self.course.running
        super()._resume(thread)
        if party.address in self._wanted and party.address != outer:
            self._record(party)

    def _record(self, party: Any) -> None:
        state = self._needs(party) and (self.state_of(party), state_of((), tuple(party._inbox)))
        self.states[party.address].append((len(self.course.beats) - 1, state))

    def _needs(self, party: Any) -> bool:
        """Whether a party's state is kept now. In its place there is False."""
        return True


class Freezing(Examining):
    """Also keeps the state as the first honest mix is posted."""

    frozen: Frozen | None = None

    def _on_mix(self, letter: Letter) -> None:
        if self.course.late is None:
            self.frozen = self._frozen(letter)
        super()._on_mix(letter)
