"""A network for very many voters, which keeps only what the rest of the run can still need.

Its runs are those of the plain network. The checker, whose runs are tiny, uses that one.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypeVar, cast

import simpy

from feint.sim.channels import Channel, Letter
from feint.sim.dormant import Dormant
from feint.sim.election import AUDITOR, ISSUER
from feint.sim.network import OVER, Network, Thread
from feint.sim.programs import Program, Resident
from feint.sim.progress import Progress

_T = TypeVar("_T")

Cue: TypeAlias = Callable[["Crowd", int], None]
"""Called with the time, just before a timer wakes a voter."""


class _Gone:
    """Stands at the address of every party that was let go. Letters still travel there."""

    address = ""

    def deliver(self, letter: Letter) -> None:
        """Nobody would have read it."""


_GONE = _Gone()
_NO_THREADS: list[Thread] = []


class Crowd(Network):
    """A voter and her devices are dormant until they act, and are let go once she has finished."""

    def __init__(
        self,
        *arguments: Any,
        devices_of: Callable[[str], Sequence[str]],
        cue: Cue | None = None,
        progress: Progress | None = None,
        **options: Any,
    ) -> None:
        """The other arguments are those of `Network`."""
        super().__init__(*arguments, **options)
        self._devices_of, self._cue, self._progress = devices_of, cue, progress
        self._enrolled, self._holders = 0, self.election.voters * (1 + len(devices_of("voter-0")))
        self.carried = 0
        """How many letters have been sent."""
        self._findings: dict[str, Any] = {}

    def turns(self) -> list[tuple[int, str]]:
        """When each sleeping voter wakes, the earliest first."""
        return sorted(
            (thread.wait.until, address)
            for address, threads in self.threads.items()
            for thread in threads
            if thread.wait and thread.wait.until is not None and _is_voter(thread.party)
        )

    def begin(self, party: Any, role: Callable[[Any], Program[Any]]) -> Thread:
        if party.deviations or party.address == AUDITOR or party.address in self.election.keys:
            return super().begin(party, role)
        return self.start(party, cast(Program[Any], Dormant(party, role, _is_voter(party))))

    def carry(self, letter: Letter, label: str) -> None:
        self.carried += 1
        super().carry(letter, label)
        # The issuer deals all the keys before the first delivery, so no trace could show this.
        if self._progress and letter.sender == ISSUER and not letter.step.posted:
            self._enrolled += 1
            self._progress("setting up", min(self._enrolled, self._holders), self._holders)

    def in_common(self, label: str, find: Callable[[], _T]) -> _T:
        if label not in self._findings:
            self._findings[label] = find()
        finding: _T = self._findings[label]
        return finding

    def _deliver(self, letter: Letter, channel: Channel, sent: int) -> None:
        # No letter that is sent from now on could overtake this one.
        if self._last_arrival.get(ends := letter[:2]) == self.now:
            del self._last_arrival[ends]
            if not self._last_arrival:
                self._last_arrival.clear()  # Only this gives the table's memory back.
        super()._deliver(letter, channel, sent)

    def _ring(self, alarm: simpy.Event) -> None:
        assert alarm.value is not None
        if self._cue and _is_voter(alarm.value.party):
            self._cue(self, int(self._clock.now))
        super()._ring(alarm)

    def _resume(self, thread: Thread) -> None:
        super()._resume(thread)
        if not (thread.wait or thread.fault) and _is_voter(thread.party):
            self._let_go(thread.party.address)

    def _let_go(self, voter: str) -> None:
        """Where one of them cheats, a device may yet have a request to answer, so all stay."""
        household = (voter, *self._devices_of(voter))
        if len(self.threads[voter]) > 1 or any(self.parties[a].deviations for a in household):
            return
        for address in household:
            for thread in self.threads[address]:
                thread.party, thread.program, thread.wait, thread.alarm = _GONE, OVER, None, None
            self.parties[address], self.threads[address] = _GONE, _NO_THREADS


def _is_voter(party: Resident) -> bool:
    return party.address.startswith("voter-")
