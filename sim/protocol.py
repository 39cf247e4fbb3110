"""What a voting protocol consists of, and the limits on an election's parameters."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from feint.sim.board import Board
from feint.sim.channels import Step
from feint.sim.election import BOARD, ISSUER, POLICIES, SUPERVISOR, Accusation, Election, Outcome
from feint.sim.errors import InputError, unknown
from feint.sim.primitives import Suite
from feint.sim.primitives.declaration import Primitive
from feint.sim.process import Party, Program, Role, signing_coins
from feint.sim.values import Sort

MAX_VOTERS = 10_000_000
MAX_CANDIDATES = 1_000
MAX_AUTHORITIES = 32
MAX_BLOCK_SIZE = 1_000
MAX_NOISE = 1_000

DEFAULT_AUTHORITIES = 3
DEFAULT_BLOCK_SIZE = 25


class Protocol(ABC):
    """A protocol: its steps, the role of each party, and the audit of its board."""

    name: str
    steps: tuple[Step[Any], ...]
    """In the order in which they are first taken."""
    kinds: tuple[str, ...]
    """The kinds of authority of which there are several."""
    officials: tuple[str, ...] = (BOARD, ISSUER, SUPERVISOR)
    """The authorities of which there is one."""
    threshold_of: str | None = None
    """The kind of authority of which a threshold suffices, if there is one."""
    has_credentials: bool = False
    """Ballots carry credentials, so voters are tallied in blocks and may hide among noise."""
    duplicates: str = "last"
    """The default policy."""
    primitives: tuple[type[Primitive], ...] = ()
    """Those that its roles use beside the built-in ones."""
    checks_shapes: bool = False
    """A message reaches nobody unless each of its fields holds what its annotation declares."""

    @abstractmethod
    def roles(self, election: Election, block: int) -> dict[str, Role]:
        """The program of every party in a block's run, apart from the board and the auditor."""

    @abstractmethod
    def audit(self, me: Party) -> Program[Outcome]:
        """Check a block's board from public data alone. Raise an `Accusation` at the first flaw."""

    def slice_roles(self, election: Election, voters: tuple[str, ...]) -> dict[str, Role]:
        """The issuer for these voters alone, and all who act as they vote once the polls are open.

        It is empty unless the protocol has one block, whose voters do not depend on each other.
        The roles of voters and their devices must then keep the rule of `Dormant`.
        """
        return {}

    def devices_of(self, voter: str) -> tuple[str, ...]:
        """The parties that only answer this voter, and so are done when she is."""
        return ()

    def remarks(self, board: Board) -> tuple[Accusation, ...]:
        """Warnings that need the final board. In a live run, the audit may end before it."""
        return ()

    def default_threshold(self, count: int) -> int:
        """The threshold among `count` authorities, when none is asked for."""
        return count // 2 + 1

    def step(self, name: str) -> Step[Any]:
        """The step with this name."""
        for step in self.steps:
            if step.name == name:
                return step
        raise unknown(f"step of {self.name}", name, [step.name for step in self.steps])

    def signers(self, election: Election) -> tuple[str, ...]:
        """The authorities whose keys are fixed before the election."""
        return (*self.officials, *(name for kind in self.kinds for name in election.named(kind)))

    def election(
        self,
        suite: Suite,
        candidates: Sequence[str],
        voters: int,
        *,
        authorities: int | Mapping[str, int] = DEFAULT_AUTHORITIES,
        threshold: int | None = None,
        block_size: int | None = None,
        duplicates: str | None = None,
        noise: tuple[int, int] = (0, 0),
        group: str = "terms",
        salt: str = "",
    ) -> Election:
        """Fix an election's parameters and its authorities' keys, or raise an `InputError`."""
        if isinstance(authorities, int):
            authorities = dict.fromkeys(self.kinds, authorities)
        counts = dict.fromkeys(self.kinds, DEFAULT_AUTHORITIES) | dict(authorities)
        if block_size is not None and not self.has_credentials:
            raise InputError(f"{self.name} tallies all voters together: leave out the block size")
        if threshold is not None and not self.threshold_of:
            raise InputError(f"{self.name} needs all its authorities: leave out the threshold")
        if threshold is None:
            threshold = (
                self.default_threshold(counts[self.threshold_of]) if self.threshold_of else 0
            )
        if block_size is None:
            block_size = DEFAULT_BLOCK_SIZE if self.has_credentials else max(1, voters)
        election = Election(
            protocol=self.name,
            group=group,
            candidates=tuple(candidates),
            voters=voters,
            authorities=counts,
            threshold=threshold,
            block_size=block_size,
            duplicates=self.duplicates if duplicates is None else duplicates,
            noise=noise,
            salt=salt,
        )
        self.validate(election)
        keys = {
            name: suite.verifying_key(suite.fresh(Sort.SIGNING_KEY, signing_coins(name)))
            for name in self.signers(election)
        }
        return replace(election, keys=keys)

    def validate(self, election: Election) -> None:
        """Raise an `InputError` unless the protocol can run with these parameters."""
        _within("the number of candidates", len(election.candidates), 1, MAX_CANDIDATES)
        if len(set(election.candidates)) < len(election.candidates):
            raise InputError("two candidates have the same name")
        _within("the number of voters", election.voters, 0, MAX_VOTERS)
        for kind in {**dict.fromkeys(self.kinds), **election.authorities}:
            if kind not in self.kinds:
                raise unknown(f"kind of authority in {self.name}", kind, self.kinds)
            count = election.authorities.get(kind, 0)
            _within(f"the number of authorities of kind {kind!r}", count, 1, MAX_AUTHORITIES)
        if election.duplicates not in POLICIES:
            raise unknown("duplicate policy", election.duplicates, POLICIES)
        if self.threshold_of:
            _within("the threshold", election.threshold, 1, election.authorities[self.threshold_of])
        else:
            _within("the threshold", election.threshold, 0, 0)
        if self.has_credentials:
            _within("the block size", election.block_size, 1, MAX_BLOCK_SIZE)
            _within("the most noise", election.noise[1], 0, MAX_NOISE)
            _within("the least noise", election.noise[0], 0, election.noise[1])
        elif election.noise != (0, 0):
            raise InputError(f"{self.name} has no credentials, so it has no noise authority")
        elif election.block_size != max(1, election.voters):
            raise InputError(f"{self.name} tallies all voters in one block")


def _within(what: str, value: int, least: int, most: int) -> None:
    if not least <= value <= most:
        raise InputError(f"{what} is {value}, and must be from {least:,} to {most:,}")
