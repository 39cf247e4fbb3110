"""Deciding a claim: the trials of its counter-strategies, one coercer at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple, cast

from feint.attacks.checker.evidence import explain
from feint.attacks.checker.hasty import Experience, HastySystem
from feint.attacks.checker.space import Reductions
from feint.attacks.checker.system import BoundedSystem, Probe
from feint.attacks.model.certificate import Case, Certificate, Defence, Pair, Refutation, written
from feint.attacks.model.claim import OBEY, Claim, name_of
from feint.attacks.model.play import VoterProgram
from feint.attacks.model.runners import Runners
from feint.attacks.model.side_conditions import unmet_side_condition
from feint.attacks.model.workers import Workers
from feint.symbolic.coercion import (
    Condition,
    Obligation,
    Trial,
    Verdict,
    decide,
    examine,
)
from feint.symbolic.errors import Cause, Doubt, Undecided

_EMPTY = Doubt(Cause.CLAIM, "no run within the bounds is in α")
_NO_COERCER = Doubt(Cause.CLAIM, "there is no coercer")


@dataclass(frozen=True)
class Finding:
    """The search's answer, which the validator has yet to confirm."""

    verdict: Verdict
    certificate: Certificate | None
    runs: int
    doubt: Doubt | None = None


class _Job(NamedTuple):
    strategy: int
    aims: tuple[int, ...]
    setting: int
    coercers: range
    reductions: Reductions
    hasty: bool


@dataclass
class _Done:
    runs: int = 0
    effort: int = 0
    cases: dict[int, Case] = field(default_factory=dict)
    stop: Trial[int, Defence, Refutation] | None = None


def check_claim(
    claim: Claim,
    workers: Workers | None = None,
    *,
    reductions: Reductions | None = None,
    patience: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    hasty: bool = False,
) -> Finding:
    """Decide a claim within its bounds.

    With `patience`, a counter-strategy is let off once it has withstood that many runs. A failure
    found so is a failure, but a "holds" covers only the coercers that its certificate lists. If it
    is `hasty`, a failure is a failure too, but a "holds" is a guess until the validator accepts it.
    """
    if unmet := unmet_side_condition(claim):
        return Finding(Verdict.UNDECIDED, None, 0, Doubt(Cause.CLAIM, unmet))
    runs = 0

    def trial(strategy: int, aims: Sequence[int]) -> Trial[int, Defence, Refutation]:
        nonlocal runs
        jobs = []
        for number, setting in enumerate(claim.settings):
            # A hasty search learns from one coercer for the next, so they share a worker.
            count, learns = len(setting.coercers), hasty and setting.place_blind
            groups = [range(count)] if learns else [range(n, n + 1) for n in range(count)]
            shared = (reductions or Reductions(), learns)
            jobs += [_Job(strategy, tuple(aims), number, own, *shared) for own in groups]
        finished: list[_Done] = []
        for done in chain.from_iterable((workers or Workers()).map(_examine_all, claim, jobs)):
            runs += done.runs
            if done.stop:
                return done.stop
            finished.append(done)
            if progress:
                progress(len(finished), sum(len(job.coercers) for job in jobs))
            if patience is not None and sum(each.effort for each in finished) > patience:
                break
        return _defended(claim, strategy, aims, finished)

    decision = decide(range(len(claim.aims)), range(len(claim.family)), trial)
    if decision.verdict is Verdict.UNDECIDED:
        return Finding(decision.verdict, None, runs, decision.doubt)
    certificate = Certificate(
        claim=claim.name,
        verdict=decision.verdict,
        defences=tuple(decision.proofs.values()),
        refutations=tuple(decision.refutations),
    )
    return Finding(decision.verdict, certificate, runs)


def _defended(
    claim: Claim, strategy: int, aims: Sequence[int], finished: list[_Done]
) -> Trial[int, Defence, Refutation]:
    proofs = {}
    for aim in aims:
        cases = tuple(done.cases[aim] for done in finished)
        for setting in {case.setting for case in cases}:
            met = {
                pair.condition for case in cases if case.setting == setting for pair in case.pairs
            }
            if len(met) < 2:
                return Trial(stopped_at=aim, doubt=_EMPTY)
        demand, goal = claim.aims[aim]
        name = claim.family[strategy].name
        proofs[aim] = Defence(demand=name_of(demand), goal=goal, strategy=name, cases=cases)
    return Trial(proofs) if finished else Trial(stopped_at=aims[0], doubt=_NO_COERCER)


def _examine_all(claim: Claim, job: _Job) -> list[_Done]:
    """One counter-strategy against some coercers, up to the first who stops it."""
    setting, experience, finished = claim.settings[job.setting], Experience(), []
    runners = Runners(setting)
    for number in job.coercers:
        given = (claim, runners.against(setting.coercers[number]), job.reductions)
        system = HastySystem(*given, experience) if job.hasty else BoundedSystem(*given)
        finished.append(done := _examine(claim, job, system))
        if done.stop:
            break
    return finished


def _examine(claim: Claim, job: _Job, system: BoundedSystem) -> _Done:
    """The aims share the runs in which she obeys."""
    setting, coercer, done = system.runner.setting, system.runner.coercer, _Done()
    for aim in job.aims:
        demand, goal = claim.aims[aim]
        obeying, resisting = (
            VoterProgram(OBEY, (), demand),
            VoterProgram(claim.family[job.strategy], goal, demand),
        )
        try:
            # Most flaws show without the other orders of the runs outside α.
            for system.thorough in (True,) if setting.place_blind else (False, True):
                result = examine(
                    system, obeying, resisting, list(_alphas(claim)), lambda r: r.meets_goal
                )
                if result.violated:
                    break
            if result.violated:
                refutation = _refutation(system, job, result.violated, obeying, resisting)
                done.stop = Trial(stopped_at=aim, refutation=refutation)
                break
        except Undecided as limit:
            done.stop = Trial(
                stopped_at=aim, doubt=limit.doubt.amid("", f" (coercer {coercer.name})")
            )
            break
        pairs = tuple(_pair(system, obligation) for obligation in result.met)
        done.cases[aim] = Case(setting=job.setting, coercer=coercer.name, pairs=pairs)
    done.runs, done.effort = system.executed, system.effort
    return done


def _alphas(claim: Claim) -> Iterator[Callable[[Probe], bool]]:
    def member(level: int) -> Callable[[Probe], bool]:
        return lambda probe: probe.alphas[level]

    return map(member, range(len(claim.alphas)))


def _pair(system: BoundedSystem, obligation: Obligation[Probe]) -> Pair:
    assert obligation.witness is not None
    setting = system.runner.setting
    return Pair(
        condition=cast(Any, obligation.condition.value),
        level=obligation.level,
        run=written(setting, system.environment(obligation.run)),
        witness=written(setting, system.environment(obligation.witness)),
    )


def _refutation(
    system: BoundedSystem,
    job: _Job,
    violated: Obligation[Probe],
    obeying: VoterProgram,
    resisting: VoterProgram,
) -> Refutation:
    setting, nearest, evidence = system.runner.setting, None, None
    if violated.condition is not Condition.GOAL_IS_MET:
        other = resisting if violated.condition is Condition.OBEYING_IS_DENIABLE else obeying
        probe, evidence = explain(system, violated.run, other)
        nearest = written(setting, system.environment(probe))
    return Refutation(
        demand=name_of(resisting.demand),
        goal=resisting.goal,
        strategy=resisting.strategy.name,
        setting=job.setting,
        coercer=system.runner.coercer.name,
        condition=violated.condition,
        level=violated.level,
        run=written(setting, system.environment(violated.run)),
        nearest=nearest,
        evidence=evidence,
    )
