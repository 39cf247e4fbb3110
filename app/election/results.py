"""What running and auditing an election return."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from feint.reports.notebook import Displayed
from feint.sim.election import Accusation, Outcome


@dataclass(frozen=True)
class Failure:
    """Who broke the protocol, or failed to act, and where."""

    entry: int
    """The line of `board.jsonl`, from 1. For a missing post, the line before which it was due.

    It is 0, with no author and no step, for a record other than the one that was asked for.
    """
    author: str
    step: str
    reason: str

    def __str__(self) -> str:
        if not self.entry:
            return self.reason
        who = self.author or "an anonymous party"
        where = f" at ({self.step})" if self.step else ""
        return f"entry {self.entry}, {who}{where}: {self.reason}"


@dataclass(frozen=True)
class Phase:
    """The traffic of one phase, over all blocks. Times are simulated milliseconds."""

    name: str
    messages: int
    start: int
    end: int


@dataclass(frozen=True)
class RunResult(Displayed):
    """The result of `run`."""

    protocol: str
    group: str
    ballots: int
    """The number of voters, abstainers included."""
    abstained: int
    tally: Mapping[str, int] | None
    """Each candidate's votes, decrypted from the board. None if the election halted."""
    fates: Mapping[str, int]
    """How many of the ballots on the board met each fate."""
    block_size: int
    blocks: int
    failure: Failure | None
    warnings: tuple[str, ...]
    phases: tuple[Phase, ...]
    fingerprint: str | None = field(default=None, compare=False)
    """The hash that fixes the whole record, if one was written. `verify` can require it.

    Results are compared without it, so that a run equals itself with and without a record.
    """

    @property
    def winners(self) -> tuple[str, ...]:
        """The candidates with the most votes. There are none if no vote was counted."""
        tally = self.tally or {}
        most = max(tally.values(), default=0)
        return tuple(name for name, votes in tally.items() if votes == most > 0)


@dataclass(frozen=True)
class AuditResult(Displayed):
    """The result of `verify`."""

    protocol: str
    group: str
    tally: Mapping[str, int] | None
    """None unless the record is valid."""
    fates: Mapping[str, int]
    block_size: int
    blocks: int
    failure: Failure | None
    warnings: tuple[str, ...]
    """Misconduct that the protocol survived, and any leak, which an invalid record has too."""
    fingerprint: str | None
    """The hash that fixes the whole record, valid or not. None if its chain or seal is broken."""
    caveat: str | None = None
    """Why the failure or the warnings prove nothing against a party, without a fingerprint."""

    @property
    def valid(self) -> bool:
        """Whether every check passed."""
        return self.failure is None


@dataclass
class Totals:
    """The sum of the outcomes of the blocks so far."""

    tally: dict[str, int] = field(default_factory=dict)
    fates: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def add(self, outcome: Outcome) -> None:
        """Count one more block."""
        for total, part in ((self.tally, outcome.tally), (self.fates, outcome.fates)):
            for name, count in part.items():
                total[name] = total.get(name, 0) + count
        self.warnings += map(str, outcome.tolerated)


def failure_of(fault: Accusation, entry: int) -> Failure:
    """A fault, at this line of the record."""
    return Failure(entry, fault.author, fault.step, fault.reason)
