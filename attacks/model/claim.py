"""Claims: a protocol, who is honest, α, γ, the bounds, the coercers and the counter-strategies."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from feint.attacks.model.dummy import Forwarder
from feint.attacks.model.facts import Facts
from feint.protocols.common.outline import Outline
from feint.sim.channels import Channel
from feint.sim.choices import CONDUCT, Cast, Conduct, Timetable
from feint.sim.errors import InputError
from feint.sim.primitives import Suite
from feint.sim.process import Deviation, Role
from feint.sim.protocol import Protocol

DEFAULT_CANDIDATES = ("a", "b")
ABSTAIN = "abstain"
TIMETABLE = Timetable(period=900, patience=20)

Key: TypeAlias = tuple[str, str]
"""A party, and the label of one of its choices."""
Goal: TypeAlias = tuple[str, ...]
"""What each coerced voter wants to do: the name of one of the setting's conducts, or `abstain`."""


def vote_or_abstain(candidates: tuple[str, ...]) -> dict[str, Conduct]:
    """The usual conducts: one ballot for a candidate, under that name, or none."""
    return {**{name: (Cast(name),) for name in candidates}, ABSTAIN: ()}


VOTE_OR_ABSTAIN: Mapping[str, Conduct] = vote_or_abstain(DEFAULT_CANDIDATES)


class _Derived(dict[Any, Any]):
    """A default that follows from other fields, and does so anew in a copy with other values."""


class Moment(IntEnum):
    """The times, in ticks, at which things may happen in a claim's runs.

    The coercer and the environment act at different moments, and whatever one of them sets off is
    over before the next. So every relative order of their actions has a schedule.
    """

    AT_ONCE = 0
    ENROLMENT = 100
    EARLY = 200
    COERCED_ENROLMENT = 300
    BEFORE_COERCER = 400
    COERCER = 500
    LATE_ENROLMENT = 600
    USUAL = 700
    HELD_BACK = 750
    JUST_AFTER = 775
    LAST_MINUTE = 800
    COERCER_LAST = 850
    TOO_LATE = 1000


def _usual_timing(protocol: Protocol) -> dict[Key, tuple[int, ...]]:
    if not isinstance(protocol, Outline):
        return {}
    if getattr(protocol, "ballot", None) not in protocol.steps:
        raise InputError(f"{protocol.name}: set `ballot` to the one of its steps that casts a vote")
    return {("voter", protocol.ballot.name): (Moment.USUAL, Moment.EARLY, Moment.TOO_LATE)}


class Choice(NamedTuple):
    """One of the environment's choices. The first option is the default."""

    key: Key
    options: tuple[Any, ...]
    is_timing: bool


@dataclass(frozen=True)
class Assumption:
    """α, or one condition of it. It is a set of runs."""

    text: str
    holds: Callable[[Facts], bool]


@dataclass(frozen=True)
class Objective:
    """γ: for each goal, a set of runs."""

    text: str
    holds: Callable[[Facts, Goal], bool]


@dataclass(frozen=True)
class Sometimes:
    """Something that happens in some run, unless the model is faulty."""

    text: str
    holds: Callable[[Facts], bool]


@dataclass(frozen=True)
class Coercer:
    """A program for the coercer. Whatever it leaves out, his parties do honestly.

    All is keyed by address: that of a corrupt party, `coercer-N` for the program that he runs in
    coerced voter N's name, or `coercer` for himself, who gets a copy of all that is tapped.
    """

    name: str
    text: str
    """What he demands and does, as a clause whose subject is the coercer."""
    choices: Mapping[Key, Any] = field(default_factory=dict)
    """His parties' conduct and timing."""
    programs: Mapping[str, Role] = field(default_factory=dict)
    deviations: Mapping[str, Mapping[str, Deviation]] = field(default_factory=dict)
    implied: bool = False
    """The claim does not list him: the checker has added him."""


@dataclass(frozen=True)
class Demand:
    """A coercion strategy v other than the dummy: the voter runs it, and reports all of it."""

    name: str
    conduct: Conduct = ()
    program: Role | None = None
    """By default the honest voter's."""


def name_of(demand: Demand | None) -> str | None:
    """How a certificate names a coercion strategy. The dummy has no name."""
    return demand.name if demand else None


@dataclass(frozen=True)
class Strategy:
    """A counter-strategy v′_0 for the dummy. Against a `Demand` v it is used as v′_0 ∥ v."""

    name: str
    text: str
    """What she does, as a clause whose subject is the voter."""
    forwarder: Callable[[Any, str, str], Forwarder] | None
    """Called with her party, her principal's address and her goal. None ignores the coercer."""


OBEY = Strategy("obey", "does as she is told", Forwarder)
IGNORE = Strategy("ignore", "ignores the coercer and votes as she likes", None)


@dataclass(frozen=True)
class Setting:
    """One bounded instance of a protocol, with the coercers that are tried in it.

    The coerced voters are numbered from 0. The dishonest voters follow, then the honest ones.
    """

    protocol: Protocol
    coercers: tuple[Coercer, ...] = ()
    honest_voters: int = 2
    coerced_voters: int = 1
    dishonest_voters: int = 0
    corrupt: tuple[str, ...] = ()
    """The dishonest authorities."""
    parameters: Mapping[str, Any] = field(default_factory=dict)
    """The keyword arguments of `Protocol.election`."""
    conducts: Mapping[str, Conduct] = field(default_factory=_Derived)
    """What each honest voter may do, by name. By default, vote for a candidate or abstain."""
    timing: Mapping[Key, tuple[int, ...]] = field(default_factory=_Derived)
    """When a party may take a step, the default first. `voter` stands for each honest voter.
    By default the ballot of an `Outline` is cast after he acts, before, or too late."""
    picks: Mapping[Key, tuple[int, ...]] = field(default_factory=dict)
    """The other choices of honest parties."""
    lateness: int = 0
    """In how many timings a run that must be matched may leave the default. A match is free."""
    symmetric: bool = False
    """A promise that no coercer, α or γ tells one honest voter from another. It saves runs."""
    programs: Mapping[str, Role] = field(default_factory=dict)
    """Programs of the environment that replace or add to the protocol's."""
    deviations: Mapping[str, Mapping[str, Deviation]] = field(default_factory=dict)
    """Changes to the honest parties' steps, for studying a variant of the protocol."""
    channels: Mapping[str, Channel] = field(default_factory=dict)
    weaken: Callable[[Suite], Suite] | None = None
    """Wraps the suite, for studying a variant of the cryptography."""
    stand_in: tuple[str, Role] | None = None
    """If a fixed part of each coerced voter belongs to the environment: the kind of address from
    which the rest of her acts, and the honest program of that rest."""
    place_blind: bool = False
    """A promise that after an honest mix no program, α or γ treats a row by its place in the list.
    One order of the mix then stands for all. Without it every order is run."""
    candidates: tuple[str, ...] = DEFAULT_CANDIDATES

    def __post_init__(self) -> None:
        names = self.candidates
        if not (isinstance(names, tuple) and all(isinstance(name, str) for name in names)):
            raise InputError(f"candidates: give a tuple of names, such as {DEFAULT_CANDIDATES}")
        if isinstance(self.conducts, _Derived):
            if ABSTAIN in names:
                raise InputError(f"candidates: {ABSTAIN!r} names a conduct; choose another name")
            object.__setattr__(self, "conducts", _Derived(vote_or_abstain(names)))
        if isinstance(self.timing, _Derived):
            object.__setattr__(self, "timing", _Derived(_usual_timing(self.protocol)))

    @property
    def voters(self) -> int:
        """The size of the electorate."""
        return self.coerced_voters + self.dishonest_voters + self.honest_voters

    @cached_property
    def goals(self) -> Mapping[str, Conduct]:
        """What a coerced voter may want, by name: a conduct of the honest voters, or to abstain."""
        return {ABSTAIN: (), **self.conducts}

    @cached_property
    def coerced(self) -> tuple[str, ...]:
        """The addresses from which the coerced voters act."""
        kind = self.stand_in[0] if self.stand_in else "voter"
        return tuple(f"{kind}-{number}" for number in range(self.coerced_voters))

    @cached_property
    def dishonest(self) -> tuple[str, ...]:
        """The parties of the protocol that the coercer owns."""
        numbers = range(self.coerced_voters, self.coerced_voters + self.dishonest_voters)
        return (*self.corrupt, *(f"voter-{number}" for number in numbers))

    @cached_property
    def honest(self) -> tuple[str, ...]:
        """The honest voters."""
        return tuple(f"voter-{n}" for n in range(self.voters - self.honest_voters, self.voters))

    @cached_property
    def choices(self) -> tuple[Choice, ...]:
        """The environment's choices, apart from the mixes: voter by voter, then the others."""
        own = [(label, times) for (party, label), times in self.timing.items() if party == "voter"]
        choices = []
        for voter in self.honest:
            choices += [Choice((voter, label), times, True) for label, times in own]
            choices.append(Choice((voter, CONDUCT), tuple(self.conducts), False))
        choices += [
            Choice(key, times, True) for key, times in self.timing.items() if key[0] != "voter"
        ]
        choices += [Choice(key, options, False) for key, options in self.picks.items()]
        return tuple(choices)


@dataclass(frozen=True)
class Claim:
    """That a protocol is coercion resistant. One counter-strategy must serve all its settings."""

    name: str
    text: str
    settings: tuple[Setting, ...]
    alpha: tuple[Assumption, ...]
    """Conditions that all hold of a run in α."""
    gamma: Objective
    strategies: tuple[Strategy, ...] = ()
    """The counter-strategies to try, the most promising first, before obeying and ignoring."""
    goals: tuple[Goal, ...] = ()
    """By default every combination of candidates."""
    demands: tuple[Demand, ...] = ()
    """The set V. If it is empty, V is all programs, and the dummy stands for them."""
    receipt_free: bool = False
    """The coercer sends the voter nothing."""
    grades: tuple[tuple[Assumption, ...], ...] = ((),)
    """α_0 to α_(n−1), for the graded form in which `alpha` is α_n."""
    fallbacks: tuple[Strategy, ...] = ()
    """Counter-strategies that the checker has added, and tries last."""
    sometimes: tuple[Sometimes, ...] = ()
    """If one of these happens in no run, the claim gets no verdict."""

    @property
    def family(self) -> tuple[Strategy, ...]:
        """All the counter-strategies."""
        return (*self.strategies, OBEY, IGNORE, *self.fallbacks)

    @property
    def alphas(self) -> tuple[tuple[Assumption, ...], ...]:
        """α_0 to α_n."""
        return (*self.grades, self.alpha)

    @property
    def aims(self) -> list[tuple[Demand | None, Goal]]:
        """Each coercion strategy, None being the dummy, with each goal."""
        # Coercers tend to demand the first candidate, and a voter who wants another tells more.
        setting = self.settings[0]
        every = product(setting.candidates[::-1], repeat=setting.coerced_voters)
        return list(product(self.demands or (None,), self.goals or every))
