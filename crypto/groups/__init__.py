"""The groups, by name."""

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
    if name == "modp2048":
        return Modp2048()
    if name != "p256":
        raise UnavailableError(f"there is no group {name!r}")
    if isinstance(group := tried_p256(), str):
        raise UnavailableError(group)
    return group
