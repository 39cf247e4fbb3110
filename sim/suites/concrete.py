"""The concrete suite: real cryptography, in which every value is its canonical bytes."""

from contextlib import suppress

from feint.crypto.errors import UnavailableError
from feint.crypto.groups import GROUPS, load_group
from feint.sim.errors import InputError, unknown
from feint.sim.primitives import Suite
from feint.sim.primitives.memo import Memo

__all__ = ["GROUPS", "ConcreteSuite", "available_groups", "default_group"]

_MEMO_BYTES = 32 << 20


def available_groups() -> tuple[str, ...]:
    """The groups that this installation can use, fastest first."""
    names = []
    for name in GROUPS:
        with suppress(UnavailableError):
            names.append(load_group(name).name)
    return tuple(names)


def default_group() -> str:
    """The fastest group that is installed."""
    return available_groups()[0]


class ConcreteSuite(Suite):
    """Runs each operation's own body, on the named group, with randomness from the seed.

    An auditor, who draws nothing, passes an empty seed. A group that is unknown or not installed
    raises `InputError`.
    """

    def __init__(self, group: str, seed: bytes) -> None:
        if group not in GROUPS:
            raise unknown("group", group, GROUPS)
        try:
            self.group = load_group(group)
        except UnavailableError as error:
            raise InputError(
                f"{error}: install Feint with its extra `p256`, which needs a C compiler and "
                "OpenSSL's headers, or use the group modp2048"
            ) from error
        self.group_name = group
        self.seed = seed
        self.memo = Memo(_MEMO_BYTES)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.group_name, self.seed)
