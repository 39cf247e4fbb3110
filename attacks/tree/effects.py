"""What the coercer's last message has brought about, in a run and its witnesses."""

from typing import cast

from feint.attacks.model.free.course import JUDGE
from feint.attacks.model.free.script import LAST, Free, Script, destined
from feint.attacks.model.free.usher import Ushered
from feint.attacks.tree.lab import Node
from feint.sim.board import Post
from feint.sim.trace import TIMER
from feint.symbolic.terms import OpenTerm, open_parts


def broken_off(nodes: list[Node]) -> list[Node]:
    """Those that end where a role raises."""
    return [node for node in nodes if node.course.cut is not None]


def reads_of(nodes: list[Node]) -> frozenset[tuple[str, str]]:
    """Who asks the board or the facts for what, and when the clock is read."""
    asked = [(JUDGE, name) for node in nodes for name in node.asked]
    asked += [(TIMER, str(tick)) for node in nodes for tick in node.course.times]
    return frozenset(
        (party, step)
        for node in nodes
        for party, own in node.course.reads.items()
        for step in own
        if party in node.played.network.parties
    ).union(asked)


def is_idle(script: Script, nodes: list[Node]) -> bool:
    """Whether the last act is a message that leaves no mark, so that the script can do without."""
    last, number = script[-1] if script else None, len(script) - 1
    return (
        isinstance(last, Free)
        and not any(number in node.course.stirring or _outwaits_mix(node, number) for node in nodes)
        and not any(node.concerns(*destined(last)) for node in nodes)
    )


def _outwaits_mix(node: Node, number: int) -> bool:
    """Whether a message waits in an inbox until after a mix, whose order may then matter."""
    course, network = node.course, cast(Ushered, node.played.network)
    if node.played.runner.setting.place_blind or course.mixed == LAST:
        return False
    looks = (own for each in course.looks.values() for own in each if own.place >= course.mixed)
    waited = (own.found for own in looks if own.found is not None and own.found < course.mixed)
    return any(network.number_of(node.played.trace.events[at]) == number for at in waited)


def is_answered(nodes: list[Node], reads: frozenset[tuple[str, str]]) -> bool:
    """Also true if anyone has read more than `reads`."""
    return any(map(has_answer, nodes)) or not reads_of(nodes) <= reads


def has_answer(node: Node) -> bool:
    """Also true if γ may read a note of it, or anyone has used a post whose content is one hole."""
    course = node.course
    if course.answered or any(OpenTerm.__name__ in own.error for own in course.lost):
        return True
    if course.noting & node.asked:
        return True
    bodies = (event.body for event in node.played.trace.events)
    vague = [body.body for body in bodies if isinstance(body, Post) and type(body.body) is OpenTerm]
    return bool(vague) and bool(
        course.stirring or any({*vague} & {*open_parts(*e)} for e in node.uses.equations)
    )
