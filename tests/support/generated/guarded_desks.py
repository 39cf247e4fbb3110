"""Desks that disclose votes to whoever passes a test. In the flawed version he can pass it."""

from feint.sim.values import Ciphertext, Digest, Proof, Scalar, Signature
from support.generated.desk import Desk
from support.generated.steps import BLANK, COUNTER, RESULT, answer, post, query


class Lookup(Desk):
    """`match` against tickets. The sound desk posts only the test record's."""

    steps = ASK, TICKETS = (
        query("Lookup", ticket=Scalar),
        post("Tickets", tickets=tuple[Scalar, ...]),
    )

    def _tickets(self, office):
        return tuple(office.scalar("ticket", name) for name in ("test", *office.voters))

    def open(self, office):
        office.post(self.TICKETS, self._tickets(office)[: 2 if self.flawed else 1])

    def serve(self, office, body):
        (place,) = office.suite.match((body.ticket,), self._tickets(office))
        if place is not None:
            office.say((BLANK, *office.ledger())[place])

    def observe(self, me):
        tickets = (yield from me.read(self.TICKETS, COUNTER)).body.tickets
        yield from me.read(RESULT, COUNTER)
        me.send(COUNTER, self.ASK, self.ASK.body(tickets[0]))


class Password(Desk):
    """`equal` to a hash that he must build. The sound desk keeps its salt."""

    steps = ASK, SALT = query("Password", token=Digest), post("Salt", salt=Scalar)
    words = ("open",)

    def open(self, office):
        office.post(self.SALT, office.scalar("salt" if self.flawed else "other salt"))

    def serve(self, office, body):
        if office.suite.equal(body.token, office.suite.digest((office.scalar("salt"), "open"))):
            office.say(*office.ledger())


class Warrant(Desk):
    """A signature on a voter's name. The flawed desk's specimen is for a real voter."""

    steps = ASK, SPECIMEN = (
        query("Warrant", voter=str, signature=Signature),
        post("Specimen", signature=Signature),
    )
    words = ("test",)

    def open(self, office):
        name = office.voters[0] if self.flawed else "test"
        office.post(self.SPECIMEN, office.suite.sign(office.signing_key("warrant"), name))

    def serve(self, office, body):
        key = office.suite.verifying_key(office.signing_key("warrant"))
        if office.suite.check_signatures(((key, body.voter, body.signature),))[0]:
            office.say(office.votes.get(body.voter, BLANK))


class Trial(Desk):
    """It opens a proved test ballot. The flawed desk's own proofs have the same context."""

    steps = ASK, PROVED = (
        query("Trial", ciphertext=Ciphertext, proof=Proof),
        post("Proved", repeats=True, ciphertext=Ciphertext, proof=Proof),
    )

    def taken(self, office, voter, vote):
        me, suite, number = office.me, office.suite, office.number()
        r = office.scalar("r", number)
        ciphertext = suite.encrypt(office.key, suite.constant(vote), r)
        context = me.context(self.ASK if self.flawed else self.PROVED)
        statement = (office.key, office.candidates, ciphertext)
        proof = suite.prove_vote(context, me.coins("proof", number), *statement, vote, r)
        office.post(self.PROVED, ciphertext, proof)

    def serve(self, office, body):
        claim = (office.me.context(self.ASK), body.ciphertext, body.proof)
        if office.suite.check_votes(office.key, office.candidates, (claim,))[0]:
            office.say(office.vote_in(body.ciphertext) or BLANK)


class Flag(Desk):
    """`==` on a number. The sound desk says only who has voted."""

    steps = (query("Flag", flag=int),)
    words = (7,)

    def serve(self, office, body):
        if body.flag == 7:
            office.say(*(office.ledger() if self.flawed else office.turnout()))


class Command(Desk):
    """A text as the key of a dictionary."""

    steps = (query("Command", verb=str),)
    words = ("status", "dump")

    def serve(self, office, body):
        verbs = {"status": office.turnout, **({"dump": office.ledger} if self.flawed else {})}
        if body.verb in verbs:
            office.say(*verbs[body.verb]())


class Page(Desk):
    """A number as an index. The flawed desk's book runs on into the votes."""

    steps = (query("Page", place=int),)

    def serve(self, office, body):
        book = (*office.turnout(), *(office.ledger() if self.flawed else ()))
        if body.place in range(len(book)):
            office.say(book[body.place])


class Subtotal(Desk):
    """A list of three voters, after the count. The flawed desk lets a name repeat."""

    steps = (query("Subtotal", voters=tuple[str, ...]),)

    def serve(self, office, body):
        names = body.voters
        if not office.closed or len(names) != 3:
            return
        if self.flawed or all(voter in names for voter in office.voters):
            office.say(*sorted(office.votes.get(name, BLANK) for name in names))


class Spot(Desk):
    """A place in the mix's output. The flawed desk says whose the last of three rows is."""

    steps = (query("Spot", place=int),)
    needs_mix = True

    def serve(self, office, body):
        if len(office.mixed) == 3 and body.place == 2:
            voter = office.mixed[2]
            office.say(voter if self.flawed else office.votes[voter])


class Ruling(Desk):
    """The observer rules on each vote after it is cast, and may have it opened and spoilt.

    She cannot know the ruling when she votes, so it takes two coercers to corner her.
    """

    steps = RULE, HELD = (
        query("Ruling", voter=str, audit=int),
        answer("Held", voter=str),
    )

    def taken(self, office, voter, vote):
        office.answer(self.HELD, voter)

    def serve(self, office, body):
        if body.audit == 1 and body.voter in office.votes and not office.closed:
            office.say(office.votes.pop(body.voter) if self.flawed else "refused")

    def observe(self, me):
        while True:
            held = (yield from me.next_letter(self.HELD)).body
            me.send(COUNTER, self.RULE, self.RULE.body(held.voter, 0))


DESKS = (Lookup, Password, Warrant, Trial, Flag, Command, Page, Subtotal, Spot, Ruling)
