"""The public parameters of an election, and what an audit makes of its board."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple

from feint.sim.errors import FeintError
from feint.sim.values import Ciphertext, VerifyingKey

BOARD = "board"
ISSUER = "issuer"
SUPERVISOR = "supervisor"
AUDITOR = "auditor"

POLICIES = ("first", "last", "none")
"""Which of several ballots from one voter is kept."""


@dataclass(frozen=True)
class Election:
    """Everything that is fixed and known to all before the first message."""

    protocol: str
    group: str
    candidates: tuple[str, ...]
    voters: int
    authorities: Mapping[str, int]
    """How many there are of each numbered kind of authority."""
    threshold: int
    block_size: int
    duplicates: str
    noise: tuple[int, int]
    """The least and the most invalid ballots that the noise authority casts in a block."""
    salt: str
    keys: Mapping[str, VerifyingKey] = field(default_factory=dict)
    """The keys that check the authorities' posts."""

    def parameters(self) -> dict[str, Any]:
        """All fields but the keys, ready for JSON."""
        return {f.name: getattr(self, f.name) for f in fields(self) if f.name != "keys"}

    @cached_property
    def id(self) -> str:
        """The hash of the parameters, to which every proof and signature is bound."""
        text = json.dumps(self.parameters(), sort_keys=True, separators=(",", ":"))
        return hashlib.sha256(text.encode()).hexdigest()

    @cached_property
    def value_type(self) -> type:
        """The type of every value in this election, as its keys show: bytes, a term, or both."""
        return type(next(iter(self.keys.values())))

    @property
    def blocks(self) -> range:
        """The numbers of the blocks, from 1. Even an empty election has one."""
        return range(1, max(1, -(-self.voters // self.block_size)) + 1)

    def numbers_in(self, block: int) -> range:
        """The numbers of a block's voters. Blocks differ in size by at most one voter.

        A block is the crowd in which a voter hides, so none is left with a small remainder.
        """
        count = len(self.blocks)
        return range((block - 1) * self.voters // count, block * self.voters // count)

    def voters_in(self, block: int) -> tuple[str, ...]:
        """The names of a block's voters."""
        return tuple([f"voter-{number}" for number in self.numbers_in(block)])

    def named(self, kind: str) -> tuple[str, ...]:
        """The names of the authorities of one kind."""
        return self._names[kind]

    @cached_property
    def _names(self) -> dict[str, tuple[str, ...]]:
        return {
            kind: tuple(f"{kind}-{number}" for number in range(count))
            for kind, count in self.authorities.items()
        }


class Accusation(FeintError):
    """A party broke the protocol, or a post that it owes is missing."""

    def __init__(self, author: str, step: str, reason: str, entry: int | None = None) -> None:
        super().__init__(author, step, reason, entry)
        self.author = author
        self.step = step
        self.reason = reason
        self.entry = entry
        """The number of the offending entry on the board, if there is one."""

    def __str__(self) -> str:
        return f"{self.author} at ({self.step}): {self.reason}".lstrip()


class Accepted(NamedTuple):
    """A ballot as it entered the mix."""

    owner: str
    """The voter who signed it, if it names one."""
    ciphertexts: tuple[Ciphertext, ...]
    """The encrypted vote comes last."""


@dataclass(frozen=True)
class Outcome:
    """What the audit of one block establishes."""

    tally: Mapping[str, int]
    fates: Mapping[str, int]
    """How many of the ballots on the board met each fate. The last is `counted`."""
    tolerated: tuple[Accusation, ...] = ()
    """Misconduct that the protocol survives."""
    accepted: tuple[Accepted, ...] = ()
