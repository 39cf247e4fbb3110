"""A counter-strategy for any protocol: she sends her own letters where he orders his."""

from feint.attacks.model.claim import Claim
from feint.attacks.model.dummy import SAYS, Forwarder
from feint.sim.channels import Letter, number_of
from feint.sim.choices import Conduct
from feint.sim.process import Party, Program, Role


def honest_role(claim: Claim, me: Party) -> Role:
    """The program of a coerced voter whom nobody coerces."""
    setting = next(s for s in claim.settings if s.protocol.name == me.election.protocol)
    roles = setting.protocol.roles(me.election, me.block)
    return setting.stand_in[1] if setting.stand_in else roles[me.name]


class Shadow(Party):
    """The honest voter that she would be.

    If it `sends`, it does so from her address and at her moments. Otherwise it acts at once, and
    its letters are held.
    """

    def __init__(self, me: Party, sends: bool = False) -> None:
        super().__init__(me.network, f"voter-{number_of(me.name)}", f"shadow-{me.address}")
        self._me, self._sends, self._conduct = me, sends, me.conduct()
        self.held: list[Letter] = []

    def start(self, role: Role) -> None:
        """Join the network, and run the program."""
        self.network.start(self.network.join(self), role(self))

    def conduct(self) -> Conduct:
        return self._conduct

    def idle(self, label: str) -> Program[None]:
        return self._me.idle(label) if self._sends else super().idle(label)

    def transmit(self, letter: Letter) -> None:
        if self._sends:
            self._me.transmit(letter._replace(sender=self._me.address))
        else:
            self.held.append(letter)


class InStep(Forwarder):
    """Where her honest program has a letter of the ordered step and receiver, she sends that."""

    def __init__(self, claim: Claim, me: Party, principal: str, goal: str) -> None:
        super().__init__(me, principal, goal)
        self._shadow = Shadow(me)
        self._role = honest_role(claim, me)

    def run(self) -> Program[None]:
        self._shadow.start(self._role)
        yield from super().run()

    def on_order(self, letter: Letter) -> None:
        held = self._shadow.held
        own = next((each for each in held if each[1:3] == letter[1:3]), None)
        if own:
            held.remove(own)
            self.me.note(SAYS, f"sends her own ({letter.step.name}) in place of his")
        self.obey(own._replace(sender=self.me.address) if own else letter)

    def on_letter(self, letter: Letter) -> None:
        self.me.network.hand(self._shadow, letter)
        self.report(letter)
