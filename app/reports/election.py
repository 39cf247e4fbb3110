"""The report of an election's record. Its size does not depend on the number of voters."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

from feint.election.records.reader import Record
from feint.election.results import AuditResult, Failure
from feint.files.protocols import Found, running
from feint.reports.charts import Bar, bar_chart
from feint.reports.sequence import Arrow, Cell, Label, Lane, Row, SequenceChart, plural
from feint.reports.svg import BLUE, GREEN, GREY, INK, RED
from feint.sim.channels import Step, kind_of
from feint.sim.choices import CONDUCT, Cast, ExplicitChoices
from feint.sim.election import BOARD, Accusation, Election
from feint.sim.execution import execute
from feint.sim.network import Network
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.trace import Trace

MOST_WARNINGS = 20
_SAMPLE_BYTES = 500
_FEW_VOTERS = 3
_TIME = re.compile(rb'"time":(\d+)')


@dataclass
class _Posts:
    """The entries of one step by one kind of party."""

    count: int = 0
    size: int = 0
    times: tuple[int, int] | None = None
    """The first and the last, in the first block."""
    sample: str = ""


_Board: TypeAlias = dict[str, dict[str, _Posts]]
"""By step, and then by the kind of author, which is empty for an anonymous post."""
_Routes: TypeAlias = dict[str, list[tuple[str, str]]]
"""By step, in the order of a run, the kinds of party between which it goes."""


@dataclass(frozen=True)
class _Passage:
    """A row of the chart."""

    step: Step[Any]
    source: str
    target: str
    posts: _Posts | None = None
    failure: Failure | None = None


def election_part(folder: Path, audit: AuditResult, given: Found | None = None) -> dict[str, Any]:
    """What the template shows of a record and its audit."""
    record = Record(folder, given)
    election, posts = record.election, _survey(record, audit.failure)
    steps, routes = list(record.protocol.steps), _routes(record)
    if given and given.own:  # A user's steps may be listed in any order.
        places = {name: place for place, name in enumerate(routes)}
        steps.sort(key=lambda step: places.get(step.name, len(places)))
    passages = list(_passages(steps, routes, posts, audit.failure))
    kinds = dict.fromkeys(kind for p in passages for kind in (p.source, p.target))
    order = sorted(kinds, key=lambda kind: (kind != "voter", kind == BOARD))
    lanes = {kind: _lane(kind, election) for kind in order}
    rows = [_row(passage, lanes) for passage in passages]
    title = f"The messages of {audit.protocol}"
    chart = SequenceChart(list(lanes.values()), [title], rows, 1100)
    timeline = list(_phases(steps, posts))
    return {
        "title": f"Election with {audit.protocol}",
        "election": election,
        "audit": audit,
        "entries": sum(own.count for kinds in posts.values() for own in kinds.values()),
        "warnings": audit.warnings[:MOST_WARNINGS],
        "authorities": [
            f"{count} {kind if count == 1 else plural(kind)}"
            for kind, count in election.authorities.items()
        ],
        "tally": audit.tally and bar_chart("Tally", _tally(audit.tally)),
        "fates": audit.valid and bar_chart("The fate of the ballots", _fates(audit.fates)),
        "timeline": timeline and bar_chart("The phases, in simulated time", timeline),
        "heading": chart.heading(),
        "drawing": chart.drawing(title, steppable=True),
        "passages": passages,
    }


def _survey(record: Record, failure: Failure | None) -> _Board:
    """The board by step, as far as the audit got."""
    posts: _Board = {}
    with suppress(Accusation):
        for line in record.lines():
            if failure and line.number >= failure.entry:
                break
            own = posts.setdefault(line.step, {}).setdefault(kind_of(line.author), _Posts())
            own.count += 1
            own.size += len(line.payload)
            if not own.sample:
                cut = "…" if len(line.payload) > _SAMPLE_BYTES else ""
                own.sample = line.payload[:_SAMPLE_BYTES].decode(errors="replace") + cut
            if line.block <= 1 and (found := _TIME.search(line.payload)):
                times = (int(found[1]), *(own.times or ()))
                own.times = (min(times), max(times))
    return posts


def _routes(record: Record) -> _Routes:
    """Who sends each step to whom. A step declares no receiver, so a few voters vote, on terms."""
    trace, protocol = Trace(), record.protocol
    suite = SymbolicSuite.having(*protocol.primitives)()
    given, real = record.given, record.election
    with running(given.own if given else None, "cannot run on terms"):
        if given and given.own:
            # A user's roles may count on the numbers of authorities, candidates and voters.
            voters, timetable = min(real.voters, _FEW_VOTERS), given.clock["timetable"]
            election = protocol.election(
                suite,
                real.candidates,
                voters,
                authorities=real.authorities,
                threshold=real.threshold or None,
                duplicates=real.duplicates,
            )
        else:
            election, timetable = protocol.election(suite, ("a",), 1), None
        vote = (Cast(election.candidates[0]),)
        choices = ExplicitChoices({(voter, CONDUCT): vote for voter in election.voters_in(1)})
        execute(protocol, Network(election, suite, choices, timetable=timetable, trace=trace))
    routes: _Routes = {}
    for event in trace.events:
        routes.setdefault(event.step, []).append((kind_of(event.sender), kind_of(event.receiver)))
    return {step: list(dict.fromkeys(own)) for step, own in routes.items()}


def _passages(
    steps: list[Step[Any]], routes: _Routes, posts: _Board, failure: Failure | None
) -> Iterator[_Passage]:
    """The protocol's steps up to the last that the board shows, without those nobody posted."""
    reached = {*posts, *([failure.step] if failure else [])}
    last = max((place for place, step in enumerate(steps) if step.name in reached), default=-1)
    for step in steps[: last + 1]:
        declared = routes.get(step.name, [])
        usual = declared[0][0] if declared else next(iter(step.senders), "voter")
        if not step.posted:
            yield from (_Passage(step, *route) for route in declared)
        for kind, own in posts.get(step.name, {}).items():
            yield _Passage(step, kind or usual, BOARD, posts=own)
        if failure and failure.step == step.name:
            yield _Passage(step, kind_of(failure.author) or usual, BOARD, failure=failure)


def _lane(kind: str, election: Election) -> Lane:
    one_each = {"voter": election.voters, "randomizer": election.voters}
    counts = {**election.authorities, **one_each, "relay": election.authorities.get("box", 1)}
    count, colour = counts.get(kind, 1), BLUE if kind == "voter" else INK
    return Lane(kind, colour=colour) if count == 1 else Lane(plural(kind), f"{count:,}", colour)


def _row(passage: _Passage, lanes: Mapping[str, Lane]) -> Row:
    step, posts, failure = passage.step, passage.posts, passage.failure
    arrow = Arrow(
        lanes[passage.source].title,
        lanes[passage.target].title,
        f"({step.name})" + (f" ×{posts.count:,}" if posts and posts.count > 1 else ""),
        tapped=step.channel.tapped,
        named=step.channel.named,
        colour=INK if step.posted else BLUE,
    )
    if not failure:
        return Row((Cell(arrow),))
    broken = Cell(replace(arrow, colour=RED), (Label(str(failure), RED),))
    return Row((broken,), Label("The audit fails here", RED))


def _tally(tally: Mapping[str, int]) -> list[Bar]:
    most, total = max(tally.values()), sum(tally.values())
    return [
        Bar(
            name,
            votes,
            f"{votes:,} ({votes / total:.1%})" if total else "0",
            BLUE if votes == most else GREY,
        )
        for name, votes in tally.items()
    ]


def _fates(fates: Mapping[str, int]) -> list[Bar]:
    colours = {"cast": GREY, "counted": GREEN}
    counts = {"cast": sum(fates.values()), **fates}
    return [Bar(fate, n, f"{n:,}", colours.get(fate, RED)) for fate, n in counts.items()]


def _phases(steps: list[Step[Any]], posts: _Board) -> Iterator[Bar]:
    """Each phase runs up to its last post. One that posts nothing is joined to the next."""
    previous, silent = 0, []
    for phase in dict.fromkeys(step.phase for step in steps):
        own = (posts.get(step.name, {}) for step in steps if step.phase == phase)
        times = [time for kinds in own for each in kinds.values() for time in each.times or ()]
        if not times:
            silent.append(phase)
            continue
        start, end = min(previous, *times), max(times)
        yield Bar(" and ".join([*silent, phase]), end, _duration(end - start), start=start)
        previous, silent = max(previous, end), []


def _duration(milliseconds: int) -> str:
    if milliseconds < 1_000:
        return f"{milliseconds} ms"
    seconds = milliseconds / 1_000
    return f"{seconds:.1f} s" if seconds < 120 else f"{seconds / 60:,.1f} min"
