"""The messages and steps of Lee et al., under the paper's names."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from feint.protocols.common.decryption import DECR
from feint.protocols.common.rounds import end_of
from feint.sim.channels import UNTAPPABLE, Step
from feint.sim.election import SUPERVISOR
from feint.sim.shapes import VOTERS_WORD
from feint.sim.values import (
    Ciphertext,
    Dealing,
    Message,
    Proof,
    Scalar,
    Sealed,
    SealingKey,
    Signature,
    UnsealingKey,
)


@dataclass(frozen=True)
class Deal(Message):
    """Feldman's commitments to a teller's polynomial, and a proof of knowing its constant term."""

    dealing: Dealing
    proof: Proof


@dataclass(frozen=True)
class DealtShare(Message):
    """The value of the sender's polynomial for the receiver."""

    share: Scalar


@dataclass(frozen=True)
class Complaints(Message):
    """The tellers from whom the author has no valid share."""

    dealers: tuple[str, ...]


@dataclass(frozen=True)
class ReturnKeys(Message):
    """A fresh key for each remaining dealer that the author accused, in the tellers' order."""

    keys: tuple[SealingKey, ...]


@dataclass(frozen=True)
class SealedShares(Message):
    """The disputed shares, each sealed for the teller that asked, in the tellers' order."""

    shares: tuple[Sealed, ...]


@dataclass(frozen=True)
class Disclosure(Message):
    """The key with which anyone can open what this dealer sealed for the author."""

    dealer: str
    key: UnsealingKey


@dataclass(frozen=True)
class Refutations(Message):
    """A disclosure for each sealed share that was false."""

    disclosures: tuple[Disclosure, ...]


@dataclass(frozen=True)
class Answers(Message):
    """The disputed shares in the clear, in the tellers' order. Only version 0.1 posts them."""

    shares: tuple[Scalar, ...]


@dataclass(frozen=True)
class Request(Message):
    """m_i."""

    ciphertext: Ciphertext


@dataclass(frozen=True)
class ProvedRequest(Request):
    """m_i, with the proof P_i that it holds a valid vote."""

    proof: Proof


@dataclass(frozen=True)
class Ballot(Message):
    """m′_i with the randomizer's signature. The post that carries it has the voter's."""

    ciphertext: Ciphertext = field(metadata=VOTERS_WORD)
    signature: Signature = field(metadata=VOTERS_WORD)


@dataclass(frozen=True)
class Reply(Message):
    """The signed re-encryption, and the DVRP that it is one."""

    ballot: Ballot
    proof: Proof


@dataclass(frozen=True)
class Selection(Message):
    """The ballots to be mixed, by their place among the (P3) entries, from 0."""

    places: tuple[int, ...]


@dataclass(frozen=True)
class Result(Message):
    """The votes of each candidate, in the election's order."""

    counts: tuple[int, ...]


_TELLER = ("teller",)

DEAL = Step("Deal", Deal, "key generation", _TELLER, posted=True)
SHARE = Step("Share", DealtShare, "key generation", _TELLER, UNTAPPABLE, to=_TELLER)
COMPLAIN = Step("Complain", Complaints, "key generation", _TELLER, posted=True)
ASK = Step("Ask", ReturnKeys, "key generation", _TELLER, posted=True)
RESEND = Step("Resend", SealedShares, "key generation", _TELLER, posted=True)
REFUTE = Step("Refute", Refutations, "key generation", _TELLER, posted=True)
ANSWER = Step("Answer", Answers, "key generation", _TELLER, posted=True)
P1 = Step("P1", Request, "voting", ("voter",), UNTAPPABLE, to=("randomizer",))
P1A = Step("P1a", ProvedRequest, "voting", ("voter",), UNTAPPABLE, to=("randomizer",))
P2 = Step("P2", Reply, "voting", ("randomizer",), UNTAPPABLE, to=("voter",))
P3 = Step("P3", Ballot, "voting", ("voter",), posted=True, repeats=True)
SELECT = Step("Select", Selection, "selection", (SUPERVISOR,), posted=True)
RESULT = Step("Result", Result, "decryption", (SUPERVISOR,), posted=True)

DEAL_END, COMPLAIN_END, ANSWER_END, DECR_END = map(end_of, (DEAL, COMPLAIN, ANSWER, DECR))
ASK_END, RESEND_END, REFUTE_END = map(end_of, (ASK, RESEND, REFUTE))

DISPUTE_STEPS = (ASK, ASK_END, RESEND, RESEND_END, REFUTE, REFUTE_END)
"""The steps that are taken only after a complaint."""
SUCCESSORS: Mapping[Step[Any], Step[Any]] = {ANSWER: RESEND, ANSWER_END: RESEND_END}
"""The steps that are only read from stored records, and those that a run takes in their place."""
