"""The concrete suite: real cryptography, in which every value is its canonical bytes."""

from feint.crypto.groups import GROUPS, load_group, petlib_fault
from feint.sim.errors import unknown
from feint.sim.primitives import Suite
from feint.sim.primitives.memo import Memo

__all__ = ["GROUPS", "ConcreteSuite", "available_groups", "default_group"]

_MEMO_BYTES = 32 << 20


def available_groups() -> tuple[str, ...]:
    """The groups that this installation can use, which are all, with the default first."""
    return tuple(sorted(GROUPS, key=default_group().__ne__))


def default_group() -> str:
    """`p256` where petlib works, and else `secp256k1`."""
    return "secp256k1" if petlib_fault() else "p256"


class ConcreteSuite(Suite):
    """Runs each operation's own body, on the named group, with randomness from the seed.

    An auditor, who draws nothing, passes an empty seed. A group that is unknown raises
    `InputError`.
    """

    def __init__(self, group: str, seed: bytes) -> None:
        if group not in GROUPS:
            raise unknown("group", group, GROUPS)
        self.group = load_group(group)
        self.group_name = group
        self.seed = seed
        self.memo = Memo(_MEMO_BYTES)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.group_name, self.seed)
