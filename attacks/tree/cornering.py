"""Showing that no counter-strategy withstands a coercer: each imitation of his run costs her."""

from collections.abc import Generator, Hashable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from feint.attacks.model.claim import OBEY, Claim, Coercer
from feint.attacks.model.free.script import Script
from feint.attacks.model.orders import plain
from feint.attacks.model.play import Environment, Runner, VoterProgram
from feint.attacks.tree.attempts import Attempt
from feint.attacks.tree.covering import bodies_in, marks_of
from feint.attacks.tree.imitation import Target
from feint.attacks.tree.lab import Lab, Node
from feint.attacks.tree.letters import Bodies
from feint.attacks.tree.quest import Quest, Shortfall, Success
from feint.attacks.tree.siblings import Siblings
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
    """An imitation costs her the goal against the same coercer without his free messages."""
    sibling: bool = False
    """An imitation gives her away in another order of a mix, which looks the same to her."""
    doubt: Doubt | None = None
    runs: int = 0
    nodes: int = 0
    lost: dict[str, None] = field(default_factory=dict)
    obeying: Node | None = None
    furthest: Shortfall | None = None


def corner(
    claim: Claim, where: Corner, edits: int, deadline: float, found: Cornering
) -> Iterator[None]:
    """Exhaust her tree node by node. She has `edits` unseen messages more than if she obeyed."""
    lab = Lab(claim, Runner(claim.settings[where.setting], where.coercer), deadline)
    try:
        obeying = VoterProgram(OBEY, (), claim.aims[where.aim][0])
        found.obeying = run = lab.run(obeying, where.environment, lab.runner.script)
        if not any(run.alphas[1:]):
            raise Undecided(Doubt(Cause.CLAIM, "the run that she must imitate is not in α"))
        bodies = bodies_in(lab, plain(where.environment))
        if devices := bodies.devices(run):
            # She gets their secrets and their place. That gives a proof only if it has no bound.
            generous = Lab(claim, lab.runner.absorbing(devices), deadline)
            generous.lengths = lab.lengths
            yield from _exhaust(generous, bodies, where, 0, found)
            found.cornered &= found.unseen is None and generous.doubt is None
        if not found.cornered:
            yield from _exhaust(lab, bodies, where, edits + _unseen_in(run), found)
    except Undecided as limit:
        lab.doubt = limit.doubt
    found.doubt = lab.doubt
    found.cornered &= lab.doubt is None


def _exhaust(
    lab: Lab, bodies: Bodies, where: Corner, most: int, found: Cornering
) -> Iterator[None]:
    assert found.obeying is not None
    runner, his = lab.runner, lab.runner.script
    marks, blind = marks_of(lab), runner.setting.place_blind
    quest, exact = (
        Quest(lab, bodies, his, where.aim, Target(lab, found.obeying, own), most, marks)
        for own in (False, True)
    )
    twin = Quest(lab, bodies, (), where.aim, None, most, marks)
    usual = [
        (where.environment.get(c.key, c.options[0]), c.options) for c in runner.setting.choices
    ]
    box = tuple([tuple(dict.fromkeys((first, *options))) for first, options in usual])
    siblings, tried = Siblings(lab, bodies, where.aim, marks), set[Hashable]()
    found.twin = found.sibling = False
    successes = quest.successes(Attempt((), box))
    while (success := next(successes, False)) is not False:
        found.runs += 1
        if runner.absorbed and (quest.capped or twin.capped):
            return
        if isinstance(success, Success) and (not blind or exact.bears_out(success)):
            if his and (yield from _fails_twin(twin, _forced(twin, *success, his), tried, found)):
                found.twin = True
            elif siblings.defeat(success):
                found.sibling = True
            else:
                return
            # Attempts that come to the same in this run need not do so in the other. Nor need two
            # moments, if the twin's run has parted from this one between them.
            if quest.merges.allowed or (found.twin and quest.options.groups):
                quest.merges.allowed, quest.options.groups = False, not found.twin
                successes = quest.successes(Attempt((), box))
        yield
    if bodies.outgrown():
        yield from _exhaust(lab, bodies, where, most, found)
        return
    found.cornered, found.nodes, found.furthest = True, quest.nodes + twin.nodes, quest.furthest
    found.unseen, found.lost = most if quest.capped or twin.capped else None, lab.lost


def _fails_twin(
    twin: Quest, start: Attempt, tried: set[Hashable], found: Cornering
) -> Generator[None, None, bool]:
    """Whether nothing that she sends after this start reaches her goal."""
    if (key := (start.moves, start.box, start.earliest)) not in tried:
        for success in twin.successes(start):
            found.runs += 1
            if success:
                return False
            yield
        tried.add(key)
    return True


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
