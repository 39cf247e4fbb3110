"""The state of a search as a verdict, with the bounds that it covers, and in words."""

from collections.abc import Sequence
from dataclasses import dataclass

from feint.attacks.model.claim import Claim
from feint.attacks.search.alternation import (
    LEAST_DEVIATIONS,
    LEAST_EDITS,
    Alternation,
    Defeat,
    Standing,
)
from feint.attacks.search.moves import steps_of_coercer, steps_of_strategy
from feint.attacks.search.programs import Scheme
from feint.attacks.search.receipts import receipt
from feint.attacks.search.trials import Plan
from feint.symbolic.coercion import Verdict


@dataclass(frozen=True)
class SearchBounds:
    """The bounds that were completed. Those of the side that has won are None."""

    deviations: int | None = None
    """The counter-strategy withstands every generated coercer with at most so many."""
    deviations_by_setting: tuple[int, ...] | None = None
    """The same in each setting. If the time ran out, some have more than the least."""
    probed: int | None = None
    """Promising coercers with up to so many were tried as well, which is no bound."""
    coercers: int | None = None
    """How many were generated within those bounds."""
    coercers_checked: int | None = None
    """How many of them had an effect of their own, and are in the certificate."""
    edits: int | None = None
    """The attack beats every generated counter-strategy with at most so many."""
    counter_strategies: int | None = None
    finished: bool = False
    """The search stopped at its limits, and not for want of time."""


@dataclass(frozen=True)
class Attack:
    """A coercer who beats every counter-strategy within the bounds."""

    steps: tuple[str, ...]
    deviations: int
    goal: str
    """What she cannot achieve."""
    best_reply: tuple[str, ...]
    """The counter-strategy that withstood the most other coercers."""
    condition: str
    """The condition that the best reply violates."""
    evidence: str
    receipt: str | None


@dataclass(frozen=True)
class CounterStrategy:
    """What the voter does."""

    steps: tuple[str, ...]
    edits: int


def verdict_of(search: Alternation) -> Verdict:
    """A verdict needs a completed bound on the side that has lost, and not a trivial one."""
    if search.standing:
        return (
            Verdict.HOLDS
            if max(search.standing.deviations) >= LEAST_DEVIATIONS
            else Verdict.UNDECIDED
        )
    return (
        Verdict.FAILS if search.defeat and search.defeat.edits >= LEAST_EDITS else Verdict.UNDECIDED
    )


def bounds_reached(search: Alternation) -> SearchBounds:
    """The completed bounds."""
    standing, defeat = search.standing, search.defeat
    if standing and min(standing.deviations) >= 0:
        return SearchBounds(
            deviations=min(standing.deviations),
            deviations_by_setting=tuple(standing.deviations),
            probed=standing.probed,
            coercers=standing.generated,
            coercers_checked=len(standing.schemes),
            finished=search.finished,
        )
    if defeat and not standing:
        count = len(search.plans(defeat.edits))
        return SearchBounds(edits=defeat.edits, counter_strategies=count, finished=search.finished)
    return SearchBounds(finished=search.finished)


def scope_of(search: Alternation) -> str:
    """What the verdict covers and what it leaves open, or why there is none."""
    bounds, verdict = bounds_reached(search), verdict_of(search)
    end = "" if search.finished else " The time ran out: raise --budget."
    if search.doubt:
        end = f" The checker gave no verdict on a coercer: {search.doubt}."
    if verdict == Verdict.FAILS:
        return (
            f"The attack beats each of the {bounds.counter_strategies:,} generated "
            f"counter-strategies with at most {bounds.edits} edits. One with more edits, or of "
            f"another kind, may withstand it.{end}"
        )
    if verdict == Verdict.HOLDS:
        reach = _reach(bounds.deviations_by_setting or ())
        return (
            f"The counter-strategy withstands the generated coercers with at most {reach}. Of "
            f"these {bounds.coercers:,}, the checker took the {bounds.coercers_checked:,} that had "
            f"an effect of their own in a sample run. A few promising ones with up to "
            f"{bounds.probed} were tried as well. Another coercer may defeat it.{end}"
        )
    if search.standing:
        reach = f"all coercers with up to {LEAST_DEVIATIONS} deviation"
        return f"Nothing has defeated this counter-strategy yet, but it has not met {reach}.{end}"
    return f"No counter-strategy was found, but not all with {LEAST_EDITS} edits were tried.{end}"


def attack_of(search: Alternation, defeat: Defeat, schemes: Sequence[Scheme]) -> Attack:
    """An attack in words."""
    claim, plans = search.claim, search.toughest(defeat)
    demand, goal = claim.aims[defeat.aim]
    refutations = search.trials.record(plans[0], defeat.aim).refutations
    found = next(refutations[scheme] for scheme in schemes if scheme in refutations)
    steps = [f"he makes the demand “{demand.name}”, and she reports all she does"] if demand else []
    for number, scheme in enumerate(schemes, 1):
        which = [f"coercer {number}"] * (len(schemes) > 1)
        which += [f"setting {scheme.setting + 1}"] * (len(claim.settings) > 1)
        prefix = f"{', '.join(which)}: " * bool(which)
        steps += [prefix + step for step in steps_of_coercer(scheme.moves)]
    first = schemes[0]
    proof = len(schemes) == 1 and receipt(
        claim, search.surveys[first.setting], first, defeat.aim, plans
    )
    return Attack(
        steps=tuple(steps) or ("he only watches",),
        deviations=max(len(scheme.moves) - 1 for scheme in schemes),
        goal=" and ".join(goal),
        best_reply=tuple(_steps(plans[0])),
        condition=found.condition,
        evidence=found.flaw,
        receipt=proof or None,
    )


def counter_strategy_of(claim: Claim, standing: Standing) -> CounterStrategy:
    """The proposed counter-strategy in words, aim by aim if it is not the same for all."""
    plans = list(dict.fromkeys(standing.plans.values()))
    steps = _steps(plans[0])
    if len(plans) > 1:
        steps = [
            f"for {' and '.join(goal)}{f' against “{demand.name}”' if demand else ''}: {step}"
            for aim, (demand, goal) in enumerate(claim.aims)
            for step in _steps(standing.plans[aim])
        ]
    return CounterStrategy(tuple(steps), max(len(plan or ()) for plan in plans))


def _reach(deviations: Sequence[int]) -> str:
    if len({*deviations}) == 1:
        return f"{deviations[0]} deviation(s)"
    return ", and ".join(
        f"{most} deviation(s) in setting "
        + ", ".join(str(number) for number, own in enumerate(deviations, 1) if own == most)
        for most in sorted({*deviations}, reverse=True)
    )


def _steps(plan: Plan) -> list[str]:
    return ["she ignores the coercer"] if plan is None else steps_of_strategy(plan)
