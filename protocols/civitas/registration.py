"""Credentials: the registration tellers, and the voter's side of registration.

(Cred) registrar → board   S_ij = enc(s_ij, K, r_ij) for each voter, with a proof of knowledge
(Reg1) voter → registrar   request
(Reg2) registrar → voter   s_ij, r̄_ij = r_ij + w_ij, and a DVRP

The paper's (Cred) has no proof, which lets a registrar pass off another's share as its own. Each
registrar posts once, and none answers before (Open), so no share can depend on a revealed one.
"""

from dataclasses import dataclass
from functools import partial

from feint.protocols.civitas.messages import (
    CRED,
    REG1,
    REG2,
    PrivateShare,
    PublicShare,
    PublicShares,
)
from feint.protocols.common.enrolment import CLOSE, OPEN, SIGN_OFF, Keys, enrol
from feint.protocols.common.joint_key import generate_key
from feint.sim.board import Entry
from feint.sim.channels import Letter, number_of
from feint.sim.election import SUPERVISOR, Accusation
from feint.sim.process import Party, Program
from feint.sim.values import Ciphertext, Ciphertexts, Message, Plaintext, PublicKey, Sort

REGISTERED = "registered"
"""The label under which a voter notes that she has her credential."""


@dataclass(frozen=True)
class Registration(Message):
    """All that a voter knows once she has registered."""

    keys: Keys
    shares: tuple[PrivateShare, ...]


def registrar(me: Party) -> Program[None]:
    """Post a share of every voter's credential, and hand each voter hers, once."""
    suite = me.suite
    key = (yield from generate_key(me, me.election.named("teller"))).key
    unclaimed, public = {}, []
    for voter in me.election.voters_in(me.block):
        i = number_of(voter)
        s, r = me.fresh(Sort.PLAINTEXT, "s", i), me.fresh(Sort.SCALAR, "r", i)
        share = suite.encrypt(key, s, r)
        context = me.context(CRED, me.name, voter)
        proof = suite.prove_knowledge(context, me.coins("ps", i), key, (share,), ((s, r),))
        public.append(PublicShare(share, proof))
        unclaimed[voter] = (s, r, share)
    me.post(CRED, PublicShares(tuple(public)))  # Cred
    yield from me.read(OPEN, SUPERVISOR)

    def answer(request: Letter) -> None:  # Reg1
        voter = request.sender
        if request.step is not REG1 or voter not in unclaimed:
            return
        s, r, share = unclaimed.pop(voter)
        w = me.fresh(Sort.SCALAR, "w", number_of(voter))
        proof = suite.prove_reencryption(
            me.context(REG2, me.name, voter),
            me.coins("delta", number_of(voter)),
            key,
            share,
            suite.reencrypt(key, share, w),
            me.board.designated_key(voter),
            w,
        )
        me.send(voter, REG2, PrivateShare(s, suite.add((r, w)), proof))  # Reg2

    yield from me.serve(answer, until=CLOSE)
    me.post(SIGN_OFF, Message())


def public_credentials(me: Party, key: PublicKey, proved: bool) -> Program[Ciphertexts]:
    """Check every (Cred) post, and return each voter's S_i."""
    registrars = me.election.named("registrar")
    posts = yield from me.gather(CRED, registrars, partial(_objection, me, key, proved))
    by_voter = zip(*[post.shares for post in posts], strict=True)
    return tuple([me.suite.product(tuple([s.ciphertext for s in own])) for own in by_voter])


def _objection(me: Party, key: PublicKey, proved: bool, entry: Entry[PublicShares]) -> str | None:
    voters, shares = me.election.voters_in(me.block), entry.body.shares
    if len(shares) != len(voters):
        return f"{len(voters)} credential shares are due, and {len(shares)} were posted"
    if proved:
        claims = [
            (me.context(CRED, entry.author, voter), (share.ciphertext,), share.proof)
            for voter, share in zip(voters, shares, strict=True)
        ]
        verdicts = me.suite.check_knowledge(key, tuple(claims))
    else:
        verdicts = tuple([me.suite.is_sort(Sort.CIPHERTEXT, s.ciphertext) for s in shares])
    if not all(verdicts):
        return f"the proof of knowledge of the share for {voters[verdicts.index(False)]} fails"
    return None


def register(me: Party) -> Program[Registration]:
    """Obtain and check a share from every registrar. This is the paper's v_reg."""
    keys, key = yield from enrol(me)
    registrars = me.election.named("registrar")
    yield from me.idle(REG1.name)
    for name in registrars:
        me.send(name, REG1, Message())  # Reg1
    shares = []
    for name in registrars:
        reply = yield from me.receive(REG2, name)  # Reg2
        if not share_is_proved(me, key, name, me.name, reply):
            raise Accusation(name, REG2.name, "the proof for the credential share does not verify")
        shares.append(reply)
    me.note(REGISTERED)
    return Registration(keys, tuple(shares))


def public_share(me: Party, registrar: str, voter: str) -> Ciphertext:
    """S_ij, from the board of an election that has opened."""
    entry = me.board.find(CRED, registrar)
    assert entry is not None
    return entry.body.shares[me.election.numbers_in(me.block).index(number_of(voter))].ciphertext


def share_is_proved(
    me: Party, key: PublicKey, registrar: str, voter: str, reply: PrivateShare
) -> bool:
    """Whether a (Reg2) message would convince the voter."""
    suite = me.suite
    if not (
        suite.is_sort(Sort.PLAINTEXT, reply.share) and suite.is_sort(Sort.SCALAR, reply.randomness)
    ):
        return False
    return suite.check_reencryption(
        me.context(REG2, registrar, voter),
        key,
        public_share(me, registrar, voter),
        suite.encrypt(key, reply.share, reply.randomness),
        me.board.designated_key(voter),
        reply.proof,
    )


def credential_of(me: Party, registration: Registration) -> Plaintext:
    """s_i, the product of the shares."""
    return me.suite.product(tuple([reply.share for reply in registration.shares]))
