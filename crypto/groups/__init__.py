"""The groups, by name."""

import copyreg
from functools import cache

from feint.crypto.errors import UnavailableError
from feint.crypto.groups.base import SCALAR_SIZE, Element, Group, Term
from feint.crypto.groups.modp import Modp2048
from feint.crypto.groups.trial import petlib_fault, tried_p256

__all__ = ["GROUPS", "SCALAR_SIZE", "Element", "Group", "Term", "load_group", "petlib_fault"]

GROUPS = ("p256", "secp256k1", "modp2048")
"""The names of the groups. Every installation has them all."""


@cache
def load_group(name: str) -> Group:
    """The process's one instance of a group. Raises `UnavailableError` if there is none."""
    group = _new_group(name)
    # A group travels to a worker as its name.
    copyreg.pickle(type(group), lambda sent: (load_group, (sent.name,)))
    return group


def _new_group(name: str) -> Group:
    """A library is imported only if its group is wanted."""
    if name == "modp2048":
        return Modp2048()
    if name == "secp256k1":
        from feint.crypto.groups.secp256k1 import Secp256k1

        return Secp256k1()
    if name != "p256":
        raise UnavailableError(f"there is no group {name!r}")
    if isinstance(fast := tried_p256(), Group):
        return fast
    from feint.crypto.groups.portable_p256 import PortableP256

    return PortableP256()
