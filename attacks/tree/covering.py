"""Every coercer with so many free messages: the roots of the trees, and their walk in parallel."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from types import FunctionType, MethodType
from typing import Any, NamedTuple

from feint.attacks.checker.space import Point, environment_at, later_points, punctual_points
from feint.attacks.checker.witnesses import propose
from feint.attacks.model.claim import OBEY, Claim, Key, Setting, name_of
from feint.attacks.model.facts import NEVER
from feint.attacks.model.foresight import is_outside_alpha
from feint.attacks.model.free.blanks import asks_for_type, constants_in
from feint.attacks.model.free.script import frozen
from feint.attacks.model.free.stored import Act, acts_of
from feint.attacks.model.play import Environment, Runner, VoterProgram
from feint.attacks.model.runners import Runners
from feint.attacks.model.side_conditions import treats_voters_alike
from feint.attacks.model.workers import Workers
from feint.attacks.tree.conducts import Conduct, conducts_of, dictations, rank_of, roots_among
from feint.attacks.tree.dead_letters import DeadLetters
from feint.attacks.tree.judging import Hints, Judge
from feint.attacks.tree.lab import Lab
from feint.attacks.tree.letters import Bodies
from feint.attacks.tree.walk import Walk
from feint.protocols.common.outline import Outline
from feint.sim.choices import CONDUCT
from feint.sim.progress import Progress
from feint.symbolic.errors import Doubt, Undecided, outside

_LEAST_MARK = 10


class Root(NamedTuple):
    """A coercer with no free message, and one program of hers. Each environment gives a tree."""

    setting: int
    conduct: Conduct
    aim: int
    obeys: bool


class Threat(NamedTuple):
    """A coercer who seems to defeat the counter-strategy for an aim."""

    setting: int
    conduct: Conduct
    acts: tuple[Act, ...]
    aim: int
    environment: Environment


@dataclass
class Coverage:
    """What a walk of some trees has found."""

    runs: int = 0
    nodes: int = 0
    threat: Threat | None = None
    doubt: Doubt | None = None
    lost: dict[str, None] = field(default_factory=dict)
    """The errors of honest roles for which a letter counted as undelivered."""


class _Job(NamedTuple):
    root: Root
    point: Point
    strategies: tuple[str, ...]
    most: int
    deadline: float
    scouting: bool = False


class _Memory(NamedTuple):
    """What the trees of one setting share within a process."""

    setting: Setting
    hints: dict[Hashable, Hints]
    dead: DeadLetters
    lengths: set[int]
    """Those that roles have asked of free lists, dead ones too."""


_memories: list[_Memory] = []


def cover(
    claim: Claim,
    strategies: Sequence[str],
    most: int,
    workers: Workers,
    deadline: float = math.inf,
    progress: Progress | None = None,
    total: Coverage | None = None,
) -> Coverage:
    """Walk every tree, with the counter-strategy of this name for each aim, up to the first threat.

    `total` is kept up to date, for a caller that is interrupted.
    """
    total, layers = total or Coverage(), dict[Root, list[Point]]()
    what = f"every coercer with {most} free message{'s' * (most != 1)} (proved for {most - 1})"
    alike = [_is_symmetric(claim, setting) for setting in claim.settings]
    for number, setting in enumerate(claim.settings):
        points = _most_varied_first(setting, punctual_points(setting, alike[number]))
        layers |= dict.fromkeys(_roots(claim, number, roots_among(claim, setting)), points)
    for late in range(max(setting.lateness for setting in claim.settings) + 1):
        ranked = [(r.setting, n, r, p) for r, own in layers.items() for n, p in enumerate(own)]
        ranked.sort(key=lambda own: own[:2])
        jobs = [_Job(root, point, tuple(strategies), most, deadline) for *_, root, point in ranked]
        moot: dict[Root, dict[Point, set[int]]] = {root: {} for root in layers}
        label = what + f", {late} late" * (late > 0)
        for job, timings in _walked(claim, jobs, workers, total, progress, label):
            moot[job.root][job.point] = timings
        if total.threat:
            break
        layers = {
            root: later_points(claim.settings[root.setting], own, alike[root.setting])
            for root, own in moot.items()
            if claim.settings[root.setting].lateness > late
        }
    return total


def scout(
    claim: Claim,
    strategies: Sequence[str],
    workers: Workers,
    deadline: float,
    progress: Progress | None,
    total: Coverage,
) -> None:
    """Look at the likeliest coercers with one free message. It can only find a threat."""
    setting = claim.settings[0]
    first = _most_varied_first(setting, punctual_points(setting, True))[0]
    roots = [root for root in _roots(claim, 0, dictations(claim, setting)) if root.obeys]
    jobs = [_Job(root, first, tuple(strategies), 1, deadline, True) for root in roots]
    for _ in _walked(claim, jobs, workers, total, progress, "the likeliest coercers"):
        pass


def _walked(
    claim: Claim,
    jobs: list[_Job],
    workers: Workers,
    total: Coverage,
    progress: Progress | None,
    label: str,
) -> Iterator[tuple[_Job, set[int]]]:
    """Each job up to the first threat, with the timings that made no difference to it."""
    for done, (found, moot) in enumerate(workers.map(_walk, claim, jobs)):
        total.runs, total.nodes = total.runs + found.runs, total.nodes + found.nodes
        total.threat, total.doubt = found.threat, total.doubt or found.doubt
        total.lost |= found.lost
        if found.threat:
            return
        if progress:
            progress(label, done + 1, len(jobs))
        yield jobs[done], moot


def _is_symmetric(claim: Claim, setting: Setting) -> bool:
    coercer = conducts_of(claim, setting)[dictations(claim, setting)[0]]
    return setting.symmetric and treats_voters_alike(claim, Runner(setting, coercer))


def _most_varied_first(setting: Setting, points: Iterable[Point]) -> list[Point]:
    return sorted(points, key=lambda point: rank_of(setting, environment_at(setting, point)))


def _voters(claim: Claim, strategies: Sequence[str]) -> list[VoterProgram]:
    family = {strategy.name: strategy for strategy in claim.family}
    aims = zip(claim.aims, strategies, strict=True)
    return [VoterProgram(family[name], goal, demand) for (demand, goal), name in aims]


def _roots(claim: Claim, setting: int, conducts: Iterable[Conduct]) -> list[Root]:
    """The aims with one demand share the runs in which she obeys."""
    demands = [demand for demand, _ in claim.aims]
    sides = [(aim, True) for aim, demand in enumerate(demands) if demands.index(demand) == aim]
    sides += [(aim, False) for aim in range(len(demands))]
    return [Root(setting, conduct, *side) for conduct in conducts for side in sides]


def marks_of(lab: Lab) -> list[int]:
    """The numbers in the code of the protocol, of α, of γ and of her own: they may be deadlines.

    Raises `Undecided` if a role asks for the exact type of something, which a hole cannot have.
    """
    claim, protocol = lab.claim, lab.runner.setting.protocol
    roles = [type(protocol).roles, *protocol.roles(lab.runner.election, 1).values()]
    functions = [*roles, claim.gamma.holds, *(c.holds for alpha in claim.alphas for c in alpha)]
    spaces = [getattr(getattr(own, "func", own), "__globals__", {}) for own in functions]
    forwarders = (own.forwarder for own in claim.strategies)
    further = (*functions, protocol.audit, *vars(protocol).values(), *forwarders)
    behind = (space for own in further for space in _modules_of(own))
    spaces += [space for space in behind if not space.get("__name__", "").startswith("feint.")]
    spaces = list({id(space): space for space in spaces}.values())
    for space in spaces:
        if where := asks_for_type(space):
            raise Undecided(outside(f"{where}: `type` cannot be followed; use `isinstance`"))
    spaces += [vars(protocol)] * isinstance(protocol, Outline)
    found = (c for space in spaces for c in constants_in(space) if isinstance(c, int))
    return sorted({int(number) for number in found if _LEAST_MARK <= number < NEVER})


def _modules_of(code: object) -> Iterator[dict[str, Any]]:
    """The globals of a function, of a class's methods, or of all that a `partial` was given."""
    if isinstance(code, partial):
        for part in (code.func, *code.args, *code.keywords.values()):
            yield from _modules_of(part)
    elif isinstance(code, type):
        members = (member for base in code.__mro__ for member in vars(base).values())
        yield from (own.__globals__ for own in members if isinstance(own, FunctionType))
    elif isinstance(code, FunctionType | MethodType):
        yield getattr(code, "__globals__", {})


def bodies_in(lab: Lab, environment: Environment) -> Bodies:
    """The forms of messages, from this environment and from those in which all act alike."""
    setting, demand = lab.runner.setting, lab.claim.aims[0][0]
    crowds = [{(v, CONDUCT): conduct for v in setting.honest} for conduct in setting.conducts]
    voter = VoterProgram(OBEY, (), demand)
    return Bodies(lab, [lab.run(voter, own, ()) for own in (environment, *crowds)])


def _memory(setting: Setting) -> _Memory:
    if not (_memories and _memories[0].setting is setting):
        _memories[:] = [_Memory(setting, {}, DeadLetters(), set())]
    return _memories[0]


def _walk(claim: Claim, job: _Job) -> tuple[Coverage, set[int]]:
    """One tree, and those in which a voter of his does nothing at another moment, if that shows."""
    setting, found = claim.settings[job.root.setting], Coverage()
    moot = _tree(claim, job, job.root.conduct, found)
    for other in () if job.scouting else roots_among(claim, setting)[job.root.conduct]:
        moved = {key for key, _ in {*other} - {*job.root.conduct}}
        if not (found.threat or found.doubt or moved <= {" ".join(key) for key in moot}):
            moot &= _tree(claim, job, other, found)
    return found, {place for place, own in enumerate(setting.choices) if own.key in moot}


def _tree(claim: Claim, job: _Job, conduct: Conduct, found: Coverage) -> set[Key]:
    root, setting = job.root, claim.settings[job.root.setting]
    runner = Runners.of(setting).against(conducts_of(claim, setting)[conduct])
    lab, environment = Lab(claim, runner, job.deadline), environment_at(setting, job.point)
    if root.obeys and is_outside_alpha(claim, runner, environment):
        return set()
    voters, memory = _voters(claim, job.strategies), _memory(setting)
    obeying = VoterProgram(OBEY, (), voters[root.aim].demand)
    others = [voter for voter in voters if voter.demand == obeying.demand]
    sides = (obeying, others) if root.obeys else (voters[root.aim], [obeying])
    hints = memory.hints.setdefault((job.strategies, name_of(obeying.demand)), {})
    judge = Judge(lab, *sides, partial(propose, claim), hints)
    moot = set[Key]()
    try:
        bodies, lab.lengths = bodies_in(lab, environment), memory.lengths
        while True:
            walk = Walk(judge, bodies, marks_of(lab), memory.dead, job.scouting)
            if (breach := walk.breach(environment, job.most)) or not bodies.outgrown():
                break
        if breach:
            acts, aim = acts_of(frozen(bodies.spelt_out(breach.script))), voters.index(breach.voter)
            found.threat = Threat(root.setting, conduct, acts, aim, environment)
        found.nodes, moot = found.nodes + walk.nodes, walk.moot
    except Undecided as limit:
        lab.doubt = limit.doubt
    found.runs, found.doubt = found.runs + lab.runs, lab.doubt
    found.lost |= lab.lost
    return moot
