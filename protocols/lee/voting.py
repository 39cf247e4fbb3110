"""The voter and her tamper-resistant randomizer.

(P1)  voter → randomizer   m_i = enc(v_i, K, α_i), untappably
(P1a) voter → randomizer   the same with a proof that v_i is valid, in the extended protocol
(P2)  randomizer → voter   m′_i = reenc(m_i, K, β_i), signed, and a DVRP
(P3)  voter → board        m′_i, signed by both
"""

from itertools import count

from feint.protocols.common.casting import cast_all
from feint.protocols.common.enrolment import enrol
from feint.protocols.lee.messages import P1, P1A, P2, P3, Ballot, ProvedRequest, Reply, Request
from feint.sim.channels import number_of
from feint.sim.choices import Cast
from feint.sim.election import Accusation
from feint.sim.process import Party, Program
from feint.sim.values import Ciphertext, Data, PublicKey, Signature, Sort, VerifyingKey


def voter(me: Party, extended: bool) -> Program[None]:
    """Have each ballot re-encrypted, check the randomizer's work, and post the result."""
    _, key = yield from enrol(me)

    def cast(number: int, ballot: Cast) -> Program[None]:
        request = ask_randomizer(me, key, number, ballot.vote, extended)  # P1
        device = randomizer_of(me.name)
        reply = yield from me.receive(P2, device)  # P2
        if not reply_is_proved(me, key, me.name, request, reply):
            raise Accusation(device, P2.name, "the signature or the DVRP does not verify")
        me.post(P3, reply.ballot)  # P3

    yield from cast_all(me, P1A if extended else P1, cast)


def ask_randomizer(me: Party, key: PublicKey, number: int, vote: str, extended: bool) -> Request:
    """Encrypt a vote and send it to this voter's randomizer."""
    suite, alpha = me.suite, me.fresh(Sort.SCALAR, "alpha", number)
    ciphertext = suite.encrypt(key, suite.constant(vote), alpha)
    request = Request(ciphertext)
    if extended:
        context, coins = me.context(P1A, me.name), me.coins("pv", number)
        proof = suite.prove_vote(
            context, coins, key, me.election.candidates, ciphertext, vote, alpha
        )
        request = ProvedRequest(ciphertext, proof)
    me.send(randomizer_of(me.name), P1A if extended else P1, request)
    return request


def randomizer(me: Party, extended: bool) -> Program[None]:
    """Re-encrypt and sign each acceptable request of one voter. Others get no answer."""
    suite, owner = me.suite, f"voter-{number_of(me.name)}"
    _, key = yield from enrol(me)
    for number in count():
        request = yield from me.receive(P1A if extended else P1, owner)  # P1
        if not request_is_valid(me, key, owner, request):
            continue
        before, beta = request.ciphertext, me.fresh(Sort.SCALAR, "beta", number)
        after = suite.reencrypt(key, before, beta)
        verifier, coins = me.board.designated_key(owner), me.coins("delta", number)
        proof = suite.prove_reencryption(
            me.context(P2, owner), coins, key, before, after, verifier, beta
        )
        signature = suite.sign(me.signing_key, _signed_part(me, owner, after))
        me.send(owner, P2, Reply(Ballot(after, signature), proof))  # P2


def request_is_valid(me: Party, key: PublicKey, owner: str, request: Request) -> bool:
    """The randomizer's check."""
    if isinstance(request, ProvedRequest):
        claim = (me.context(P1A, owner), request.ciphertext, request.proof)
        return me.suite.check_votes(key, me.election.candidates, (claim,))[0]
    return me.suite.is_sort(Sort.CIPHERTEXT, request.ciphertext)


def reply_is_proved(me: Party, key: PublicKey, owner: str, request: Request, reply: Reply) -> bool:
    """The voter's check."""
    before, after = request.ciphertext, reply.ballot.ciphertext
    verifier = me.board.designated_key(owner)
    (signed,) = me.suite.check_signatures((signature_claim(me, owner, reply.ballot),))
    context = me.context(P2, owner)
    return signed and me.suite.check_reencryption(
        context, key, before, after, verifier, reply.proof
    )


def signature_claim(me: Party, owner: str, ballot: Ballot) -> tuple[VerifyingKey, Data, Signature]:
    """What must verify for a ballot to come from this voter's randomizer."""
    key = me.board.verifying_key(randomizer_of(owner))
    return key, _signed_part(me, owner, ballot.ciphertext), ballot.signature


def randomizer_of(owner: str) -> str:
    """The name of a voter's device."""
    return f"randomizer-{number_of(owner)}"


def _signed_part(me: Party, owner: str, ciphertext: Ciphertext) -> Data:
    return (*me.context(P2, owner), ciphertext)
