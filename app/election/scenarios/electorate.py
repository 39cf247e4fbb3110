"""A scenario's candidates, and what each of its voters does."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from feint.ballots import read_ballots
from feint.crypto.randomness import Stream
from feint.election.plan import voting_for
from feint.election.scenarios.schema import FurtherBallot, Scenario, Selection, Voters, at
from feint.sim.choices import Cast, Conduct
from feint.sim.errors import InputError, unknown
from feint.sim.protocol import MAX_VOTERS

MAX_SELECTED = 100_000
"""Over all of `revotes`, `invalid_credentials` and `invalid_votes`."""

_FILE_KEYS = (
    *("file", "columns", "cells", "weight", "header_line", "empty_rows"),
    *("candidates", "contest", "overvote", "undervote"),
)
_TOLERANCE = 0.0011
_RESOLUTION = 2**53
_DRAWS_AT_ONCE = 65_536


class Electorate(NamedTuple):
    """The candidates, each voter's own vote, and what the reader of a ballot file assumed."""

    candidates: tuple[str, ...]
    votes: Sequence[str | None]
    notes: tuple[str, ...] = ()


def electorate_of(scenario: Scenario, folder: Path, stream: Stream) -> Electorate:
    """What `candidates` and `[voters]` say. A ballot file's path starts from the folder."""
    if scenario.voters is None:
        raise InputError("the voters are missing: add a [voters] table, or give --ballots FILE")
    with at("voters"):
        found = _read(scenario.voters, folder, stream.child("votes"))
    if scenario.candidates is None:
        return found
    with at("candidates"):
        listed = _distinct(scenario.candidates)
        if not listed:
            raise InputError("the list is empty: name at least one, or leave the key out")
    with at("voters"):
        spelling = {name: _among(listed, name) for name in _distinct(found.candidates)}
    return Electorate(listed, [vote and spelling[vote] for vote in found.votes], found.notes)


def conducts_of(scenario: Scenario, electorate: Electorate, stream: Stream) -> list[Conduct]:
    """Each voter's ballots: those with invalid credentials, then her own, then her revotes."""
    candidates, voters = electorate.candidates, len(electorate.votes)
    every = (*scenario.invalid_votes, *scenario.invalid_credentials, *scenario.revotes)
    if sum(table.count or len(table.voters or ()) for table in every) > MAX_SELECTED:
        raise InputError(
            f"revotes, invalid credentials and invalid votes exceed the limit of {MAX_SELECTED:,}"
        )

    def further(key: str, tables: Sequence[FurtherBallot]) -> Iterator[tuple[int, str]]:
        for place, table in enumerate(tables, 1):
            with at(f"{key} #{place}"):
                vote = _among(candidates, table.vote)
                numbers = _selected(table, voters, stream.child(key, place))
            yield from ((number, vote) for number in numbers)

    conducts = [voting_for(vote) for vote in electorate.votes]
    nobody = "no candidate"
    while nobody in candidates:
        nobody += "!"
    for place, selection in enumerate(scenario.invalid_votes, 1):
        with at(f"invalid_votes #{place}"):
            for number in _selected(selection, voters, stream.child("invalid_votes", place)):
                conducts[number] = voting_for(nobody)
    for number, vote in reversed([*further("invalid_credentials", scenario.invalid_credentials)]):
        conducts[number] = (Cast(vote, entitled=False), *conducts[number])
    for number, vote in further("revotes", scenario.revotes):
        conducts[number] = (*conducts[number], Cast(vote))
    return conducts


def _read(table: Voters, folder: Path, stream: Stream) -> Electorate:
    if table.file is not None:
        table.allow_only(_FILE_KEYS, "'file'")
        ballots = read_ballots(
            folder / table.file,
            columns=table.columns or (),
            cells=table.cells,
            weight=table.weight,
            header_line=table.header_line,
            empty_rows=table.empty_rows,
            candidates=table.candidates or (),
            contest=table.contest,
            overvote=table.overvote or (),
            undervote=table.undervote or (),
        )
        return Electorate(ballots.candidates, ballots.votes, ballots.notes)
    if table.counts is not None:
        table.allow_only(("counts", "abstainers"), "'counts'")
        counts = [*table.counts.items(), (None, table.abstainers)]
        if sum(count for _, count in counts) > MAX_VOTERS:
            raise InputError(f"there are more than the limit of {MAX_VOTERS:,} voters")
        votes = [vote for vote, count in counts for _ in range(count)]
        return Electorate(_distinct(list(table.counts)), votes)
    if table.distribution is None:
        raise InputError("give one of 'file', 'counts' and 'distribution'")
    table.allow_only(("distribution", "total", "abstention"), "'distribution'")
    if table.total is None:
        raise InputError("a distribution needs the number of voters: add 'total'")
    names = _distinct(list(table.distribution))
    return Electorate(names, _drawn(table.distribution, table.abstention, table.total, stream))


def _drawn(
    distribution: Mapping[str, float], abstention: float, total: int, stream: Stream
) -> list[str | None]:
    options = [*distribution, None]
    sums = list(accumulate([*distribution.values(), abstention]))
    if abs(sums[-1] - 1) > _TOLERANCE:
        raise InputError(
            f"the distribution and 'abstention' add up to {sums[-1]:g}: make them add up to 1"
        )
    bounds = [round(part / sums[-1] * _RESOLUTION) for part in sums]
    return [
        options[bisect_right(bounds, draw)]
        for start in range(0, total, _DRAWS_AT_ONCE)
        for draw in stream.many_below(_RESOLUTION, min(_DRAWS_AT_ONCE, total - start))
    ]


def _distinct(names: Sequence[str]) -> tuple[str, ...]:
    """The names, unless two are so alike that they would split one candidate's votes."""
    seen: dict[str, str] = {}
    for name in names:
        folded = " ".join(normalize("NFC", name).casefold().split())
        if not folded:
            raise InputError("a candidate's name is blank: give it one")
        if folded in seen:
            raise InputError(f"{seen[folded]!r} and {name!r} are one name: keep one of them")
        seen[folded] = name
    return tuple(names)


def _among(candidates: Sequence[str], name: str) -> str:
    """The candidate with this name, however each of the two encodes its accents."""
    if name in candidates:
        return name
    for candidate in candidates:
        if normalize("NFC", candidate) == normalize("NFC", name):
            return candidate
    raise unknown("candidate", name, candidates)


def _selected(table: Selection, voters: int, stream: Stream) -> Sequence[int]:
    if table.voters is not None:
        table.allow_only(("voters", "vote"), "'voters'")
        if len(set(table.voters)) < len(table.voters):
            raise InputError("a voter is listed twice: use a second table for a further ballot")
        if (last := max(table.voters, default=-1)) >= voters:
            raise InputError(f"there is no voter {last}: the {voters:,} voters are numbered from 0")
        return table.voters
    if table.count is None:
        raise InputError("give 'voters', a list of their numbers, or a 'count' to draw at random")
    if table.count > voters:
        raise InputError(f"the count is {table.count:,}, and there are only {voters:,} voters")
    # Floyd's sampling: its cost follows the count, not the electorate.
    chosen: set[int] = set()
    for last in range(voters - table.count, voters):
        number = stream.below(last + 1)
        chosen.add(last if number in chosen else number)
    return sorted(chosen)
