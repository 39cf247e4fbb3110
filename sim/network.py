"""The network: it carries letters, keeps simulated time with SimPy, and wakes programs."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from itertools import repeat
from typing import Any, TypeVar

import simpy

from feint.sim.board import Board, Post
from feint.sim.channels import NOBODY, UNTAPPABLE, Channel, Letter, Step
from feint.sim.choices import Choices, Timetable
from feint.sim.election import BOARD, Accusation, Election
from feint.sim.primitives import Suite
from feint.sim.programs import Program, Resident, Stopped, Wait
from feint.sim.shapes import fits
from feint.sim.trace import TIMER, Event, Trace
from feint.sim.values import Data

_Party = TypeVar("_Party", bound=Resident)
_T = TypeVar("_T")
_OVER: Any = iter(())
_STOPPED = simpy.Environment()


class Thread:
    """One running program of a party."""

    __slots__ = ("alarm", "fault", "party", "program", "result", "wait")

    def __init__(self, party: Resident, program: Program[Any]) -> None:
        self.party = party
        self.program = program
        self.wait: Wait | None = None
        """What it waits for. None while it runs and once it has ended."""
        self.alarm: int | None = None
        self.result: Any = None
        self.fault: Accusation | None = None

    def complaint(self) -> Accusation | None:
        """Why the program gave up, or who still owes it a message."""
        if self.fault or not (self.wait and self.wait.owed):
            return self.fault
        return Accusation(*self.wait.owed.args)  # A copy, since runs share their waits.


class Network:
    """One block's run. Nothing in it depends on the wall clock."""

    watched = False
    """Parties tell it, through `looked`, of each look into their inbox."""

    def __init__(
        self,
        election: Election,
        suite: Suite,
        choices: Choices,
        *,
        block: int = 1,
        timetable: Timetable | None = None,
        channels: Mapping[str, Channel] | None = None,
        trace: Trace | None = None,
    ) -> None:
        """`channels` replaces the channels of the steps that it names."""
        self.election = election
        self.suite = suite
        self.choices = choices
        self.block = block
        self.timetable = timetable or Timetable()
        self.trace = trace
        self.board = Board(election, suite, block)
        self.now = 0
        self.clock_reads = 0
        """How often a role has asked for the time."""
        self.sleeps = 0
        """How often one has waited for a time, also for one that was past."""
        self.parties: dict[str, Any] = {}
        self.threads: dict[str, list[Thread]] = {}
        self.taps: list[Resident] = []
        """The parties that get a copy of every letter on a tapped channel."""
        self.checked: Collection[Step[Any]] = ()
        """The steps whose messages must have their declared shape, field by field."""
        self.strays: list[Letter] = []
        """The letters that no channel could carry."""
        self._channels = channels or {}
        self._clock = simpy.Environment()
        self._readers: dict[str, dict[Thread, None]] = defaultdict(dict)
        self._taken: tuple[Step[Any] | None, Data] = None, None
        self._last_arrival: dict[tuple[str, str], int] = {}

    def join(self, party: _Party) -> _Party:
        """Give a party its place in the network."""
        self.parties[party.address] = party
        self.threads[party.address] = []
        return party

    def begin(self, roles: Mapping[str, Callable[[Any], Program[Any]]]) -> dict[str, Thread]:
        """Start the roles of parties that have joined, and give each one's thread by address."""
        parties = self.parties
        return {at: self.start(parties[at], role(parties[at])) for at, role in roles.items()}

    def start(self, party: Resident, program: Program[Any]) -> Thread:
        """Run a program until it first waits."""
        thread = Thread(party, program)
        self.threads[party.address].append(thread)
        self._resume(thread)
        return thread

    def silence(self, party: Resident) -> None:
        """Never wake a party's programs again."""
        for thread in self.threads[party.address]:
            thread.wait = None

    def run(self) -> None:
        """Run until nothing more can happen."""
        self._clock.run()

    def close(self) -> None:
        """Cut the cycles of a run that is over, so that it is freed as soon as it is dropped.

        It can still be read, but no party can act any more.
        """
        for threads in self.threads.values():
            for thread in threads:
                thread.program = _OVER
        for party in self.parties.values():
            party.network = None
        self._clock = _STOPPED

    def looked(
        self, party: Resident, step: Step[Any] | None, sender: str | None, found: Letter | None
    ) -> None:
        """A party has looked for a letter of this step and sender, or of any."""

    def in_common(self, label: str, find: Callable[[], _T]) -> _T:
        """What every party finds alike. A large run finds it once, and this one each time."""
        return find()

    def takes(self, step: Step[Any], body: Data) -> bool:
        """Whether a message has the shape that is asked of it. Its values may still be false."""
        if step not in self.checked:
            return True
        # A post is asked about twice: before it is signed, and when it is carried.
        if step is self._taken[0] and body is self._taken[1]:
            return True
        if taken := fits(body, step.body, self.election.value_type):
            self._taken = step, body
        return taken

    def can_carry(self, letter: Letter) -> bool:
        """Whether a letter has its step's form, a receiver, and a sender who may take the step."""
        step = letter.step
        return (
            self._is_well_formed(step, letter.body)
            and letter.receiver in self.parties
            # Anyone can hand in a post: the board goes by its signature.
            and (step.posted or step.open_to(letter.sender))
        )

    def carry(self, letter: Letter, label: str) -> None:
        """Schedule a letter's delivery. One that its channel cannot carry goes nowhere."""
        sender, receiver, step, _ = letter
        if not self.can_carry(letter):
            self.strays.append(letter)
            return
        time = self.choices.arrival(letter, label, self.now)
        if time is None:
            return
        channel = self._channels.get(step.name, step.channel)
        if channel.ordered:
            last = self._last_arrival.get(ends := (sender, receiver), 0)
            time = self._last_arrival[ends] = time if time > last else last
        self._schedule(time, self._arrive, (letter, channel, self.now))

    def announce(self, step: str) -> None:
        """Wake the programs that wait for a new entry of a step."""
        for thread in self._readers.pop(step, ()):
            if (wait := thread.wait) and wait.post == step:
                self._resume(thread)

    def _is_well_formed(self, step: Step[Any], content: Data) -> bool:
        if not step.posted:
            return type(content) is step.body and self.takes(step, content)
        if type(content) is not Post:
            return False
        return step not in self.checked or (
            type(content.author) is str
            and type(content.signatures) is tuple
            and all(map(isinstance, content.signatures, repeat(self.election.value_type)))
            and self.takes(step, content.body)
        )

    def _schedule(self, time: int, action: Callable[[simpy.Event], None], value: Any) -> None:
        delay = time - self._clock.now
        simpy.Timeout(self._clock, delay if delay > 0 else 0, value).callbacks.append(action)

    def _arrive(self, delivery: simpy.Event) -> None:
        value: Any = delivery.value
        self.now = int(self._clock.now)
        self._deliver(*value)

    def _deliver(self, letter: Letter, channel: Channel, sent: int) -> None:
        sender, receiver, step, body = letter
        tapped, named, _ = channel
        if self.trace:
            hidden = not tapped and step.posted and receiver == BOARD
            shown = hidden and self.board.admits(step, body)
            self.trace.add(Event(self.now, sent, sender, receiver, step.name, body, channel, shown))
        if not named:
            letter = Letter(NOBODY, receiver, step, body)
        self.hand(self.parties[receiver], letter)
        if tapped:
            for tap in self.taps:
                if tap.address != receiver:
                    self.hand(tap, letter)

    def hand(self, party: Resident, letter: Letter) -> None:
        """Put a letter in a party's inbox now, and wake the programs that wait for mail."""
        party.deliver(letter)
        for thread in self.threads[party.address]:
            if (wait := thread.wait) and wait.mail:
                self._resume(thread)

    def _ring(self, alarm: simpy.Event) -> None:
        thread = alarm.value
        assert thread is not None
        if thread.wait and thread.wait.until == self._clock.now:
            self.now = now = int(self._clock.now)
            if self.trace:
                address = thread.party.address
                self.trace.add(Event(now, now, address, address, TIMER, (), UNTAPPABLE))
            self._resume(thread)

    def _resume(self, thread: Thread) -> None:
        thread.wait = None
        try:
            wait = thread.wait = next(thread.program)
        except StopIteration as end:
            thread.result = end.value
        except Accusation as fault:
            thread.fault = fault.with_traceback(None)  # Its frames would keep the run alive.
        except Stopped:
            pass
        else:
            _, post, until, _ = wait
            if post:
                self._readers[post][thread] = None
            if until is not None and until != thread.alarm:
                thread.alarm = until
                self._schedule(until, self._ring, thread)
