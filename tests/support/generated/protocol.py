"""The protocol that some features make."""

import feint.modelling as fm
from support.generated import steps
from support.generated.ballots import FORMS
from support.generated.features import DESKS
from support.generated.office import Office
from support.generated.replies import REPLIES, WELCOME
from support.generated.steps import CLOSING_TIME, COUNTER, KEY, OBSERVER, RESULT


class Generated(fm.Protocol):
    name = "generated"
    kinds = ("counter", "observer")
    officials = ("board", fm.SUPERVISOR)

    def __init__(self, features):
        self.features = features
        self.checks_shapes = features.checks_shapes
        self.form = FORMS[features.form](lax=features.flaw == "lax")
        self.reply = REPLIES[features.reply](self.form)
        self.desks = tuple(DESKS[name](flawed=features.flaw == name) for name in features.desks)
        self.keeps_records = any(desk.needs_records for desk in self.desks)
        self.words = tuple(word for part in (self.form, *self.desks) for word in part.words)
        """The constants in its code, for brute force."""
        optional = (
            self.reply.welcomes and WELCOME,
            self.reply.step,
            self.keeps_records and steps.RECORD,
            features.mixes and steps.SHUFFLE,
        )
        self.steps = (
            *(KEY, self.form.step, *filter(None, optional)),
            *(step for desk in self.desks for step in desk.steps),
            *(steps.WORDS, fm.CLOSE, steps.LEDGER, RESULT),
        )

    def roles(self, election, block):
        return {
            fm.SUPERVISOR: self._supervisor,
            COUNTER: lambda me: Office(self, me).run(),
            OBSERVER: self._observer,
            **dict.fromkeys(election.voters_in(block), self._voter),
        }

    def audit(self, me):
        counts = (yield from me.read(RESULT, COUNTER)).body.counts
        tally = dict(zip(me.election.candidates, counts, strict=True))
        return fm.Outcome(tally, {"counted": sum(counts)})

    def _voter(self, me):
        def cast(number, ballot):
            me.send(COUNTER, self.form.step, self.form.ballot(me, ballot.vote, number))
            yield from ()

        yield from me.read(KEY, COUNTER)
        yield from fm.cast_all(me, self.form.step, cast)

    def _supervisor(self, me):
        for desk in self.desks:
            desk.supervise(me)
        yield from me.sleep_until(CLOSING_TIME)
        me.post(fm.CLOSE, fm.Message())

    def _observer(self, me):
        for desk in self.desks:
            me.spawn(desk.observe(me))
        yield from ()
