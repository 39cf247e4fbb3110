"""Running one block of a planned election with real cryptography.

A block's run is a function of the seed. So each block repeats the set-up that all of them share,
needs nothing from another, and hands back only bytes and counts.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from feint.election.plan import Plan
from feint.election.progress import BlockMeter
from feint.election.records.lines import encode_entry, require_storable
from feint.election.results import Phase
from feint.sim.board import Entry
from feint.sim.channels import Step, kind_of
from feint.sim.choices import SeededChoices
from feint.sim.crowd import Crowd, Cue
from feint.sim.election import Accusation, Election, Outcome
from feint.sim.execution import Run, execute
from feint.sim.network import Network
from feint.sim.primitives import Suite
from feint.sim.progress import Progress
from feint.sim.suites.concrete import ConcreteSuite
from feint.sim.trace import Event, Trace


@dataclass(frozen=True)
class BlockJob:
    """One block to run. The plan holds the conduct of that block's voters only."""

    plan: Plan
    election: Election
    seed: bytes
    block: int
    recorded: bool = False
    """Its posts go into a record."""


@dataclass(frozen=True)
class BlockResult:
    """What a block adds to the record and to the result."""

    payloads: "Payloads | list[bytes]"
    outcome: Outcome | None
    fault: Accusation | None
    """Why the election halted. Its entry counts within `payloads`, from 1."""
    complaints: Counter[str]
    """How many voters gave up for each reason."""
    phases: list[Phase]
    alerts: tuple[Accusation, ...] = ()
    """The warnings that stand even if the election halted."""


class Payloads:
    """Entries, each encoded only when it is written. They travel as a list of bytes."""

    def __init__(self, entries: list[Entry[Any]], block: int, progress: Progress | None) -> None:
        self._entries, self._block, self._progress = entries, block, progress

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[bytes]:
        for done, entry in enumerate(self._entries, 1):
            yield encode_entry(entry, self._block)
            if self._progress:
                self._progress("writing", done, len(self))

    def __reduce__(self) -> tuple[object, ...]:
        return list, (list(self),)


def job_for(plan: Plan, election: Election, seed: bytes, block: int) -> BlockJob:
    """The job for one block."""
    numbers = election.numbers_in(block)
    own = replace(plan, conducts=plan.conducts[numbers.start : numbers.stop])
    return BlockJob(own, election, seed, block)


def has_slices(job: BlockJob) -> bool:
    """Whether the block's voters are known to be independent. A user's roles may do anything."""
    return not job.plan.own and bool(job.plan.rules.slice_roles(job.election, ()))


def execute_block(
    job: BlockJob, suite: Suite, trace: Trace, kind: Callable[..., Network] = Network
) -> Run:
    """Run a block's roles on any suite, and any kind of network."""
    plan, block = job.plan, job.block
    conducts = dict(zip(job.election.numbers_in(block), plan.conducts, strict=True))
    choices = SeededChoices(job.seed, conducts, block, plan.timetable, plan.latency, plan.mishaps)
    network = kind(job.election, suite, choices, block=block, timetable=plan.timetable, trace=trace)
    with closing(network):
        return execute(plan.rules, network, deviations=plan.deviations)


def run_block(
    job: BlockJob,
    suite: Suite | None = None,
    progress: Progress | None = None,
    cue: Cue | None = None,
) -> BlockResult:
    """Run a block with real cryptography, and encode its part of the board.

    A suite, if one is given, must give the values of the concrete one with the job's seed.
    """
    protocol, casting = job.plan.rules, sum(map(bool, job.plan.conducts))
    traffic = _Traffic(BlockMeter(progress, protocol, job.election, casting) if progress else None)
    suite = suite or ConcreteSuite.having(*protocol.primitives)(job.election.group, job.seed)
    crowd = partial(Crowd, devices_of=protocol.devices_of, cue=cue, progress=progress)
    run = execute_block(job, suite, traffic, crowd if has_slices(job) else Network)

    def is_own(step: Step[Any]) -> bool:
        return job.block == 1 or not step.shared

    entries = [entry for entry in run.board.entries if is_own(entry.step)]
    entries.sort(key=lambda entry: not entry.step.shared)
    if job.recorded and job.plan.own:
        for entry in entries:
            require_storable(entry, protocol)
    fault = run.fault
    if fault:
        places = {entry.number: place for place, entry in enumerate(entries, 1)}
        fault = Accusation(fault.author, fault.step, fault.reason, places.get(fault.entry or 0))
    return BlockResult(
        payloads=Payloads(entries, job.block, progress),
        outcome=run.outcome and replace(run.outcome, accepted=()),
        fault=fault,
        complaints=Counter(
            f"{kind_of(why.author)} at ({why.step}): {why.reason}"
            if kind_of(why.author) == "randomizer"
            else str(why)
            for party, why in run.complaints.items()
            if kind_of(party) == "voter"
        ),
        phases=[
            Phase(step.phase, *traffic.steps[step.name])
            for step in protocol.steps
            if step.name in traffic.steps and is_own(step)
        ],
        alerts=run.alerts,
    )


class _Traffic(Trace):
    """Keeps only the count of each step's messages, and when the first and last one travelled."""

    def __init__(self, meter: BlockMeter | None) -> None:
        super().__init__()
        self._meter = meter
        self.steps: dict[str, tuple[int, int, int]] = {}

    def add(self, event: Event) -> None:
        count, start, _ = self.steps.get(event.step, (0, event.sent, 0))
        self.steps[event.step] = (count + 1, min(start, event.sent), event.time)
        if self._meter:
            self._meter.add(event)
