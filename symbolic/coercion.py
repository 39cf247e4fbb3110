"""Coercion resistance, over abstract runs: the paper's Definitions 1 to 3 and their variants.

A system is coercion resistant in α with respect to γ if for each coercion strategy v there is a
counter-strategy v′ such that, for every coercer,

(i)   every run of v in α looks to him like some run of v′,
(ii)  every run of v′ in α looks to him like some run of v, and
(iii) every run of v′ is in γ.

In the graded form α is a sequence α_0, …, α_n, and a run in α_k must look like one in α_(k−1).
The plain form is the sequence (all runs, α). Nothing here knows what a run or a program is.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Generic, Literal, Protocol, TypeAlias, TypeVar

from feint.symbolic.errors import Cause, Doubt, Undecided

Run = TypeVar("Run")
Voter_contra = TypeVar("Voter_contra", contravariant=True)
Voter = TypeVar("Voter")
Aim = TypeVar("Aim", bound=Hashable)
Strategy = TypeVar("Strategy")
Proof = TypeVar("Proof")
Refutation = TypeVar("Refutation")


class Condition(StrEnum):
    """The three conditions of the definition."""

    OBEYING_IS_DENIABLE = "i"
    RESISTING_IS_DENIABLE = "ii"
    GOAL_IS_MET = "iii"


class Verdict(StrEnum):
    """The answer, within the bounds of the system that was examined."""

    HOLDS = "holds"
    FAILS = "fails"
    UNDECIDED = "undecided"


Decided: TypeAlias = Literal[Verdict.HOLDS, Verdict.FAILS]


class CoercionSystem(Protocol[Voter_contra, Run]):
    """The paper's (R, V, C, E, r, ~), for one coercer c."""

    def runs(self, voter: Voter_contra) -> Iterable[Run]:
        """r(v, c, e), for every environment e."""

    def look_alike(
        self, run: Run, voter: Voter_contra, within: Callable[[Run], bool]
    ) -> Run | None:
        """A run of this program in a set, with the same view. It may raise `Undecided`."""


@dataclass(frozen=True)
class Obligation(Generic[Run]):
    """One instance of a condition."""

    condition: Condition
    level: int
    """The k for which the run is in α_k; 0 for condition (iii)."""
    run: Run
    witness: Run | None = None


@dataclass
class Examination(Generic[Run]):
    """How a counter-strategy fares against one coercer."""

    met: list[Obligation[Run]] = field(default_factory=list)
    """The instances of (i) and (ii), each with its witness."""
    violated: Obligation[Run] | None = None


def examine(
    system: CoercionSystem[Voter, Run],
    strategy: Voter,
    counter: Voter,
    alphas: Sequence[Callable[[Run], bool]],
    gamma: Callable[[Run], bool],
) -> Examination[Run]:
    """Check the three conditions, up to the first violation.

    `Undecided` is raised only if nothing is violated, since one violation settles the matter.
    """
    result: Examination[Run] = Examination()
    for run in system.runs(counter):
        if not gamma(run):
            return Examination(violated=Obligation(Condition.GOAL_IS_MET, 0, run))
    doubt = None
    for condition, own, other in (
        (Condition.OBEYING_IS_DENIABLE, strategy, counter),
        (Condition.RESISTING_IS_DENIABLE, counter, strategy),
    ):
        for level in range(1, len(alphas)):
            for run in filter(alphas[level], system.runs(own)):
                try:
                    witness = system.look_alike(run, other, alphas[level - 1])
                except Undecided as error:
                    doubt = error
                    continue
                if witness is None:
                    return Examination(violated=Obligation(condition, level, run))
                result.met.append(Obligation(condition, level, run, witness))
    if doubt:
        raise doubt
    return result


@dataclass(frozen=True)
class Trial(Generic[Aim, Proof, Refutation]):
    """A counter-strategy's trial against all coercers, for some aims at once.

    Either it succeeds for all of them, or it stops at one for which it is refuted or in doubt.
    """

    proofs: Mapping[Aim, Proof] | None = None
    stopped_at: Aim | None = None
    refutation: Refutation | None = None
    doubt: Doubt | None = None


@dataclass(frozen=True)
class Decision(Generic[Aim, Proof, Refutation]):
    """A verdict with its grounds."""

    verdict: Verdict
    proofs: Mapping[Aim, Proof]
    """If it holds: for each aim, the proof for the counter-strategy that serves it."""
    refutations: Sequence[Refutation] = ()
    """If it fails: for one aim, a refutation of each counter-strategy of the family."""
    doubt: Doubt | None = None


def decide(
    aims: Sequence[Aim],
    family: Sequence[Strategy],
    trial: Callable[[Strategy, Sequence[Aim]], Trial[Aim, Proof, Refutation]],
) -> Decision[Aim, Proof, Refutation]:
    """Whether every aim is served by some counter-strategy of the family.

    An aim is a coercion strategy together with a goal, which covers sets of goals and
    receipt-freeness. With several coerced voters, a member of the family is the paper's f: it
    gives each voter a program from her own coercion strategy and goal alone.
    """
    setbacks: dict[Aim, list[Trial[Aim, Proof, Refutation]]] = {aim: [] for aim in aims}
    proofs: dict[Aim, Proof] = {}
    doubt = (
        None if aims and family else Doubt(Cause.CLAIM, "there is no goal, or no counter-strategy")
    )
    while setbacks and family:
        # The aim that is nearest to failing goes first, with all that have come as far.
        tried = max(map(len, setbacks.values()))
        batch = [aim for aim in setbacks if len(setbacks[aim]) == tried]
        result = trial(family[tried], batch)
        if result.proofs is not None:
            proofs |= result.proofs
            setbacks = {aim: own for aim, own in setbacks.items() if aim not in batch}
            continue
        assert result.stopped_at is not None
        own = setbacks[result.stopped_at]
        own.append(result)
        if len(own) == len(family):
            refutations = [t.refutation for t in own if t.refutation is not None]
            if len(refutations) == len(family):
                return Decision(Verdict.FAILS, {}, refutations)
            doubt = next(t.doubt for t in own if t.refutation is None)
            del setbacks[result.stopped_at]
    if doubt:
        return Decision(Verdict.UNDECIDED, {}, doubt=doubt)
    return Decision(Verdict.HOLDS, {aim: proofs[aim] for aim in aims})
