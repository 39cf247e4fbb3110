"""Settling complaints against dealers without showing a share.

(Complain) teller → board    the dealers from whom it has no valid share
(Ask)      accuser → board   a fresh sealing key for each of them
(Resend)   dealer → board    each disputed share, sealed under its key
(Refute)   accuser → board   the unsealing key of each share that is false

A complaint does not show that anyone cheated: the network may have lost the share. So an honest
dealer's share for an honest teller is never opened, whichever messages are lost or late. Each key
serves one dealer, so that a cheat who has its own share opened learns nothing of another's.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypeAlias

from feint.protocols.common.rounds import MISSING, timed_round
from feint.protocols.lee import messages as m
from feint.sim.board import Entry
from feint.sim.channels import Step, number_of
from feint.sim.election import Accusation
from feint.sim.process import Party, Program
from feint.sim.values import Dealing, Scalar, Sealed, SealingKey, Sort, UnsealingKey

_Disputes: TypeAlias = Mapping[str, Sequence[str]]
"""The accusers of each accused dealer. Both are in the tellers' order."""
_Keys: TypeAlias = Mapping[str, Mapping[str, SealingKey]]
"""By dealer, and then by accuser."""

_FALSE_SHARE = "a disputed share is not the one committed to"


@dataclass
class Sharing:
    """The state of a key generation, as one party knows it."""

    dealings: dict[str, Dealing]
    """Those that are still part of the key."""
    dealt: Mapping[str, Scalar]
    """The shares that this party dealt, by receiver."""
    received: dict[str, Scalar]
    """Its own valid shares, by dealer."""
    faults: list[Accusation]
    public: dict[str, list[str]] = field(default_factory=dict)
    """For each dealer, the tellers whose shares anyone can read."""
    unasked: dict[str, list[str]] = field(default_factory=dict)
    """For each accuser that gave no usable keys, the dealers whom it accused."""

    def strike(self, fault: Accusation) -> None:
        """Leave the fault's author out of the key."""
        self.faults.append(fault)
        del self.dealings[fault.author]

    def unserved(self) -> list[str]:
        """The tellers that, by their own word, lack the share of a remaining dealer."""
        return [name for name, accused in self.unasked.items() if self.dealings.keys() & accused]


@lru_cache(maxsize=256)
def share_number(teller: str) -> int:
    """Tellers are numbered from 0 and shares from 1."""
    return number_of(teller) + 1


def is_share(me: Party, dealing: Dealing, teller: str, share: Scalar) -> bool:
    """Whether this is the share that a dealing promises a teller."""
    return me.suite.check_dealt_share(me.election.threshold, dealing, share_number(teller), share)


def settle_complaints(me: Party, sharing: Sharing) -> Program[None]:
    """Supply the shares that are missed, and strike the dealers who fail to."""
    complaints = yield from timed_round(me, m.COMPLAIN, m.COMPLAIN_END, me.election.named("teller"))
    disputes = {
        dealer: accusers
        for dealer in sharing.dealings
        if (accusers := [name for name, e in complaints.items() if dealer in e.body.dealers])
    }
    if not disputes:
        return
    if me.board.of(m.ANSWER_END) and not me.board.of(m.ASK_END):
        yield from _read_clear_answers(me, sharing, disputes)
    elif keys := (yield from _ask(me, sharing, disputes)):
        resent = yield from _resend(me, sharing, keys)
        yield from _refute(me, sharing, keys, resent)


def _ask(me: Party, sharing: Sharing, disputes: _Disputes) -> Program[_Keys]:
    accused = {
        teller: dealers
        for teller in me.election.named("teller")
        if (dealers := [dealer for dealer in disputes if teller in disputes[dealer]])
    }
    if me.name in accused:
        own = [me.suite.sealing_key(_unsealing_key(me, dealer)) for dealer in accused[me.name]]
        me.post(m.ASK, m.ReturnKeys(tuple(own)))  # Ask
    entries = yield from timed_round(me, m.ASK, m.ASK_END, list(accused))
    keys: dict[str, dict[str, SealingKey]] = {dealer: {} for dealer in disputes}
    for teller, dealers in accused.items():
        entry = entries.get(teller)
        given = entry.body.keys if entry else ()
        if len(given) == len(dealers) and all(me.suite.is_sort(Sort.SEALING_KEY, k) for k in given):
            for dealer, key in zip(dealers, given, strict=True):
                keys[dealer][teller] = key
        else:
            reason = "it does not give one sealing key for each dealer that it accused"
            sharing.faults.append(_failure(teller, m.ASK, entry, reason))
            sharing.unasked[teller] = dealers
    return {dealer: asked for dealer, asked in keys.items() if asked}


def _resend(me: Party, sharing: Sharing, keys: _Keys) -> Program[dict[str, Entry[m.SealedShares]]]:
    """The entries of the dealers that posted as many sealed shares as they owe."""
    if me.name in keys:
        sealed = [
            me.suite.seal(key, me.coins(m.RESEND.name, teller), (sharing.dealt[teller],))
            for teller, key in keys[me.name].items()
        ]
        me.post(m.RESEND, m.SealedShares(tuple(sealed)))  # Resend
    entries = yield from timed_round(me, m.RESEND, m.RESEND_END, list(keys))
    for dealer, asked in keys.items():
        entry = entries.get(dealer)
        if not entry or len(entry.body.shares) != len(asked):
            reason = "it does not give one share for each teller that asked"
            sharing.strike(_failure(dealer, m.RESEND, entry, reason))
    return {dealer: entry for dealer, entry in entries.items() if dealer in sharing.dealings}


def _refute(
    me: Party, sharing: Sharing, keys: _Keys, resent: Mapping[str, Entry[m.SealedShares]]
) -> Program[None]:
    sealed: dict[str, dict[str, Sealed]] = {teller: {} for teller in me.election.named("teller")}
    for dealer, entry in resent.items():
        for teller, share in zip(keys[dealer], entry.body.shares, strict=True):
            sealed[teller][dealer] = share
    dealings = dict(sharing.dealings)

    def opened(teller: str, dealer: str, key: UnsealingKey) -> Scalar | None:
        inside = me.suite.unseal(key, sealed[teller][dealer], 1)
        return inside[0] if inside and is_share(me, dealings[dealer], teller, inside[0]) else None

    def fits(teller: str, disclosure: m.Disclosure) -> bool:
        return (
            disclosure.dealer in list(sealed[teller])  # Hashed, a free name would cost more runs.
            and me.suite.is_sort(Sort.UNSEALING_KEY, disclosure.key)
            and me.suite.equal(
                me.suite.sealing_key(disclosure.key), keys[disclosure.dealer][teller]
            )
        )

    accusers = [teller for teller in sealed if sealed[teller]]
    if me.name in accusers:
        false = []
        for dealer in sealed[me.name]:
            key = _unsealing_key(me, dealer)
            if (share := opened(me.name, dealer, key)) is None:
                false.append(m.Disclosure(dealer, key))
            else:
                sharing.received[dealer] = share
        me.post(m.REFUTE, m.Refutations(tuple(false)))  # Refute
    refutations = yield from timed_round(me, m.REFUTE, m.REFUTE_END, accusers)
    for teller, refutation in refutations.items():
        groundless = False
        for disclosure in refutation.body.disclosures:
            dealer = disclosure.dealer
            if not fits(teller, disclosure):
                groundless = True
            elif opened(teller, dealer, disclosure.key) is not None:
                groundless = True
                sharing.public.setdefault(dealer, []).append(teller)
            elif dealer in sharing.dealings:
                sharing.strike(resent[dealer].fault(_FALSE_SHARE))
        if groundless:
            sharing.faults.append(refutation.fault("a key that it discloses shows no false share"))


def _read_clear_answers(me: Party, sharing: Sharing, disputes: _Disputes) -> Program[None]:
    """Follow a record of version 0.1, whose dealers posted the disputed shares at (Answer)."""
    entries = yield from timed_round(me, m.ANSWER, m.ANSWER_END, list(disputes))
    for dealer, accusers in disputes.items():
        entry, dealing = entries.get(dealer), sharing.dealings[dealer]
        shares = entry.body.shares if entry else ()
        if len(shares) == len(accusers) and all(
            is_share(me, dealing, *pair) for pair in zip(accusers, shares, strict=True)
        ):
            sharing.public[dealer] = list(accusers)
        else:
            sharing.strike(_failure(dealer, m.ANSWER, entry, _FALSE_SHARE))


def _unsealing_key(me: Party, dealer: str) -> UnsealingKey:
    return me.fresh(Sort.UNSEALING_KEY, m.ASK.name, dealer)


def _failure(author: str, step: Step[Any], entry: Entry[Any] | None, reason: str) -> Accusation:
    return entry.fault(reason) if entry else Accusation(author, step.name, MISSING)
