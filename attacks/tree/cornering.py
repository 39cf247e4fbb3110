"""Showing that no counter-strategy withstands a coercer, or him and his honest twin together."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from feint.attacks.model.claim import OBEY, Claim, Coercer
from feint.attacks.model.free.script import Script
from feint.attacks.model.play import Environment, Runner, VoterProgram
from feint.attacks.tree.covering import bodies_in, marks_of
from feint.attacks.tree.imitation import Target
from feint.attacks.tree.lab import Lab, Node
from feint.attacks.tree.quest import Attempt, Quest, Shortfall
from feint.symbolic.errors import Cause, Doubt, Undecided


class Corner(NamedTuple):
    """A run in α in which she obeys a coercer, and which she may be unable to imitate."""

    setting: int
    coercer: Coercer
    aim: int
    environment: Environment


@dataclass
class Cornering:
    """What her tree has shown."""

    cornered: bool = False
    unseen: int | None = None
    """How many unseen messages she was allowed, if more would have made a difference."""
    twin: bool = False
    """Each imitation costs her the goal against the same coercer without his free messages."""
    doubt: Doubt | None = None
    runs: int = 0
    nodes: int = 0
    lost: dict[str, None] = field(default_factory=dict)
    obeying: Node | None = None
    furthest: Shortfall | None = None


def corner(claim: Claim, where: Corner, edits: int, deadline: float) -> Cornering:
    """Exhaust her tree. She may send `edits` unseen messages more than if she obeyed."""
    setting, found = claim.settings[where.setting], Cornering()
    lab = Lab(claim, Runner(setting, where.coercer), deadline)
    try:
        _exhaust(lab, where, edits, found)
    except Undecided as limit:
        lab.doubt = limit.doubt
    found.runs, found.doubt, found.lost = lab.runs, lab.doubt, lab.lost
    found.cornered &= lab.doubt is None
    return found


def _exhaust(lab: Lab, where: Corner, edits: int, found: Cornering) -> None:
    claim, runner, his = lab.claim, lab.runner, lab.runner.script
    obeying = lab.run(VoterProgram(OBEY, (), claim.aims[where.aim][0]), where.environment, his)
    if not any(obeying.alphas[1:]):
        raise Undecided(Doubt(Cause.CLAIM, "the run that she must imitate is not in α"))
    found.obeying = obeying
    plain = {key: option for key, option in where.environment.items() if type(option) is not tuple}
    bodies, marks = bodies_in(lab, plain), marks_of(claim, runner.setting)
    most = edits + _unseen_in(obeying)
    quest = Quest(lab, bodies, his, where.aim, Target(lab, obeying), most, marks)
    twin = Quest(lab, bodies, (), where.aim, None, most, marks)
    usual = [(plain.get(c.key, c.options[0]), c.options) for c in runner.setting.choices]
    box = tuple([tuple(dict.fromkeys((first, *options))) for first, options in usual])
    tried = set()
    for attempt, node in quest.successes(Attempt((), box)):
        if not his:
            return
        start = _forced(twin, attempt, node, his)
        if (key := (start.moves, start.box, start.earliest)) not in tried:
            tried.add(key)
            if next(twin.successes(start), None):
                return
        found.twin = True
    found.cornered, found.nodes, found.furthest = True, quest.nodes + twin.nodes, quest.furthest
    found.unseen = most if quest.capped or twin.capped else None


def _unseen_in(obeying: Node) -> int:
    hers, events = obeying.played.runner.hers, obeying.played.trace.events
    beats = zip(events, obeying.course.beats, strict=True)
    return sum(e.sender in hers and e.receiver not in hers and not b.visible for e, b in beats)


def _forced(twin: Quest, attempt: Attempt, node: Node, his: Script) -> Attempt:
    """What she has sent before the runs with and without his script part. She sends it in both."""
    same = Attempt(attempt.moves, attempt.box)
    events = node.played.trace.events, twin.run(same).played.trace.events
    pairs = enumerate(zip(*events, strict=False))
    place = next((at for at, (one, other) in pairs if one != other), min(map(len, events)))
    fired = node.course.fired
    count = sum(at < place for number, (at, _) in fired.items() if number >= len(his))
    return replace(same, moves=attempt.moves[:count], earliest=place, forced=count)
