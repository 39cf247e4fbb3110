"""A trusted counter, who takes votes in the clear.

(Totals) counter → board   each candidate's votes
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from feint.protocols.common.enrolment import CLOSE
from feint.sim.board import Entry
from feint.sim.channels import Letter, Step
from feint.sim.election import SUPERVISOR, Outcome
from feint.sim.errors import InputError
from feint.sim.process import Party, Program
from feint.sim.shapes import is_plain, shapes_of
from feint.sim.values import Message


@dataclass(frozen=True)
class Totals(Message):
    """In the order of the candidates."""

    counts: tuple[int, ...]


TOTALS = Step("Totals", Totals, "counting", ("counter", "teller"), posted=True)


def require_plain_vote(step: Step[Any]) -> None:
    """Raise an `InputError` unless the step's receiver learns a sender and a vote from it."""
    if step.posted or not step.channel.named or shapes_of(step.body).get("vote") is not str:
        raise InputError(
            f"({step.name}) carries no vote to a counter: it needs a field `vote: str`, "
            "and must be neither posted nor anonymous"
        )


def collect_votes(me: Party, step: Step[Any]) -> Program[dict[str, str]]:
    """Take votes for candidates until the close. Give each voter's, by the duplicate policy."""
    require_plain_vote(step)
    policy = me.election.duplicates
    votes: dict[str, str | None] = {}

    def handle(letter: Letter) -> None:
        if letter.step is step and letter.body.vote in me.election.candidates:
            if letter.sender not in votes or policy == "last":
                votes[letter.sender] = letter.body.vote
            elif policy == "none":
                votes[letter.sender] = None

    yield from me.serve(handle, until=CLOSE)
    return {voter: vote for voter, vote in votes.items() if vote is not None}


def post_totals(me: Party, votes: Iterable[str]) -> None:
    """Post how many of these votes each candidate has."""
    cast = list(votes)
    me.post(TOTALS, Totals(tuple(map(cast.count, me.election.candidates))))


def read_totals(me: Party, counter: str) -> Program[Outcome]:
    """The audit of an election in which the counter's word is all that there is."""
    candidates = me.election.candidates

    def objection(entry: Entry[Totals]) -> str | None:
        counts = entry.body.counts
        fits = isinstance(counts, tuple) and len(counts) == len(candidates)
        if not (fits and all(is_plain(count, int) for count in counts)):
            return "there is not one count for each candidate"
        return None

    yield from me.gather(CLOSE, (SUPERVISOR,))
    (totals,) = yield from me.gather(TOTALS, (counter,), objection)
    tally = dict(zip(candidates, totals.counts, strict=True))
    return Outcome(tally, {"counted": sum(totals.counts)})
