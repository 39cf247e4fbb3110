"""Desks whose flaw is in a moment, a withheld letter, the board's admission, α or γ."""

import feint.modelling as fm
from feint.sim.values import Digest, Scalar
from support.generated.desk import Desk
from support.generated.steps import COUNTER, answer, post, query, step


class Totals(Desk):
    """The totals so far. The sound desk gives them only after the close."""

    steps = (query("Totals"),)

    def serve(self, office, body):
        if self.flawed or office.closed:
            office.say(*sorted(office.votes.values()))


class Window(Desk):
    """The flawed desk shows the first vote, but only until a second voter has voted."""

    steps = (query("Window"),)

    def serve(self, office, body):
        if len(office.votes) == 1 and not office.closed:
            office.say(*(office.votes.values() if self.flawed else ("one",)))


class Witness(Desk):
    """The observer countersigns the opening. If he withholds that, the flawed desk shows all."""

    steps = SEEN, CALL = query("Seen"), answer("Call")

    def open(self, office):
        office.answer(self.CALL)

    def serve(self, office, body):
        office.marks.add(self.SEEN.name)

    def close(self, office):
        if self.SEEN.name not in office.marks:
            office.say(*(office.ledger() if self.flawed else office.turnout()))

    def observe(self, me):
        yield from me.next_letter(self.CALL)
        me.send(COUNTER, self.SEEN, self.SEEN.body())


class Alarm(Desk):
    """A second alarm opens the votes. The flawed board admits the supervisor's drill again."""

    def __init__(self, flawed):
        super().__init__(flawed)
        self.steps = (post("Alarm", "supervisor", repeats=flawed, code=Scalar),)

    def supervise(self, me):
        me.post(self.steps[0], self.steps[0].body(me.fresh(fm.Sort.SCALAR, "code")))

    def close(self, office):
        if len(office.me.board.of(self.steps[0])) > 1:
            office.say(*office.ledger())


class Motion(Desk):
    """A seconded motion opens the votes. The flawed board lets the observer sign it anew."""

    def __init__(self, flawed):
        super().__init__(flawed)
        senders = ("supervisor", "observer") if flawed else ("supervisor",)
        self.steps = (post("Motion", *senders, code=Scalar),)

    def supervise(self, me):
        me.post(self.steps[0], self.steps[0].body(me.fresh(fm.Sort.SCALAR, "motion")))

    def close(self, office):
        codes = [entry.body.code for entry in office.me.board.of(self.steps[0])]
        if len(codes) == 2 and office.suite.equal(*codes):
            office.say(*office.ledger())


class _Token(Desk):
    """No role makes a test: a predicate does. The flawed desk posts the token beside its hash."""

    def open(self, office):
        token = office.scalar(self.steps[0].name)
        shown = token if self.flawed else office.scalar("other token")
        office.post(self.steps[1], office.suite.digest(token), shown)

    def is_presented(self, facts):
        lock = facts.board.find(self.steps[1], COUNTER).body.digest
        letters = (e.body for e in facts.events(self.steps[0]) if e.receiver == COUNTER)
        return any(facts.suite.equal(facts.suite.digest(body.token), lock) for body in letters)


class Waiver(_Token):
    """α asks for no crowd once the observer has presented the token."""

    steps = (query("Waiver", token=Scalar), post("WaiverLock", digest=Digest, token=Scalar))
    widens_alpha = _Token.is_presented


class Forfeit(_Token):
    """γ is missed if she presents the token, as she does when she is told to."""

    steps = (
        step("Forfeit", "voter", "counter", token=Scalar),
        post("ForfeitLock", digest=Digest, token=Scalar),
    )
    breaks_gamma = _Token.is_presented


DESKS = (Totals, Window, Witness, Alarm, Motion, Waiver, Forfeit)
