"""A claim's verdict with generated programs: its certificate, what it covers, and its words."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from feint.attacks.model.bounds import OpenBounds
from feint.attacks.model.certificate import Certificate
from feint.attacks.model.claim import IGNORE, OBEY, Claim, name_of
from feint.attacks.model.side_conditions import unmet_side_condition
from feint.attacks.model.workers import Workers
from feint.attacks.search.alternation import Alternation, Candidate, Limits, Loss
from feint.attacks.search.findings import (
    Attack,
    CounterStrategy,
    attack_of,
    counter_strategy_of,
    her_bounds,
    his_bounds,
)
from feint.attacks.search.programs import Programs, Rival, programs_in
from feint.attacks.search.suspects import Proof, Suspects, cornering
from feint.attacks.search.trials import Staged
from feint.attacks.tree.covering import cover
from feint.attacks.tree.lab import OutOfTime
from feint.attacks.validator import Rejected, validate_certificate
from feint.attacks.validator.runs import permitted
from feint.sim.executor import Executor
from feint.sim.progress import Progress
from feint.symbolic.coercion import Verdict
from feint.symbolic.errors import Cause, Doubt, Undecided

MOST_REPLIES = 1
"""How many of the plans that fell go into the certificate of a "fails"."""
ALL, LISTED = "all", "listed"


@dataclass
class Decision:
    """The verdict is "undecided" unless there is a certificate that the validator accepts."""

    certificate: Certificate | None = None
    covers: str = LISTED
    free_messages: int | None = None
    bounds: OpenBounds = field(default_factory=OpenBounds)
    attack: Attack | None = None
    """With "undecided", what defeated every counter-strategy that was found."""
    counter_strategy: CounterStrategy | None = None
    """With "undecided", the one that nothing had defeated yet."""
    doubt: Doubt | None = None
    runs: int = 0
    tried: int = 0
    """How many counter-strategies fell for the aim that was lost."""
    finished: bool = True
    """It stopped at its limits, and not for want of time."""
    interrupted: bool = False

    @property
    def verdict(self) -> Verdict:
        """What the certificate says."""
        return self.certificate.verdict if self.certificate else Verdict.UNDECIDED


def decide(
    locate: Callable[[], Claim],
    executor: Executor | None,
    limits: Limits,
    progress: Progress | None = None,
    settle_for: int | None = None,
) -> Decision:
    """If the time runs out, a completed bound of at least `settle_for` gives "holds" for itself.

    Short of one free message, the counter-strategy must also withstand the claim's own coercers.
    """
    found = Decision()
    if unmet := unmet_side_condition(locate()):
        return Decision(doubt=Doubt(Cause.CLAIM, unmet))
    suspects = Suspects(locate(), limits, progress)
    search = Alternation(locate, executor, limits, progress, suspects.hopeless)
    try:
        search.run()
        if search.lost is not None:
            _concede(search, suspects, search.lost, found)
    except Undecided as limit:
        found.doubt = limit.doubt
    except (OutOfTime, KeyboardInterrupt) as stop:
        found.finished, found.interrupted = False, isinstance(stop, KeyboardInterrupt)
        text = "it was interrupted" if found.interrupted else "the time ran out: raise --budget"
        found.doubt = Doubt(Cause.LIMIT, text, "budget")
    if search.lost is None and all(front.defence for front in search.fronts):
        found.counter_strategy, found.bounds = counter_strategy_of(search), his_bounds(search)
        enough = not found.finished and settle_for is not None
        enough &= (settle_for or 0) <= (search.completed or 0)
        if enough and not search.completed:
            enough = not found.interrupted and _listed_lose(search, found)
        if found.doubt is None or enough:
            _uphold(search, found)
    found.runs += search.runs + suspects.runs
    return _validated(search, found) if found.certificate else found


def _listed_lose(search: Alternation, found: Decision) -> bool:
    try:
        return search.withstands_listed()
    except Undecided as limit:
        found.doubt = limit.doubt
    except KeyboardInterrupt:
        found.interrupted = True
    return False


def upheld(search: Alternation) -> Decision:
    """The verdict of an alternation that has ended with a counter-strategy for each aim."""
    found = Decision(counter_strategy=counter_strategy_of(search), bounds=his_bounds(search))
    _uphold(search, found)
    return _validated(search, found)


def _uphold(search: Alternation, found: Decision) -> None:
    programs, names = search.standing()
    programs = programs.model_copy(update={"free_messages": search.completed or None})
    named = zip(search.fronts, names, strict=True)
    defences = [f.defence.model_copy(update={"strategy": name}) for f, name in named if f.defence]
    found.certificate = Certificate(
        claim=search.claim.name,
        verdict=Verdict.HOLDS,
        defences=tuple(defences),
        programs=programs.model_dump(mode="json"),
    )
    found.covers, found.free_messages = ALL if search.completed else LISTED, search.completed
    found.doubt = None


def _concede(search: Alternation, suspects: Suspects, aim: int, found: Decision) -> None:
    """No counter-strategy is left. That is a verdict if none can exist, or none was sought."""
    front, limits = search.fronts[aim], search.limits
    if not front.losses:
        found.doubt = front.doubt
        return
    losses, rivals = _noted(search, aim, found)
    if limits.edits or limits.tries:
        suspects.exhaust(aim, losses, search.listed)
    if proof := suspects.proof:
        aim, rival, where, shown = proof
        losses, rivals = _noted(search, aim, found)
        winners = [rival, *[rival.model_copy(update={"acts": ()})] * shown.twin]
        teams = [winners, list(dict.fromkeys((*winners, *rivals)))]
        _certify(search, aim, teams, losses, proof, found)
        found.covers, found.bounds = ALL, her_bounds(where.edits, shown)
        found.free_messages = None if shown.unseen is None else where.edits
        return
    if not limits.edits:
        found.doubt = front.doubt
        if front.doubt is None:
            _certify(search, aim, [rivals], losses, None, found)
        return
    doubt = suspects.doubt
    text = (
        f"each of the {len(losses)} counter-strategies that were found is defeated, but it could "
        "not be shown that none exists: raise --edits, or list one of your own"
    )
    own = Doubt(Cause.LIMIT, text, "edits", limits.edits)
    found.doubt = front.doubt or (doubt.amid(f"{text} (", ")") if doubt else own)


def _noted(search: Alternation, aim: int, found: Decision) -> tuple[list[Loss], list[Rival]]:
    """An aim's losses, the toughest first, and its winners. They are the attack so far."""
    losses = sorted(search.fronts[aim].losses, key=lambda loss: loss.toughness, reverse=True)
    rivals, best = list(dict.fromkeys(loss.rival for loss in losses)), losses[0]
    found.tried = len(losses)
    found.attack = attack_of(search.claim, aim, rivals, best.candidate, best.refutation, None)
    return losses, rivals


def _certify(
    search: Alternation,
    aim: int,
    teams: list[list[Rival]],
    losses: list[Loss],
    proof: Proof | None,
    found: Decision,
) -> None:
    """Refute her best replies by the first team of coercers that suffices."""
    plans = [loss.candidate for loss in losses if not isinstance(loss.candidate, str)]
    replies: list[Candidate] = [
        loss.candidate
        for loss in losses
        if loss.candidate not in (OBEY.name, IGNORE.name, *plans[MOST_REPLIES:])
    ]
    for team in teams:
        finding = search.check(team, [*replies, OBEY.name, IGNORE.name], aim)
        if finding.certificate and finding.verdict is Verdict.FAILS:
            programs = Programs(
                coercers=tuple(team),
                strategies=tuple(replies),
                cornered=proof.where if proof else None,
            )
            update = {"programs": programs.model_dump(mode="json")}
            found.certificate = finding.certificate.model_copy(update=update)
            first, best = finding.certificate.refutations[0], [*replies, OBEY.name][0]
            shown = team[: 1 + proof.shown.twin] if proof else team
            found.attack = attack_of(
                search.claim, aim, shown, best, first, proof.shown if proof else None
            )
            return
    text = "the coercers who defeated each counter-strategy did not do so again"
    raise Undecided(finding.doubt or Doubt(Cause.UNCONFIRMED, text))


def _validated(search: Alternation, found: Decision) -> Decision:
    assert found.certificate is not None
    programs = programs_in(found.certificate.programs)
    assert programs is not None
    staged = Staged(search.locate, programs)
    try:
        workers = Workers(search.executor, staged)
        found.runs += validate_certificate(staged(), found.certificate, workers)
    except Rejected as flaw:
        text = f"the search said that it {found.verdict}, and the validator objects: {flaw}"
        doubt = Doubt(Cause.UNCONFIRMED, text)
        return replace(found, certificate=None, covers=LISTED, free_messages=None, doubt=doubt)
    return found


def confirm_coverage(
    locate: Callable[[], Claim], certificate: Certificate, executor: Executor | None
) -> tuple[str, int | None]:
    """What a valid certificate covers, and with how many free messages.

    Its trees are walked again. Raises `Rejected` unless they show what it says.
    """
    programs, claim = programs_in(certificate.programs), locate()
    if programs is None or (programs.free_messages, programs.cornered) == (None, None):
        return LISTED, None
    aims = [(name_of(demand), goal) for demand, goal in claim.aims]
    if certificate.verdict is Verdict.HOLDS and programs.free_messages and not programs.cornered:
        staged = Staged(locate, programs)
        names = {(own.demand, own.goal): own.strategy for own in certificate.defences}
        most, workers = programs.free_messages, Workers(executor, staged)
        walked = cover(staged(), [names[aim] for aim in aims], most, workers)
        if walked.threat or walked.doubt:
            raise Rejected(str(walked.doubt or f"a coercer with at most {most} free messages wins"))
        return ALL, most
    if certificate.verdict is Verdict.FAILS and programs.cornered and not programs.free_messages:
        permitted(claim.settings[programs.coercers[0].setting], dict(programs.cornered.run))
        aim = aims.index((certificate.refutations[0].demand, certificate.refutations[0].goal))
        shown = cornering(claim, programs.coercers[0], aim, programs.cornered)
        if not shown.cornered:
            raise Rejected(str(shown.doubt or "she may be able to imitate the run that it names"))
        return ALL, None if shown.unseen is None else programs.cornered.edits
    raise Rejected("what it says that it covers does not go with its verdict")
