"""The primitives, one to a file, and the suite: all the cryptography that a role may use.

Every suite keeps these rules, so that one role behaves alike on all of them.

- An operation is a function of its arguments. Randomness comes in by name, as `Coins`.
- Lists are tuples, and work on a list is one call, so a suite may batch it.
- A *test* takes anything that a stranger may have sent, and never raises: what is malformed, or of
  the wrong length, fails the test. Other operations may assume that their arguments are the role's
  own or have passed a test.
- A prover takes its statement from the caller and does not look at whether the witness fits. A
  wrong witness gives a proof that fails its check.
- A proof is randomised, and holds only for its own `Context` and statement.
- Shares of a secret are numbered from 1. A threshold of 1 makes every share the secret itself.
"""

from feint.sim.primitives.basics import Basics
from feint.sim.primitives.blind_signatures import BlindSignatures
from feint.sim.primitives.commitments import Commitments
from feint.sim.primitives.declaration import Primitive
from feint.sim.primitives.decryption import Decryption
from feint.sim.primitives.elgamal import ElGamal
from feint.sim.primitives.pet import PlaintextTest
from feint.sim.primitives.proofs import Proofs
from feint.sim.primitives.sealing import Sealing
from feint.sim.primitives.shuffle import Shuffle
from feint.sim.primitives.signatures import Signatures
from feint.sim.primitives.threshold import Threshold


class Suite(
    Basics,
    Signatures,
    Sealing,
    BlindSignatures,
    Commitments,
    Proofs,
    Shuffle,
    PlaintextTest,
    Decryption,
    Threshold,
    ElGamal,
):
    """All the built-in operations. The classes in `sim/suites` interpret their declarations."""

    @classmethod
    def further(cls) -> tuple[type[Primitive], ...]:
        """The primitives that this suite has beside the built-in ones."""
        own = [base for base in cls.__mro__[::-1] if issubclass(base, Primitive)]
        return tuple([b for b in own if not (issubclass(Suite, b) or issubclass(b, Suite))])
