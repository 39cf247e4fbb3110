"""Validating "holds": every run within the bounds is accounted for, and every pair is checked."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from feint.attacks.model.certificate import Defence, Pair, environment_of
from feint.attacks.model.claim import Claim, name_of
from feint.attacks.model.foresight import is_outside_alpha
from feint.attacks.model.orders import moved
from feint.attacks.model.play import Environment, VoterProgram
from feint.attacks.model.runners import Runners
from feint.attacks.model.workers import Workers
from feint.attacks.validator.digests import Digests
from feint.attacks.validator.runs import Bounds, execute, named, require, sides
from feint.symbolic.equivalence.frames import Verdict
from feint.symbolic.equivalence.views import Comparer


class _Job(NamedTuple):
    setting: int
    coercer: str
    defences: list[Defence]
    """Each with only its case for this coercer."""


def validate_defences(claim: Claim, defences: Sequence[Defence], workers: Workers) -> int:
    """Raise `Rejected` unless they serve every aim against every coercer. Count the runs."""
    aims = Counter((name_of(demand), goal) for demand, goal in claim.aims)
    given = Counter((defence.demand, defence.goal) for defence in defences)
    require(aims and given == aims, "it does not defend each goal and demand once")
    due = [(n, c.name) for n, setting in enumerate(claim.settings) for c in setting.coercers]
    for defence in defences:
        cases = [(case.setting, case.coercer) for case in defence.cases]
        require(cases == due, "it does not list the claim's coercers, each once and in order")
        shown = {(case.setting, pair.condition) for case in defence.cases for pair in case.pairs}
        require(len(shown) == 2 * len(claim.settings), "a setting has no run in α")
    jobs = [
        _Job(*where, [d.model_copy(update={"cases": d.cases[at : at + 1]}) for d in defences])
        for at, where in enumerate(due)
    ]
    return sum(workers.map(_validate, claim, jobs))


def _validate(claim: Claim, job: _Job) -> int:
    setting = claim.settings[job.setting]
    runner, runs = Runners.of(setting).against(named(setting.coercers, job.coercer)), 0
    bounds, comparer = Bounds(claim, runner), Comparer(runner.terms.theory, runner.secret)
    every = [pair for defence in job.defences for pair in defence.cases[0].pairs]
    digests = Digests(claim, runner, [run for pair in every for run in (pair.run, pair.witness)])
    surveys: list[tuple[VoterProgram, set[tuple[int, Hashable]]]] = []
    for defence in job.defences:
        voters = sides(claim, defence.demand, defence.goal, defence.strategy)
        where = f"against {job.coercer} with the goal {', '.join(defence.goal)}"
        for (condition, own), other in zip(voters.items(), reversed(voters.values()), strict=True):
            due = next((found for voter, found in surveys if voter == own), None)
            if due is None:
                due, count = _survey(claim, bounds, digests, own, where)
                surveys.append((own, due))
                runs += count
            pairs = [pair for pair in defence.cases[0].pairs if pair.condition == condition]
            listed = {(pair.level, bounds.crowd(environment_of(pair.run))) for pair in pairs}
            require(due <= listed, f"{where}, a run in α has no witness for ({condition})")
            if not setting.place_blind:
                runs += _check_orders(claim, bounds, own, pairs, where)
            for pair in pairs:
                _check_pair(claim, digests, comparer, pair, own, other, where)
    return runs + digests.executed


def _survey(
    claim: Claim, bounds: Bounds, digests: Digests, voter: VoterProgram, where: str
) -> tuple[set[tuple[int, Hashable]], int]:
    """Check (iii), and find the runs that need a witness, each with its level."""
    due, count = set(), 0

    def is_needless(environment: Environment) -> bool:
        return not voter.goal and is_outside_alpha(claim, bounds.runner, environment)

    for environment, first in bounds.runs(voter, is_needless):
        for orders, played in bounds.orders(voter, environment, first):
            count += 1
            digests.offer(voter, {**environment, **orders}, played)
            if voter.goal:
                in_gamma = claim.gamma.holds(played.facts, voter.goal)
                require(in_gamma, f"{where}, a run is outside γ")
                require(not played.honest_halt, f"{where}, {played.honest_halt}")
            for level, alpha in enumerate(claim.alphas):
                if level and played.is_in(alpha):
                    due.add((level, bounds.crowd(environment)))
    return due, count


def _check_orders(
    claim: Claim, bounds: Bounds, voter: VoterProgram, pairs: Sequence[Pair], where: str
) -> int:
    """Each environment that is listed must be listed with every order that leaves it in α."""
    listed: dict[tuple[int, frozenset[Any]], set[frozenset[Any]]] = {}
    for pair in pairs:
        chosen = environment_of(pair.run).items()
        rest = frozenset(item for item in chosen if not isinstance(item[1], tuple))
        listed.setdefault((pair.level, rest), set()).add(moved(dict(chosen - rest)))
    count = 0
    for (level, rest), given in listed.items():
        require(0 < level < len(claim.alphas), f"the claim has no α_{level}")
        execute(bounds.runner, voter, {" ".join(key): option for key, option in rest})
        for orders, played in bounds.orders(voter, dict(rest)):
            count += 1
            covered = moved(orders) in given or not played.is_in(claim.alphas[level])
            require(covered, f"{where}, an order of a mix has no witness")
    return count


def _check_pair(
    claim: Claim,
    digests: Digests,
    comparer: Comparer,
    pair: Pair,
    own: VoterProgram,
    other: VoterProgram,
    where: str,
) -> None:
    require(0 < pair.level < len(claim.alphas), f"the claim has no α_{pair.level}")
    run, witness = digests.of(own, pair.run), digests.of(other, pair.witness)
    where = f"{where}, a witness for ({pair.condition})"
    require(run.alphas[pair.level], f"{where} is for a run outside α")
    require(witness.alphas[pair.level - 1], f"{where} is outside α_{pair.level - 1}")
    require(witness.in_gamma, f"{where} is outside γ")
    result = comparer.same_view(run.view, witness.view)
    require(result.verdict is Verdict.EQUIVALENT, f"{where} has another view ({result.verdict})")
