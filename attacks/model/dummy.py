"""The dummy strategy v_0, and the far end of it.

The coerced voter forwards everything between the election and her *principal*. Under the dummy
theorem the principal is the coercer. In the construction v′_0 ∥ v it is the coercion strategy v,
which she runs herself. Either way it is an ordinary program, run on a `Remote` party.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

from feint.sim.channels import UNTAPPABLE, Letter, Step
from feint.sim.choices import RELAYED
from feint.sim.network import Network
from feint.sim.process import Party, Program
from feint.sim.values import Data, Message

SAYS = "says"
"""The label of a note that tells, in a sentence, what a party has just done."""


_ORDER, _REPORT = "Order ", "Report "


@dataclass(frozen=True)
class Relay(Message):
    """A message of the election, with the party at its other end."""

    peer: str
    body: Data


@dataclass(frozen=True, eq=False)
class RelayStep(Step[Relay]):
    """A step between the voter and her principal, which carries a step of the protocol."""

    inner: Any = None
    is_order: bool = False


@cache
def carrying(step: Step[Any], is_order: bool) -> RelayStep:
    """The step by which she is ordered to take a step, or reports a letter of it."""
    name = (_ORDER if is_order else _REPORT) + step.name
    return RelayStep(name, Relay, step.phase, channel=UNTAPPABLE, inner=step, is_order=is_order)


def is_order(name: str) -> bool:
    """Whether the step of this name is an order to her."""
    return name.startswith(_ORDER)


def carried(name: str) -> str:
    """The name of the step within an order or a report. Any other name stays as it is."""
    return name.removeprefix(_ORDER if is_order(name) else _REPORT)


class Forwarder:
    """The dummy strategy. A counter-strategy overrides what it does differently."""

    def __init__(self, me: Party, principal: str, goal: str) -> None:
        self.me = me
        self.goal = goal
        self._principal = principal

    def run(self) -> Program[None]:
        """The voter's program."""
        while True:
            letter = yield from self.me.next_letter()
            step = letter.step
            if isinstance(step, RelayStep):
                peer, body = letter.body.peer, letter.body.body
                heeded = self.heeds(step.inner, peer, True)
                order = Letter(self.me.address, peer, step.inner, body)
                (self.on_order if heeded else self.obey)(order)
            else:
                (self.on_letter if self.heeds(step, letter.sender, False) else self.report)(letter)

    def heeds(self, step: Step[Any], peer: str, is_order: bool) -> bool:
        """Whether such an order, or such a letter, may get more than a passing on.

        What she does not heed never reaches `on_order` or `on_letter`, and costs the checker less.
        """
        methods = ("run", *(("on_order", "obey") if is_order else ("on_letter", "report")))
        return any(getattr(type(self), name) is not getattr(Forwarder, name) for name in methods)

    def on_order(self, letter: Letter) -> None:
        """She is told to send this."""
        self.obey(letter)

    def on_letter(self, letter: Letter) -> None:
        """This has come from the election."""
        self.report(letter)

    def obey(self, letter: Letter) -> None:
        """Send a finished letter into the election."""
        self.me.network.carry(letter, RELAYED)

    def report(self, letter: Letter) -> None:
        """Tell the principal that this letter came."""
        step, relay = carrying(letter.step, False), Relay(letter.sender, letter.body)
        self.me.network.carry(Letter(self.me.address, self._principal, step, relay), RELAYED)


class Remote(Party):
    """Acts in a voter's name through her forwarder, with randomness of its own."""

    def __init__(self, network: Network, name: str, address: str, carrier: str) -> None:
        super().__init__(network, name, address)
        self._carrier = carrier

    def transmit(self, letter: Letter) -> None:
        step, relay = carrying(letter.step, True), Relay(letter.receiver, letter.body)
        self.network.carry(Letter(self.address, self._carrier, step, relay), RELAYED)

    def deliver(self, letter: Letter) -> None:
        if isinstance(letter.step, RelayStep):
            letter = Letter(letter.body.peer, self.name, letter.step.inner, letter.body.body)
        self.on_delivery(letter)
        super().deliver(letter)

    def on_delivery(self, letter: Letter) -> None:
        """Called with each letter, as the program will see it."""
