"""A network for very many voters, which keeps only what the rest of the run can still need.

Its runs are those of the plain network. The checker, whose runs are tiny, uses that one.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

import simpy

from feint.sim.channels import Channel, Letter
from feint.sim.dormant import Dormant
from feint.sim.election import AUDITOR, ISSUER
from feint.sim.network import Network, Thread
from feint.sim.programs import Program, Resident
from feint.sim.progress import Progress

_T = TypeVar("_T")

Cue: TypeAlias = Callable[["Crowd", int], None]
"""Called with the time, just before a timer wakes a voter."""


class _Gone:
    """Stands at the address of every party that was let go. Letters still travel there."""


_GONE: Any = _Gone()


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
        self._begun: dict[str, Thread] = {}
        self._room = 0
        """For how many parties the tables of threads were made."""
        self._findings: dict[str, Any] = {}

    def turns(self) -> list[tuple[int, str]]:
        """When each sleeping voter wakes, the earliest first."""
        return sorted(
            (thread.wait.until, address)
            for address, threads in self.threads.items()
            for thread in threads
            if thread.wait and thread.wait.until is not None and _is_voter(thread.party)
        )

    def begin(self, roles: Mapping[str, Callable[[Any], Program[Any]]]) -> dict[str, Thread]:
        """The threads of those who are let go will disappear from the result."""
        for address, role in roles.items():
            party = self.parties[address]
            awake = party.deviations or address == AUDITOR or address in self.election.keys
            program: Any = role(party) if awake else Dormant(party, role, _is_voter(party))
            self._begun[address] = self.start(party, program)
        self._room = len(self.threads)
        return self._begun

    def hand(self, party: Resident, letter: Letter) -> None:
        if party is not _GONE:
            super().hand(party, letter)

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
                _shrink(self._last_arrival)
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
            self.parties[address] = _GONE
            del self._begun[address]
            for thread in self.threads.pop(address):
                thread.wait = None
        if 4 * len(self.threads) < self._room:
            self._room = len(self.threads)
            _shrink(self.threads)
            _shrink(self._begun)


def _shrink(table: dict[Any, Any]) -> None:
    """A dictionary gives its memory back only when it is cleared."""
    items = list(table.items())
    table.clear()
    table.update(items)


def _is_voter(party: Resident) -> bool:
    return party.address.startswith("voter-")
