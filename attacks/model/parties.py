"""The handles of the parties that the coercer owns, and of a voter who tells him everything."""

from dataclasses import dataclass
from typing import Any

from feint.attacks.model.dummy import Remote
from feint.sim.channels import UNTAPPABLE, Letter, Step
from feint.sim.choices import RELAYED
from feint.sim.process import Party
from feint.sim.trace import Sighting
from feint.sim.values import Data, Message, Sorts, Value

COERCER = "coercer"


@dataclass(frozen=True)
class Word(Message):
    """Anything that the coercer and a coercion strategy say to each other."""

    content: Data


TELL = Step("Tell", Word, "coercion", channel=UNTAPPABLE)


class Mind:
    """What the coercer's parties have in common during one run."""

    def __init__(self, owned: frozenset[str]) -> None:
        self.owned = owned
        self.memory: dict[str, Any] = {}
        self.intended: dict[tuple[str, str], Letter] = {}
        """By party and step, the honest post in whose place a deviation acted."""


class Agent(Party):
    """A party that the coercer owns. It knows what any of them knows, and nothing more."""

    mind: Mind

    def send(self, receiver: str, step: Step[Message], body: Message) -> None:
        if step.posted and step.name in self.deviations:
            letter = self.finish(Letter(self.address, receiver, step, body))
            self.mind.intended[self.name, step.name] = letter
        super().send(receiver, step, body)

    def ally(self, address: str) -> Party:
        """Another of the coercer's parties, to act through."""
        if address not in self.mind.owned:
            raise ValueError(f"the coercer does not own {address}")
        ally: Party = self.network.parties[address]
        return ally

    def seen(self) -> list[Sighting]:
        """The coercer's view so far."""
        assert self.network.trace is not None
        return self.network.trace.view(self.mind.owned)


class Puppeteer(Agent, Remote):
    """The coercer, acting in a coerced voter's name."""


class Informant(Remote):
    """A coercion strategy's handle: it gives the coercer every letter and every random value."""

    def fresh(self, sort: Sorts, *purpose: str | int, shared: bool = False) -> Value:
        value = super().fresh(sort, *purpose, shared=shared)
        self._tell(value)
        return value

    def transmit(self, letter: Letter) -> None:
        self._tell((letter.receiver, letter.body))
        super().transmit(letter)

    def on_delivery(self, letter: Letter) -> None:
        if letter.step is not TELL:
            self._tell((letter.sender, letter.body))

    def _tell(self, content: Data) -> None:
        self.network.carry(Letter(self.address, COERCER, TELL, Word(content)), RELAYED)


def agent(me: Party) -> Agent:
    """The party, which must be the coercer's."""
    if not isinstance(me, Agent):
        raise ValueError(f"the coercer does not own {me.address}")
    return me
