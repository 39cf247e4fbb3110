"""The counter's program and its state."""

from itertools import count

import feint.modelling as fm
from support.generated.replies import welcome
from support.generated.steps import (
    BLANK,
    COUNTER,
    KEY,
    LEDGER,
    OBSERVER,
    RECORD,
    RESULT,
    SHUFFLE,
    WORDS,
)

GRACE = 10


class Office:
    def __init__(self, protocol, me):
        self.protocol, self.me, self.suite = protocol, me, me.suite
        self.candidates = me.election.candidates
        self.voters = tuple(me.election.voters_in(me.block))
        self.secret = self.scalar("x")
        self.key = self.suite.public_key(self.secret)
        self.number = count().__next__
        self.votes = {}
        self.closed = False
        self.mixed = ()
        """Whose each row of the mix's output is."""
        self.marks = set()
        """What the desks remember."""

    def run(self):
        protocol = self.protocol
        self.post(KEY, self.key)
        if protocol.reply.welcomes:
            welcome(self)
        for desk in protocol.desks:
            desk.open(self)
        self.me.spawn(self._count())
        while True:
            letter = yield from self.me.next_letter()
            if letter.step is protocol.form.step:
                self._take(letter.sender, letter.body)
            for desk in protocol.desks:
                if letter.step is desk.steps[0]:
                    desk.serve(self, letter.body)

    def _take(self, voter, ballot):
        protocol = self.protocol
        if self.closed or (voter in self.votes and protocol.features.policy == "first"):
            return
        vote = protocol.form.read(self, voter, ballot)
        if vote is None:
            return
        self.votes[voter] = vote
        protocol.reply.send(self, voter, ballot)
        if protocol.keeps_records:
            self.post(RECORD, voter, self._encrypted(vote))
        for desk in protocol.desks:
            desk.taken(self, voter, vote)

    def _count(self):
        me, features, opened = self.me, self.protocol.features, ()
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        if features.grace:
            yield from me.sleep_until(me.now + GRACE)
        self.closed = True
        me.send(fm.SUPERVISOR, LEDGER, LEDGER.body(self.ledger()))
        if features.mixes and len(self.votes) > 1:
            names = [voter for voter in self.voters if voter in self.votes]
            rows = tuple((self._encrypted(self.votes[name]),) for name in names)
            mixed = yield from fm.mix(me, SHUFFLE, (COUNTER,), self.key, rows)
            self.mixed = tuple(names[place] for place in me.order(SHUFFLE, len(rows)))
            opened = tuple(self.vote_in(row[0]) for row in mixed)
        self.post(RESULT, tuple(map(self.ledger().count, self.candidates)), opened)
        for desk in self.protocol.desks:
            desk.close(self)

    def _encrypted(self, vote):
        r = self.scalar("r", self.number())
        return self.suite.encrypt(self.key, self.suite.constant(vote), r)

    def ledger(self):
        return tuple(self.votes.get(voter, BLANK) for voter in self.voters)

    def turnout(self):
        return tuple("voted" if voter in self.votes else BLANK for voter in self.voters)

    def candidate(self, item, table):
        """The candidate at the place where the table has this item, or None."""
        (place,) = self.suite.match((item,), table)
        return None if place is None else self.candidates[place]

    def vote_in(self, ciphertext):
        plaintext = self.suite.decrypt((self.secret,), ciphertext)
        return self.candidate(plaintext, tuple(map(self.suite.constant, self.candidates)))

    def scalar(self, *purpose):
        return self.me.fresh(fm.Sort.SCALAR, *purpose)

    def signing_key(self, purpose):
        return self.me.fresh(fm.Sort.SIGNING_KEY, purpose)

    def post(self, step, *fields):
        self.me.post(step, step.body(*fields))

    def answer(self, step, *fields):
        self.me.send(OBSERVER, step, step.body(*fields))

    def say(self, *words):
        self.answer(WORDS, words)
