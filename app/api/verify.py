"""Auditing a record from its public data alone."""

import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from feint.election.progress import AuditMeter
from feint.election.records.codec import readings
from feint.election.records.lines import decode_entry
from feint.election.records.parameters import protocol_of
from feint.election.records.reader import Record, Section
from feint.election.results import AuditResult, Failure, Totals, failure_of
from feint.election.workers import executor_for
from feint.files.kinds import Kind, expecting
from feint.files.protocols import Found, Named, find_protocol, running, shown
from feint.sim.board import Entry
from feint.sim.election import Election, Outcome
from feint.sim.errors import InputError
from feint.sim.execution import audit
from feint.sim.executor import Executor
from feint.sim.primitives import Suite
from feint.sim.progress import Progress
from feint.sim.suites.intercepted import flagged, intercepted
from feint.sim.suites.parallel import spread_suite

_STAGED = (
    "Whoever kept this record could have staged {what}, by dropping, moving or altering a post "
    "or exchanging a key, and sealing the board again. Before you blame a party, verify with "
    "--fingerprint and the value that the run printed."
)
_UNAUDITED = "cannot audit this record"
_DAMAGED = (
    "This record is unfinished, or was altered after it was sealed, so it has no fingerprint. "
    "Whoever kept it could have staged this failure: it proves nothing against a party."
)


def verify(
    folder: str | PathLike[str],
    *,
    fingerprint: str | None = None,
    protocol: "Named | None" = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> AuditResult:
    """Check a record's chain, signatures, proofs and completeness, and recompute its tally.

    A flawed record gives a result that names the first flaw. With the `fingerprint` that `run`
    gave, any other record is invalid and no party is blamed. Without it, a result that names a
    party has a `caveat`.

    The record of a protocol that is not built in needs that `protocol`, given as for `run`.

    `InputError` is raised only when the folder is no record at all, the fingerprint is malformed,
    or the protocol is missing, is another or raises. `workers` and `scheduler` are as for `run`;
    an audit on a cluster believes its workers.
    """
    wanted = None if fingerprint is None else _well_formed(fingerprint)
    given = None if protocol is None else find_protocol(protocol)
    own = given.own if given else None
    with running(own, _UNAUDITED), expecting(Kind.RECORD, folder):
        record = Record(Path(folder), given)
    if wanted and record.fingerprint_after(record.lines()) != wanted:
        return _another(record, wanted)
    with executor_for(record.election, workers, scheduler) as executor, running(own, _UNAUDITED):
        totals, failure = _audit(record, executor, progress)
    if wanted and record.fingerprint != wanted:
        # The files changed between the two readings.
        return _another(record, wanted)
    result = _result(record, totals, failure)
    return result if wanted else replace(result, caveat=_caveat(result))


def _well_formed(fingerprint: str) -> str:
    if isinstance(fingerprint, str) and re.fullmatch("[0-9a-fA-F]{64}", fingerprint.strip()):
        return fingerprint.strip().lower()
    raise InputError(
        f"--fingerprint {fingerprint!r:.100}: this is not 64 hexadecimal digits; "
        "give the whole fingerprint that `feint run --out` printed"
    )


def _another(record: Record, wanted: str) -> AuditResult:
    found = record.fingerprint
    why = f"its own is {found}" if found else "it is unfinished, or was altered after it was sealed"
    reason = f"this is not the record with the fingerprint {wanted}: {why}"
    return _result(record, Totals(), Failure(0, "", "", reason))


def _caveat(result: AuditResult) -> str | None:
    """No flaw is exempt: nothing but the fingerprint binds a party to its key in the record."""
    if result.failure:
        return _STAGED.format(what="this failure") if result.fingerprint else _DAMAGED
    return _STAGED.format(what="what the warnings report") if result.warnings else None


def _result(record: Record, totals: Totals, failure: Failure | None) -> AuditResult:
    election = record.election
    return AuditResult(
        protocol=shown(election.protocol),
        group=election.group,
        tally=None if failure else totals.tally,
        fates={} if failure else totals.fates,
        block_size=election.block_size,
        blocks=len(election.blocks),
        failure=failure,
        warnings=tuple(totals.warnings),
        fingerprint=record.fingerprint,
    )


def _audit(
    record: Record, executor: Executor, progress: Progress | None
) -> tuple[Totals, Failure | None]:
    """Audit up to the first flaw, and read on, so that the fingerprint is of what was audited."""
    totals, failure, count = Totals(), None, len(record.election.blocks)
    reading = record.lines()
    # Several blocks are spread as blocks, and a lone one from the inside.
    across, within = (executor, Executor()) if count > 1 else (Executor(), executor)
    inner = None if count > 1 else progress
    check = partial(_audit_section, record.election, record.given, within, inner)
    with closing(across.map(check, record.sections(reading))) as findings:
        for block, (outcome, failure) in enumerate(findings, 1):
            totals.add(outcome)
            if failure:
                break
            if progress:
                progress("auditing", block, count)
    record.fingerprint_after(reading)
    return totals, failure


def _audit_section(
    election: Election,
    given: Found | None,
    executor: Executor,
    progress: Progress | None,
    section: Section,
) -> tuple[Outcome, Failure | None]:
    """What a block adds to the totals, and its first flaw. A flawed block adds only alerts."""
    protocol = protocol_of(election, given)
    suite: Suite = spread_suite(election.group, b"", executor, protocol.primitives)
    meter = AuditMeter(progress, len(section.lines)) if progress else None
    if meter:
        suite = intercepted(suite, flagged(suite, "test", "costly"), meter.check)

    def entries() -> Iterator[Entry[Any]]:
        # The text of a line is dropped once it is read: it is nearly as large as its entry.
        section.lines.reverse()
        while section.lines:
            entry = decode_entry(section.lines.pop(), protocol)
            if meter:
                meter.read(entry)
            yield entry
        if section.fault:
            raise section.fault

    run = audit(protocol, election, suite, section.block, entries(), readings, executor.spreads)
    if run.fault:
        return Outcome({}, {}, run.alerts), failure_of(run.fault, run.fault.entry or section.end)
    assert run.outcome is not None
    return replace(run.outcome, accepted=()), None
