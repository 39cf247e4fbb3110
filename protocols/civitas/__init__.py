"""Civitas (Clarkson, Chong and Myers), as the paper's appendix specifies it."""

from dataclasses import dataclass
from functools import partial

from feint.protocols.civitas import messages, registration, tabulation, voting
from feint.protocols.common.enrolment import issuer
from feint.sim.election import ISSUER, SUPERVISOR, Election, Outcome
from feint.sim.process import Party, Program, Role
from feint.sim.protocol import Protocol


@dataclass(frozen=True)
class Civitas(Protocol):
    """The protocol. Only the checker's claim about the printed form sets `proved_shares` off."""

    proved_shares: bool = True

    name = "civitas"
    steps = messages.STEPS
    kinds = ("registrar", "box", "teller")
    has_credentials = True
    checks_shapes = True

    def roles(self, election: Election, block: int) -> dict[str, Role]:
        voters, proved = election.voters_in(block), self.proved_shares
        roles: dict[str, Role] = {
            ISSUER: partial(issuer, holders=voters),
            SUPERVISOR: partial(tabulation.supervise, proved=proved),
            **dict.fromkeys(election.named("teller"), partial(tabulation.tabulate, proved=proved)),
            **dict.fromkeys(election.named("registrar"), registration.registrar),
            **dict.fromkeys(election.named("box"), voting.box),
            **{f"relay-{j}": voting.relay for j in range(election.authorities["box"])},
            **dict.fromkeys(voters, voting.voter),
        }
        if election.noise[1]:
            roles[voting.NOISE] = voting.noise_authority
        return roles

    def audit(self, me: Party) -> Program[Outcome]:
        return tabulation.tabulate(me, self.proved_shares)
