"""Channels, and the protocol steps that use them."""

from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from feint.sim.values import Data, Message

Body = TypeVar("Body", bound=Message, covariant=True)

NOBODY = ""
"""The sender of an anonymous message, as its receiver and the coercer see it."""


class Channel(NamedTuple):
    """What a kind of channel shows and promises."""

    tapped: bool
    """The coercer sees the content."""
    named: bool
    """Whoever sees the content also sees the sender."""
    ordered: bool
    """Messages from one party to another arrive in the order in which they were sent."""


PUBLIC = Channel(tapped=True, named=True, ordered=True)
ANONYMOUS = Channel(tapped=True, named=False, ordered=False)
UNTAPPABLE = Channel(tapped=False, named=True, ordered=True)
UNTAPPABLE_ANONYMOUS = Channel(tapped=False, named=False, ordered=False)


@dataclass(frozen=True, eq=False)
class Step(Generic[Body]):
    """A named step of a protocol: one kind of message, who may send it, and how it travels."""

    name: str
    body: type[Body]
    phase: str
    senders: tuple[str, ...] = ()
    """The kinds of party that have access to the step's channel. Empty means everyone."""
    channel: Channel = PUBLIC
    posted: bool = False
    """It goes on the board, signed unless its channel is anonymous."""
    repeats: bool = False
    """One author may post it more than once."""
    shared: bool = False
    """It is posted once for the whole election, not once for each block of voters."""
    to: tuple[str, ...] = ()
    """The kinds of party to which honest ones send it. Empty means the board, or else any."""
    usually: tuple[str, ...] = ()
    """If everyone has access to its channel, the kinds of party that honestly take it."""

    def open_to(self, party: str) -> bool:
        """Whether this party may take the step."""
        return not self.senders or party.partition("-")[0] in self.senders


class Letter(NamedTuple):
    """A message on its way, or in an inbox."""

    sender: str
    receiver: str
    step: Step[Any]
    body: Data


def kind_of(party: str) -> str:
    """`teller` for `teller-2`."""
    return party.partition("-")[0]


def number_of(party: str) -> int:
    """2 for `teller-2`."""
    return int(party.partition("-")[2])
