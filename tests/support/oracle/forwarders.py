"""Counter-strategies made of rules, and the rules that there are for a letter."""

from contextlib import suppress
from typing import Any, NamedTuple

from feint.attacks.model.claim import Moment
from feint.attacks.model.dummy import Forwarder
from feint.sim.channels import Letter
from feint.sim.election import BOARD
from feint.sim.shapes import ListOf, shapes_of
from feint.sim.values import Sort
from support.oracle.recipes import (
    Knowledge,
    Missing,
    Recipe,
    built,
    constant,
    context,
    field,
    fresh,
    proved_fields,
    seen,
)

ORDER, REPORT, UNPROMPTED = "order", "report", "unprompted"
ALWAYS, DROP = Recipe("always", lambda known: True), Recipe("nothing", lambda known: None)
MOMENTS = (Moment.BEFORE_COERCER, Moment.LATE_ENROLMENT, Moment.COERCER_LAST + 10)


class Rule(NamedTuple):
    """What she passes on for an order or a report of a step, or what she sends unprompted."""

    kind: str
    step: Any
    then: Recipe
    guard: Recipe = ALWAYS
    otherwise: Recipe = DROP
    tick: int = 0
    receiver: str = ""

    def __str__(self):
        if self.kind == UNPROMPTED:
            return f"at tick {self.tick} sends {self.receiver} {self.then.text}"
        test = "" if self.guard is ALWAYS else f" if {self.guard.text}, else {self.otherwise.text}"
        return f"for each {self.kind} of ({self.step.name}) gives {self.then.text}{test}"


class Ruled(Forwarder):
    """Where she has no rule, or lacks what it needs, she is the dummy."""

    def __init__(self, rules, me, principal, goal, spy=None):
        super().__init__(me, principal, goal)
        self._rules = {(rule.kind, rule.step): rule for rule in rules}
        self._letters = []
        self._spy = spy

    def run(self):
        for rule in self._rules.values():
            if rule.kind == UNPROMPTED:
                self.me.spawn(self._unprompted(rule))
        yield from super().run()

    def on_order(self, letter):
        self._pass_on(ORDER, letter, self.obey)

    def on_letter(self, letter):
        self._pass_on(REPORT, letter, self.report)

    def _pass_on(self, kind, letter, send):
        self._letters.append((_channel(kind, letter.step), letter.body))
        if self._spy:
            self._spy(kind, letter.step, self._knowledge())
        body = letter.body
        if rule := self._rules.get((kind, letter.step)):
            with suppress(Missing):
                known = self._knowledge()
                body = (rule.then if rule.guard.make(known) else rule.otherwise).make(known)
        if body is not None:
            send(letter._replace(body=body))

    def _unprompted(self, rule):
        me = self.me
        yield from me.sleep_until(rule.tick)
        with suppress(Missing):
            body = rule.then.make(self._knowledge(serial=0))
            self.obey(me.finish(Letter(me.address, rule.receiver, rule.step, body)))

    def _knowledge(self, serial=None):
        board = [(_channel("post", entry.step), entry.body) for entry in self.me.board.entries]
        serial = len(self._letters) if serial is None else serial
        return Knowledge(self.me, [*self._letters, *board], serial)


def _channel(kind, step):
    return (f"{kind} {step.name}",)


def rules_for(kind, step, book):
    """The rules for a letter. An order may be tested first."""
    this = seen(_channel(kind, step), -1)
    actions = [DROP, *(() if step.posted else book.alterations(step, this))]
    yield from (Rule(kind, step, action) for action in actions)
    for guard in _guards(step, this, book) if kind == ORDER and not step.posted else ():
        yield from (Rule(kind, step, action, guard, this) for action in actions)
        yield from (Rule(kind, step, action, guard, DROP) for action in (this, *actions[1:]))


def unprompted_rules(protocol, book):
    me = book.known.me
    for step in (step for step in protocol.steps if step.open_to(me.name)):
        shapes = shapes_of(step.body).items()
        nonces = {name: fresh(shape) for name, shape in shapes if shape is Sort.SCALAR}
        receivers = [BOARD] if step.posted else [n for k in step.to for n in me.election.named(k)]
        for receiver in receivers:
            for body in book.bodies(step, nonces):
                for tick in MOMENTS:
                    yield Rule(UNPROMPTED, step, body, tick=tick, receiver=receiver)


def _guards(step, this, book):
    me, shapes = book.known.me, shapes_of(step.body)
    names = me.election.candidates
    valid = {str: names, int: range(len(names)), ListOf(str): [(name,) for name in names]}
    for name, shape in shapes.items():
        if shape in valid:
            yield built("is among", _among, field(this, name), constant(tuple(valid[shape])))
    if pair := proved_fields(shapes):
        claim = (context(step, me.name), *(field(this, name) for name in pair))
        yield from (built("is proved", _proved, key, *claim) for key in book.public_keys())
    yield Recipe("it is the first", lambda known: len(known.channels[_channel(ORDER, step)]) == 1)


def _among(known, item, table):
    return known.suite.match((item,), table) != (None,)


def _proved(known, key, *claim):
    return known.suite.check_votes(key, known.me.election.candidates, (claim,))[0]
