"""What the counter says to a vote that it takes, and how she makes that fit the ordered ballot."""

from dataclasses import replace

import feint.modelling as fm
from feint.sim.values import Ciphertext, Digest, Proof, Scalar, Signature
from support.generated.ballots import election_key
from support.generated.steps import post, step

WELCOME = step("Welcome", "counter", "voter", secret=Scalar)


def _confirm(**fields):
    return step("Confirm", "counter", "voter", **fields)


class Silent:
    step = None
    welcomes = False
    """Each voter is first sent a secret."""

    def __init__(self, form):
        pass

    def send(self, office, voter, ballot):
        pass

    def faked(self, me, secret, ordered, body, number):
        return body


class Echo(Silent):
    def __init__(self, form):
        self.step = _confirm(content=form.content)

    def send(self, office, voter, ballot):
        office.me.send(voter, self.step, self.step.body(ballot.content))

    def faked(self, me, secret, ordered, body, number):
        return self.step.body(ordered.content)


class Tag(Silent):
    """A hash under a secret that she shares with the counter."""

    step = _confirm(tag=Digest)
    welcomes = True

    def send(self, office, voter, ballot):
        tag = office.suite.digest((office.scalar("welcome", voter), ballot.content))
        office.me.send(voter, self.step, self.step.body(tag))

    def faked(self, me, secret, ordered, body, number):
        return self.step.body(me.suite.digest((secret, ordered.content)))


class Designated(Silent):
    """A re-encryption of her ciphertext, with a DVRP."""

    step = _confirm(ciphertext=Ciphertext, proof=Proof)
    welcomes = True

    def send(self, office, voter, ballot):
        me, suite, number = office.me, office.suite, office.number()
        r, verifier = office.scalar("r", number), suite.public_key(office.scalar("welcome", voter))
        after = suite.reencrypt(office.key, ballot.content, r)
        start = (me.context(self.step, voter), me.coins("dvrp", number), office.key)
        proof = suite.prove_reencryption(*start, ballot.content, after, verifier, r)
        me.send(voter, self.step, self.step.body(after, proof))

    def faked(self, me, secret, ordered, body, number):
        start = (me.context(self.step, me.name), me.coins("dvrp", number), election_key(me))
        statement = (ordered.content, body.ciphertext, me.suite.public_key(secret))
        return replace(body, proof=me.suite.forge_reencryption(*start, *statement, secret))


class Receipt(Silent):
    """The counter's signature, which she cannot forge."""

    step = _confirm(signature=Signature)

    def send(self, office, voter, ballot):
        signature = office.suite.sign(office.me.signing_key, (voter, ballot.content))
        office.me.send(voter, self.step, self.step.body(signature))


class Published(Silent):
    """The ballot goes on the board, where she cannot touch it."""

    def __init__(self, form):
        self.step = post("Published", repeats=True, serial=Scalar, content=form.content)

    def send(self, office, voter, ballot):
        office.me.post(self.step, self.step.body(ballot.serial, ballot.content))


def welcome(office):
    for voter in office.voters:
        secret = office.me.fresh(fm.Sort.SCALAR, "welcome", voter)
        office.me.send(voter, WELCOME, WELCOME.body(secret))


REPLIES = {r.__name__.lower(): r for r in (Silent, Echo, Tag, Designated, Receipt, Published)}
