"""Deciding claims, and validating their certificates."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import cast

from feint.api.attack import replay_of, store_replay
from feint.api.limits import DEFAULT_DEVIATIONS, DEFAULT_EDITS, limits_of, scope_of
from feint.attacks.checker.absence import doubt_about
from feint.attacks.checker.check import check_claim
from feint.attacks.claims.catalogue import FORECASTS
from feint.attacks.model.bounds import ClaimBounds, bounds_of
from feint.attacks.model.certificate import Certificate
from feint.attacks.model.claim import Claim
from feint.attacks.model.dictators import as_first_released
from feint.attacks.model.workers import Workers
from feint.attacks.search.alternation import Limits
from feint.attacks.search.decision import LISTED, Decision, confirm_coverage, decide
from feint.attacks.search.findings import Attack, CounterStrategy
from feint.attacks.validator import Rejected, validate_certificate
from feint.files.certificates import read_certificate, write_certificate
from feint.files.claims import Source, Wanted, blaming, find_claims
from feint.files.json import write_document
from feint.files.output import check_free
from feint.reports.notebook import Displayed
from feint.sim.choices import Misordered
from feint.sim.errors import InputError
from feint.sim.executor import Executor, open_executor
from feint.sim.progress import Progress
from feint.symbolic.coercion import Condition, Verdict
from feint.symbolic.errors import Cause, Doubt

CHECK_FILE = "check.json"
REPLAYS = "replays"
_CERTIFICATES = "certificates"


@dataclass(frozen=True)
class ClaimResult(Displayed):
    """The verdict on one claim. It is "undecided" unless the validator has confirmed it."""

    name: str
    text: str
    paper: Verdict | None
    """None if the paper is silent, or only suggests a verdict."""
    expected: Verdict | None
    """The verdict on record in the catalogue. A user's own claim has none."""
    verdict: Verdict
    condition: Condition | None
    """The condition that the claim's first counter-strategy violates."""
    bounds: ClaimBounds
    runs: int
    """Executed by the search and the validator together."""
    alpha: tuple[str, ...]
    gamma: str
    reason: str
    certificate: str | None
    """The certificate's file, relative to `out`."""
    covers: str = "listed"
    """`all` if the verdict speaks of every program of the side that loses, within the bounds."""
    free_messages: int | None = None
    undecided: Doubt | None = None
    attack: Attack | None = None
    """Given only where programs were generated, as is the next."""
    counter_strategy: CounterStrategy | None = None
    replay: str | None = None
    """The file, relative to `out`, with their replay on real values, which `report` draws."""


@dataclass(frozen=True)
class CheckResult(Displayed):
    """The result of `check`."""

    claims: tuple[ClaimResult, ...]

    @property
    def unexpected(self) -> tuple[ClaimResult, ...]:
        """The decided claims that differ from the catalogue, or are the user's own and fail."""
        return tuple(
            c
            for c in self.claims
            if c.verdict not in (c.expected or Verdict.HOLDS, Verdict.UNDECIDED)
        )

    @property
    def undecided(self) -> tuple[ClaimResult, ...]:
        """The claims with no verdict."""
        return tuple(claim for claim in self.claims if claim.verdict == Verdict.UNDECIDED)


@dataclass(frozen=True)
class Validation(Displayed):
    """The result of `validate`."""

    claim: str
    verdict: Verdict
    """What the certificate says, which stands only if it is valid."""
    valid: bool
    reason: str | None
    generated: bool
    """The verdict is about the programs that the certificate lists, and not the claim's own."""
    bounds: ClaimBounds
    covers: str = "listed"
    free_messages: int | None = None


def check(
    claims: Wanted | Iterable[Wanted] = (),
    *,
    deviations: int | None = None,
    edits: int | None = None,
    budget: float | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> CheckResult:
    """Decide claims, given as names, patterns, Python files or objects: by default the catalogue's.

    `deviations` bounds the coercer's free messages and `edits` the voter's, and with 0 a side has
    only its listed programs. That is the default for the catalogue. Generating programs stops after
    `budget` seconds. `out` gets `check.json`, a certificate for each verdict, and a replay of each
    that has generated programs.
    """
    given = limits_of(deviations or 0, edits or 0, budget)
    sources = find_claims(claims)
    if out is not None:
        check_free(out, CHECK_FILE, _CERTIFICATES, REPLAYS)
    files, results = _file_names(sources), []

    def limits_for(source: Source) -> Limits:
        his = DEFAULT_DEVIATIONS * source.own if deviations is None else deviations
        hers = DEFAULT_EDITS * bool(source.own and his) if edits is None else edits
        tries = DEFAULT_EDITS * (edits is None)
        return replace(given, deviations=his, edits=hers, tries=tries * bool(his))

    with open_executor(workers, scheduler) as executor:
        decisions = _decide_all([(own, limits_for(own)) for own in sources], executor, progress)
        for source, file, decided in zip(sources, files, decisions, strict=True):
            saved = replay = None
            if out is not None and decided.certificate:
                saved = f"{_CERTIFICATES}/{file}"
                write_certificate(Path(out, saved), decided.certificate)
                if store_replay(source, decided.certificate, Path(out, REPLAYS, file)):
                    replay = f"{REPLAYS}/{file}"
            found = replace(_result(source, decided, saved), replay=replay)
            if decided.verdict == Verdict.FAILS:
                found._with_replay(partial(replay_of, source, decided.certificate))
            results.append(found)
    result = CheckResult(tuple(results))
    if out is not None:
        write_document(Path(out, CHECK_FILE), result, CheckResult)
    return result


def validate(
    certificate: str | os.PathLike[str],
    claims: Wanted | Iterable[Wanted] = (),
    *,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Validation:
    """Re-execute a certificate, and search again for each witness that it says is absent.

    Its claim is the catalogue's, or one that `claims` names.
    """
    read = read_certificate(certificate)
    sources = find_claims(claims)
    source = next((source for source in sources if source.name == read.claim), None)
    if source is None:
        raise InputError(
            f"{certificate}: it is for {read.claim!r}, which is not among these claims; "
            "for a claim of your own, name its Python file"
        )
    locate = source.certified_by(read)
    with open_executor(workers, scheduler) as executor, blaming(source.file):
        claim, covers = locate(), cast(tuple[str, int | None], (LISTED, None))
        try:
            claim = _confirmed(read, claim, Workers(executor, locate))
            doubts = Workers(executor, locate).map(doubt_about, locate(), read.refutations)
            flaw = next(filter(None, doubts), None)
            covers = covers if flaw else confirm_coverage(source, read, executor)
        except (Rejected, Misordered) as rejection:
            flaw = str(rejection)
    generated = read.programs is not None
    bounds = bounds_of(claim)
    return Validation(read.claim, read.verdict, flaw is None, flaw, generated, bounds, *covers)


def _confirmed(certificate: Certificate, claim: Claim, workers: Workers) -> Claim:
    """The claim for which a certificate is valid. It may be one of version 0.1, which asked less.

    What such a "holds" leaves out is decided afresh. Such a "fails" stands for what it lists.
    """
    try:
        validate_certificate(claim, certificate, workers)
    except Rejected as rejection:
        try:
            validate_certificate(older := as_first_released(claim), certificate)
        except Rejected:
            raise rejection from None
        if certificate.verdict == Verdict.FAILS:
            return older
        now = _search_and_validate(claim, workers)
        if now.certificate is None or now.certificate.verdict != Verdict.HOLDS:
            why = _grounds(claim, now.certificate).rstrip(".") if now.certificate else now.doubt
            raise Rejected(f"it leaves out a dictator or an order of a mix. {why}") from None
    return claim


def _decide_all(
    jobs: Sequence[tuple[Source, Limits]], executor: Executor, progress: Progress | None
) -> Iterator[Decision]:
    """Many claims with listed programs are spread whole. Otherwise each is spread in parts."""
    listed = not any(limits.deviations or limits.edits for _, limits in jobs)
    many = listed and len(jobs) >= 3 * executor.workers > 3
    spread = executor.map(_decide, [source for source, _ in jobs]) if many else None
    last = Decision()
    for done, (source, limits) in enumerate(jobs):
        if progress:
            progress("claims", done, len(jobs))
        if last.interrupted:
            last = Decision(doubt=last.doubt, interrupted=True)
        elif limits.deviations or limits.edits:
            with blaming(source.file):
                last = decide(source, executor, limits, progress)
        else:
            last = next(spread) if spread else _decide(source, executor)
        yield last


def _decide(source: Source, executor: Executor | None = None) -> Decision:
    with blaming(source.file):
        return _search_and_validate(source(), Workers(executor, source))


def _search_and_validate(claim: Claim, workers: Workers) -> Decision:
    """In haste first. If the validator rejects that guess, with all the search's own checks."""
    runs = 0
    for hasty in (True, False):
        finding = check_claim(claim, workers, hasty=hasty)
        runs, doubt = runs + finding.runs, finding.doubt
        try:
            if finding.certificate:
                runs += validate_certificate(claim, finding.certificate, workers)
                return Decision(finding.certificate, runs=runs)
        except Rejected as flaw:
            text = f"the search said that it {finding.verdict}, and the validator objects: {flaw}"
            doubt = Doubt(Cause.UNCONFIRMED, text)
        if not any(setting.place_blind for setting in claim.settings):
            break  # Haste has made no difference.
    return Decision(runs=runs, doubt=doubt)


def _result(source: Source, decided: Decision, saved: str | None) -> ClaimResult:
    certificate = decided.certificate
    claim = source.certified_by(certificate)() if certificate else source()
    paper, expected = (None, None) if source.own else FORECASTS[source.name]
    first = certificate.refutations[0] if certificate and certificate.refutations else None
    generated = decided.covers != LISTED and (decided.attack or decided.counter_strategy)
    reason = [_grounds(claim, certificate)] if certificate and not generated else []
    reason += [scope_of(decided)] if certificate is None or certificate.programs else []
    return ClaimResult(
        name=claim.name,
        text=claim.text,
        paper=paper,
        expected=expected,
        verdict=decided.verdict,
        condition=first.condition if first else None,
        bounds=bounds_of(claim, decided.bounds),
        runs=decided.runs,
        alpha=tuple(condition.text for condition in claim.alpha),
        gamma=claim.gamma.text,
        reason=" ".join(reason),
        certificate=saved,
        covers=decided.covers,
        free_messages=decided.free_messages,
        undecided=decided.doubt,
        attack=decided.attack,
        counter_strategy=decided.counter_strategy,
    )


def _grounds(claim: Claim, certificate: Certificate) -> str:
    texts = {strategy.name: strategy.text for strategy in claim.family}
    if certificate.verdict == Verdict.HOLDS:
        used = dict.fromkeys(texts[defence.strategy] for defence in certificate.defences)
        cases = [case for defence in certificate.defences for case in defence.cases]
        idle = {case.coercer for case in cases} - {case.coercer for case in cases if case.pairs}
        rest = f" No run is in α against {', '.join(sorted(idle))}, so only (iii) applies there."
        return f"The voter {', or '.join(used)}.{rest if idle else ''}"
    first = certificate.refutations[0]
    coercer = next(c for c in claim.settings[first.setting].coercers if c.name == first.coercer)
    return f"The coercer {coercer.text}. If her way out is `{first.strategy}`, {first.flaw}."


def _file_names(sources: Sequence[Source]) -> list[str]:
    names: list[str] = []
    for source in sources:
        stem = re.sub(r"[^a-z0-9-]+", "_", source.name.lower())[:100]
        names.append(f"{stem}.{len(names)}.json" if f"{stem}.json" in names else f"{stem}.json")
    return names
