"""Every coercer with so many free messages: the roots of the trees, and their walk in parallel."""

import math
import sys
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import NamedTuple

from feint.attacks.checker.witnesses import propose
from feint.attacks.model.claim import OBEY, Claim, Setting, name_of
from feint.attacks.model.free.blanks import constants_in
from feint.attacks.model.free.script import frozen
from feint.attacks.model.free.stored import Act, acts_of
from feint.attacks.model.play import Environment, Runner, VoterProgram
from feint.attacks.model.workers import Workers
from feint.attacks.tree.conducts import Conduct, conducts_of, environments_of, roots_among
from feint.attacks.tree.lab import Lab
from feint.attacks.tree.letters import Bodies
from feint.attacks.tree.walk import Walk
from feint.sim.choices import CONDUCT
from feint.sim.progress import Progress
from feint.symbolic.errors import Doubt, Undecided
from feint.symbolic.terms import collect

_LEAST_MARK = 10


class Root(NamedTuple):
    """One run with no free message, and with it a tree."""

    setting: int
    conduct: Conduct
    aim: int
    obeys: bool
    environment: Environment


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
    strategies: tuple[str, ...]
    most: int
    deadline: float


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
    total = total or Coverage()
    jobs = [_Job(root, tuple(strategies), most, deadline) for root in roots_of(claim, strategies)]
    what = f"every coercer with {most} free message{'s' * (most != 1)}"
    what += f" (proved for {most - 1})" * (most > 0)
    for done, found in enumerate(workers.map(_walk, claim, jobs)):
        total.runs, total.nodes = total.runs + found.runs, total.nodes + found.nodes
        total.threat, total.doubt = found.threat, total.doubt or found.doubt
        total.lost |= found.lost
        if found.threat:
            break
        if progress:
            progress(what, done + 1, len(jobs))
    return total


def _voters(claim: Claim, strategies: Sequence[str]) -> list[VoterProgram]:
    family = {strategy.name: strategy for strategy in claim.family}
    aims = zip(claim.aims, strategies, strict=True)
    return [VoterProgram(family[name], goal, demand) for (demand, goal), name in aims]


def roots_of(claim: Claim, strategies: Sequence[str]) -> list[Root]:
    """Those most likely to show a flaw come first."""
    roots, voters = [], _voters(claim, strategies)
    demands = [voter.demand for voter in voters]
    sides = [(aim, True) for aim, demand in enumerate(demands) if demands.index(demand) == aim]
    sides += [(aim, False) for aim in range(len(voters))]
    for number, setting in enumerate(claim.settings):
        conducts = roots_among(claim, setting)
        for environment in environments_of(setting):
            roots += [Root(number, c, *side, environment) for c in conducts for side in sides]
    return roots


def marks_of(claim: Claim, setting: Setting) -> list[int]:
    """The numbers in the code of the protocol, of α and of γ, which may be deadlines."""
    functions = [type(setting.protocol).roles, claim.gamma.holds]
    functions += [condition.holds for alpha in claim.alphas for condition in alpha]
    spaces = [getattr(getattr(own, "func", own), "__globals__", {}) for own in functions]
    found = (c for space in spaces for c in constants_in(space) if isinstance(c, int))
    return sorted({int(number) for number in found if _LEAST_MARK <= number < sys.maxsize})


def bodies_in(lab: Lab, environment: Environment) -> Bodies:
    """The forms of messages, from this environment and from those in which all act alike."""
    setting, demand = lab.runner.setting, lab.claim.aims[0][0]
    crowds = [{(v, CONDUCT): conduct for v in setting.honest} for conduct in setting.conducts]
    voter = VoterProgram(OBEY, (), demand)
    return Bodies(lab, [lab.run(voter, own, ()) for own in (environment, *crowds)])


@lru_cache(maxsize=4)
def _served(*about: object) -> dict[Hashable, tuple[Environment, Environment]]:
    """The witnesses that this process has found. They are hints, and checked at each use."""
    return {}


def _walk(claim: Claim, job: _Job) -> Coverage:
    collect(cycles=False)
    root, setting = job.root, claim.settings[job.root.setting]
    lab = Lab(claim, Runner(setting, conducts_of(claim, setting)[root.conduct]), job.deadline)
    voters = _voters(claim, job.strategies)
    obeying = VoterProgram(OBEY, (), voters[root.aim].demand)
    others = [voter for voter in voters if voter.demand == obeying.demand]
    sides = (obeying, others) if root.obeys else (voters[root.aim], [obeying])
    found = Coverage()
    try:
        bodies = bodies_in(lab, root.environment)
        served = _served(id(claim), job.strategies, root.setting, name_of(obeying.demand))
        walk = Walk(lab, bodies, *sides, partial(propose, claim), marks_of(claim, setting), served)
        if breach := walk.breach(root.environment, job.most):
            acts = acts_of(frozen(breach.script))
            aim = voters.index(breach.voter)
            found.threat = Threat(root.setting, root.conduct, acts, aim, root.environment)
        found.nodes = walk.nodes
    except Undecided as limit:
        lab.doubt = limit.doubt
    found.runs, found.doubt, found.lost = lab.runs, lab.doubt, lab.lost
    return found
