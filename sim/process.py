"""Processes: a party, and what its program may do.

A program is a generator. It acts by calling its `Party`, and waits with `yield from`.
"""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeAlias, TypeVar

from feint.sim.board import Entry, Post, scope, signed_part
from feint.sim.channels import NOBODY, Body, Letter, Step
from feint.sim.choices import Conduct
from feint.sim.election import BOARD, Accusation
from feint.sim.network import Network
from feint.sim.programs import Program, Stopped, Wait
from feint.sim.trace import Note
from feint.sim.values import Blank, Coins, Context, Message, SigningKey, Sort, Sorts, Value

__all__ = ["Deviation", "Party", "Program", "Role", "Wait", "signing_coins"]

_Option = TypeVar("_Option")

Role: TypeAlias = Callable[["Party"], Program[Any]]

Deviation: TypeAlias = Callable[["Party", Letter], None]
"""What a party does in place of sending a step's letter: it may `emit` others, or `stop`."""


def signing_coins(party: str) -> Coins:
    """The name of an authority's signing key, which is fixed before the election."""
    return Coins(party, ("k",))


_ANY_LETTER = Wait(mail=True)
_HONEST: Mapping[str, Deviation] = {}


@lru_cache(maxsize=4096)
def _post_by(author: str, step: str) -> Wait:
    return Wait(post=step, owed=Accusation(author, step, "the post is missing"))


@lru_cache(maxsize=256)
def _letter_from(sender: str, step: str) -> Wait:
    return Wait(mail=True, owed=Accusation(sender, step, "the message never came"))


class Party:
    """One participant's handle on the election."""

    __slots__ = (
        *("address", "block", "board", "deviations", "election", "name", "network"),
        *("alerts", "signing_key", "suite", "_inbox", "_read_up_to"),
    )

    def __init__(self, network: Network, name: str, address: str | None = None) -> None:
        self.name = name
        """Who the party is in the protocol."""
        self.address = address or name
        """Where it is in the network, and whose its randomness is. Usually its name."""
        self.network = network
        self.election = network.election
        self.suite = network.suite
        self.board = network.board
        self.block = network.block
        self.deviations: Mapping[str, Deviation] = _HONEST
        self.alerts: tuple[Accusation, ...] = ()
        """Harm that it has found, and that stands even if the election halts."""
        self.signing_key: SigningKey = None
        self._inbox: list[Letter] | deque[Letter] = []
        if name in self.election.keys:
            self.signing_key = self.suite.fresh(Sort.SIGNING_KEY, signing_coins(name))
            # An authority may hear from every voter. But a deque is too large to give each one.
            self._inbox = deque()
        self._read_up_to = 0

    # Randomness and choices

    def coins(self, *purpose: str | int, shared: bool = False) -> Coins:
        """This party's randomness for a purpose: per block, unless all blocks share it."""
        if self.network.watched:
            purpose = tuple([str(part) if isinstance(part, Blank) else part for part in purpose])
        if not shared and self.block > 1:
            purpose = (*purpose, f"block{self.block}")
        return Coins(self.address, purpose)

    def fresh(self, sort: Sorts, *purpose: str | int, shared: bool = False) -> Value:
        """A random value. The same purpose gives the same value."""
        return self.suite.fresh(sort, self.coins(*purpose, shared=shared))

    def context(self, step: Step[Any], *parties: str) -> Context:
        """Binds a proof to the election, the block, the step, and the prover or others."""
        return (self.election.id, scope(step, self.block), step.name, *parties)

    def conduct(self) -> Conduct:
        """The ballots that this voter means to cast."""
        return self.network.choices.conduct(self.address)

    def order(self, step: Step[Any], size: int) -> tuple[int, ...]:
        """This party's secret permutation for a mix."""
        return self.network.choices.order(self.address, step.name, size)

    def pick(self, label: str, options: Sequence[_Option]) -> _Option:
        """A secret random choice. A claim tries those that its setting lists under `picks`."""
        return self.network.choices.pick(self.address, label, options)

    def note(self, label: str, value: Any = None) -> None:
        """Log something private in the trace, if one is kept. No party can read it."""
        if self.network.trace:
            self.network.trace.notes.append(Note(self.network.now, self.address, label, value))

    # Sending

    def send(self, receiver: str, step: Step[Message], body: Message) -> None:
        """Take a step."""
        letter = Letter(self.address, receiver, step, body)
        if self.deviations and (deviation := self.deviations.get(step.name)):
            deviation(self, letter)
        else:
            self.emit(letter)

    def post(self, step: Step[Message], body: Message) -> None:
        """Take a step whose message goes on the board."""
        self.send(BOARD, step, body)

    def emit(self, letter: Letter) -> None:
        """Send a letter with no deviation. A misshapen post is not even signed."""
        if not letter.step.posted or self.network.takes(letter.step, letter.body):
            self.transmit(self.finish(letter))

    def finish(self, letter: Letter) -> Letter:
        """The letter as this party's, and signed if it is for the board."""
        step, body = letter.step, letter.body
        if step.posted and step.channel.named:
            data = signed_part(self.election, self.block, step, self.name, body)
            body = Post(self.name, body, (self.suite.sign(self.signing_key, data),))
        elif step.posted:
            body = Post(NOBODY, body, ())
        elif letter.sender is self.address:
            return letter
        return Letter(self.address, letter.receiver, step, body)

    def transmit(self, letter: Letter) -> None:
        """Hand a finished letter to the network."""
        self.network.carry(letter, letter.step.name)

    def spawn(self, program: Program[Any]) -> None:
        """Run another program of this party beside the current one."""
        self.network.start(self, program)

    def stop(self) -> None:
        """End all programs of this party at once. This call does not return."""
        self.network.silence(self)
        raise Stopped

    # Waiting

    @property
    def now(self) -> int:
        """The simulated time, in milliseconds."""
        self.network.clock_reads += 1
        return self.network.now

    def deliver(self, letter: Letter) -> None:
        """Take in a letter from the network."""
        self._inbox.append(letter)

    @property
    def unread(self) -> tuple[Letter, ...]:
        """The inbox, for a network that runs a program again. A role uses `take`."""
        return tuple(self._inbox)

    @unread.setter
    def unread(self, letters: tuple[Letter, ...]) -> None:
        self._inbox = list(letters)

    def take(self, step: Step[Any] | None = None, sender: str | None = None) -> Letter | None:
        """Remove the oldest such letter from the inbox, if there is one."""
        found = None
        if self._inbox:
            for place, letter in enumerate(self._inbox):
                if step in (None, letter.step) and sender in (None, letter.sender):
                    del self._inbox[place]
                    found = letter
                    break
        if self.network.watched:
            self.network.looked(self, step, sender, found)
        return found

    def next_letter(
        self, step: Step[Any] | None = None, sender: str | None = None
    ) -> Program[Letter]:
        """Wait for a letter of this step and sender, or of any."""
        while not (letter := self.take(step, sender)):
            yield _letter_from(sender, step.name) if step and sender else _ANY_LETTER
        return letter

    def receive(self, step: Step[Body], sender: str) -> Program[Body]:
        """Wait for a party's message of a step."""
        body: Body = (yield from self.next_letter(step, sender)).body
        return body

    def serve(self, handle: Callable[[Letter], None], until: Step[Any]) -> Program[None]:
        """Handle every letter, as it comes, until a step appears on the board."""
        wait = Wait(mail=True, post=until.name)
        while not self.board.of(until):
            while letter := self.take():
                handle(letter)
            yield wait

    def read(self, step: Step[Body], author: str) -> Program[Entry[Body]]:
        """Wait for an author's entry of a step on the board."""
        while not (entry := self.board.find(step, author)):
            yield _post_by(author, step.name)
        return entry

    def gather(
        self,
        step: Step[Body],
        authors: tuple[str, ...],
        objection: Callable[[Entry[Body]], str | None] | None = None,
    ) -> Program[tuple[Body, ...]]:
        """Wait for a round: one entry from each author, after all that was gathered before.

        Entries are checked in the board's order, and the first objection is raised.
        The messages come back in the authors' order.
        """
        entries, cursor = self.board.of(step), 0
        found: dict[str, Body] = {}
        absent = last = 0
        while len(found) < len(authors):
            if cursor == len(entries):
                while authors[absent] in found:
                    absent += 1
                yield _post_by(authors[absent], step.name)
                continue
            entry, cursor = entries[cursor], cursor + 1
            if entry.author in authors:
                if entry.number <= self._read_up_to:
                    raise entry.fault("posted before the previous step was over")
                if objection and (reason := objection(entry)):
                    raise entry.fault(reason)
                found[entry.author] = entry.body
                if entry.number > last:
                    last = entry.number
        if last > self._read_up_to:
            self._read_up_to = last
        return tuple(map(found.__getitem__, authors))

    def sleep_until(self, time: int) -> Program[None]:
        """Wait for a simulated time."""
        self.network.sleeps += 1
        while self.network.now < time:
            yield Wait(until=time)

    def idle(self, label: str) -> Program[None]:
        """Wait for the moment at which this party chooses to do something, such as a step."""
        network = self.network
        yield from self.sleep_until(network.choices.turn(self.address, label, network.now))
