"""Validating "fails": each counter-strategy of the family has a run that breaks a condition.

For (iii) the run is the whole proof. For (i) and (ii) the proof is an absence, which is confirmed
here on the environments within the lateness bound. The later ones are left to the search.
"""

from collections.abc import Sequence

from feint.attacks.model.certificate import Evidence, Refutation
from feint.attacks.model.claim import Claim
from feint.attacks.model.observation import counts_of
from feint.attacks.model.play import Runner
from feint.attacks.model.played import Played
from feint.attacks.model.workers import Workers
from feint.attacks.validator.runs import Bounds, Rejected, execute, named, require, sides
from feint.symbolic.equivalence.frames import Verdict
from feint.symbolic.equivalence.views import View, same_view
from feint.symbolic.errors import SymbolicError
from feint.symbolic.parser import parse
from feint.symbolic.terms import collect


def validate_refutations(claim: Claim, refutations: Sequence[Refutation], workers: Workers) -> int:
    """Raise `Rejected` unless they leave one aim with no counter-strategy. Count the runs."""
    refuted = sorted(refutation.strategy for refutation in refutations)
    family = sorted(strategy.name for strategy in claim.family)
    require(refuted == family, "it does not refute each counter-strategy of the family once")
    aims = {(refutation.demand, refutation.goal) for refutation in refutations}
    require(len(aims) == 1, "its refutations are for different goals or demands")
    return sum(workers.map(_validate, claim, refutations))


def _validate(claim: Claim, refutation: Refutation) -> int:
    collect(cycles=False)
    require(0 <= refutation.setting < len(claim.settings), "the claim has no such setting")
    setting, where = claim.settings[refutation.setting], f"against {refutation.strategy}"
    runner = Runner(setting, named(setting.coercers, refutation.coercer))
    voters = sides(claim, refutation.demand, refutation.goal, refutation.strategy)
    evidence, level = refutation.evidence, refutation.level
    if refutation.condition == "iii":
        require((level, refutation.nearest, evidence) == (0, None, None), "(iii) has one run only")
        facts = execute(runner, voters["ii"], refutation.run).facts
        require(not claim.gamma.holds(facts, refutation.goal), f"{where}, the run is in γ")
        return 1

    require(0 < level < len(claim.alphas), f"the claim has no α_{level}")
    if evidence is None or refutation.nearest is None:
        raise Rejected(f"{where}, there is no evidence")
    run = execute(runner, voters.pop(refutation.condition), refutation.run)
    require(run.is_in(claim.alphas[level]), f"{where}, the run is outside α")
    require(_shows(run, run, evidence), f"{where}, the run's audit is not as stated")
    (other,) = voters.values()
    _check_nearest(run, execute(runner, other, refutation.nearest), evidence, where)
    bounds, count = Bounds(claim, runner), 2
    for crowd, first in bounds.runs(other):
        count += 1
        blind = setting.place_blind or not first.honest_mixes
        if blind and (len(first.channels) != len(run.channels) or not _has_counts(first, evidence)):
            continue
        for environment in bounds.renamings(crowd):
            start, count = runner.play(other, environment), count + 1
            length = start.before_mixing
            if not blind and _apart(run.view.prefix(length), start.view.prefix(length)):
                continue
            for _, played in bounds.orders(other, environment, start):
                count += played is not start
                if played.is_in(claim.alphas[level - 1]) and _shows(played, run, evidence):
                    same = f"{where}, another run shows the same evidence"
                    require(evidence.kind == "test", same)
                    if blind:
                        played = runner.play(other, {**environment, **played.canonical_orders})
                    _require_apart(run, played, f"{where}, another run")
    return count


def _shows(played: Played, run: Played, evidence: Evidence) -> bool:
    """Whether a run has the channels of the refuting run, and the counts of the evidence."""
    return played.channels == run.channels and _has_counts(played, evidence)


def _has_counts(played: Played, evidence: Evidence) -> bool:
    return evidence.counts.items() <= counts_of(played.observation.outcome).items()


def _check_nearest(run: Played, nearest: Played, evidence: Evidence, where: str) -> None:
    _require_apart(run, nearest, f"{where}, the nearest run")
    if evidence.test is None:
        require(evidence.kind != "test", f"{where}, the test is missing")
        require(not _shows(nearest, run, evidence), f"{where}, the nearest run shows the evidence")
        return
    try:
        left, right = (parse(recipe, run.view.frame.theory) for recipe in evidence.test)
        results = [side.view.frame.holds((left, right)) for side in (run, nearest)]
    except SymbolicError as error:
        raise Rejected(f"{where}, the test is not one that the coercer can make: {error}") from None
    expected = [evidence.test_holds, not evidence.test_holds]
    require(results == expected, f"{where}, the test does not separate the runs as stated")


def _apart(one: View, other: View) -> bool:
    return same_view(one, other).verdict is Verdict.DISTINGUISHABLE


def _require_apart(run: Played, other: Played, which: str) -> None:
    verdict = same_view(run.view, other.view).verdict
    require(verdict is Verdict.DISTINGUISHABLE, f"{which} is not told apart ({verdict})")
