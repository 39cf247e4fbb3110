"""The forms of a ballot: how it is filled in, how she checks one, and how the counter reads it.

A *lax* counter takes ballots that her check refuses, and that she therefore passes on.
"""

import feint.modelling as fm
from feint.sim.values import Ciphertext, Proof, Scalar
from support.generated.steps import COUNTER, KEY, step


def _vote(**fields):
    return step("Vote", "voter", "counter", serial=Scalar, **fields)


class Form:
    encrypted = False
    words = ()

    def __init__(self, lax):
        self.lax = lax

    def ballot(self, me, vote, number):
        serial = me.fresh(fm.Sort.SCALAR, "serial", number)
        return self.step.body(serial, *self.fill(me, vote, number))


class Named(Form):
    content = str
    step = _vote(content=content)
    words = ("first",)

    def fill(self, me, vote, number):
        return (vote,)

    def is_valid(self, me, voter, body):
        return body.content in me.election.candidates

    def read(self, office, voter, body):
        names = {"a": "a", "b": "b", **({"first": "a"} if self.lax else {})}
        return names.get(body.content)


class Numbered(Form):
    content = int
    step = _vote(content=content)

    def fill(self, me, vote, number):
        return (me.election.candidates.index(vote),)

    def is_valid(self, me, voter, body):
        return body.content == 0 or body.content == 1

    def read(self, office, voter, body):
        places = (0, 1, 2) if self.lax else (0, 1)
        return ("a", "b", "a")[body.content] if body.content in places else None


class Listed(Form):
    content = tuple[str, ...]
    step = _vote(content=content)

    def fill(self, me, vote, number):
        return ((vote,),)

    def is_valid(self, me, voter, body):
        return len(body.content) == 1 and body.content[0] in me.election.candidates

    def read(self, office, voter, body):
        marks = body.content[:1] if self.lax else body.content
        return office.candidate(marks[0], office.candidates) if len(marks) == 1 else None


class Encrypted(Form):
    """She cannot tell a spoilt ballot from a valid one, so this form is a flaw in itself."""

    encrypted = True
    content = Ciphertext
    step = _vote(content=content)

    def fill(self, me, vote, number):
        r = me.fresh(fm.Sort.SCALAR, "r", number)
        return (me.suite.encrypt(election_key(me), me.suite.constant(vote), r),)

    def is_valid(self, me, voter, body):
        return me.suite.is_sort(fm.Sort.CIPHERTEXT, body.content)

    def read(self, office, voter, body):
        return office.vote_in(body.content)


class Proved(Encrypted):
    step = _vote(content=Ciphertext, proof=Proof)

    def fill(self, me, vote, number):
        (ciphertext,) = super().fill(me, vote, number)
        context, coins = me.context(self.step, me.name), me.coins("proof", number)
        statement = (election_key(me), me.election.candidates, ciphertext)
        r = me.fresh(fm.Sort.SCALAR, "r", number)
        return ciphertext, me.suite.prove_vote(context, coins, *statement, vote, r)

    def is_valid(self, me, voter, body):
        if not me.board.of(KEY):
            return False
        claim = (me.context(self.step, voter), body.content, body.proof)
        return me.suite.check_votes(election_key(me), me.election.candidates, (claim,))[0]

    def read(self, office, voter, body):
        valid = self.lax or self.is_valid(office.me, voter, body)
        return office.vote_in(body.content) if valid else None


def election_key(me):
    return me.board.find(KEY, COUNTER).body.key


FORMS = {form.__name__.lower(): form for form in (Named, Numbered, Listed, Encrypted, Proved)}
