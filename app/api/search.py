"""Finding attacks and counter-strategies unaided, and deriving α."""

import math
import os
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from feint.attacks.model.certificate import Certificate
from feint.attacks.model.side_conditions import unmet_side_condition
from feint.attacks.model.workers import Workers
from feint.attacks.search.alpha import derive_alpha
from feint.attacks.search.alternation import (
    LEAST_DEVIATIONS,
    LEAST_EDITS,
    MOST_ATTACKS,
    Alternation,
)
from feint.attacks.search.certifying import certificate_of_attack, certificate_of_standing
from feint.attacks.search.findings import (
    Attack,
    CounterStrategy,
    SearchBounds,
    attack_of,
    bounds_reached,
    counter_strategy_of,
    scope_of,
    verdict_of,
)
from feint.attacks.search.programs import with_programs
from feint.attacks.search.trials import Trials
from feint.attacks.validator import Rejected, validate_certificate
from feint.files.certificates import write_certificate
from feint.files.claims import Source, blaming, find_claim
from feint.files.json import write_document
from feint.files.output import check_free
from feint.sim.errors import InputError
from feint.sim.executor import Executor, open_executor
from feint.sim.progress import Progress
from feint.symbolic.coercion import Verdict

SEARCH_FILE = "search.json"
DEFAULT_BUDGET = 360.0
MOST_MOVES = 4
_CERTIFICATES = (
    "certificate.json",
    *(f"certificate-{n + 2}.json" for n in range(MOST_ATTACKS - 1)),
)


@dataclass(frozen=True)
class SearchResult:
    """What `search` found. The verdict is "undecided" unless the validator has confirmed it."""

    claim: str
    verdict: Verdict
    reason: str
    """What the verdict covers and what it does not, or why there is none."""
    bounds: SearchBounds
    attack: Attack | None = None
    other_attacks: tuple[Attack, ...] = ()
    counter_strategy: CounterStrategy | None = None
    """With "undecided", the one that nothing had defeated yet when the search ended."""
    alpha: tuple[tuple[str, ...], ...] | None = None
    """If they were asked for: the smallest sets of conditions under which the claim holds."""
    runs: int = 0
    covers: str = "listed"
    """Which programs the verdict speaks of: only those that were generated."""
    free_messages: int | None = None


def search(
    claim: str,
    *,
    budget: float = DEFAULT_BUDGET,
    deviations: int = LEAST_DEVIATIONS,
    edits: int = LEAST_EDITS,
    alpha: bool = False,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> SearchResult:
    """Decide a claim with generated coercers and counter-strategies in place of its own.

    `claim` is a name from the catalogue, `FILE.py` or `FILE.py:NAME`. The search deepens up to
    `deviations` and `edits`, for at most `budget` seconds, after which its result is validated.
    With `alpha` it derives α, for the claim's own programs if it has a counter-strategy, and
    otherwise for generated ones. `out` gets `search.json` and the certificates.
    """
    if not (isinstance(budget, int | float) and 0 < budget < math.inf):
        raise InputError(f"--budget {budget}: give a positive number of seconds")
    _check_limit("--deviations", deviations, LEAST_DEVIATIONS, "holds")
    _check_limit("--edits", edits, LEAST_EDITS, "fails")
    source, deadline = find_claim(claim), time.time() + budget
    if out is not None:
        check_free(out, SEARCH_FILE, *_CERTIFICATES)
    certificates: list[Certificate] = []
    with open_executor(workers, scheduler) as executor, blaming(source.file):
        locate = source
        result = SearchResult(source.name, Verdict.UNDECIDED, "", SearchBounds())
        if unmet := unmet_side_condition(with_programs(source(), (), ())):
            result = replace(result, reason=f"No verdict is possible: {unmet}.")
        elif not (alpha and source().strategies):
            trials = Trials(source(), Workers(executor, source), deadline)
            alternation = Alternation(trials, deviations, edits, progress)
            alternation.run()
            result, certificates = _concluded(alternation, source, executor, progress)
            locate = source.certified_by(certificates[0]) if certificates else source
        if alpha and not unmet and (source().strategies or result.verdict == Verdict.HOLDS):
            result, certificates = _with_alpha(result, locate, executor, deadline, progress), []
    if out is not None:
        for name, certificate in zip(_CERTIFICATES, certificates, strict=False):
            write_certificate(Path(out, name), certificate)
        write_document(Path(out, SEARCH_FILE), result, SearchResult)
    return result


def _check_limit(option: str, value: int, least: int, cheap: str) -> None:
    if not (isinstance(value, int) and least <= value <= MOST_MOVES):
        why = f": with fewer, nearly every claim {cheap}"
        raise InputError(f"{option} {value}: give a number from {least} to {MOST_MOVES}{why}")


def _concluded(
    search: Alternation, source: Source, executor: Executor, progress: Progress | None
) -> tuple[SearchResult, list[Certificate]]:
    verdict, bounds = verdict_of(search), bounds_reached(search)
    standing, defeat = search.standing, search.defeat
    result = SearchResult(source.name, verdict, scope_of(search), bounds, runs=search.trials.runs)
    certificates: Sequence[Certificate] = ()
    if standing:
        result = replace(result, counter_strategy=counter_strategy_of(search.claim, standing))
        if verdict == Verdict.HOLDS:
            certificates = [certificate_of_standing(search.trials, standing)]
    elif defeat and verdict == Verdict.FAILS:
        certificates = [certificate_of_attack(search, defeat, own) for own in defeat.attacks]
        attack, *others = (attack_of(search, defeat, own) for own in defeat.attacks)
        result = replace(result, attack=attack, other_attacks=tuple(others))
    for done, certificate in enumerate(certificates):
        if progress:
            progress("validating", done, len(certificates))
        locate = source.certified_by(certificate)
        try:
            runs = validate_certificate(locate(), certificate, Workers(executor, locate))
        except Rejected as flaw:
            doubt = f"The search said that the claim {verdict}, and the validator objects: {flaw}."
            return SearchResult(source.name, Verdict.UNDECIDED, doubt, bounds, runs=result.runs), []
        result = replace(result, runs=result.runs + runs)
    return result, list(certificates)


def _with_alpha(
    before: SearchResult,
    locate: Source,
    executor: Executor,
    deadline: float,
    progress: Progress | None,
) -> SearchResult:
    found = derive_alpha(locate, executor, deadline, progress)
    whose = "the generated" if before.counter_strategy else "its own"
    programs = f"with {whose} coercers and counter-strategies"
    if found.alphas:
        verdict, reason = Verdict.HOLDS, f"The claim holds under each of these α, {programs}."
        reason += " Every smaller set was refuted" + ", or got no verdict" * bool(found.doubts)
        reason += "." if found.finished else "; the time ran out among those of this size."
    elif not found.finished:
        verdict, reason = (
            Verdict.UNDECIDED,
            "The time ran out before an α was found: raise --budget.",
        )
    elif found.doubts:
        verdict, reason = (
            Verdict.UNDECIDED,
            f"No α was confirmed. No verdict on “{found.doubts[0]}”.",
        )
    else:
        verdict, reason = (
            Verdict.FAILS,
            f"The claim fails under every α that can be derived, {programs}.",
        )
    return replace(
        before,
        verdict=verdict,
        reason=reason,
        bounds=replace(before.bounds, finished=found.finished),
        alpha=tuple(found.alphas),
        runs=before.runs + found.runs,
    )
