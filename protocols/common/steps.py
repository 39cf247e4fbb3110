"""The steps that the shared parts take, for a protocol that is built from them."""

from feint.protocols.common.decryption import DECR
from feint.protocols.common.enrolment import CLOSE, KEYS, OPEN
from feint.protocols.common.joint_key import KGEN1, KGEN2
from feint.sim.board import ROLL

COMMON_STEPS = (KGEN1, KGEN2, KEYS, ROLL, OPEN, CLOSE, DECR)
"""Those of `generate_key`, `issuer`, `polls` and `decrypt`."""

KEY_STEPS = (KGEN1, KGEN2, OPEN, CLOSE, DECR)
"""The same without the issuer's, for a protocol whose voters sign nothing."""
