"""The messages and steps of Okamoto's protocol, under the paper's names."""

from dataclasses import dataclass, field

from feint.protocols.common.decryption import DECR
from feint.protocols.common.enrolment import CLOSE, KEYS, OPEN, SIGN_OFF
from feint.protocols.common.joint_key import KGEN1, KGEN2
from feint.protocols.common.mixing import MIX
from feint.sim.board import ROLL
from feint.sim.channels import ANONYMOUS, UNTAPPABLE_ANONYMOUS, Step
from feint.sim.shapes import VOTERS_WORD
from feint.sim.values import (
    Blinded,
    BlindSignature,
    BlindVerifyingKey,
    Ciphertext,
    Commitment,
    Message,
    Proof,
    Scalar,
    Sealed,
    SealingKey,
    TrapdoorKey,
)

ADMINISTRATOR = "administrator"
COMMISSION = "commission"


@dataclass(frozen=True)
class AdministratorKeys(Message):
    """pub(A): for blind signatures, and for (P1)."""

    verifying: BlindVerifyingKey
    sealing: SealingKey


@dataclass(frozen=True)
class Application(Message):
    """x_i and z_i, sealed. The name is in the clear, since the network shows it anyway."""

    voter: str
    sealed: Sealed


@dataclass(frozen=True)
class Grant(Message):
    """y_i."""

    signed: Blinded


@dataclass(frozen=True)
class Pledge(Message):
    """m′_i = (m_i, G_i, G_i^1, …, G_i^N)."""

    commitment: Commitment
    key: TrapdoorKey
    share_keys: tuple[TrapdoorKey, ...]


@dataclass(frozen=True)
class Ballot(Message):
    """m′_i and s_i."""

    pledge: Pledge = field(metadata=VOTERS_WORD)
    signature: BlindSignature = field(metadata=VOTERS_WORD)


@dataclass(frozen=True)
class Reveal(Message):
    """(v_i, r_i, m_i)."""

    vote: str
    randomness: Scalar
    commitment: Commitment


@dataclass(frozen=True)
class TrapdoorShare(Message):
    """(α_i^j, G_i)."""

    share: Scalar
    key: TrapdoorKey


@dataclass(frozen=True)
class Receipt(Message):
    """u_i^j = (f(α_i^j), G_i)."""

    share_key: TrapdoorKey
    key: TrapdoorKey = field(metadata=VOTERS_WORD)


@dataclass(frozen=True)
class Opened(Message):
    """The encrypted vote of one (P3) entry, given by its place among them, from 0."""

    place: int
    ciphertext: Ciphertext
    proof: Proof


@dataclass(frozen=True)
class Count(Message):
    """The ballots that the commission has opened, in the board's order."""

    ballots: tuple[Opened, ...]


ANNOUNCE = Step("Announce", AdministratorKeys, "setup", (ADMINISTRATOR,), posted=True)
P1 = Step("P1", Application, "registration", to=(ADMINISTRATOR,), usually=("voter",))
P2 = Step("P2", Grant, "registration", (ADMINISTRATOR,), to=("voter",))
P3 = Step("P3", Ballot, "voting", channel=ANONYMOUS, posted=True, repeats=True, usually=("voter",))
P4 = Step("P4", Reveal, "voting", ("voter",), UNTAPPABLE_ANONYMOUS, to=(COMMISSION,))
P5 = Step("P5", TrapdoorShare, "voting", ("voter",), UNTAPPABLE_ANONYMOUS, to=("prc",))
P6 = Step("P6", Receipt, "voting", ("prc",), posted=True, repeats=True)
COUNT = Step("Count", Count, "counting", (COMMISSION,), posted=True)

STEPS = (
    *(KGEN1, KGEN2, KEYS, ROLL, ANNOUNCE, OPEN, P1, P2, P3, P4, P5, P6, CLOSE, SIGN_OFF),
    *(COUNT, MIX, DECR),
)
