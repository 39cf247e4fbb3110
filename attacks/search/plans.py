"""Plans: generated counter-strategies, which pass everything on but what their rules rewrite."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, Literal, NamedTuple

from feint.attacks.model.claim import Claim
from feint.attacks.model.dummy import SAYS, Forwarder
from feint.attacks.model.free.bodies import Misfit
from feint.attacks.model.free.script import OWN
from feint.attacks.model.free.usher import Ushered
from feint.attacks.model.shadow import Shadow, honest_role
from feint.sim.board import Post
from feint.sim.channels import Letter, Step
from feint.sim.process import Party, Program, Wait
from feint.sim.values import Coins, Data
from feint.symbolic.equivalence.knowledge import Test
from feint.symbolic.terms import NAME, Term, positions, substituted, subterms

Kind = Literal["election", "keys", "board", "order", "letter"]


class Source(NamedTuple):
    """Where a message of her view comes from."""

    kind: Kind
    step: str = ""
    peer: str = ""
    """A post's author, an order's receiver, or a letter's sender."""


class Slot(NamedTuple):
    """A message of her view. When a rule applies for the second time, it takes second letters."""

    source: Source
    number: int = 0


class Rule(NamedTuple):
    """What she does with the orders or the letters of one source. It waits for what it reads."""

    slot: int
    """The source's first slot, counted from 1."""
    body: Term | None
    """What she sends or reports in its place, if anything."""
    guards: tuple[tuple[Test, ...], ...] = ((),)
    """She applies the rule if all the tests of one of these pass."""
    picks: bool = False
    """She fills its other slots with any messages of their sources that pass a guard, and holds
    the message until there are some. Otherwise she takes them in turn."""


class Plan(NamedTuple):
    """In its recipes x1, x2, … are the slots, and a name is drawn anew each time."""

    slots: tuple[Slot, ...]
    rules: tuple[Rule, ...]
    secretly: bool = False
    """She also runs the honest program, for her own goal."""

    @property
    def edits(self) -> int:
        """How many things she does otherwise than obeying."""
        return len(self.rules) + self.secretly


class _Held(NamedTuple):
    rule: Rule
    letter: Letter
    turn: int | None = None
    """How often the rule had applied before, once its guard has passed."""


class Planned(Forwarder):
    """The voter who follows a plan. `says` tells each rule in words."""

    def __init__(
        self, claim: Claim, plan: Plan, says: Sequence[str], me: Party, principal: str, goal: str
    ) -> None:
        super().__init__(me, principal, goal)
        assert isinstance(me.network, Ushered)
        self._network, self._plan, self._claim = me.network, plan, claim
        self._rules = {plan.slots[rule.slot - 1].source: rule for rule in plan.rules}
        self._says = dict(zip(plan.rules, says, strict=False))
        self._memory: dict[Source, list[Data]] = {slot.source: [] for slot in plan.slots}
        self._held: list[_Held] = []
        self._awaited: set[str] = set()
        self._shadow = Shadow(me, sends=True) if plan.secretly else None

    def run(self) -> Program[None]:
        if self._shadow:
            self.me.note(SAYS, "also votes as she wants, and tells him nothing of it")
            self._shadow.start(honest_role(self._claim, self.me))
        yield from super().run()

    def heeds(self, step: Step[Any], peer: str, is_order: bool) -> bool:
        kind = "order" if is_order else "letter"
        mine = (own.peer for own in self._memory if own[:2] == (kind, step.name))
        return bool(self._shadow and not is_order) or any(peer == own for own in mine)

    def on_order(self, letter: Letter) -> None:
        self._take(Source("order", letter.step.name, letter.receiver), letter)

    def on_letter(self, letter: Letter) -> None:
        # The report goes first. A secret ballot that overtook it could give her away.
        self._take(Source("letter", letter.step.name, letter.sender), letter)
        if self._shadow:
            self._network.hand(self._shadow, letter)

    def view(self, turn: int = 0) -> list[Data | None]:
        """The message in each slot, if it has come."""
        return [self._message(slot, turn) for slot in self._plan.slots]

    def _message(self, slot: Slot, turn: int) -> Data | None:
        (kind, step, peer), number = slot
        if kind == "election":
            return self.me.election.id
        if kind == "keys":
            return tuple(self.me.election.keys.values())
        if kind == "board":
            entries = self.me.board.of(self._network.step_named(step))
            own = [Post(peer, e.body, e.signatures) for e in entries if e.author == peer]
        else:
            own = self._memory[slot.source]
            # What came only once, such as her keys, serves every time.
            once = kind == "letter" and slot.source not in self._rules
            number = min(number + turn, max(number, len(own) - 1)) if once else number + turn
        return own[number] if number < len(own) else None

    def _take(self, source: Source, letter: Letter) -> None:
        if rule := self._rules.get(source):
            self._held.append(_Held(rule, letter))
        else:
            self._memory.get(source, []).append(letter.body)
            self._pass_on(source, letter)
        self._advance()

    def _pass_on(self, source: Source, letter: Letter) -> None:
        (self.obey if source.kind == "order" else self.report)(letter)

    def _advance(self) -> None:
        before = None
        while self._held != before and self._held:
            before, self._held = self._held, []
            self._held = [left for held in before for left in self._step(held)]

    def _step(self, held: _Held) -> Iterator[_Held]:
        """Take a held message as far as her view allows, and give what is left to do."""
        rule, letter, turn = held
        source = self._plan.slots[rule.slot - 1].source
        memory, picked = self._memory[source], None
        if turn is None:
            view = self.view(0 if rule.picks else len(memory))
            view[rule.slot - 1] = letter.body
            if self._lacks(view, tests := [r for own in rule.guards for test in own for r in test]):
                yield held
                return
            views = self._pickings(rule, view, tests) if rule.picks else [view]
            if (picked := next((own for own in views if self._passes(rule, own)), None)) is None:
                if rule.picks:
                    yield held
                else:
                    self._pass_on(source, letter)
                return
            turn = len(memory)
            memory.append(letter.body)
        view = picked if picked and rule.picks else self.view(turn)
        if rule.body is not None and self._lacks(view, [rule.body]):
            yield held._replace(turn=turn)
            return
        if rule in self._says:
            self.me.note(SAYS, self._says[rule])
        if rule.body is not None:
            recipe = self._with_her_names(rule.body, turn)
            try:
                body = self._network.compose(recipe, letter.step, _filled_in(view), his=False)
            except Misfit:
                body = letter.body
            self._pass_on(source, letter._replace(body=body))

    def _passes(self, rule: Rule, view: list[Data | None]) -> bool:
        known, mine = _filled_in(view), (self.me.address, self._principal)
        passes = self._network.composer.passes
        return any(all(passes(test, known, mine) for test in guard) for guard in rule.guards)

    def _pickings(
        self, rule: Rule, view: list[Data | None], tests: list[Term]
    ) -> Iterator[list[Data | None]]:
        """The view with each choice of orders and letters in the slots that are tested."""
        tested = positions(*tests) - {rule.slot}
        options = [
            (number in tested and self._memory[slot.source]) or [message]
            for number, (slot, message) in enumerate(zip(self._plan.slots, view, strict=True), 1)
        ]
        return map(list, product(*options))

    def _with_her_names(self, recipe: Term, turn: int) -> Term:
        suite, prefix = self._network.composer.terms, f"{OWN}."
        names = [
            p for p in subterms(recipe) if p.symbol is NAME and str(p.label).startswith(prefix)
        ]
        coins = [
            Coins(self.me.address, (OWN, str(n.label).removeprefix(prefix), turn)) for n in names
        ]
        return substituted(recipe, dict(zip(names, map(suite.nonce, coins), strict=True)))

    def _lacks(self, view: list[Data | None], recipes: list[Term]) -> bool:
        missing = [
            self._plan.slots[n - 1].source for n in positions(*recipes) if view[n - 1] is None
        ]
        for kind, step, _ in missing:
            if kind == "board" and step not in self._awaited:
                self._awaited.add(step)
                self.me.spawn(self._await(step))
        return bool(missing)

    def _await(self, step: str) -> Program[None]:
        yield Wait(post=step)
        self._awaited.discard(step)
        self._advance()


def _filled_in(view: list[Data | None]) -> list[Data]:
    return [() if message is None else message for message in view]
