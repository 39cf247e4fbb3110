"""The protocol of Lee, Boyd, Dawson, Kim, Yang and Yoo, and the paper's extension of it."""

from functools import partial

from feint.protocols.common.decryption import DECR
from feint.protocols.common.enrolment import CLOSE, KEYS, OPEN, issuer, late_ballots
from feint.protocols.common.mixing import MIX
from feint.protocols.lee import messages as m
from feint.protocols.lee import tallying, voting
from feint.sim.board import ROLL, Board
from feint.sim.election import ISSUER, SUPERVISOR, Accusation, Election, Outcome
from feint.sim.process import Party, Program, Role
from feint.sim.protocol import Protocol


class Lee(Protocol):
    """The protocol. When it is extended, a randomizer also checks that the vote is valid."""

    kinds = ("teller", "mixer")
    threshold_of = "teller"
    checks_shapes = True

    def __init__(self, extended: bool = False) -> None:
        self.extended = extended
        self.name = "lee-extended" if extended else "lee"
        self.steps = (
            *(m.SHARE, m.DEAL, m.DEAL_END, m.COMPLAIN, m.COMPLAIN_END),
            *(*m.DISPUTE_STEPS, m.ANSWER, m.ANSWER_END),
            *(KEYS, ROLL, OPEN, m.P1A if extended else m.P1, m.P2, m.P3, CLOSE),
            *(m.SELECT, MIX, DECR, m.DECR_END, m.RESULT),
        )

    def roles(self, election: Election, block: int) -> dict[str, Role]:
        voting_roles = self.slice_roles(election, election.voters_in(block))
        authorities = (SUPERVISOR, *election.named("teller"), *election.named("mixer"))
        return {
            ISSUER: voting_roles[ISSUER],
            **dict.fromkeys(authorities, tallying.tally),
            **voting_roles,
        }

    def slice_roles(self, election: Election, voters: tuple[str, ...]) -> dict[str, Role]:
        devices = tuple(map(voting.randomizer_of, voters))
        return {
            ISSUER: partial(issuer, holders=voters + devices),
            **dict.fromkeys(devices, partial(voting.randomizer, extended=self.extended)),
            **dict.fromkeys(voters, partial(voting.voter, extended=self.extended)),
        }

    def devices_of(self, voter: str) -> tuple[str, ...]:
        return (voting.randomizer_of(voter),)

    def audit(self, me: Party) -> Program[Outcome]:
        return tallying.tally(me)

    def remarks(self, board: Board) -> tuple[Accusation, ...]:
        return late_ballots(board, m.P3)
