"""Applying rules to letters, which the coercer's parties and the coerced voter do alike."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TypeAlias

from feint.attacks.model.dummy import SAYS
from feint.attacks.search.legacy.moves import Delay, Drop, OnLetter, Repeat, Replace, Rule, describe
from feint.attacks.search.legacy.recipes import Missing, Recipe, Seen, evaluate, part_at, passed
from feint.sim.channels import Letter
from feint.sim.election import BOARD
from feint.sim.errors import InputError
from feint.sim.process import Party, Program, Wait
from feint.sim.shapes import replaced
from feint.sim.values import Data, Message

Ends: TypeAlias = tuple[str, str | None, str]
"""A step's name, a sender and a receiver."""


class Meddler:
    """The rules of one side, and its memory of the letters that went through its hands."""

    def __init__(self, rules: Sequence[Rule], goal: str = "") -> None:
        self.rules = [rule for rule in rules if isinstance(rule, OnLetter)]
        self.goal = goal
        self.came: dict[Ends, Data] = {}
        self.went: dict[Ends, Data] = {}
        self._turns = Counter[Ends]()

    def find(self, me: Party, seen: Seen) -> Data | None:
        """The whole message that a recipe names, if this side has it."""
        ends = (seen.step, seen.sender, seen.receiver)
        if ends in self.came:
            return (self.went if seen.altered else self.came)[ends]
        return self.look_up(me, seen)

    def look_up(self, me: Party, seen: Seen) -> Data | None:
        """A message that did not go through its hands."""
        if seen.receiver == BOARD:
            for entry in reversed(me.board.entries):
                if entry.step.name == seen.step and seen.sender in (None, entry.author):
                    return entry.body
        return None

    def listener(self, me: Party, seen: Seen) -> Party:
        """The party that is woken when this message comes."""
        return me

    def value(self, me: Party, recipe: Recipe, turn: int = 0) -> Data:
        """A recipe's value. It may raise `Missing`."""
        return evaluate(recipe, me, lambda seen: self.find(me, seen), self.goal, turn)

    def matching(self, me: Party, letter: Letter, incoming: bool = False) -> list[OnLetter]:
        """The rules for a letter."""
        peer = letter.sender if incoming else letter.receiver
        return [
            rule
            for rule in self.rules
            if (rule.party, rule.step, rule.incoming) == (me.address, letter.step.name, incoming)
            and (not rule.peers or peer in rule.peers)
        ]

    def handle(
        self, me: Party, letter: Letter, send: Callable[[Letter], None], incoming: bool = False
    ) -> None:
        """Pass on an unsigned letter, or what the rules make of it."""
        rules = self.matching(me, letter, incoming)
        ends = (letter.step.name, letter.sender, letter.receiver)
        turn = self._turns[ends]
        self._turns[ends] += 1

        def attempt() -> None:
            try:
                body = self._rewritten(me, ends, letter.body, rules, turn)
            except Missing as gap:
                self.listener(me, gap.seen).spawn(await_then_attempt(gap.seen))
            else:
                me.spawn(_dispatch(me, letter._replace(body=body), rules, send))

        def await_then_attempt(seen: Seen) -> Program[None]:
            while part_at(self.find(me, seen), seen.path) is None:
                yield Wait(mail=True, post=seen.step)
            attempt()

        attempt()

    def _rewritten(
        self, me: Party, ends: Ends, body: Data, rules: Sequence[OnLetter], turn: int
    ) -> Data:
        changes = [rule for rule in rules if isinstance(rule, Replace)]
        earlier = (self.came.get(ends), self.went.get(ends))
        self.came[ends] = self.went[ends] = body
        if not all(passed(self.value(me, test)) for rule in changes for test in rule.provided):
            # The receiver will refuse it, so no later message answers it.
            if earlier[0] is not None:
                self.came[ends], self.went[ends] = earlier
            return body
        changes = [rule for rule in changes if part_at(body, rule.path) is not None]
        for rule in changes:
            new = self.value(me, rule.by, turn)
            if not _same_form(part_at(self.went[ends], rule.path), new):
                raise InputError(
                    f"a generated program {describe(rule)}, which has another form; "
                    "give a certificate that `feint search --out` wrote"
                )
            self.went[ends] = replaced(self.went[ends], rule.path, new)
        for rule in changes:
            me.note(SAYS, describe(rule))
        return self.went[ends]


def _dispatch(
    me: Party, letter: Letter, rules: Sequence[OnLetter], send: Callable[[Letter], None]
) -> Program[None]:
    copies = 1
    for rule in rules:
        if isinstance(rule, Drop | Repeat | Delay):
            me.note(SAYS, describe(rule))
            if isinstance(rule, Delay):
                yield from me.sleep_until(rule.until)
            else:
                copies = 0 if isinstance(rule, Drop) or not copies else 2
    for _ in range(copies):
        send(letter)


def _same_form(old: Data, new: Data) -> bool:
    if isinstance(old, tuple) and isinstance(new, tuple):
        return len(old) == len(new) and all(map(_same_form, old, new))
    if isinstance(old, str):
        return isinstance(new, str)
    if isinstance(old, Message | int) or isinstance(new, Message | int):
        return type(old) is type(new)
    return not isinstance(new, tuple | str | dict | None) and not isinstance(old, tuple | None)
