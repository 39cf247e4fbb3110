"""Finding attacks and counter-strategies unaided, and deriving α."""

import os
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from feint.api.attack import replay_of, store_replay
from feint.api.limits import DEFAULT_DEVIATIONS, DEFAULT_EDITS, limits_of, scope_of
from feint.attacks.model.side_conditions import unmet_side_condition
from feint.attacks.search.alpha import derive_alpha
from feint.attacks.search.alternation import Limits
from feint.attacks.search.decision import ALL, LISTED, Decision, decide
from feint.attacks.search.findings import Attack, CounterStrategy, SearchBounds
from feint.files.certificates import write_certificate
from feint.files.claims import Source, Wanted, blaming, find_claim
from feint.files.json import write_document
from feint.files.output import check_free
from feint.reports.notebook import Displayed
from feint.sim.executor import Executor, open_executor
from feint.sim.progress import Progress
from feint.symbolic.coercion import Verdict
from feint.symbolic.errors import Cause, Doubt

SEARCH_FILE = "search.json"
REPLAY_FILE = "replay.json"
DEFAULT_BUDGET = 360.0
_CERTIFICATE = "certificate.json"


@dataclass(frozen=True)
class SearchResult(Displayed):
    """What `search` found. The verdict is "undecided" unless the validator has confirmed it."""

    claim: str
    verdict: Verdict
    reason: str
    """What the verdict covers and what it does not, or why there is none."""
    bounds: SearchBounds
    attack: Attack | None = None
    """With "undecided", what defeated every counter-strategy that was found."""
    other_attacks: tuple[Attack, ...] = ()
    """Only a stored result of version 0.1 has any."""
    counter_strategy: CounterStrategy | None = None
    """With "undecided", the one that nothing had defeated yet when the search ended."""
    alpha: tuple[tuple[str, ...], ...] | None = None
    """If they were asked for: the smallest sets of conditions under which the claim holds."""
    runs: int = 0
    covers: str = LISTED
    """`all` if the verdict speaks of every program of the side that loses, within the bounds."""
    free_messages: int | None = None
    undecided: Doubt | None = None


def search(
    claim: Wanted,
    *,
    budget: float = DEFAULT_BUDGET,
    deviations: int = DEFAULT_DEVIATIONS,
    edits: int = DEFAULT_EDITS,
    alpha: bool = False,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> SearchResult:
    """Decide a claim with generated coercers and counter-strategies in place of its own.

    `claim` is a name from the catalogue, `FILE.py`, `FILE.py:NAME` or a `Claim`. `deviations` is
    his bound and `edits` hers. After `budget` seconds, or an interrupt, the result is what was
    completed. With `alpha` it derives α, for the claim's own programs if it has a counter-strategy,
    and otherwise for generated ones. `out` gets `search.json`, the certificate and its replay.
    """
    limits = replace(limits_of(deviations, edits, budget), own=False)
    source, found = find_claim(claim), Decision()
    if out is not None:
        check_free(out, SEARCH_FILE, _CERTIFICATE, REPLAY_FILE)
    with open_executor(workers, scheduler) as executor, blaming(source.file):
        if alpha and not unmet_side_condition(source()):
            result = _with_alpha(source, executor, limits, progress)
        else:
            found = decide(source, executor, limits, progress, settle_for=int(source.own))
            result = _result(source, found, limits)
    if out is not None:
        if found.certificate:
            write_certificate(Path(out, _CERTIFICATE), found.certificate)
            store_replay(source, found.certificate, Path(out, REPLAY_FILE))
        write_document(Path(out, SEARCH_FILE), result, SearchResult)
    if found.verdict == Verdict.FAILS:
        result._with_replay(partial(replay_of, source, found.certificate))
    return result


def _result(source: Source, found: Decision, limits: Limits) -> SearchResult:
    completed = found.bounds.deviations
    nodes = None if completed is None else found.bounds.nodes
    bounds = SearchBounds(
        **vars(found.bounds),
        deviations_by_setting=None if completed is None else (completed,) * len(source().settings),
        probed=None if completed is None else min(completed + 1, limits.deviations),
        coercers=nodes,
        coercers_checked=nodes,
        counter_strategies=found.tried or None,
        finished=found.finished,
    )
    return SearchResult(
        source.name,
        found.verdict,
        scope_of(found),
        bounds,
        attack=found.attack,
        counter_strategy=found.counter_strategy,
        runs=found.runs,
        covers=found.covers,
        free_messages=found.free_messages,
        undecided=found.doubt,
    )


def _with_alpha(
    source: Source, executor: Executor, limits: Limits, progress: Progress | None
) -> SearchResult:
    generated = None if source().strategies else limits
    found = derive_alpha(source, executor, limits.deadline, progress, generated)
    programs = f"with {'generated' if generated else 'its own'} coercers and counter-strategies"
    stop = "it was interrupted" if found.interrupted else "the time ran out"
    result = SearchResult(
        source.name,
        Verdict.UNDECIDED,
        "",
        SearchBounds(finished=found.finished),
        counter_strategy=found.counter_strategy,
        alpha=tuple(found.alphas),
        runs=found.runs,
    )
    if found.alphas:
        reason = f"The claim holds under each of these α, {programs}. Every smaller set "
        reason += "defeated each counter-strategy that was found" if generated else "was refuted"
        reason += ", or got no verdict" * bool(found.doubts)
        reason += "." if found.finished else f"; {stop} among those of this size."
        if generated and (most := limits.deviations):
            bounds = replace(result.bounds, deviations=most)
            result = replace(result, covers=ALL, free_messages=most, bounds=bounds)
        return replace(result, verdict=Verdict.HOLDS, reason=reason)
    if not found.finished:
        remedy = "" if found.interrupted else ": raise --budget"
        doubt = Doubt(Cause.LIMIT, f"{stop} before an α was found{remedy}", "budget")
    elif generated:
        text = "under no α was a counter-strategy found: raise --edits, or list one of your own"
        text += f". There was no verdict on “{found.doubts[0]}”" if found.doubts else ""
        doubt = Doubt(Cause.LIMIT, text, "edits", limits.edits)
    elif found.doubts:
        text = f"no α was confirmed, and no verdict on “{found.doubts[0]}”"
        doubt = Doubt(Cause.UNCONFIRMED, text)
    else:
        reason = f"The claim fails under every α that can be derived, {programs}."
        return replace(result, verdict=Verdict.FAILS, reason=reason)
    return replace(result, reason=f"Undecided: {doubt}.", undecided=doubt)
