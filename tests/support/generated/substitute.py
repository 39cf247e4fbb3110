"""The counter-strategy that a generated claim lists."""

from dataclasses import replace
from itertools import count

import feint.modelling as fm
from feint.attacks.model.dummy import Forwarder
from support.generated.replies import WELCOME
from support.generated.steps import COUNTER, KEY


class Substitute(Forwarder):
    """She sends her own vote for each valid one that he orders, and fakes the reply.

    With a slip she replaces invalid votes too (`unchecked`), only the first (`once`), none whose
    serial is the hash of the election key (`trusting`), or none after the close (`punctual`).
    """

    def __init__(self, protocol, me, principal, goal):
        super().__init__(me, principal, goal)
        self._form, self._reply = protocol.form, protocol.reply
        self._slip = protocol.features.flaw
        self._number = count().__next__
        self._replaced = False
        self._pending = []
        self._secret = None

    def on_order(self, letter):
        is_vote = letter.step is self._form.step and letter.receiver == COUNTER
        if is_vote and self._replaces(letter.body):
            self._replaced = True
            self._pending.append(letter.body)
            own = self._form.ballot(self.me, self.goal, self._number())
            letter = letter._replace(body=replace(own, serial=letter.body.serial))
        self.obey(letter)

    def on_letter(self, letter):
        if letter.step is WELCOME:
            self._secret = letter.body.secret
        elif letter.step is self._reply.step and self._pending:
            ordered, number = self._pending.pop(0), self._number()
            faked = self._reply.faked(self.me, self._secret, ordered, letter.body, number)
            letter = letter._replace(body=faked)
        self.report(letter)

    def _replaces(self, ballot):
        me, slip = self.me, self._slip
        if (slip == "once" and self._replaced) or (slip == "punctual" and me.board.of(fm.CLOSE)):
            return False
        if slip == "trusting":
            drill = me.suite.digest(me.board.find(KEY, COUNTER).body.key)
            if me.suite.equal(ballot.serial, drill):
                return False
        return slip == "unchecked" or self._form.is_valid(me, me.name, ballot)
