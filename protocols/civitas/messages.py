"""The messages and steps of Civitas, under the paper's names."""

from dataclasses import dataclass, field

from feint.protocols.common.decryption import DECR, ProvedShares
from feint.protocols.common.enrolment import CLOSE, KEYS, OPEN, SIGN_OFF
from feint.protocols.common.joint_key import KGEN1, KGEN2
from feint.protocols.common.mixing import Mixed
from feint.sim.board import ROLL
from feint.sim.channels import ANONYMOUS, UNTAPPABLE, Step
from feint.sim.election import SUPERVISOR
from feint.sim.shapes import VOTERS_WORD
from feint.sim.values import BlindedQuotient, Ciphertext, Digest, Message, Plaintext, Proof, Scalar


@dataclass(frozen=True)
class PublicShare(Message):
    """S_ij, with a proof of knowledge that is bound to the registrar and the voter."""

    ciphertext: Ciphertext
    proof: Proof


@dataclass(frozen=True)
class PublicShares(Message):
    """A registrar's share for each voter of the block, in the roll's order."""

    shares: tuple[PublicShare, ...]


@dataclass(frozen=True)
class PrivateShare(Message):
    """s_ij, r̄_ij, and the DVRP that enc(s_ij, K, r̄_ij) re-encrypts S_ij."""

    share: Plaintext
    randomness: Scalar
    proof: Proof


@dataclass(frozen=True)
class Ballot(Message):
    """The encrypted credential and vote, with the paper's P_V (OneOf) and P_K (MutKnow)."""

    credential: Ciphertext = field(metadata=VOTERS_WORD)
    vote: Ciphertext = field(metadata=VOTERS_WORD)
    vote_proof: Proof = field(metadata=VOTERS_WORD)
    knowledge_proof: Proof = field(metadata=VOTERS_WORD)


@dataclass(frozen=True)
class BoxCommitment(Message):
    """C_j = h(contents)."""

    digest: Digest


@dataclass(frozen=True)
class Endorsement(Message):
    """Every box's C_j, which fixes the ballots to be tallied."""

    digests: tuple[Digest, ...]


@dataclass(frozen=True)
class Contents(Message):
    """What a box received, in order."""

    ballots: tuple[Ballot, ...]


@dataclass(frozen=True)
class Blinding(Message):
    """One teller's blinding of the quotient of each pair."""

    quotients: tuple[BlindedQuotient, ...]
    proof: Proof


_TELLER = ("teller",)

CRED = Step("Cred", PublicShares, "setup", ("registrar",), posted=True)
REG1 = Step("Reg1", Message, "registration", ("voter",), UNTAPPABLE, to=("registrar",))
REG2 = Step("Reg2", PrivateShare, "registration", ("registrar",), UNTAPPABLE, to=("voter",))
VOTE = Step("Vote", Ballot, "voting", channel=ANONYMOUS, to=("relay",), usually=("voter", "noise"))
FORWARD = Step("Forward", Ballot, "voting", ("relay",), to=("box",))
COMM1 = Step("Comm1", BoxCommitment, "commitment", ("box",), posted=True)
COMM2 = Step("Comm2", Endorsement, "commitment", (SUPERVISOR,), posted=True)
CONTENTS = Step("Contents", Contents, "commitment", ("box",), posted=True)
BLIND1 = Step("Blind1", Blinding, "duplicates", _TELLER, posted=True)
PET1 = Step("PET1", ProvedShares, "duplicates", _TELLER, posted=True)
MIX1 = Step("Mix1", Mixed, "mixing", _TELLER, posted=True)
MIX2 = Step("Mix2", Mixed, "mixing", _TELLER, posted=True)
BLIND2 = Step("Blind2", Blinding, "credentials", _TELLER, posted=True)
PET2 = Step("PET2", ProvedShares, "credentials", _TELLER, posted=True)

STEPS = (
    *(KGEN1, KGEN2, KEYS, ROLL, CRED, OPEN, REG1, REG2, VOTE, FORWARD, CLOSE, SIGN_OFF),
    *(COMM1, COMM2, CONTENTS, BLIND1, PET1, MIX1, MIX2, BLIND2, PET2, DECR),
)
