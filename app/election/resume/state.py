"""The private state of a run that writes a record: where it is, and whose run it belongs to."""

import hashlib
import io
import os
import pickle
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import fields
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from feint.election.plan import Plan
from feint.election.records.writer import holds_record, writing
from feint.election.resume.journal import Journal
from feint.sim.election import Election
from feint.sim.errors import InputError

SUFFIX = ".feint-private"

_VERSION = "version of Feint"
# The state of this release holds only a digest of its version.
_FIRST_RELEASE = "0.1.0"
_NAMES = {"conducts": "ballots", "authorities": "tellers", "block_size": "block size"}


class State(NamedTuple):
    """What a run starts from."""

    seed: bytes
    journal: Journal | None = None
    resumed: bool = False
    warning: str | None = None


def state_path(folder: Path) -> Path:
    """Beside the record and not in it, so that publishing the folder never publishes the seed."""
    return Path(f"{folder.resolve()}{SUFFIX}")


def can_resume(folder: Path) -> bool:
    """Whether an interrupted run has left a record in the folder, and its state beside it."""
    return holds_record(folder) and os.path.exists(state_path(folder))


@contextmanager
def private_state(
    folder: Path, plan: Plan, election: Election, seed: bytes, resume: bool
) -> Iterator[State]:
    """Take up the interrupted run in a folder, or begin a new one there with this seed.

    No other run can write the folder meanwhile. The state is removed when the context ends well,
    and also when it ends badly with no record begun.
    """
    path = state_path(folder)
    try:
        with writing(folder):
            path.parent.mkdir(parents=True, exist_ok=True)
        journal = Journal(path)
    except OSError as error:
        reason = f"cannot keep the private state in {path}: {error.strerror}"
        if resume:
            raise InputError(reason) from None
        journal = None
    if journal is None:
        yield State(seed, warning=f"this run could not have been resumed: {reason}")
        return
    with closing(journal):
        state = _take_up(journal, folder, plan, election, seed, resume)
        try:
            yield state
        except BaseException:
            if not holds_record(folder):
                journal.remove()
            raise
        journal.remove()


def _take_up(
    journal: Journal, folder: Path, plan: Plan, election: Election, seed: bytes, resume: bool
) -> State:
    header, marks = journal.replay(), _marks(plan, election)
    if not holds_record(folder):
        journal.clear()
        journal.append((seed, marks))
        journal.sync()
        warning = f"there was nothing to resume in {folder}, so the run began anew"
        return State(seed, journal, warning=warning if resume else None)
    if not header:
        journal.remove()
        if resume:
            raise InputError(
                f"{folder} cannot be resumed: its run has finished, or {journal.path} was lost. "
                "`feint verify` tells which"
            )
        raise InputError(f"{folder} already holds a record: choose another folder")
    first_seed, first_marks = header
    if (began := first_marks.get(_VERSION)) != marks[_VERSION]:
        began = _FIRST_RELEASE if began == _digest(_FIRST_RELEASE) else began
        other = f"Feint {began}" if isinstance(began, str) else "another version"
        raise InputError(
            f"{folder} holds an unfinished run of {other}, which this version of Feint, "
            f"{marks[_VERSION]!s}, cannot resume: finish it with {other}, or choose another folder"
        )
    if not resume:
        raise InputError(
            f"{folder} already holds a record, of an interrupted run: "
            "add --resume to finish it, or choose another folder"
        )
    changed = [_NAMES.get(name, name) for name in marks if marks[name] != first_marks.get(name)]
    if plan.seed is not None and seed != first_seed:
        changed.append("seed")
    if changed:
        raise InputError(
            f"the run in {folder} differs from this one in: {', '.join(changed)}. "
            "Resume it with the options and ballots that it began with, or choose another folder"
        )
    return State(first_seed, journal, resumed=True)


def _marks(plan: Plan, election: Election) -> dict[str, bytes | str]:
    """The version, and a digest of each setting but the seed. A default equals its value."""
    settings = {
        field.name: getattr(election if hasattr(election, field.name) else plan, field.name)
        for field in fields(plan)
        if field.name not in ("seed", "notes", "own")
    }
    settings |= {"conducts": list(plan.conducts)}
    if plan.own:
        settings["protocol"] = (election.protocol, plan.own.version)
    digests = {name: _digest(value) for name, value in settings.items()}
    return {**digests, _VERSION: metadata.version("feint")}


def _digest(value: object) -> bytes:
    content = io.BytesIO()
    pickler = pickle.Pickler(content, 5)
    # Without its memo, a pickle does not depend on which equal parts are one object.
    pickler.fast = True
    try:
        pickler.dump(value)
    except (pickle.PicklingError, AttributeError, TypeError, ValueError, RecursionError):
        return hashlib.sha256(repr(value).encode()).digest()
    return hashlib.sha256(content.getbuffer()).digest()
