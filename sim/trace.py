"""The trace of a run, and the part of it that the coercer sees."""

from collections.abc import Container
from typing import Any, NamedTuple

from feint.sim.channels import NOBODY, Channel
from feint.sim.values import Data

TIMER = "timer"
"""The step of the event by which a party's timer wakes it."""


class Event(NamedTuple):
    """A delivery."""

    time: int
    sent: int
    sender: str
    receiver: str
    step: str
    body: Data
    channel: Channel
    published: bool = False
    """It came over an untappable channel, but the board admitted it, and anyone reads the board."""


class Note(NamedTuple):
    """Something that a party knows privately and logs for whoever studies the run."""

    time: int
    party: str
    label: str
    value: Any


class Sighting(NamedTuple):
    """An event as the coercer sees it. The first three fields name its channel."""

    sender: str
    receiver: str
    step: str
    body: Data


def sighting(event: Event, corrupt: Container[str]) -> Sighting | None:
    """What a coercer who controls these parties and taps the network sees of an event."""
    if not (event.channel.tapped or event.receiver in corrupt):
        if not event.published:
            return None
        return Sighting(event.body.author, event.receiver, event.step, event.body)
    sender = event.sender if event.channel.named else NOBODY
    return Sighting(sender, event.receiver, event.step, event.body)


class Trace:
    """Every delivery and note of a run, in order."""

    def __init__(self) -> None:
        self.events: list[Event] = []
        self.notes: list[Note] = []

    def add(self, event: Event) -> None:
        """Log a delivery, before its receiver acts on it."""
        self.events.append(event)

    def view(self, corrupt: Container[str]) -> list[Sighting]:
        """All that the coercer sees."""
        return [seen for event in self.events if (seen := sighting(event, corrupt))]
