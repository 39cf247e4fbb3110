"""Running a planned election, block by block, into a record."""

import os
from collections import Counter
from collections.abc import Generator
from contextlib import ExitStack, closing
from dataclasses import astuple, dataclass, field, replace
from pathlib import Path
from typing import Any

from feint.crypto.randomness import Stream
from feint.election.block import BlockJob, BlockResult, job_for, run_block
from feint.election.plan import Plan
from feint.election.records.writer import RecordWriter, WriteError
from feint.election.rehearsal import Rehearsal
from feint.election.results import Failure, Phase, RunResult, Totals, failure_of
from feint.election.resume.journal import Journal
from feint.election.resume.replay import journalled
from feint.election.resume.state import State, can_resume, private_state
from feint.election.workers import executor_for
from feint.files.output import check_free
from feint.files.protocols import running
from feint.sim.election import Accusation, Election, Outcome
from feint.sim.errors import InputError
from feint.sim.executor import Executor, WorkerError
from feint.sim.primitives import Suite
from feint.sim.progress import Progress
from feint.sim.suites.concrete import ConcreteSuite, default_group
from feint.sim.suites.parallel import spread_suite
from feint.sim.suites.recalling import recalling


def seed_of(plan: Plan) -> bytes:
    """The plan's seed as bytes, or a new one from the operating system."""
    return os.urandom(32) if plan.seed is None else b"seed %d" % plan.seed


def group_of(plan: Plan) -> str:
    """The plan's group, or the faster one that is installed."""
    return default_group() if plan.group is None else plan.group


def election_of(plan: Plan, suite: Suite, group: str, seed: bytes) -> Election:
    """The plan's public parameters, or an `InputError` if they are impossible."""
    election = plan.rules.election(
        suite,
        plan.candidates,
        len(plan.conducts),
        authorities=plan.authorities,
        threshold=plan.threshold,
        block_size=plan.block_size,
        duplicates=plan.duplicates,
        noise=plan.noise,
        group=group,
        salt=Stream(seed).child("salt").take(16).hex(),
    )
    return replace(election, protocol=plan.own.recorded) if plan.own else election


def run_plan(
    plan: Plan,
    out: Path | None = None,
    progress: Progress | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
) -> RunResult:
    """Run an election. It stops at the first block that halts, and the record shows why.

    Neither the result nor the record depends on the workers, or on having been resumed.
    """
    if resume and out is None:
        raise InputError("--resume needs the interrupted run's folder: give --out DIR")
    seed, group = seed_of(plan), group_of(plan)
    with running(plan.own):
        election = election_of(plan, ConcreteSuite(group, seed), group, seed)
    if out:
        check_free(out)
    try:
        with ExitStack() as stack:
            executor = stack.enter_context(executor_for(election, workers, scheduler))
            state, writer = State(seed), None
            if out:
                state = stack.enter_context(private_state(out, plan, election, seed, resume))
                election = election_of(plan, ConcreteSuite(group, state.seed), group, state.seed)
                writer = stack.enter_context(closing(RecordWriter(out, election, state.resumed)))
            try:
                with running(plan.own):
                    ledger = _run_blocks(plan, election, state, executor, writer, progress)
            except InputError as error:
                # A protocol that must be mended leaves nothing that could be resumed.
                if writer and plan.own and not (state.resumed or isinstance(error, WriteError)):
                    writer.discard()
                raise
            if writer:
                writer.seal(ConcreteSuite(group, state.seed))
    except (WriteError, WorkerError) as error:
        if out and can_resume(out):
            raise type(error)(f"{error}. Once that is mended, --resume finishes the run") from None
        raise
    result = ledger.result(plan, election, state.warning)
    return replace(result, fingerprint=writer.head.hex()) if writer else result


def _run_blocks(
    plan: Plan,
    election: Election,
    state: State,
    executor: Executor,
    writer: RecordWriter | None,
    progress: Progress | None,
) -> "_Ledger":
    """Several blocks are spread and journalled as blocks. A lone one is so from the inside."""
    ledger, count = _Ledger(), len(election.blocks)
    checkpoints = state.journal if count > 1 else None
    if checkpoints and writer and state.resumed:
        ledger.restore(checkpoints, writer)

    def job(block: int) -> BlockJob:
        return replace(job_for(plan, election, state.seed, block), recorded=writer is not None)

    def lone_block() -> Generator[BlockResult, None, None]:
        yield _run_lone_block(job(1), state.journal, executor, progress)

    if count > 1 and progress:
        progress("running", ledger.blocks, count)
    jobs = map(job, election.blocks[ledger.blocks :])
    with closing(executor.map(run_block, jobs) if count > 1 else lone_block()) as results:
        for result in results:
            if writer:
                writer.append(result.payloads)
            summary = _summary(result)
            ledger.add(*summary)
            if result.fault:
                ledger.halt(result.fault, len(result.payloads))
                break
            if checkpoints and writer:
                checkpoints.append((writer.head, *summary))
            if progress:
                progress("running", ledger.blocks, count)
    return ledger


def _run_lone_block(
    job: BlockJob, journal: Journal | None, executor: Executor, progress: Progress | None
) -> BlockResult:
    """The journal sees the same calls with any workers, so a run may be resumed with others."""
    spread = spread_suite(job.election.group, job.seed, executor, job.plan.rules.primitives)
    with closing(Rehearsal(job, spread, executor)) as rehearsal:
        suite: Suite = spread
        if rehearsal.is_worthwhile():
            rehearsal.issue_keys(progress)
            suite = rehearsal.suite
        cue = None if suite is spread else rehearsal.cue
        suite = recalling(journalled(suite, journal) if journal else suite)
        return run_block(job, suite, progress, cue)


def _summary(result: BlockResult) -> tuple[Any, ...]:
    """The arguments of `_Ledger.add`, as plain data that a journal can hold."""
    outcome = (None if result.fault else result.outcome) or Outcome({}, {}, result.alerts)
    return (
        len(result.payloads),
        dict(outcome.tally),
        dict(outcome.fates),
        [(fault.author, fault.step, fault.reason) for fault in outcome.tolerated],
        {} if result.fault else dict(result.complaints),
        [astuple(phase) for phase in result.phases],
    )


@dataclass
class _Ledger:
    """What the blocks so far add up to."""

    blocks: int = 0
    lines: int = 0
    totals: Totals = field(default_factory=Totals)
    complaints: Counter[str] = field(default_factory=Counter)
    phases: dict[str, Phase] = field(default_factory=dict)
    failure: Failure | None = None

    def add(
        self,
        lines: int,
        tally: dict[str, int],
        fates: dict[str, int],
        tolerated: list[tuple[str, str, str]],
        complaints: dict[str, int],
        phases: list[tuple[str, int, int, int]],
    ) -> None:
        self.blocks += 1
        self.lines += lines
        self.totals.add(Outcome(tally, fates, tuple([Accusation(*fault) for fault in tolerated])))
        self.complaints.update(complaints)
        for name, messages, start, end in phases:
            past = self.phases.get(name, Phase(name, 0, start, end))
            span = min(past.start, start), max(past.end, end)
            self.phases[name] = Phase(name, past.messages + messages, *span)

    def restore(self, checkpoints: Journal, writer: RecordWriter) -> None:
        """Add the blocks of an interrupted run whose lines are all on the board, unaltered."""
        while checkpoint := checkpoints.replay(lambda entry: writer.keep(entry[1], entry[0])):
            self.add(*checkpoint[1:])

    def halt(self, fault: Accusation, lines: int) -> None:
        """The last block, of so many lines, ended in this fault."""
        self.failure = failure_of(fault, self.lines - lines + (fault.entry or lines + 1))

    def result(self, plan: Plan, election: Election, warning: str | None) -> RunResult:
        warnings = [*plan.notes, *filter(None, [warning]), *self.totals.warnings]
        warnings += (f"{n:,} voter(s) gave up on {why}" for why, n in self.complaints.items())
        lost = sum(map(len, plan.conducts)) - sum(self.totals.fates.values())
        if lost > 0 and not self.failure:
            warnings.append(f"at least {lost:,} ballot(s) did not reach the board in time")
        phases = list(self.phases.values())
        if plan.own:  # A user's steps may be listed in any order.
            phases.sort(key=lambda phase: phase.start)
        return RunResult(
            protocol=plan.protocol,
            group=election.group,
            ballots=election.voters,
            abstained=sum(not conduct for conduct in plan.conducts),
            tally=None if self.failure else self.totals.tally,
            fates={} if self.failure else self.totals.fates,
            block_size=election.block_size,
            blocks=len(election.blocks),
            failure=self.failure,
            warnings=tuple(warnings),
            phases=tuple(phases),
        )
