"""A counter-strategy for any protocol: she sends her own letters where he orders his."""

from feint.attacks.model.dummy import SAYS, Forwarder
from feint.sim.channels import Letter, number_of
from feint.sim.choices import Conduct
from feint.sim.process import Party, Program, Role


class _Shadow(Party):
    """The honest voter that she would be. It acts at once, and its letters wait for his orders."""

    def __init__(self, me: Party) -> None:
        super().__init__(me.network, f"voter-{number_of(me.name)}", f"shadow-{me.address}")
        self._conduct = me.conduct()
        self.held: list[Letter] = []

    def conduct(self) -> Conduct:
        return self._conduct

    def transmit(self, letter: Letter) -> None:
        self.held.append(letter)


class InStep(Forwarder):
    """Where her honest program has a letter of the ordered step and receiver, she sends that."""

    def __init__(self, me: Party, principal: str, goal: str, role: Role) -> None:
        super().__init__(me, principal, goal)
        self._shadow = _Shadow(me)
        self._role = role

    def run(self) -> Program[None]:
        network = self.me.network
        network.start(network.join(self._shadow), self._role(self._shadow))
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
