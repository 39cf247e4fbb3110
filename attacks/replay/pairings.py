"""The pairs of runs to replay: one in which the voter obeys, and one in which she resists."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal, TypeAlias

from feint.attacks.model.certificate import (
    Certificate,
    Choices,
    Defence,
    Evidence,
    Pair,
    Refutation,
    environment_of,
)
from feint.attacks.model.claim import OBEY, Claim, Coercer, Demand, Goal, Setting, Strategy
from feint.attacks.model.dummy import SAYS
from feint.attacks.model.orders import plain
from feint.attacks.model.play import Runner, VoterProgram
from feint.attacks.model.played import Played
from feint.attacks.validator.runs import Rejected, execute, named, sides
from feint.sim.trace import Trace
from feint.symbolic.coercion import Condition, Verdict

Side: TypeAlias = Literal["obeys", "resists"]
OBEYS: Side = "obeys"
RESISTS: Side = "resists"
SIDES = (OBEYS, RESISTS)

_MOST_CONSIDERED = 200
"""Among how many pairs of a "holds" an instructive one is sought."""


@dataclass(frozen=True)
class Pairing:
    """Two runs against one coercer, and what a certificate says of them."""

    claim: Claim
    setting: Setting
    coercer: Coercer
    strategy: Strategy
    goal: Goal
    demand: Demand | None
    condition: Condition
    level: int
    refutes: bool
    """The condition is said to be violated. Otherwise the two runs are said to look the same."""
    run: Choices
    other: Choices
    evidence: Evidence | None = None

    @property
    def subject(self) -> Side:
        """The side of the run that the condition speaks of."""
        return OBEYS if self.condition == "i" else RESISTS

    def play(self, runner: Runner, side: Side, trace: Trace, mixed: bool) -> Played:
        """Execute one side's run. Unless it is `mixed`, the honest mixes keep their order."""
        voter, choices = self._run(side)
        return runner.play(voter, environment_of(choices if mixed else plain(choices)), trace)

    def on_terms(self, side: Side) -> Played:
        """One side's run on terms alone, or `Rejected` if the setting has no such run."""
        return execute(Runner(self.setting, self.coercer), *self._run(side))

    def _run(self, side: Side) -> tuple[VoterProgram, Choices]:
        strategy, goal = (OBEY, ()) if side == OBEYS else (self.strategy, self.goal)
        return VoterProgram(
            strategy, goal, self.demand
        ), self.run if side == self.subject else self.other


def other_side(side: Side) -> Side:
    """Resisting for obeying, and obeying for resisting."""
    return RESISTS if side == OBEYS else OBEYS


def pairings(claim: Claim, certificate: Certificate) -> list[Pairing]:
    """Of a "fails" the pair against each counter-strategy, and of a "holds" one instructive pair.

    Raises `Rejected` if the certificate does not fit the claim.
    """
    if certificate.claim != claim.name:
        raise Rejected(f"it is about {certificate.claim}, not {claim.name}")
    if certificate.verdict == Verdict.HOLDS:
        return [_instructive(claim, certificate.defences)]
    refuted = {refutation.strategy: refutation for refutation in certificate.refutations}
    if spared := [strategy.name for strategy in claim.family if strategy.name not in refuted]:
        raise Rejected(f"it does not refute the counter-strategy {spared[0]!r}")
    if len({(refutation.demand, refutation.goal) for refutation in refuted.values()}) > 1:
        raise Rejected("its refutations are for different goals or demands")
    return [_refuting(claim, refuted[strategy.name]) for strategy in claim.family]


def _refuting(claim: Claim, refutation: Refutation) -> Pairing:
    if refutation.condition == "iii":
        # A missed goal takes one run. The other shows what obeying would have been.
        other = plain(refutation.run)
    elif refutation.nearest is None or refutation.evidence is None:
        raise Rejected(f"its refutation of {refutation.strategy!r} has no evidence")
    else:
        other = refutation.nearest
    where = (refutation.setting, refutation.coercer)
    return _pairing(claim, refutation, where, refutation, other)


def _instructive(claim: Claim, defences: Iterable[Defence]) -> Pairing:
    """A pair in which resisting makes a difference, with as little as possible out of the usual."""

    def matches() -> Iterator[Pairing]:
        for defence in defences:
            for case in defence.cases:
                # If it is her own run that was matched, no excuse was sought for it.
                for pair in sorted(case.pairs, key=lambda p: (p.condition == "i", len(p.run))):
                    yield _pairing(claim, defence, (case.setting, case.coercer), pair, pair.witness)

    first = None
    for pairing in islice(matches(), _MOST_CONSIDERED):
        first = first or pairing
        obeying, resisting = map(pairing.on_terms, SIDES)
        speakers = {note.party for note in resisting.trace.notes if note.label == SAYS}
        acted = speakers & {*pairing.setting.coerced}
        if acted and not claim.gamma.holds(obeying.facts, pairing.goal):
            return pairing
    if first is None:
        raise Rejected("it has no pair of runs")
    return first


def _pairing(
    claim: Claim,
    aim: Defence | Refutation,
    where: tuple[int, str],
    instance: Pair | Refutation,
    other: Choices,
) -> Pairing:
    """Look up what a certificate names, and refuse what the claim does not have."""
    number, coercer = where
    if not 0 <= number < len(claim.settings):
        raise Rejected(f"the claim has no setting {number}")
    if not (instance.condition == "iii" or 1 <= instance.level < len(claim.alphas)):
        raise Rejected(f"the claim has no α at level {instance.level}")
    resisting = sides(claim, aim.demand, aim.goal, aim.strategy)["ii"]
    setting = claim.settings[number]
    return Pairing(
        claim=claim,
        setting=setting,
        coercer=named(setting.coercers, coercer),
        strategy=resisting.strategy,
        goal=aim.goal,
        demand=resisting.demand,
        condition=Condition(instance.condition),
        level=instance.level,
        refutes=isinstance(instance, Refutation),
        run=instance.run,
        other=other,
        evidence=instance.evidence if isinstance(instance, Refutation) else None,
    )
