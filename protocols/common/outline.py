"""A protocol whose roles are its methods, with the usual supervisor and issuer."""

from typing import Any

from feint.protocols.common.enrolment import CLOSE, OPEN, issuer
from feint.sim.board import ROLL
from feint.sim.channels import Step, kind_of
from feint.sim.election import BOARD, Election
from feint.sim.errors import InputError
from feint.sim.process import Party, Program, Role
from feint.sim.protocol import Protocol
from feint.sim.values import Message


class Outline(Protocol):
    """Each party runs the method that is named after its kind, such as `voter` or `teller`."""

    ballot: Step[Any]
    """The step with which a voter starts to cast."""
    kinds: tuple[str, ...] = ()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.officials = tuple(dict.fromkeys((*Protocol.officials, *cls.officials)))

    def roles(self, election: Election, block: int) -> dict[str, Role]:
        """The authorities, and then the block's voters."""
        parties = (*self.signers(election), *election.voters_in(block))
        return {party: self._role_of(kind_of(party)) for party in parties if party != BOARD}

    def issuer(self, me: Party) -> Program[Any]:
        """Give the voters their keys, if the protocol has a roll."""
        if ROLL in self.steps:
            yield from issuer(me, me.election.voters_in(me.block))

    def supervisor(self, me: Party) -> Program[Any]:
        """Close the polls. If they are also opened, it does both where the audit calls `polls`."""
        if OPEN in self.steps:
            yield from self.audit(me)
        else:
            yield from me.sleep_until(me.network.timetable.period)
            me.post(CLOSE, Message())

    def _role_of(self, kind: str) -> Role:
        role: Role | None = getattr(self, kind, None)
        if not callable(role):
            raise InputError(f"{self.name} has no role for a {kind}: add `def {kind}(self, me)`")
        return role
