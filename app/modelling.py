"""The words in which a protocol of one's own and its claims are written.

`docs/own-protocol.md` is the tutorial. These names are public, like those of `feint` itself.
"""

from feint.attacks.claims.moves import PUPPET, acting
from feint.attacks.model.claim import (
    Assumption,
    Claim,
    Coercer,
    Demand,
    Goal,
    Moment,
    Objective,
    Setting,
    Sometimes,
    Strategy,
)
from feint.attacks.model.dummy import Forwarder
from feint.attacks.model.facts import Facts
from feint.attacks.model.free_vote import (
    accepted_votes,
    collected_votes,
    crowd_hides_her,
    free_vote,
    her_vote_counts,
)
from feint.attacks.model.parties import COERCER
from feint.protocols.common.casting import cast_all
from feint.protocols.common.counter import TOTALS, collect_votes, post_totals, read_totals
from feint.protocols.common.decryption import count_votes, decrypt
from feint.protocols.common.duplicates import keep, without_copies
from feint.protocols.common.enrolment import CLOSE, check_roll, election_key, enrol, issuer, polls
from feint.protocols.common.joint_key import generate_key
from feint.protocols.common.mixing import Mixed, mix
from feint.protocols.common.outline import Outline
from feint.protocols.common.rounds import before
from feint.protocols.common.steps import COMMON_STEPS, KEY_STEPS
from feint.protocols.common.tallying import mix_and_count
from feint.sim.channels import ANONYMOUS, PUBLIC, UNTAPPABLE, UNTAPPABLE_ANONYMOUS, Letter, Step
from feint.sim.choices import Cast
from feint.sim.election import BOARD, ISSUER, SUPERVISOR, Accepted, Accusation, Election, Outcome
from feint.sim.primitives.declaration import Primitive, operation
from feint.sim.primitives.forms import Form, of_elements, of_size
from feint.sim.primitives.powers import Exponentiation
from feint.sim.primitives.symmetric import SymmetricEncryption, SymmetricSort
from feint.sim.process import Deviation, Party, Program, Role
from feint.sim.protocol import Protocol
from feint.sim.values import Message, Sort, Sorts

# The names that version 0.1 had for these.
Property, Aspiration, Fault = Assumption, Objective, Accusation

__all__ = [
    "ANONYMOUS",
    "BOARD",
    "CLOSE",
    "COERCER",
    "COMMON_STEPS",
    "ISSUER",
    "KEY_STEPS",
    "PUBLIC",
    "PUPPET",
    "SUPERVISOR",
    "TOTALS",
    "UNTAPPABLE",
    "UNTAPPABLE_ANONYMOUS",
    "Accepted",
    "Accusation",
    "Aspiration",
    "Assumption",
    "Cast",
    "Claim",
    "Coercer",
    "Demand",
    "Deviation",
    "Election",
    "Exponentiation",
    "Facts",
    "Fault",
    "Form",
    "Forwarder",
    "Goal",
    "Letter",
    "Message",
    "Mixed",
    "Moment",
    "Objective",
    "Outcome",
    "Outline",
    "Party",
    "Primitive",
    "Program",
    "Property",
    "Protocol",
    "Role",
    "Setting",
    "Sometimes",
    "Sort",
    "Sorts",
    "Step",
    "Strategy",
    "SymmetricEncryption",
    "SymmetricSort",
    "accepted_votes",
    "acting",
    "before",
    "cast_all",
    "check_roll",
    "collect_votes",
    "collected_votes",
    "count_votes",
    "crowd_hides_her",
    "decrypt",
    "election_key",
    "enrol",
    "free_vote",
    "generate_key",
    "her_vote_counts",
    "issuer",
    "keep",
    "mix",
    "mix_and_count",
    "of_elements",
    "of_size",
    "operation",
    "polls",
    "post_totals",
    "read_totals",
    "without_copies",
]
