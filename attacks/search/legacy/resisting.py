"""A counter-strategy made of moves: the forwarder, with edits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from feint.attacks.model.claim import Claim, Strategy
from feint.attacks.model.dummy import SAYS, Forwarder
from feint.attacks.search.legacy.coercing import voter_role
from feint.attacks.search.legacy.meddling import Meddler
from feint.attacks.search.legacy.moves import Moves, Rule, Secretly, steps_of_strategy, variant_of
from feint.sim.board import Post
from feint.sim.channels import Letter
from feint.sim.process import Party, Program
from feint.sim.shapes import shapes_of
from feint.sim.values import Data, Message, Sort


@dataclass
class _Exchange:
    """A letter that she has sent, for him, for herself or for both, and its answer."""

    letter: Letter
    his: bool
    hers: bool
    answer: Letter | None = None


class _Self(Party):
    """The handle of the honest program that she runs in secret. It has an inbox of its own."""

    post_box: Callable[[Letter], None]

    def transmit(self, letter: Letter) -> None:
        self.post_box(letter)


class Editor(Forwarder):
    """The forwarder with rules.

    If she also follows the protocol in secret, a letter that both she and he want is sent once.
    The answer to a letter of her own is reported only if he orders the same before the close.
    """

    def __init__(
        self, me: Party, principal: str, goal: str, claim: Claim, rules: Sequence[Rule]
    ) -> None:
        super().__init__(me, principal, goal)
        variants = (None, variant_of(me.election))
        own = [rule for rule in rules if rule.party == me.address and rule.variant in variants]
        self.meddler = Meddler(own, goal)
        self._claim = claim
        self._exchanges: list[_Exchange] = []
        self._self: _Self | None = None
        if any(isinstance(rule, Secretly) for rule in own):
            self._self = _Self(me.network, me.name, me.address)
            self._self.post_box = self._send_own

    def run(self) -> Program[None]:
        me = self.me
        if self._self:
            setting = next(
                setting
                for setting in self._claim.settings
                if setting.protocol.name == me.election.protocol and me.address in setting.coerced
            )
            self._self.spawn(voter_role(setting, me)(self._self))
        yield from super().run()

    def on_order(self, letter: Letter) -> None:
        me, post = self.me, letter.body
        body = post.body if isinstance(post, Post) else post

        def send(edited: Letter) -> None:
            self._send_his(letter if edited.body is body else me.finish(edited))

        self.meddler.handle(me, letter._replace(body=body), send)

    def on_letter(self, letter: Letter) -> None:
        if self.me.signing_key is None:
            self.me.signing_key = _signing_key_in(letter.body)
        waiting = (
            e for e in self._exchanges if e.letter.receiver == letter.sender and not e.answer
        )
        exchange = next(waiting, None) or _Exchange(letter, his=True, hers=True)
        exchange.answer = letter
        if exchange.his:
            self._report(letter)
        if exchange.hers and self._self:
            self._self.deliver(letter)

    def _report(self, letter: Letter) -> None:
        self.meddler.handle(self.me, letter, self.report, incoming=True)

    def _send_his(self, letter: Letter) -> None:
        exchange = self._same(letter, lambda exchange: not exchange.his)
        if exchange is None:
            self._exchanges.append(_Exchange(letter, his=True, hers=False))
            self.obey(letter)
        elif self.me.now < self.me.network.timetable.period:
            exchange.his = True
            if exchange.answer:
                self._report(exchange.answer)

    def _send_own(self, letter: Letter) -> None:
        exchange = self._same(letter, lambda exchange: not exchange.hers)
        if exchange is None:
            self._exchanges.append(_Exchange(letter, his=False, hers=True))
            self.me.note(SAYS, f"sends ({letter.step.name}) to {letter.receiver} in secret")
            self.me.transmit(letter)
        else:
            exchange.hers = True
            if exchange.answer and self._self:
                self._self.deliver(exchange.answer)

    def _same(self, letter: Letter, eligible: Callable[[_Exchange], bool]) -> _Exchange | None:
        for exchange in filter(eligible, self._exchanges):
            sent = exchange.letter
            if sent[1:3] == letter[1:3] and self.me.suite.equal(sent.body, letter.body):
                return exchange
        return None


def strategy_from(claim: Claim, name: str, moves: Moves) -> Strategy:
    """The counter-strategy with these edits."""
    rules = [rule for move in moves for rule in move]
    text = "; ".join(step.removeprefix("she ") for step in steps_of_strategy(moves))
    return Strategy(name, text, partial(Editor, claim=claim, rules=rules))


def _signing_key_in(body: Data) -> Data | None:
    """The key with which she signs a post that she has edited, if this message brings it."""
    for name, shape in shapes_of(type(body)).items() if isinstance(body, Message) else ():
        part = getattr(body, name)
        if (key := part if shape is Sort.SIGNING_KEY else _signing_key_in(part)) is not None:
            return key
    return None
