"""The protocol of Fujioka, Okamoto and Ohta: a commitment, signed blindly and opened later.

(Announce) administrator → board   its key for blind signatures
(Request)  voter → administrator   her commitment x = h(vote, r), blinded
(Grant)    administrator → voter   the blind signature, once for each voter
(Ballot)   voter → board           x and the unblinded signature, anonymously
(Opening)  voter → board           the vote and r, anonymously, after the close
(End)      supervisor → board      no further opening counts

A request needs no signature here, since its channel shows the sender.

Source: Fujioka, Okamoto and Ohta, "A practical secret voting scheme for large scale elections",
AUSCRYPT 1992.
"""

from dataclasses import dataclass
from typing import Annotated, Any

import feint.modelling as fm

ADMINISTRATOR = "administrator"
CASTING_TIME, ENDING_TIME = 800, 950


@dataclass(frozen=True)
class Key(fm.Message):
    key: Annotated[Any, fm.Sort.BLIND_VERIFYING_KEY]


@dataclass(frozen=True)
class Blinded(fm.Message):
    blinded: Annotated[Any, fm.Sort.BLINDED]


@dataclass(frozen=True)
class Ballot(fm.Message):
    commitment: Annotated[Any, fm.Sort.DIGEST]
    signature: Annotated[Any, fm.Sort.BLIND_SIGNATURE]


@dataclass(frozen=True)
class Opening(fm.Message):
    vote: str
    randomness: Annotated[Any, fm.Sort.SCALAR]


ANNOUNCE = fm.Step("Announce", Key, "setup", (ADMINISTRATOR,), posted=True)
REQUEST = fm.Step("Request", Blinded, "registration", ("voter",), to=(ADMINISTRATOR,))
GRANT = fm.Step("Grant", Blinded, "registration", (ADMINISTRATOR,), to=("voter",))
ANONYMOUSLY = {"channel": fm.ANONYMOUS, "posted": True, "repeats": True, "usually": ("voter",)}
BALLOT = fm.Step("Ballot", Ballot, "voting", **ANONYMOUSLY)
OPENING = fm.Step("Opening", Opening, "counting", **ANONYMOUSLY)
END = fm.Step("End", fm.Message, "counting", (fm.SUPERVISOR,), posted=True)


def administrators_key(me):
    key = (yield from me.read(ANNOUNCE, ADMINISTRATOR)).body.key
    if not me.suite.is_sort(fm.Sort.BLIND_VERIFYING_KEY, key):
        raise fm.Accusation(ADMINISTRATOR, ANNOUNCE.name, "the key is malformed")
    return key


class Foo(fm.Outline):
    name = "foo"
    steps = (ANNOUNCE, REQUEST, GRANT, BALLOT, fm.CLOSE, OPENING, END)
    ballot = REQUEST
    officials = (ADMINISTRATOR,)
    duplicates = "first"
    checks_shapes = True

    def voter(self, me):
        suite, key = me.suite, (yield from administrators_key(me))

        def cast(number, ballot):
            opening = Opening(ballot.vote, me.fresh(fm.Sort.SCALAR, "r", number))
            commitment, b = suite.digest(opening), me.fresh(fm.Sort.BLINDING_FACTOR, "b", number)
            me.send(ADMINISTRATOR, REQUEST, Blinded(suite.blind(key, commitment, b)))
            grant = yield from me.receive(GRANT, ADMINISTRATOR)
            yield from me.sleep_until(CASTING_TIME)
            me.post(BALLOT, Ballot(commitment, suite.unblind(key, grant.blinded, b)))
            yield from me.read(fm.CLOSE, fm.SUPERVISOR)
            me.post(OPENING, opening)

        yield from fm.cast_all(me, REQUEST, cast)

    def administrator(self, me):
        secret, served = me.fresh(fm.Sort.BLIND_SIGNING_KEY, "key"), set()
        me.post(ANNOUNCE, Key(me.suite.blind_verifying_key(secret)))

        def sign(letter):
            if letter.step is REQUEST and letter.sender not in served:
                served.add(letter.sender)
                signed = me.suite.blind_sign(secret, letter.body.blinded)
                me.send(letter.sender, GRANT, Blinded(signed))

        yield from me.serve(sign, until=fm.CLOSE)

    def supervisor(self, me):
        yield from super().supervisor(me)
        yield from me.sleep_until(ENDING_TIME)
        me.post(END, fm.Message())

    def audit(self, me):
        suite, key = me.suite, (yield from administrators_key(me))
        yield from me.gather(fm.CLOSE, (fm.SUPERVISOR,))
        yield from me.gather(END, (fm.SUPERVISOR,))
        cast = [entry.body for entry in fm.before(me, BALLOT, fm.CLOSE, fm.SUPERVISOR)]
        verdicts = suite.check_blind_signatures(key, tuple(ballot.parts() for ballot in cast))
        signed = [ballot.commitment for ballot, ok in zip(cast, verdicts, strict=True) if ok]
        distinct = fm.without_copies(suite, signed)

        openings = [entry.body for entry in fm.before(me, OPENING, END, fm.SUPERVISOR)]
        openings = [opening for opening in openings if opening.vote in me.election.candidates]
        places = suite.match(tuple(distinct), tuple(map(suite.digest, openings)))
        accepted = tuple(
            fm.Accepted("", (commitment, suite.constant(openings[place].vote)))
            for commitment, place in zip(distinct, places, strict=True)
            if place is not None
        )
        fates = {
            "bad signature": len(cast) - len(signed),
            "duplicate": len(signed) - len(distinct),
            "unopened": len(distinct) - len(accepted),
            "counted": len(accepted),
        }
        tally = fm.count_votes(me, [ballot.ciphertexts[-1] for ballot in accepted])
        return fm.Outcome(tally, fates, accepted=accepted)


def votes(facts, voter):
    """Those that are counted for the commitments that this voter has posted."""
    suite, accepted = facts.suite, facts.outcome.accepted if facts.outcome else ()
    posts = [event.body for event in facts.events(BALLOT, voter) if event.receiver == fm.BOARD]
    return [
        name
        for commitment, vote in (ballot.ciphertexts for ballot in accepted)
        if any(suite.equal(post.body.commitment, commitment) for post in posts)
        for name in facts.election.candidates
        if suite.equal(vote, suite.constant(name))
    ]


SETTING = fm.Setting(Foo(), timing={("voter", REQUEST.name): (fm.Moment.USUAL,)})
DEMANDS = tuple(fm.Demand(name, (fm.Cast(name),)) for name in SETTING.candidates)
CLAIMS = [fm.free_vote(SETTING, BALLOT, votes=votes, name="foo/receipt", demands=DEMANDS)]
