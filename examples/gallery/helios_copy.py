"""Helios behind a box that re-randomises each ballot, so that a voter has no receipt.

(Vote)    voter → teller   enc(vote, K, r) and a proof that it names a candidate, untappably
(Ballot)  teller → board   the voter's name, another ciphertext of her vote, and a proof for that
(Shuffle) teller → board   the ciphertexts, re-encrypted and permuted
(Decr)    teller → board   their decryption

Each voter has one ballot. Its proof is bound to the election, and in one variant also to her. A
real box carries the proof over to the new ciphertext with pairings. Here the box is the teller, who
has the key and proves anew.

Sources: Adida, "Helios: web-based open-audit voting", USENIX Security 2008; Cortier and Smyth,
"Attacking and fixing Helios", CSF 2011; Chaidos, Cortier, Fuchsbauer and Galindo, "BeleniosRF",
CCS 2016.
"""

from dataclasses import dataclass
from typing import Annotated, Any

import feint.modelling as fm

TELLER = "teller"


@dataclass(frozen=True)
class Vote(fm.Message):
    ciphertext: Annotated[Any, fm.Sort.CIPHERTEXT]
    proof: Annotated[Any, fm.Sort.PROOF]


@dataclass(frozen=True)
class Ballot(fm.Message):
    voter: str
    vote: Vote


VOTE = fm.Step("Vote", Vote, "voting", ("voter",), fm.UNTAPPABLE, to=(TELLER,))
BALLOT = fm.Step("Ballot", Ballot, "voting", (TELLER,), posted=True, repeats=True)
SHUFFLE = fm.Step("Shuffle", fm.Mixed, "mixing", (TELLER,), posted=True)


class Helios(fm.Outline):
    steps = (*fm.KEY_STEPS, VOTE, BALLOT, SHUFFLE)
    ballot = VOTE
    officials = (TELLER,)
    duplicates = "first"
    checks_shapes = True

    def __init__(self, bound):
        self.bound = bound
        self.name = "helios-bound" if bound else "helios-unbound"

    def context(self, me, voter):
        return me.context(VOTE, voter) if self.bound else me.context(VOTE)

    def encrypted(self, me, key, voter, vote, number):
        suite, r = me.suite, me.fresh(fm.Sort.SCALAR, "r", number)
        ciphertext = suite.encrypt(key, suite.constant(vote), r)
        statement = (key, me.election.candidates, ciphertext)
        context, coins = self.context(me, voter), me.coins("proof", number)
        return Vote(ciphertext, suite.prove_vote(context, coins, *statement, vote, r))

    def is_proved(self, me, key, voter, vote):
        claim = (self.context(me, voter), vote.ciphertext, vote.proof)
        return me.suite.check_votes(key, me.election.candidates, (claim,))[0]

    def voter(self, me):
        key = yield from fm.election_key(me)

        def cast(number, ballot):
            me.send(TELLER, VOTE, self.encrypted(me, key, me.name, ballot.vote, number))

        yield from fm.cast_all(me, VOTE, cast)

    def box(self, me, joint):
        voted = set()

        def post(letter):
            voter, vote = letter.sender, letter.body
            new = letter.step is VOTE and voter not in voted
            if new and self.is_proved(me, joint.key, voter, vote):
                voted.add(voter)
                counts = fm.count_votes(me, [me.suite.decrypt((joint.secret,), vote.ciphertext)])
                anew = self.encrypted(me, joint.key, voter, max(counts, key=counts.get), voter)
                me.post(BALLOT, Ballot(voter, anew))

        yield from me.serve(post, until=fm.CLOSE)

    def audit(self, me):
        """Also the program of the supervisor and of the teller."""
        joint = yield from fm.generate_key(me, (TELLER,))
        if me.name == TELLER:
            yield from self.box(me, joint)
        yield from fm.polls(me, joint.key, setup=())

        cast = [entry.body for entry in fm.before(me, BALLOT, fm.CLOSE, fm.SUPERVISOR)]
        if not all(self.is_proved(me, joint.key, *ballot.parts()) for ballot in cast):
            raise fm.Accusation(TELLER, BALLOT.name, "a ballot's proof does not verify")
        kept = fm.keep("first", cast, [ballot.voter for ballot in cast])
        accepted = [fm.Accepted(ballot.voter, (ballot.vote.ciphertext,)) for ballot in kept]
        dropped = {"duplicate": len(cast) - len(kept)}
        return (yield from fm.mix_and_count(me, SHUFFLE, joint, accepted, dropped))

    teller = audit


def claim(name, bound):
    setting = fm.Setting(
        Helios(bound),
        dishonest_voters=1,
        timing={("voter", VOTE.name): (fm.Moment.USUAL,)},
        symmetric=True,
        place_blind=True,
    )
    return fm.free_vote(setting, VOTE, TELLER, name=name)


CLAIMS = [claim("helios-copy/unbound", bound=False), claim("helios-copy/bound", bound=True)]
