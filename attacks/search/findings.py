"""What a search has found, in words, and the bounds that go with it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from feint.attacks.model.bounds import OpenBounds
from feint.attacks.model.certificate import Refutation
from feint.attacks.model.claim import Claim
from feint.attacks.model.free.blanks import MOST_INDEX
from feint.attacks.model.free.lists import MOST_ITEMS
from feint.attacks.model.free.script import Free, When, Withheld, cost
from feint.attacks.model.words import describe_sighting
from feint.attacks.search.alternation import Alternation, Candidate
from feint.attacks.search.programs import Rival, steps_of_rival, steps_of_strategy
from feint.attacks.search.telling import binding_test, speller_for
from feint.attacks.tree.cornering import Cornering
from feint.symbolic.solving.deduction import MOST_FACTORS
from feint.symbolic.terms import TRUE

_EITHER = OpenBounds(
    factors=MOST_FACTORS,
    indexes=MOST_INDEX,
    list_lengths=(
        f"0, 1, 2, within 1 of an honest message's, and those up to {MOST_ITEMS} that a role asks "
        "for; one length for the lists in a list"
    ),
    witness_moments="those that the setting lists",
)


@dataclass(frozen=True)
class SearchBounds(OpenBounds):
    """The bounds that were completed. Those of the side that has won are None."""

    deviations_by_setting: tuple[int, ...] | None = None
    probed: int | None = None
    """The bound that was being tried when the search ended, which is no result."""
    coercers: int | None = None
    """The nodes of the coercer's trees. Each stands for many coercers."""
    coercers_checked: int | None = None
    """The same: no node is left out."""
    counter_strategies: int | None = None
    """How many were found and defeated."""
    finished: bool = False
    """The search stopped at its limits, and not for want of time."""


@dataclass(frozen=True)
class Attack:
    """A coercer who beats every counter-strategy within the bounds."""

    steps: tuple[str, ...]
    deviations: int
    """His free messages."""
    goal: str
    """What she cannot achieve."""
    best_reply: tuple[str, ...]
    """The counter-strategy that came furthest."""
    condition: str
    """The condition that the best reply violates."""
    evidence: str
    receipt: str | None
    """What no counter-strategy can produce, and why."""


@dataclass(frozen=True)
class CounterStrategy:
    """What the voter does."""

    steps: tuple[str, ...]
    edits: int


def his_bounds(search: Alternation) -> OpenBounds:
    """What goes with a counter-strategy that stands."""
    if not search.completed:
        return OpenBounds(deviations=search.completed)
    nodes, lost = search.coverage.nodes, tuple(search.coverage.lost)
    return replace(_EITHER, deviations=search.completed, nodes=nodes, undelivered=lost)


def her_bounds(edits: int, shown: Cornering) -> OpenBounds:
    """What goes with a proof that there is no counter-strategy."""
    lost, nodes = tuple(shown.lost), shown.nodes
    return replace(_EITHER, edits=edits, unseen_letters=shown.unseen, nodes=nodes, undelivered=lost)


def counter_strategy_of(search: Alternation) -> CounterStrategy:
    """The current counter-strategy in words, aim by aim if it is not the same for all."""
    claim, current = search.claim, [front.current or "" for front in search.fronts]
    steps = steps_of_strategy(claim, current[0])
    if len({*current}) > 1:
        steps = [
            f"for {' and '.join(goal)}{f' against “{demand.name}”' if demand else ''}: {step}"
            for (demand, goal), own in zip(claim.aims, current, strict=True)
            for step in steps_of_strategy(claim, own)
        ]
    edits = [len(own.rules) + own.secretly for own in current if not isinstance(own, str)]
    return CounterStrategy(tuple(steps), max(edits, default=0))


def attack_of(
    claim: Claim,
    aim: int,
    rivals: Sequence[Rival],
    best: Candidate,
    refutation: Refutation,
    shown: Cornering | None,
) -> Attack:
    """An attack in words."""
    demand, goal = claim.aims[aim]
    steps = [f"he makes the demand “{demand.name}”, and she reports all she does"] if demand else []
    for number, rival in enumerate(rivals, 1):
        which = [f"coercer {number}"] * (len(rivals) > 1)
        which += [f"setting {rival.setting + 1}"] * (len(claim.settings) > 1)
        prefix = f"{', '.join(which)}: " * bool(which)
        steps += [f"{prefix}he {step}" for step in steps_of_rival(claim, rival)]
    return Attack(
        steps=tuple(steps),
        deviations=max(map(_free_messages, rivals)),
        goal=" and ".join(goal),
        best_reply=tuple(steps_of_strategy(claim, best)),
        condition=refutation.condition,
        evidence=refutation.flaw,
        receipt=_receipt(shown, goal) if shown else None,
    )


def _free_messages(rival: Rival) -> int:
    return cost(
        tuple(
            Withheld(When(*act.when), act.sender, act.step, act.number)
            if act.recipe is None
            else Free(When(*act.when), act.sender, act.receiver, act.step, TRUE)
            for act in rival.acts
        )
    )


def _receipt(shown: Cornering, goal: tuple[str, ...]) -> str:
    assert shown.obeying is not None
    assert shown.furthest is not None
    (seen, kind, test), channels = shown.furthest, shown.obeying.played.channels
    if shown.twin:
        return (
            "she can show the first coercer what obeying would, but only by letters that she must "
            "send before she can tell him from the second, and against the second they cost her "
            "the goal"
        )
    if shown.sibling:
        return (
            "she can show him what obeying would, but only by a lucky guess: in another order of "
            "the mix, which looks the same to her, the same letters give her away"
        )
    if kind == "goal":
        text = "she can show him what obeying would, but only in runs that miss her goal"
        binding = binding_test(shown.obeying, goal)
        return f"{text}: his receipt is the test {binding}" if binding else text
    if kind == "view":
        return (
            "whatever she sends, he can tell the whole view from that of a run in which she obeys"
        )
    message = describe_sighting(channels, seen)
    if test is None:
        return f"whatever she sends, she cannot make him see {message} where obeying does"
    speller = speller_for(channels, shown.obeying.course.steps)
    equation = " = ".join(map(speller.spell, test))
    return f"{message} is a receipt: nothing that she can produce passes his test {equation}"
