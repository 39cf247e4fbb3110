"""The voter, the administrator and the parameter registration committee (PRC).

(P1) voter → administrator   the blinded m′_i, signed and sealed
(P2) administrator → voter   the blind signature, once for each voter
(P3) voter → board           m′_i and the unblinded signature, anonymously
(P4) voter → commission      the opening, untappably and anonymously
(P5) voter → PRC j           the share α_i^j of the trapdoor, likewise
(P6) PRC j → board           f(α_i^j): someone with access to a voter's channel knew that share
"""

from feint.protocols.common.casting import cast_all
from feint.protocols.common.enrolment import CLOSE, OPEN, SIGN_OFF, enrol
from feint.protocols.okamoto import messages as m
from feint.protocols.okamoto.messages import ADMINISTRATOR, COMMISSION
from feint.sim.channels import Letter, kind_of
from feint.sim.choices import Cast
from feint.sim.election import SUPERVISOR, Accusation, Election
from feint.sim.process import Party, Program
from feint.sim.values import Data, Message, Sort


def shares_needed(election: Election) -> int:
    """How many shares give the trapdoor: K in scheme B, and all N in scheme A."""
    return election.threshold or election.authorities["prc"]


def signed_pledge(me: Party, pledge: m.Pledge) -> Data:
    """What the administrator signs without seeing it."""
    return (*me.context(m.P3), pledge)


def voter(me: Party) -> Program[None]:
    """Commit to a vote, have it signed blindly, post it, and open it to the commission."""
    suite, prcs, needed = me.suite, me.election.named("prc"), shares_needed(me.election)
    yield from enrol(me)
    admin = (yield from me.read(m.ANNOUNCE, ADMINISTRATOR)).body

    def cast(number: int, ballot: Cast) -> Program[None]:
        shares = suite.split(me.coins("alpha", number), needed, len(prcs))
        alpha = suite.trapdoor(needed, len(prcs), dict(enumerate(shares[:needed], 1)))
        key, r = suite.trapdoor_key(alpha), me.fresh(Sort.SCALAR, "r", number)
        commitment = suite.commit(ballot.vote, r, key)
        pledge = m.Pledge(commitment, key, tuple(map(suite.trapdoor_key, shares)))

        t = me.fresh(Sort.BLINDING_FACTOR, "t", number)
        x = suite.blind(admin.verifying, signed_pledge(me, pledge), t)
        z = suite.sign(me.signing_key, (*me.context(m.P1, me.name), x))
        sealed = suite.seal(admin.sealing, me.coins("seal", number), (x, z))
        me.send(ADMINISTRATOR, m.P1, m.Application(me.name, sealed))  # P1
        grant = yield from me.receive(m.P2, ADMINISTRATOR)  # P2
        s = suite.unblind(admin.verifying, grant.signed, t)
        if not suite.check_blind_signatures(admin.verifying, ((signed_pledge(me, pledge), s),))[0]:
            raise Accusation(ADMINISTRATOR, m.P2.name, "the blind signature does not verify")

        me.post(m.P3, m.Ballot(pledge, s))  # P3
        me.send(COMMISSION, m.P4, m.Reveal(ballot.vote, r, commitment))  # P4
        for prc, share in zip(prcs, shares, strict=True):
            me.send(prc, m.P5, m.TrapdoorShare(share, key))  # P5

    yield from cast_all(me, m.P1, cast)


def administrator(me: Party) -> Program[None]:
    """Sign one blinded message for each voter on the roll."""
    suite = me.suite
    signing, unsealing = me.fresh(Sort.BLIND_SIGNING_KEY, "kb"), me.fresh(Sort.UNSEALING_KEY, "ks")
    keys = m.AdministratorKeys(suite.blind_verifying_key(signing), suite.sealing_key(unsealing))
    me.post(m.ANNOUNCE, keys)
    yield from me.read(OPEN, SUPERVISOR)
    served = set()

    def answer(letter: Letter) -> None:  # P1
        if letter.step is not m.P1:
            return
        name = letter.body.voter
        key = me.board.verifying_key(name)
        if key is None or kind_of(name) != "voter" or name in served:
            return
        if not (inside := suite.unseal(unsealing, letter.body.sealed, 2)):
            return
        x, z = inside
        if suite.check_signatures(((key, (*me.context(m.P1, name), x), z),))[0]:
            served.add(name)
            # Anyone can copy a (P1) and deliver it first, so the answer goes to its signer.
            me.send(name, m.P2, m.Grant(suite.blind_sign(signing, x)))  # P2

    yield from me.serve(answer, until=CLOSE)
    me.post(SIGN_OFF, Message())


def prc(me: Party) -> Program[None]:
    """Post the key of every share that comes."""

    def acknowledge(letter: Letter) -> None:  # P5
        if letter.step is m.P5 and me.suite.is_sort(Sort.SCALAR, letter.body.share):
            share_key = me.suite.trapdoor_key(letter.body.share)
            me.post(m.P6, m.Receipt(share_key, letter.body.key))  # P6

    yield from me.serve(acknowledge, until=CLOSE)
    me.post(SIGN_OFF, Message())
