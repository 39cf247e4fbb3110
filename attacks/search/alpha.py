"""Deriving α: the smallest sets of requirements under which a claim's programs make it hold.

Each candidate goes to the checker. A run that refutes it also refutes every other candidate that
the run meets, so the next is the smallest that excludes all such runs so far. The size of a set
is the number of requirements that it implies, so a weaker one always comes first.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import TypeAlias

from feint.attacks.checker.check import Finding, check_claim
from feint.attacks.model.certificate import Refutation, environment_of
from feint.attacks.model.claim import OBEY, Claim
from feint.attacks.model.play import Runner, VoterProgram
from feint.attacks.model.workers import Workers
from feint.attacks.search.alternation import Alternation, Limits
from feint.attacks.search.behaviour import Behaviour, Requirement, behaviour_in
from feint.attacks.search.decision import upheld
from feint.attacks.search.findings import CounterStrategy
from feint.attacks.search.programs import Programs
from feint.attacks.search.trials import Staged, narrowed, timed
from feint.attacks.tree.lab import OutOfTime
from feint.attacks.validator import Rejected, validate_certificate
from feint.sim.executor import Executor
from feint.symbolic.coercion import Verdict
from feint.symbolic.errors import Undecided

Requirements: TypeAlias = frozenset[Requirement]
"""With all that they imply."""


@dataclass
class Derivation:
    """What has been derived so far."""

    alphas: list[tuple[str, ...]] = field(default_factory=list)
    """Each is confirmed by the checker and the validator, and all have the same size."""
    finished: bool = False
    """Every other set of at most that size, or with none found of any size, has been tried."""
    interrupted: bool = False
    doubts: list[str] = field(default_factory=list)
    """Why the checker gave no verdict on some sets."""
    counter_strategy: CounterStrategy | None = None
    """The generated one that serves under the first α."""
    checks: int = 0
    runs: int = 0


@dataclass(frozen=True)
class _Candidate:
    """Locates the claim under another α, perhaps with only one of its coercers."""

    locate: Callable[[], Claim]
    behaviour: Behaviour = field(hash=False)
    requirements: tuple[Requirement, ...]
    deadline: float | None
    only: tuple[int, str] | None = None

    def __call__(self) -> Claim:
        claim = self.locate()
        claim = replace(claim, alpha=tuple(map(self.behaviour.condition, self.requirements)))
        if self.deadline is None:
            return claim
        settings = [
            replace(s, coercers=tuple([c for c in s.coercers if self.only in (None, (n, c.name))]))
            for n, s in enumerate(claim.settings)
        ]
        claim = timed(replace(claim, settings=tuple(settings)), self.deadline)
        return narrowed(claim, claim.strategies or claim.family, range(len(claim.aims)))


def derive_alpha(
    locate: Callable[[], Claim],
    executor: Executor | None,
    deadline: float,
    progress: Callable[[str, int, int], None] | None = None,
    limits: Limits | None = None,
) -> Derivation:
    """The smallest sets for the claim's own programs, or within `limits` for generated ones.

    Its own α is ignored.
    """
    claim, found = locate(), Derivation()
    behaviour = behaviour_in(claim)
    vocabulary = behaviour.requirements
    refuting: list[Requirements] = []
    settled: list[Requirements] = []
    culprits: list[tuple[int, str]] = []

    def check(candidate: _Candidate) -> Finding:
        for only in (*culprits, None):
            part = replace(candidate, only=only)
            finding = check_claim(part(), Workers(executor, part))
            found.runs += finding.runs
            if finding.verdict is Verdict.FAILS:
                break
        return finding

    try:
        for size in count():
            while (tried := next(_sets(vocabulary, size, refuting, settled), None)) is not None:
                if progress:
                    progress(f"α of size {size}", found.checks, found.checks + 1)
                candidate = _Candidate(locate, behaviour, _strongest(vocabulary, tried), deadline)
                found.checks += 1
                if limits:
                    met = _generated(found, replace(candidate, deadline=None), executor, limits)
                    (settled if met is None else refuting).append(
                        tried if met is None else met | tried
                    )
                    continue
                finding = check(candidate)
                if finding.certificate and finding.verdict is Verdict.FAILS:
                    refutations = finding.certificate.refutations
                    refuting.append(_met_by(claim, behaviour, refutations))
                    culprit = (refutations[0].setting, refutations[0].coercer)
                    culprits[:] = dict.fromkeys((culprit, *culprits))
                else:
                    settled.append(tried)
                    _confirm(found, replace(candidate, deadline=None), finding, executor)
            if found.alphas or not any(_sets(vocabulary, len(vocabulary), refuting, settled)):
                break
        found.finished = True
    except (OutOfTime, KeyboardInterrupt) as stop:
        found.interrupted = isinstance(stop, KeyboardInterrupt)
    return found


def _generated(
    found: Derivation, candidate: _Candidate, executor: Executor | None, limits: Limits
) -> Requirements | None:
    """Try one α with generated programs. If all fall, say what the runs meet that refute them."""
    search = Alternation(candidate, executor, limits)
    texts = tuple(map(candidate.behaviour.text, candidate.requirements))
    try:
        search.run()
    except Undecided as limit:
        found.doubts.append(f"{'; '.join(texts) or 'all runs'}: {limit}")
        return None
    finally:
        found.runs += search.runs
    if search.lost is None:
        decision = upheld(search)
        if decision.certificate:
            found.alphas.append(texts)
            found.counter_strategy = found.counter_strategy or decision.counter_strategy
        else:
            found.doubts.append(f"{'; '.join(texts) or 'all runs'}: {decision.doubt}")
        return None
    front, met = search.fronts[search.lost], frozenset(candidate.behaviour.requirements)
    if front.doubt:
        found.doubts.append(f"{'; '.join(texts) or 'all runs'}: {front.doubt}")
        return None
    for loss in front.losses:
        claim = Staged(candidate, Programs(coercers=(loss.rival,), strategies=(loss.candidate,)))()
        renamed = {"coercer": claim.settings[loss.rival.setting].coercers[0].name}
        met &= _met_by(claim, candidate.behaviour, [loss.refutation.model_copy(update=renamed)])
    return met


def _confirm(
    found: Derivation, candidate: _Candidate, finding: Finding, executor: Executor | None
) -> None:
    texts = tuple(map(candidate.behaviour.text, candidate.requirements))
    try:
        if finding.certificate is None:
            raise Rejected(finding.doubt)
        workers = Workers(executor, candidate)
        found.runs += validate_certificate(candidate(), finding.certificate, workers)
    except Rejected as doubt:
        found.doubts.append(f"{'; '.join(texts) or 'all runs'}: {doubt}")
    else:
        found.alphas.append(texts)


def _sets(
    vocabulary: Sequence[Requirement],
    size: int,
    refuting: Sequence[Requirements],
    settled: Sequence[Requirements],
) -> Iterator[Requirements]:
    """The sets of at most this size that no refuting run meets, and that include none settled."""
    visited: set[Requirements] = set()

    def extend(chosen: Requirements) -> Iterator[Requirements]:
        if len(chosen) > size or chosen in visited or any(other <= chosen for other in settled):
            return
        visited.add(chosen)
        met = max((run for run in refuting if chosen <= run), key=len, default=None)
        if met is None:
            yield chosen
            return
        # A requirement that implies another unmet one is reached through that one.
        for requirement in vocabulary:
            if {*requirement.weaker()} - met == {requirement}:
                yield from extend(chosen.union(requirement.weaker()))

    return extend(frozenset())


def _strongest(vocabulary: Sequence[Requirement], chosen: Requirements) -> tuple[Requirement, ...]:
    implied = {weaker for own in chosen for weaker in own.weaker() if weaker != own}
    return tuple([requirement for requirement in vocabulary if requirement in chosen - implied])


def _met_by(claim: Claim, behaviour: Behaviour, refutations: Sequence[Refutation]) -> Requirements:
    """What all these runs meet, apart from those that refute whatever α is."""
    met = frozenset(behaviour.requirements)
    for found in refutations:
        if found.level == len(claim.alphas) - 1:
            setting = claim.settings[found.setting]
            coercer = next(own for own in setting.coercers if own.name == found.coercer)
            demand = next((own for own in claim.demands if own.name == found.demand), None)
            strategy = next(own for own in claim.family if own.name == found.strategy)
            obeys = found.condition == "i"
            voter = (
                VoterProgram(OBEY, (), demand)
                if obeys
                else VoterProgram(strategy, found.goal, demand)
            )
            facts = Runner(setting, coercer).play(voter, environment_of(found.run)).facts
            met = frozenset(own for own in met if behaviour.meets(facts, own))
    return met
