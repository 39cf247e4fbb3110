"""The groups, by name."""

import copyreg
from functools import cache

from feint.crypto.errors import UnavailableError
from feint.crypto.groups.base import SCALAR_SIZE, Element, Group, Term
from feint.crypto.groups.modp import Modp2048
from feint.crypto.groups.trial import tried_p256

__all__ = ["GROUPS", "SCALAR_SIZE", "Element", "Group", "Term", "load_group"]

GROUPS = ("p256", "modp2048")
"""The names of the groups, fastest first."""


@cache
def load_group(name: str) -> Group:
    """The process's one instance of a group. Raises `UnavailableError` if there is none."""
    if name not in GROUPS:
        raise UnavailableError(f"there is no group {name!r}")
    if isinstance(group := tried_p256() if name == "p256" else Modp2048(), str):
        raise UnavailableError(group)
    # A group travels to a worker as its name.
    copyreg.pickle(type(group), lambda sent: (load_group, (sent.name,)))
    return group
