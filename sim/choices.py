"""Everything that a run leaves open. A run is a function of its choices.

There are four kinds: when a party acts and when its message arrives; what an honest voter does;
how a mix permutes; and any other option that a role declares.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias, TypeVar

from feint.crypto.randomness import Stream
from feint.sim.board import scope
from feint.sim.channels import Letter, kind_of, number_of

_T = TypeVar("_T")


class Misordered(ValueError):
    """The order that was chosen for a mix does not fit its rows."""


class Cast(NamedTuple):
    """One ballot that a voter sets out to cast."""

    vote: str
    entitled: bool = True
    """False if the voter uses an invalid credential."""


Conduct: TypeAlias = tuple[Cast, ...]
"""A voter's ballots, in order. A voter with none abstains."""

CONDUCT = "conduct"
RELAYED = "relayed"


class Timetable(NamedTuple):
    """The supervisor's deadlines, in simulated milliseconds."""

    period: int = 3_600_000
    """From the opening of the election to the end of voting."""
    patience: int = 10_000
    """How long a party waits for a round of messages where it can do without some."""


class Choices(ABC):
    """The source of a run's choices."""

    @abstractmethod
    def turn(self, party: str, step: str, now: int) -> int:
        """When a party that is free to pick its moment takes a step."""

    @abstractmethod
    def arrival(self, letter: Letter, label: str, now: int) -> int | None:
        """When a letter arrives, or None if it is lost. The label is its step, or `RELAYED`."""

    @abstractmethod
    def conduct(self, voter: str) -> Conduct:
        """What an honest voter does."""

    @abstractmethod
    def order(self, party: str, step: str, size: int) -> tuple[int, ...]:
        """The permutation of a mix."""

    @abstractmethod
    def pick(self, party: str, label: str, options: Sequence[_T]) -> _T:
        """One of a role's own options."""


class Mishap(NamedTuple):
    """The network delays or loses a step's messages. A party is given by name or by kind."""

    step: str
    sender: str | None = None
    receiver: str | None = None
    delay: int | None = None
    """None loses the message."""

    def strikes(self, letter: Letter) -> bool:
        """Whether this letter is one of them."""
        return self.step == letter.step.name and all(
            pattern in (None, party, kind_of(party))
            for pattern, party in ((self.sender, letter.sender), (self.receiver, letter.receiver))
        )


@dataclass
class SeededChoices(Choices):
    """One block's choices: the voters' conduct is given, and the rest is drawn from a seed."""

    seed: bytes
    conducts: Mapping[int, Conduct]
    """By voter's number."""
    block: int = 1
    timetable: Timetable = field(default_factory=Timetable)
    latency: tuple[int, int] = (5, 50)
    mishaps: tuple[Mishap, ...] = ()

    def __post_init__(self) -> None:
        self._root = Stream(self.seed).child("choices")
        self._latencies: dict[int, Stream] = {}

    def turn(self, party: str, step: str, now: int) -> int:
        # A voter picks a moment at most twice, so she is done by half time.
        return now + self._stream(party, "turn", step).below(self.timetable.period // 4 + 1)

    def arrival(self, letter: Letter, label: str, now: int) -> int | None:
        block = scope(letter.step, self.block)
        if block not in self._latencies:
            self._latencies[block] = self._root.child("latency", block)
        least, most = self.latency
        time = now + least + self._latencies[block].below(most - least + 1)
        for mishap in self.mishaps:
            if mishap.strikes(letter):
                if mishap.delay is None:
                    return None
                time += mishap.delay
        return time

    def conduct(self, voter: str) -> Conduct:
        return self.conducts[number_of(voter)]

    def order(self, party: str, step: str, size: int) -> tuple[int, ...]:
        return tuple(self._stream(party, "order", step).shuffled(range(size)))

    def pick(self, party: str, label: str, options: Sequence[_T]) -> _T:
        return options[self._stream(party, "pick", label).below(len(options))]

    def _stream(self, *labels: str) -> Stream:
        return self._root.child(self.block, *labels)


class ExplicitChoices(Choices):
    """Choices from a table, keyed by party and label, with a default for each one left out.

    Under a step's name the table holds a time: the party waits until then if it picks its moment,
    and the network holds the step's letters until then if it does not. Every letter takes one
    tick. By default nothing waits, a voter abstains, a mix keeps its order, and a role takes its
    first option.
    """

    def __init__(self, table: Mapping[tuple[str, str], Any]) -> None:
        self._table = table
        self.read: dict[tuple[str, str], None] = {}
        """The keys of the table that the run has depended on so far, in order."""

    def turn(self, party: str, step: str, now: int) -> int:
        time = int(self._get(party, step, 0))
        return time if time > now else now

    def arrival(self, letter: Letter, label: str, now: int) -> int:
        return self.turn(letter.sender, label, now) + 1

    def conduct(self, voter: str) -> Conduct:
        return tuple(self._get(voter, CONDUCT, ()))

    def order(self, party: str, step: str, size: int) -> tuple[int, ...]:
        order = tuple(self._get(party, order_label(step), range(size)))
        if sorted(order) != list(range(size)):
            raise Misordered(f"{order} does not permute the {size} rows of {party} at ({step})")
        return order

    def pick(self, party: str, label: str, options: Sequence[_T]) -> _T:
        return options[options.index(self._get(party, label, options[0]))]

    def _get(self, party: str, label: str, default: Any) -> Any:
        key = (party, label)
        if key not in self._table:
            return default
        self.read[key] = None
        return self._table[key]


def order_label(step: str) -> str:
    """The label under which `ExplicitChoices` holds a mix's permutation."""
    return f"{step} order"
