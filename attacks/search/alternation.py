"""Both sides in turn: propose a counter-strategy, find a coercer who defeats it, keep him, repeat.

It ends when one withstands every coercer within his bound, or when none is left or can exist.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from feint.attacks.checker.check import Finding, check_claim
from feint.attacks.model.certificate import Defence, Refutation, written
from feint.attacks.model.claim import IGNORE, OBEY, Claim, Setting
from feint.attacks.model.workers import Workers
from feint.attacks.search.legacy.programs import coercer_name, strategy_name
from feint.attacks.search.programs import Programs, Rival, StoredPlan, by_protocol, stored_plan
from feint.attacks.search.synthesis import plans_for
from feint.attacks.search.trials import Staged
from feint.attacks.tree.conducts import Conduct, conducts_of, dictations, environments_of
from feint.attacks.tree.covering import Coverage, cover, scout
from feint.sim.executor import Executor
from feint.sim.progress import Progress
from feint.symbolic.errors import Cause, Doubt, Undecided

Candidate = str | StoredPlan
"""A counter-strategy: the name of one that the claim has, or a plan."""


@dataclass(frozen=True)
class Limits:
    """How far each side is generated. With 0 a side has only the programs that are listed."""

    deviations: int
    edits: int
    own: bool = True
    """The claim's own programs are tried first."""
    deadline: float = math.inf
    tries: int = 0
    """With no `edits`, her bound for a short try at showing that no counter-strategy exists."""


class Loss(NamedTuple):
    """How a counter-strategy fell."""

    candidate: Candidate
    rival: Rival
    refutation: Refutation
    level: int
    """It withstood every coercer with fewer free messages than this."""

    @property
    def toughness(self) -> tuple[int, bool, bool, bool]:
        """Greater for one that came further, or fell more narrowly."""
        kind = self.refutation.evidence and self.refutation.evidence.kind
        tries = self.candidate not in (OBEY.name, IGNORE.name)
        return self.level, tries, kind == "test", kind == "outcome"


@dataclass
class Front:
    """How one aim stands."""

    candidates: Iterator[Candidate]
    current: Candidate | None = None
    defence: Defence | None = None
    """The current one's, against the listed coercers."""
    losses: list[Loss] = field(default_factory=list)
    doubt: Doubt | None = None
    """Why some counter-strategy got no verdict."""


def _listed_in(setting: Setting, number: int) -> list[Rival]:
    return [Rival(setting=number, listed=coercer.name) for coercer in setting.coercers]


class Alternation:
    """When it ends or is cut off, its attributes tell the state."""

    def __init__(
        self,
        locate: Callable[[], Claim],
        executor: Executor | None,
        limits: Limits,
        progress: Progress | None = None,
        hopeless: Callable[[int, Sequence[Loss], Sequence[Rival]], bool] = lambda *_: False,
    ) -> None:
        """`hopeless` says whether a coercer so far shows that nothing serves some aim."""
        self._hopeless = hopeless
        self.locate, self.executor, self.limits = locate, executor, limits
        self.claim = claim = locate()
        self.progress = progress or (lambda what, done, total: None)
        self.runs = 0
        self.completed: int | None = None
        """The current counter-strategies withstand every coercer with so many free messages."""
        self.coverage = Coverage()
        self.lost: int | None = None
        """An aim for which no counter-strategy is left."""
        self.doubt: Doubt | None = None
        self.kept: list[Rival] = []
        self.listed = [
            rival
            for number, setting in enumerate(claim.settings)
            for rival in (
                _listed_in(setting, number)
                if (limits.own and setting.coercers) or not limits.deviations
                else [Rival(setting=number, conduct=own) for own in dictations(claim, setting)]
            )
        ]
        self.fronts = [Front(self._candidates(aim)) for aim in range(len(claim.aims))]

    def run(self) -> None:
        """Raises `OutOfTime` at the deadline."""
        while all(map(self._propose, range(len(self.fronts)))) and self._challenge():
            self.completed = None

    def check(
        self,
        rivals: Sequence[Rival],
        family: Sequence[Candidate],
        aim: int,
        progress: Callable[[int, int], None] | None = None,
    ) -> Finding:
        """What the ordinary checker says of some programs."""
        programs = Programs(coercers=tuple(rivals), strategies=tuple(family))
        staged = Staged(self.locate, programs, aim, self.limits.deadline)
        finding = check_claim(staged(), Workers(self.executor, staged), progress=progress)
        self.runs += finding.runs
        return finding

    def withstands_listed(self) -> bool:
        """Whether the counter-strategies withstand the claim's coercers, with no deadline."""
        self.limits = replace(self.limits, deadline=math.inf)
        numbered = enumerate(self.claim.settings)
        self.listed = [rival for number, own in numbered for rival in _listed_in(own, number)]
        for aim, front in enumerate(self.fronts):
            assert front.current is not None
            label = f"the listed coercers, goal {aim + 1}"
            finding = self.check(self.listed, [front.current], aim, partial(self.progress, label))
            if not (finding.certificate and finding.certificate.defences):
                return False
            front.defence = finding.certificate.defences[0]
        return True

    # Her turn

    def _candidates(self, aim: int) -> Iterator[Candidate]:
        claim, limits = self.claim, self.limits
        yield from [strategy.name for strategy in claim.strategies] * limits.own
        yield OBEY.name
        if limits.edits:
            supplies = [self._plans(own, aim) for own in by_protocol(claim)]
            for first, *others in zip(*supplies, strict=False):
                yield first.model_copy(update={"others": tuple(others)})
        yield from (strategy.name for strategy in (IGNORE, *claim.fallbacks))

    def _plans(self, claim: Claim, aim: int) -> Iterator[StoredPlan]:
        setting, edits, deadline = claim.settings[0], self.limits.edits, self.limits.deadline
        coercers = [conducts_of(claim, setting)[own] for own in dictations(claim, setting)]
        environments = environments_of(setting)
        return map(stored_plan, plans_for(claim, aim, coercers, environments, edits, deadline))

    def _propose(self, aim: int) -> bool:
        """Find the next counter-strategy that no known coercer defeats."""
        front = self.fronts[aim]
        while front.current is None:
            tried = len(front.losses)
            self.progress(f"counter-strategies for goal {aim + 1}", tried, tried + 1)
            given_up = front.losses and self._hopeless(aim, front.losses, self.listed)
            if given_up or (candidate := next(front.candidates, None)) is None:
                self.lost = aim
                return False
            if any(loss.candidate == candidate for loss in front.losses):
                continue
            front.current = candidate
            if any(self._falls(aim, [rival], len(rival.acts) + 1) for rival in self.kept[::-1]):
                continue
            finding = self.check(self.listed, [candidate], aim)
            if finding.certificate and finding.certificate.defences:
                front.defence = finding.certificate.defences[0]
            elif not self._record(aim, self.listed, finding, 0):
                front.current, front.doubt = None, front.doubt or finding.doubt
        return True

    def _falls(self, aim: int, rivals: Sequence[Rival], level: int) -> bool:
        current = self.fronts[aim].current
        assert current is not None
        finding = self.check(rivals, [current], aim)
        return self._record(aim, rivals, finding, 0 if rivals[0] in self.kept else level)

    def _record(self, aim: int, rivals: Sequence[Rival], finding: Finding, level: int) -> bool:
        front = self.fronts[aim]
        if not (finding.certificate and finding.certificate.refutations):
            return False
        assert front.current is not None
        (refutation,) = finding.certificate.refutations
        names = {(r.setting, r.own_name or coercer_name(at)): r for at, r in enumerate(rivals)}
        rival = names[refutation.setting, refutation.coercer]
        front.losses.append(Loss(front.current, rival, refutation, level))
        front.current = front.defence = None
        self.kept += [rival] * (rival not in self.kept)
        return True

    # His turn

    def _challenge(self) -> bool:
        """Whether some coercer within the bound defeats one of the current counter-strategies."""
        if not self.limits.deviations:
            return False
        programs, names = self.standing()
        staged = Staged(self.locate, programs)
        walked = (Workers(self.executor, staged), self.limits.deadline, self.progress)
        first = self.claim.settings[0]
        likeliest = dictations(self.claim, first, with_voters=True) * bool(first.dishonest_voters)
        if (
            self._honest_wins([likeliest])
            or self._walk(partial(scout, staged(), names, *walked), 1).threat
            or self._honest_wins([conducts_of(self.claim, own) for own in self.claim.settings])
        ):
            return True
        self.completed = 0
        for most in range(1, self.limits.deviations + 1):
            found = self._walk(partial(cover, staged(), names, most, *walked), most)
            if found.threat:
                return True
            if found.doubt:
                raise Undecided(found.doubt)
            self.completed, self.coverage = most, found
        return False

    def _honest_wins(self, conducts: Sequence[Iterable[Conduct]]) -> bool:
        """Whether a coercer with no free message does, who has one of these in each setting."""
        honest = [Rival(setting=n, conduct=each) for n, own in enumerate(conducts) for each in own]
        for aim, front in enumerate(self.fronts) if honest else ():
            assert front.current is not None
            label = f"every coercer with no free message, goal {aim + 1}"
            finding = self.check(honest, [front.current], aim, partial(self.progress, label))
            if self._record(aim, honest, finding, 1):
                return True
            if finding.doubt:
                raise Undecided(finding.doubt)
        return False

    def _walk(self, walk: Callable[[Coverage], object], most: int) -> Coverage:
        """What some trees show. A threat is confirmed by the ordinary checker, and kept."""
        found = Coverage()
        try:
            walk(found)
        finally:
            self.runs += found.runs
        if threat := found.threat:
            run = tuple(written(self.claim.settings[threat.setting], threat.environment).items())
            rival = Rival(setting=threat.setting, conduct=threat.conduct, acts=threat.acts, run=run)
            if not self._falls(threat.aim, [rival], most + 1):
                text = "a run with holes broke a condition, and the same run without them did not"
                raise Undecided(found.doubt or Doubt(Cause.UNCONFIRMED, text))
        return found

    def standing(self) -> tuple[Programs, list[str]]:
        """The listed coercers and the current counter-strategies, and their names by aim."""
        current = [front.current or OBEY.name for front in self.fronts]
        family = list(dict.fromkeys(current))
        names = [c if isinstance(c, str) else strategy_name(family.index(c)) for c in current]
        return Programs(coercers=tuple(self.listed), strategies=tuple(family)), names
