"""A key that any t of n tellers can use, made with no dealer (Pedersen).

(Share)    teller → teller   the value of its polynomial for that teller, untappably
(Deal)     teller → board    commitments to the polynomial
(Complain) teller → board    the dealers from whom it has no valid share: see `disputes`
(Decr)     teller → board    decryption shares, of which t valid lists suffice

A dealer that fails is left out of the key. At least t must remain, so that no t − 1 know it.
"""

from collections.abc import Mapping

from feint.protocols.common.decryption import DECR, objection_to_shares, post_shares
from feint.protocols.common.joint_key import KEY_SHARE, JointKey, proper_key
from feint.protocols.common.rounds import MISSING, timed_round
from feint.protocols.lee import messages as m
from feint.protocols.lee.disputes import Sharing, is_share, settle_complaints, share_number
from feint.protocols.lee.leaks import leak_warnings
from feint.sim.election import Accusation
from feint.sim.process import Party, Program, Wait
from feint.sim.values import Ciphertexts, Dealing, Plaintext, Scalar, Shares

__all__ = ["generate_threshold_key", "share_number", "threshold_decrypt"]


def generate_threshold_key(me: Party, faults: list[Accusation]) -> Program[JointKey]:
    """Take part in the key generation, or follow it. Misconduct is added to `faults`."""
    suite, t, tellers = me.suite, me.election.threshold, me.election.named("teller")
    dealt: dict[str, Scalar] = {}
    if me.name in tellers:
        dealing, proof, shares = suite.deal(
            me.context(m.DEAL, me.name), me.coins("p"), t, len(tellers)
        )
        dealt = dict(zip(tellers, shares, strict=True))
        for teller, share in dealt.items():
            me.send(teller, m.SHARE, m.DealtShare(share))  # Share
        me.post(m.DEAL, m.Deal(dealing, proof))  # Deal
    dealings = yield from _valid_dealings(me, faults)

    received: dict[str, Scalar] = {}
    if dealt:
        received = yield from _receive_shares(me, dealings)
        me.post(m.COMPLAIN, m.Complaints(tuple([d for d in dealings if d not in received])))
    sharing = Sharing(dealings, dealt, received, faults)
    yield from settle_complaints(me, sharing)  # Complain
    if len(dealings) < t:
        raise _too_few(faults, f"{len(dealings)} tellers dealt properly, and {t} must")
    if (holders := len(tellers) - len(sharing.unserved())) < t:
        raise _too_few(faults, f"{holders} tellers have a key share, and {t} must")
    exposed = {dealer: sharing.public.get(dealer, ()) for dealer in dealings}
    me.alerts += tuple(leak_warnings(tellers, t, exposed))

    qualified, secret = tuple(dealings.values()), None
    if dealt and all(dealer in received for dealer in dealings):
        secret = suite.add(tuple([received[dealer] for dealer in dealings]))
        me.note(KEY_SHARE, secret)
    public = {name: suite.dealt_key_share(t, qualified, share_number(name)) for name in tellers}
    last = [entry for entry in me.board.of(m.DEAL) if entry.author in dealings][-1]
    return JointKey(proper_key(me, suite.dealt_key(t, qualified), last), public, secret)


def threshold_decrypt(
    me: Party, joint: JointKey, ciphertexts: Ciphertexts, faults: list[Accusation]
) -> Program[tuple[Plaintext, ...]]:
    """Decrypt with the shares of the first t tellers whose lists are valid."""
    post_shares(me, joint, ciphertexts)  # Decr
    entries = yield from timed_round(me, DECR, m.DECR_END, joint.holders)
    valid: dict[int, Shares] = {}
    failed = []
    for teller in joint.holders:
        if teller not in entries:
            failed.append(Accusation(teller, DECR.name, MISSING))
        elif reason := objection_to_shares(me, joint, ciphertexts, entries[teller]):
            failed.append(entries[teller].fault(reason))
        else:
            valid[share_number(teller)] = entries[teller].body.shares
    t = me.election.threshold
    if len(valid) < t:
        raise _too_few(failed, f"{len(valid)} tellers decrypted properly, and {t} must")
    faults += failed
    return me.suite.combine_threshold(ciphertexts, dict(list(valid.items())[:t]))


def _valid_dealings(me: Party, faults: list[Accusation]) -> Program[dict[str, Dealing]]:
    tellers, t = me.election.named("teller"), me.election.threshold
    entries = yield from timed_round(me, m.DEAL, m.DEAL_END, tellers)
    dealings = {}
    for teller in tellers:
        if not (entry := entries.get(teller)):
            faults.append(Accusation(teller, m.DEAL.name, MISSING))
        elif me.suite.check_dealing(me.context(m.DEAL, teller), t, *entry.body.parts()):
            dealings[teller] = entry.body.dealing
        else:
            faults.append(entry.fault("the dealing or its proof does not verify"))
    return dealings


def _receive_shares(me: Party, dealings: Mapping[str, Dealing]) -> Program[dict[str, Scalar]]:
    # Half the supervisor's patience leaves time for the complaints to arrive.
    deadline = me.now + me.network.timetable.patience // 2
    valid = {}
    for dealer, dealing in dealings.items():
        while not (letter := me.take(m.SHARE, dealer)) and me.now < deadline:
            yield Wait(mail=True, until=deadline)
        if letter and is_share(me, dealing, me.name, letter.body.share):
            valid[dealer] = letter.body.share
    return valid


def _too_few(faults: list[Accusation], shortfall: str) -> Accusation:
    """The earliest of the faults, which names all who failed."""
    first = min(faults, key=lambda fault: (fault.entry is None, fault.entry))
    failed = ", ".join(sorted(fault.author for fault in faults))
    reason = f"{first.reason}; {shortfall} (failed: {failed})"
    return Accusation(first.author, first.step, reason, first.entry)
