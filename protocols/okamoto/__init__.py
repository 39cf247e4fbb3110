"""Okamoto's receipt-free voting schemes A and B."""

from functools import partial

from feint.protocols.common.enrolment import issuer, late_ballots
from feint.protocols.okamoto import counting, voting
from feint.protocols.okamoto.messages import ADMINISTRATOR, COMMISSION, P3, STEPS
from feint.sim.board import Board
from feint.sim.election import ISSUER, SUPERVISOR, Accusation, Election, Outcome
from feint.sim.errors import InputError
from feint.sim.process import Party, Program, Role
from feint.sim.protocol import Protocol


class Okamoto(Protocol):
    """The protocol. In scheme A a trapdoor takes all N shares, and in scheme B any K of them."""

    steps = STEPS
    kinds = ("prc",)
    officials = (*Protocol.officials, ADMINISTRATOR, COMMISSION)
    duplicates = "first"
    checks_shapes = True

    def __init__(self, scheme: str = "a") -> None:
        self.name = f"okamoto-{scheme}"
        self.threshold_of = "prc" if scheme == "b" else None

    def default_threshold(self, count: int) -> int:
        return max(1, min(count - 1, super().default_threshold(count)))

    def validate(self, election: Election) -> None:
        super().validate(election)
        if election.duplicates != self.duplicates:
            raise InputError(
                f"in {self.name} the administrator signs once for each voter, "
                f"so the duplicate policy is {self.duplicates!r}"
            )

    def roles(self, election: Election, block: int) -> dict[str, Role]:
        voting_roles = self.slice_roles(election, election.voters_in(block))
        return {
            ISSUER: voting_roles[ISSUER],
            SUPERVISOR: counting.count,
            COMMISSION: counting.count,
            **voting_roles,
        }

    def slice_roles(self, election: Election, voters: tuple[str, ...]) -> dict[str, Role]:
        return {
            ISSUER: partial(issuer, holders=voters),
            ADMINISTRATOR: voting.administrator,
            **dict.fromkeys(election.named("prc"), voting.prc),
            **dict.fromkeys(voters, voting.voter),
        }

    def audit(self, me: Party) -> Program[Outcome]:
        return counting.count(me)

    def remarks(self, board: Board) -> tuple[Accusation, ...]:
        return late_ballots(board, P3)
