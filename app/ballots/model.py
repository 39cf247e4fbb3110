"""What a ballot file says, and the count that each format's reader fills in."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import chain, repeat

MAX_BYTES = 100_000_000
MAX_VOTERS = 5_000_000
MAX_CANDIDATES = 1_000


@dataclass(frozen=True)
class Ballots:
    """The first preferences in a ballot file."""

    candidates: tuple[str, ...]
    """Distinct names, in the file's order, or alphabetical where the file has no list."""
    votes: tuple[str | None, ...] = field(repr=False)
    """One for each voter, in the file's order. `None` abstains."""
    format: str
    """Such as `preflib` or `blt`; for a table `csv-choice`, `csv-ranks` or `csv-candidates`."""
    notes: tuple[str, ...] = ()
    """What the reader assumed, for the user to check."""

    @property
    def tally(self) -> dict[str, int]:
        """The votes for every candidate, in the order of `candidates`."""
        counts = Counter(self.votes)
        return {name: counts[name] for name in self.candidates}

    @property
    def abstained(self) -> int:
        """How many ballots are blank, or have a tie or an overvote in first place."""
        return self.votes.count(None)


class BallotError(Exception):
    """A reader's complaint. `read_ballots` adds the file's name and raises `InputError`."""

    def __init__(self, cause: str, remedy: str, line: int | None = None) -> None:
        super().__init__(f"{cause}; {remedy}")
        self.line = line


class Count:
    """Ballots as they are read. Weights stay numbers until every check has passed."""

    def __init__(self) -> None:
        self.voters = 0
        self.notes: list[str] = []
        self._choices: list[Hashable] = []
        self._weights: list[int] = []
        self._tied = 0

    def add(self, ranking: Iterable[Collection[Hashable]], weight: int, line: int) -> None:
        """Count `weight` voters who rank these groups of equally liked candidates, best first."""
        self.voters += weight
        if self.voters > MAX_VOTERS:
            raise BallotError(
                f"this makes more than the limit of {MAX_VOTERS:,} voters",
                "correct the count, or give a sample of the ballots",
                line,
            )
        first = set(next(filter(None, ranking), ()))
        if len(first) > 1:
            self._tied += weight
        self._choices.append(first.pop() if len(first) == 1 else None)
        self._weights.append(weight)

    def finish(self, format: str, names: Mapping[int, str] | Mapping[str, str]) -> Ballots:
        """The ballots, given the name of each candidate that `add` may have seen."""
        check_candidates(len(names))
        distinct = dict(zip(names, self._told_apart(names.values()), strict=True))
        if self._tied:
            self.notes.append(
                f"ballots with a tie or an overvote in first place abstain: {self._tied:,}"
            )
        chosen = (None if choice is None else distinct[choice] for choice in self._choices)
        votes = chain.from_iterable(map(repeat, chosen, self._weights))
        return Ballots(tuple(distinct.values()), tuple(votes), format, tuple(self.notes))

    def _told_apart(self, names: Collection[str]) -> list[str]:
        """The names, with a suffix where a file lists two candidates under the same one."""
        distinct: list[str] = []
        for position, name in enumerate(names, start=1):
            label = name
            while label in distinct or (label != name and label in names):
                label = f"{label} ({position})"
            if label != name:
                self.notes.append(f"two candidates are called {name!r}: the later is {label!r}")
            distinct.append(label)
        return distinct


def check_candidates(number: int, line: int | None = None) -> None:
    """Refuse an election with no candidate, or with more than the limit."""
    if number == 0:
        raise BallotError("no candidate is named", "give a file that names at least one", line)
    if number > MAX_CANDIDATES:
        raise BallotError(
            f"there are more than the limit of {MAX_CANDIDATES:,} candidates",
            "check that this is a file of ballots",
            line,
        )


def check_declared(what: str, declared: int, found: int, line: int) -> None:
    """Refuse a file whose own count of something disagrees with its data."""
    if declared != found:
        raise BallotError(
            f"the file declares {declared:,} {what} but holds {found:,}",
            "if it was cut short, fetch it again; if it was edited, correct this number",
            line,
        )
