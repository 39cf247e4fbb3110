"""The usual claim: where the crowd hides her, a coerced voter can vote as she wants.

Its conditions are `partial`s, through which the search finds the modules of a user's functions.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias

from feint.attacks.model.claim import (
    Assumption,
    Claim,
    Demand,
    Goal,
    Objective,
    Setting,
    Sometimes,
    Strategy,
)
from feint.attacks.model.facts import Facts
from feint.protocols.common.counter import require_plain_vote
from feint.protocols.common.duplicates import keep
from feint.sim.channels import Step
from feint.sim.choices import Cast
from feint.sim.election import BOARD

Votes: TypeAlias = Callable[[Facts, str], Sequence[str]]
"""The candidates for whom votes of this voter are counted in a run."""


def accepted_votes(facts: Facts, voter: str) -> list[str]:
    """The votes in those of the audit's accepted ballots that this voter owns."""
    ballots = facts.outcome.accepted if facts.outcome else ()
    votes = [facts.vote_in(ballot.ciphertexts[-1]) for ballot in ballots if ballot.owner == voter]
    return [vote for vote in votes if vote is not None]


def collected_votes(step: Step[Any], counter: str) -> Votes:
    """The votes that an honest counter keeps if it runs `collect_votes` on this step."""
    require_plain_vote(step)
    return partial(_collected, step, counter)


def _collected(step: Step[Any], counter: str, facts: Facts, voter: str) -> list[str]:
    letters = [e for e in facts.events(step, voter) if e.receiver == counter and facts.in_time(e)]
    votes = [e.body.vote for e in letters if e.body.vote in facts.election.candidates]
    return keep(facts.election.duplicates, votes, [voter] * len(votes))


def crowd_hides_her(step: Step[Any], receiver: str = BOARD) -> Assumption:
    """α: for each candidate, an honest voter's only ballot reaches the receiver in time.

    It does not ask for the outcome, or he could leave α by halting the election after a leak.
    """
    text = "for each candidate, some honest voter votes so in time"
    return Assumption(text, partial(_hidden, step, receiver))


def _hidden(step: Step[Any], receiver: str, facts: Facts) -> bool:
    def has_cast(voter: str) -> bool:
        if step.posted and step.channel.named and receiver == BOARD:
            return any(e.author == voter and e.time < facts.closing for e in facts.board.of(step))
        return any(e.receiver == receiver and facts.in_time(e) for e in facts.events(step, voter))

    return has_cover(facts, has_cast)


def has_cover(facts: Facts, succeeds: Callable[[str], bool], k: int = 1) -> bool:
    """Whether for each candidate k honest voters mean to cast just that vote, and succeed.

    The conducts are read first, so that a crowd without such voters is ruled out with no run.
    """
    crowds = [
        [voter for voter in facts.honest_voters if facts.conduct(voter) == (Cast(name),)]
        for name in facts.election.candidates
    ]
    enough = all(len(crowd) >= k for crowd in crowds)
    return enough and all(sum(map(succeeds, crowd)) >= k for crowd in crowds)


def her_vote_counts(votes: Votes = accepted_votes) -> Objective:
    """γ: no vote is counted in her name but the one that she wants. It excuses abstention."""
    return Objective("if a vote of hers is counted, it is her own", partial(_as_wanted, votes))


def _as_wanted(votes: Votes, facts: Facts, goal: Goal) -> bool:
    wishes = zip(facts.coerced, goal, strict=True)
    return all(vote == wanted for voter, wanted in wishes for vote in votes(facts, voter))


def _is_counted(votes: Votes, facts: Facts) -> bool:
    tally = facts.outcome.tally if facts.outcome else {}
    return all(any(map(tally.get, votes(facts, voter))) for voter in facts.coerced)


def free_vote(
    setting: Setting,
    step: Step[Any],
    receiver: str = BOARD,
    *,
    votes: Votes = accepted_votes,
    name: str | None = None,
    demands: tuple[Demand, ...] = (),
    strategies: tuple[Strategy, ...] = (),
) -> Claim:
    """The claim with that α and γ, in which her vote must sometimes be counted.

    `step` takes a voter's ballot to `receiver`, and `votes` says which of her votes are counted.
    """
    return Claim(
        f"{setting.protocol.name}/free-vote" if name is None else name,
        "a coerced voter can still vote as she wants",
        (setting,),
        alpha=(crowd_hides_her(step, receiver),),
        gamma=her_vote_counts(votes),
        strategies=strategies,
        demands=demands,
        sometimes=(Sometimes("her vote is counted", partial(_is_counted, votes)),),
    )
