"""The protocol of Juels, Catalano and Jakobsson, and the faster tally of Smith and of Weber et al.

(Credential) teller → voter   a random σ, untappably
(Ballot)     voter → board    enc(σ) and enc(vote) with their proofs, anonymously
(Duplicates) teller → board   for each proved ballot, the first one with the same credential
(Shuffle)    teller → board   the last ballot of each credential, re-encrypted and permuted
(Eligible)   teller → board   for each row, whether its credential is on the roll
(Decr)       teller → board   the votes of those that are

The original compares credentials by plaintext equivalence tests (PETs), which show only their
results. The faster tally raises each credential to a secret exponent, and publishes and compares
these fingerprints. Here one trusted teller is also the registrar, and posts what the tests show.

Sources: Juels, Catalano and Jakobsson, "Coercion-resistant electronic elections", WPES 2005; Smith,
Frontiers in Electronic Elections 2005; Weber, Araújo and Buchmann, ARES 2007; Araújo, Foulle and
Traoré, "A practical and secure coercion-resistant scheme for remote elections", Dagstuhl 2007.
"""

from dataclasses import dataclass
from typing import Annotated, Any

import feint.modelling as fm

TELLER = "teller"
Plaintext, Ciphertext = Annotated[Any, fm.Sort.PLAINTEXT], Annotated[Any, fm.Sort.CIPHERTEXT]


@dataclass(frozen=True)
class Credential(fm.Message):
    credential: Plaintext


@dataclass(frozen=True)
class Ballot(fm.Message):
    credential: Ciphertext
    vote: Ciphertext
    knowledge_proof: Annotated[Any, fm.Sort.PROOF]
    vote_proof: Annotated[Any, fm.Sort.PROOF]


@dataclass(frozen=True)
class Tests(fm.Message):
    results: tuple[int, ...]
    fingerprints: tuple[Plaintext, ...]


CREDENTIAL = fm.Step("Credential", Credential, "setup", (TELLER,), fm.UNTAPPABLE, to=("voter",))
BALLOT = fm.Step("Ballot", Ballot, "voting", (), fm.ANONYMOUS, posted=True, usually=("voter",))
DUPLICATES = fm.Step("Duplicates", Tests, "counting", (TELLER,), posted=True)
SHUFFLE = fm.Step("Shuffle", fm.Mixed, "mixing", (TELLER,), posted=True)
ELIGIBLE = fm.Step("Eligible", Tests, "decryption", (TELLER,), posted=True)


def roll(me):
    """The teller's credentials, by voter."""
    return {v: me.fresh(fm.Sort.PLAINTEXT, "credential", v) for v in me.election.voters_in(1)}


def is_proved(me, key, ballot):
    suite, context = me.suite, me.context(BALLOT)
    known = (context, (ballot.credential, ballot.vote), ballot.knowledge_proof)
    valid = (context, ballot.vote, ballot.vote_proof)
    candidates = me.election.candidates
    return (
        suite.check_knowledge(key, (known,))[0] and suite.check_votes(key, candidates, (valid,))[0]
    )


class Jcj(fm.Outline):
    steps = (*fm.KEY_STEPS, CREDENTIAL, BALLOT, DUPLICATES, SHUFFLE, ELIGIBLE)
    ballot = BALLOT
    officials = (TELLER,)
    primitives = (fm.Exponentiation,)
    checks_shapes = True

    def __init__(self, fingerprints):
        self.fingerprints = fingerprints
        self.name = "smith-weber" if fingerprints else "jcj"

    def voter(self, me):
        own = (yield from me.receive(CREDENTIAL, TELLER)).credential
        suite, key, context = me.suite, (yield from fm.election_key(me)), me.context(BALLOT)
        if not suite.is_sort(fm.Sort.PLAINTEXT, own):
            raise fm.Accusation(TELLER, CREDENTIAL.name, "the credential is malformed")

        def cast(number, ballot):
            credential = own if ballot.entitled else me.fresh(fm.Sort.PLAINTEXT, "fake", number)
            r, s = (me.fresh(fm.Sort.SCALAR, purpose, number) for purpose in "rs")
            openings = ((credential, r), (suite.constant(ballot.vote), s))
            pair = tuple(suite.encrypt(key, *opening) for opening in openings)
            known = suite.prove_knowledge(context, me.coins("known", number), key, pair, openings)
            statement = (key, me.election.candidates, pair[1])
            valid = suite.prove_vote(context, me.coins("valid", number), *statement, ballot.vote, s)
            me.post(BALLOT, Ballot(*pair, known, valid))

        yield from fm.cast_all(me, BALLOT, cast)

    def test(self, me, joint, step, rows):
        """The results of a round of tests: against each other, or else against the roll."""
        if me.name == TELLER:
            suite, z = me.suite, me.fresh(fm.Sort.SCALAR, "z", step.name)
            own = tuple(suite.decrypt((joint.secret,), credential) for credential, _ in rows)
            others = own if step is DUPLICATES else tuple(roll(me).values())
            if self.fingerprints:
                own, others = (tuple(suite.power(x, z) for x in side) for side in (own, others))
            places = suite.match(own, others)
            results = places if step is DUPLICATES else [int(p is not None) for p in places]
            me.post(step, Tests(tuple(results), own if self.fingerprints else ()))
        (tests,) = yield from me.gather(step, (TELLER,))
        if len(tests.results) != len(rows):
            raise fm.Accusation(TELLER, step.name, "there is not one result for each ballot")
        return tests.results

    def audit(self, me):
        """Also the program of the supervisor and of the teller."""
        for voter, credential in roll(me).items() if me.name == TELLER else ():
            me.send(voter, CREDENTIAL, Credential(credential))
        joint = yield from fm.generate_key(me, (TELLER,))
        yield from fm.polls(me, joint.key, setup=())

        cast = [entry.body for entry in fm.before(me, BALLOT, fm.CLOSE, fm.SUPERVISOR)]
        proved = [ballot for ballot in cast if is_proved(me, joint.key, ballot)]
        rows = [(ballot.credential, ballot.vote) for ballot in fm.without_copies(me.suite, proved)]
        firsts = yield from self.test(me, joint, DUPLICATES, rows)
        unique = tuple(fm.keep(me.election.duplicates, rows, firsts))
        mixed = yield from fm.mix(me, SHUFFLE, (TELLER,), joint.key, unique)
        verdicts = yield from self.test(me, joint, ELIGIBLE, mixed)
        counted = [row for row, eligible in zip(mixed, verdicts, strict=True) if eligible]
        plaintexts = yield from fm.decrypt(me, joint, tuple(vote for _, vote in counted))
        fates = {
            "bad proof": len(cast) - len(proved),
            "duplicate": len(proved) - len(unique),
            "invalid credential": len(unique) - len(counted),
            "counted": len(counted),
        }
        accepted = tuple(fm.Accepted("", row) for row in counted)
        return fm.Outcome(fm.count_votes(me, plaintexts), fates, accepted=accepted)

    teller = audit


def someone_is_not_entitled(facts):
    ballots = (ballot for voter in facts.honest_voters for ballot in facts.conduct(voter))
    return not all(ballot.entitled for ballot in ballots)


def uses_her_credential(facts):
    letters = facts.events(CREDENTIAL, TELLER)
    hers = [event.body.credential for event in letters if event.receiver == facts.coerced[0]]
    accepted = facts.outcome.accepted if facts.outcome else ()
    counted = [facts.plaintext(ballot.ciphertexts[0]) for ballot in accepted]
    return any(facts.suite.equal(one, other) for one in hers for other in counted)


def claim(name, fingerprints):
    conducts = {name: (fm.Cast(name),) for name in "ab"}
    setting = fm.Setting(
        Jcj(fingerprints),
        honest_voters=3,
        conducts=conducts | {"invalid": (fm.Cast("a", entitled=False),)},
        timing={("voter", BALLOT.name): (fm.Moment.COERCER,)},
        symmetric=True,
        place_blind=True,
    )
    noise = fm.Assumption("some honest voter uses an invalid credential", someone_is_not_entitled)
    text = "no ballot is counted under her credential"
    return fm.Claim(
        name,
        "she can keep him from voting in her place",
        (setting,),
        alpha=(fm.crowd_hides_her(BALLOT), noise),
        gamma=fm.Objective(text, lambda facts, _: not uses_her_credential(facts)),
        goals=(("abstain",),),
        sometimes=(fm.Sometimes("her true credential counts", uses_her_credential),),
    )


CLAIMS = [claim("smith-weber/square", True), claim("smith-weber/with-pets", False)]
