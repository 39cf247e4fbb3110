"""Programs as the network runs them: generators that say what they wait for."""

from collections.abc import Generator
from typing import NamedTuple, Protocol, TypeAlias, TypeVar

from feint.sim.channels import Letter
from feint.sim.election import Accusation

_T = TypeVar("_T")


class Wait(NamedTuple):
    """What ends a program's wait. It may also be woken early, and then looks again."""

    mail: bool = False
    post: str | None = None
    """A new entry of this step on the board."""
    until: int | None = None
    owed: Accusation | None = None
    """The complaint that the program has if it is never woken."""


Program: TypeAlias = Generator[Wait, None, _T]


class Stopped(Exception):
    """Unwinds the program of a party that has stopped."""


class Resident(Protocol):
    """What the network needs of a party."""

    address: str

    def deliver(self, letter: Letter) -> None:
        """Take in a letter."""
