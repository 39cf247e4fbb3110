"""Moves: the deviations of a coercer and the edits of a counter-strategy, as plain data.

A move is a few rules that belong together, such as a lie and the forgery that covers it.
"""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field, StrictBool

from feint.attacks.model.claim import DEFAULT_CANDIDATES, Moment
from feint.attacks.model.parties import COERCER
from feint.attacks.search.legacy.recipes import (
    MAX_ITEMS,
    Model,
    Name,
    Recipe,
    Recipes,
    Way,
    show,
    show_path,
)
from feint.sim.channels import kind_of
from feint.sim.election import BOARD, Election

MAX_MOVES = 8
"""In one program."""
MAX_PROGRAMS = 50_000

Time: TypeAlias = Annotated[int, Field(strict=True, ge=0, le=Moment.TOO_LATE)]
Index: TypeAlias = Annotated[int, Field(strict=True, ge=0, lt=MAX_PROGRAMS)]
Indices: TypeAlias = Annotated[tuple[Index, ...], Field(max_length=MAX_MOVES)]


class _Rule(Model):
    party: Name
    variant: Name | None = None
    """If given, the rule is only for elections of this `variant_of`."""


class Casting(_Rule):
    """The ballots of one of the coercer's voters: each a vote, and whether it is entitled."""

    kind: Literal["casting"] = "casting"
    casts: Annotated[tuple[tuple[Name, StrictBool], ...], Field(max_length=4)]


class Timing(_Rule):
    """When one of the coercer's voters takes a step."""

    kind: Literal["timing"] = "timing"
    step: Name
    at: Time


class Secretly(_Rule):
    """The coerced voter also runs the honest program, for her own goal."""

    kind: Literal["secretly"] = "secretly"


class OnLetter(_Rule):
    """A rule for the letters of one step."""

    step: Name
    peers: Annotated[tuple[Name, ...], Field(max_length=MAX_ITEMS)] = ()
    """The parties at the other end. Empty means all."""
    incoming: StrictBool = False
    """It is for what the coerced voter reports, not for what is sent into the election."""


class Drop(OnLetter):
    """The letter is not passed on."""

    kind: Literal["drop"] = "drop"


class Repeat(OnLetter):
    """The letter is passed on twice."""

    kind: Literal["repeat"] = "repeat"


class Delay(OnLetter):
    """The letter is held."""

    kind: Literal["delay"] = "delay"
    until: Time


class Reroute(OnLetter):
    """Another of his parties takes the step. If that is the receiver, he just tells it."""

    kind: Literal["reroute"] = "reroute"
    through: Name


class Replace(OnLetter):
    """A part of the letter is exchanged, as soon as the recipe can be evaluated."""

    kind: Literal["replace"] = "replace"
    path: Way
    by: Recipe
    provided: Recipes = ()
    """Tests. A letter that fails one is passed on as it is."""


Rule: TypeAlias = Annotated[
    Casting | Timing | Secretly | Drop | Repeat | Delay | Reroute | Replace,
    Field(discriminator="kind"),
]
Move: TypeAlias = Annotated[tuple[Rule, ...], Field(max_length=MAX_ITEMS)]
Moves: TypeAlias = tuple[Move, ...]


class Plot(Model):
    """A coercer: the number of his setting, and of each of his moves."""

    setting: Index
    moves: Indices


class Programs(Model):
    """What `Certificate.programs` holds."""

    format: Literal[1] = 1
    moves: Annotated[tuple[Move, ...], Field(max_length=MAX_PROGRAMS)]
    coercers: Annotated[tuple[Plot, ...], Field(max_length=MAX_PROGRAMS)]
    strategies: Annotated[tuple[Indices, ...], Field(max_length=MAX_PROGRAMS)]


def variant_of(election: Election) -> str:
    """What a voter can tell an election's messages by: the protocol and its authorities."""
    counts = "+".join(map(str, election.authorities.values()))
    return f"{election.protocol[:60]} {counts} {election.threshold}"


def describe(rule: Rule) -> str:
    """What a rule makes its party do, as a clause."""
    match rule:
        case Casting():
            ballots = [
                f"a ballot for {vote if vote in DEFAULT_CANDIDATES else 'no candidate'}"
                + " with an invalid credential" * (not entitled)
                for vote, entitled in rule.casts
            ]
            return f"casts {', then '.join(ballots) or 'no ballot'}"
        case Timing():
            return f"takes ({rule.step}) at {_moment(rule.at)}"
        case Secretly():
            return "also follows the protocol in secret, for her own goal"
    peers = ", ".join(peer for peer in rule.peers if peer != BOARD)
    letter = f"({rule.step})" + f" {'from' if rule.incoming else 'to'} {peers}" * bool(peers)
    letter = f"her report of {letter}" if rule.incoming else letter
    match rule:
        case Drop():
            return f"drops {letter}"
        case Repeat():
            return f"sends {letter} twice"
        case Delay():
            return f"holds {letter} until {_moment(rule.until)}"
        case Reroute() if rule.through in rule.peers:
            return f"hands over {letter} directly"
        case Reroute():
            return f"has {letter} go through {rule.through}"
    field = show_path(rule.path)[1:] or "everything"
    tests = " and ".join(show(test, rule.party) for test in rule.provided)
    return f"replaces {field} in {letter} by {show(rule.by, rule.party)}" + f", if {tests}" * bool(
        tests
    )


def steps_of_coercer(moves: Moves) -> list[str]:
    """A coercer in sentences, without the timings that are his usual ones."""
    rules = [rule for move in moves for rule in move]
    last = {rule.party: rule for rule in rules if isinstance(rule, Casting)}
    return [
        f"{_subject(rule.party)} {describe(rule)}"
        for rule in rules
        if not (isinstance(rule, Timing) and (rule.at <= Moment.COERCER or rule.party not in last))
        and not (isinstance(rule, Casting) and last[rule.party] is not rule)
    ]


def steps_of_strategy(moves: Moves) -> list[str]:
    """A counter-strategy in sentences, as the first coerced voter has it in the first setting."""
    steps = [
        f"she {describe(rule)}"
        for move in moves
        for rule in move
        if (rule.party, rule.variant) == (move[0].party, move[0].variant)
    ]
    return [*steps, f"she passes {'all else' if steps else 'everything'} on, both ways"]


def _subject(party: str) -> str:
    if kind_of(party) == COERCER != party:
        return f"in the name of voter-{party.partition('-')[2]}, he"
    return "he" if party == COERCER else f"his {party}"


def _moment(time: int) -> str:
    late = ", after the close" * (time == Moment.TOO_LATE)
    return f"tick {time}{late}"
