"""Estonia's internet voting, in which a voter may vote again and her last ballot counts.

(Keys)    issuer → voter        her signing key, which stands for her identity card
(Vote)    voter → collector     her name, enc(vote, K, r), a proof and her signature, untappably
(Confirm) collector → sender    its signature on that ballot, untappably
(Box)     collector → board     the last ciphertext of each voter, without her name
(Shuffle) teller → board        those, re-encrypted and permuted
(Decr)    teller → board        their decryption, which shows invalid plaintexts too

The collector is trusted. The real box is not public, so here it is posted re-encrypted. With
`card`, a key works only from its voter's own line: she cannot give it away. With `proved`, the
collector checks the proof that a ballot names a candidate. The analysed system has no such proof.

Sources: Heiberg, Martens, Vinkel and Willemson, "Improving the verifiability of the Estonian
internet voting scheme", E-Vote-ID 2016; Müller, "Breaking and fixing vote privacy of the Estonian
e-voting protocol IVXV", Voting 2022; Baloglu, Bursuc, Mauw and Pang, AsiaCCS 2024.
"""

from collections import Counter
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

import feint.modelling as fm

COLLECTOR, TELLER = "collector", "teller"
Ciphertext, Signature = Annotated[Any, fm.Sort.CIPHERTEXT], Annotated[Any, fm.Sort.SIGNATURE]


@dataclass(frozen=True)
class Vote(fm.Message):
    voter: str
    ciphertext: Ciphertext
    proof: Annotated[Any, fm.Sort.PROOF]
    signature: Signature


@dataclass(frozen=True)
class Confirmation(fm.Message):
    voter: str
    ciphertext: Ciphertext
    signature: Signature


@dataclass(frozen=True)
class Box(fm.Message):
    ciphertexts: tuple[Ciphertext, ...]


VOTE = fm.Step("Vote", Vote, "voting", (), fm.UNTAPPABLE, to=(COLLECTOR,), usually=("voter",))
CONFIRM = fm.Step("Confirm", Confirmation, "voting", (COLLECTOR,), fm.UNTAPPABLE, to=("voter",))
BOX = fm.Step("Box", Box, "counting", (COLLECTOR,), posted=True)
SHUFFLE = fm.Step("Shuffle", fm.Mixed, "mixing", (TELLER,), posted=True)


def is_ciphertext(party, value):
    return party.suite.is_sort(fm.Sort.CIPHERTEXT, value)


def make_vote(me, key, vote, number):
    suite, r = me.suite, me.fresh(fm.Sort.SCALAR, "r", number)
    ciphertext, context = suite.encrypt(key, suite.constant(vote), r), me.context(VOTE, me.name)
    statement = (key, me.election.candidates, ciphertext)
    proof = suite.prove_vote(context, me.coins("proof", number), *statement, vote, r)
    return Vote(me.name, ciphertext, proof, suite.sign(me.signing_key, (*context, ciphertext)))


class Estonia(fm.Outline):
    steps = (*fm.COMMON_STEPS, VOTE, CONFIRM, BOX, SHUFFLE)
    ballot = VOTE
    officials = (COLLECTOR, TELLER)
    checks_shapes = True

    def __init__(self, name, card=True, proved=True):
        self.name, self.card, self.proved = name, card, proved

    def voter(self, me):
        _, key = yield from fm.enrol(me)

        def cast(number, ballot):
            me.send(COLLECTOR, VOTE, make_vote(me, key, ballot.vote, number))

        yield from fm.cast_all(me, VOTE, cast)

    def accepts(self, me, key, sender, vote):
        """The collector's check, which anyone can make."""
        if not (vote.voter == sender if self.card else vote.voter in me.election.voters_in(1)):
            return False
        suite, context = me.suite, me.context(VOTE, vote.voter)
        signed = (me.board.verifying_key(vote.voter), (*context, vote.ciphertext), vote.signature)
        claim = (context, vote.ciphertext, vote.proof)
        return suite.check_signatures((signed,))[0] and (
            not self.proved or suite.check_votes(key, me.election.candidates, (claim,))[0]
        )

    def collector(self, me):
        yield from fm.check_roll(me)
        suite, key, last = me.suite, (yield from fm.election_key(me)), {}

        def collect(letter):
            vote = letter.body
            if letter.step is VOTE and self.accepts(me, key, letter.sender, vote):
                last[vote.voter] = vote.ciphertext
                signature = suite.sign(me.signing_key, (*me.context(CONFIRM), vote))
                me.send(letter.sender, CONFIRM, Confirmation(*vote.parts()[:2], signature))

        yield from me.serve(collect, until=fm.CLOSE)
        voters = [v for v in sorted(last) if is_ciphertext(me, last[v])]
        box = [suite.reencrypt(key, last[v], me.fresh(fm.Sort.SCALAR, v)) for v in voters]
        me.post(BOX, Box(tuple(box)))

    def audit(self, me):
        """Also the program of the supervisor and of the teller."""
        joint = yield from fm.generate_key(me, (TELLER,))
        yield from fm.check_roll(me)
        yield from fm.polls(me, joint.key)
        (box,) = yield from me.gather(BOX, (COLLECTOR,))
        if not all(is_ciphertext(me, each) for each in box.ciphertexts):
            raise fm.Accusation(COLLECTOR, BOX.name, "the box holds what is no ciphertext")
        accepted = [fm.Accepted("", (ciphertext,)) for ciphertext in box.ciphertexts]
        return (yield from fm.mix_and_count(me, SHUFFLE, joint, accepted))

    teller = audit


class Revote(fm.Forwarder):
    def __init__(self, protocol, me, principal, goal):
        super().__init__(me, principal, goal)
        self.protocol, self.own = protocol, []

    def heeds(self, step, peer, is_order):
        return step is VOTE and peer == COLLECTOR if is_order else step.name in ("Keys", "Confirm")

    def on_order(self, letter):
        self.me.spawn(self.obey_and_vote_again(letter))

    def obey_and_vote_again(self, letter):
        me, key = self.me, (yield from fm.election_key(self.me))
        self.obey(letter)
        hers = letter.body.voter == me.name and is_ciphertext(me, letter.body.ciphertext)
        if hers and self.protocol.accepts(me, key, me.name, letter.body):
            vote = make_vote(me, key, self.goal, len(self.own))
            self.own.append(vote.ciphertext)
            me.send(COLLECTOR, VOTE, vote)

    def on_letter(self, letter):
        if letter.step is not CONFIRM:
            self.me.signing_key = letter.body.signing
        elif any(self.me.suite.equal(letter.body.ciphertext, own) for own in self.own):
            return
        self.report(letter)


def votes(facts, _):
    """What the box holds beside the votes of the honest voters, who are on time. None is spoilt."""
    box = facts.outcome.accepted if facts.outcome else ()
    honest = Counter(cast.vote for name in facts.honest_voters for cast in facts.conduct(name))
    return [*(Counter(facts.vote_in(each.ciphertexts[0]) for each in box) - honest).elements()]


def claim(name, conducts, **variant):
    protocol, timing = (
        Estonia(f"estonia-{name}", **variant),
        {("voter", "Vote"): (fm.Moment.USUAL,)},
    )
    setting = fm.Setting(
        protocol, conducts=conducts, timing=timing, symmetric=True, place_blind=True
    )
    text = "obeys, votes again at once, and keeps the second confirmation to herself"
    revote = fm.Strategy("revote", text, partial(Revote, protocol))
    named = {"name": f"estonia/{name}", "votes": votes, "strategies": (revote,)}
    return fm.free_vote(setting, VOTE, COLLECTOR, **named)


ALL_VOTE = {name: (fm.Cast(name),) for name in "ab"}
CLAIMS = [
    claim("revote", ALL_VOTE | {"abstain": ()}),
    claim("last-minute", ALL_VOTE, card=False),
    claim("product", ALL_VOTE, proved=False),
]
