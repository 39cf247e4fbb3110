"""Writing a record as the election goes."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from copy import copy
from pathlib import Path
from typing import BinaryIO

from feint.election.records import lines, parameters
from feint.election.records.lines import SEAL, Chain, Seal, encode_entry, require_readable
from feint.sim.board import Entry, signed_part
from feint.sim.election import BOARD, Accusation, Election
from feint.sim.errors import InputError
from feint.sim.primitives import Suite
from feint.sim.process import signing_coins
from feint.sim.values import Sort


class WriteError(InputError):
    """The disk refused a write."""


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a failure to write this file or folder into a `WriteError`."""
    try:
        yield
    except OSError as error:
        raise WriteError(f"cannot write {path}: {error.strerror}") from None


def holds_record(folder: Path) -> bool:
    """Whether a record, finished or not, is in the folder."""
    return any(os.path.lexists(folder / name) for name in (parameters.NAME, lines.NAME))


class RecordWriter:
    """Appends to a record. Until it is sealed, the record does not verify."""

    def __init__(self, folder: Path, election: Election, resume: bool = False) -> None:
        """With `resume`, the folder holds the start of this very election's record.

        Of its board, the lines that `keep` confirms stay, and the first `append` drops the rest.
        """
        self._election = election
        self._path = folder / lines.NAME
        self._has_leftovers = resume
        content = parameters.encode_election(election)
        self._chain = Chain(content)
        if not resume and holds_record(folder):
            raise InputError(f"{folder} already holds a record: choose another folder")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with (folder / parameters.NAME).open("a+b" if resume else "x+b") as file:
                file.seek(0)
                if not content.startswith(present := file.read(len(content) + 1)):
                    raise InputError(f"{folder} holds the record of another run than its state")
                file.write(content[len(present) :])
                file.flush()
                os.fsync(file.fileno())
            self._file: BinaryIO = self._path.open("a+b" if resume else "xb")
            self._file.seek(0)
        except OSError as error:
            raise WriteError(f"cannot write a record in {folder}: {error.strerror}") from None

    @property
    def head(self) -> bytes:
        """The hash that fixes the lines so far."""
        return self._chain.head

    def keep(self, count: int, head: bytes) -> bool:
        """Pass over the next stored lines, if there are so many and they chain to this head."""
        with writing(self._path):
            start, chain = self._file.tell(), copy(self._chain)
            with suppress(Accusation):
                for _ in range(count):
                    chain.follow(self._file.readline())
                if chain.head == head:
                    self._chain = chain
                    return True
            self._file.seek(start)
        return False

    def append(self, payloads: Iterable[bytes]) -> None:
        """Add entries."""
        with writing(self._path):
            if self._has_leftovers:
                self._file.truncate(self._file.tell())
                self._has_leftovers = False
            for payload in payloads:
                require_readable(payload)
                self._file.write(self._chain.append(payload))
                del payload  # The next may be as long, and is encoded only now.
            self._file.flush()

    def seal(self, suite: Suite) -> None:
        """Sign the chain's head with the board's key, and see the record onto the disk."""
        seal = Seal(self._chain.head.hex())
        key = suite.fresh(Sort.SIGNING_KEY, signing_coins(BOARD))
        signature = suite.sign(key, signed_part(self._election, 0, SEAL, BOARD, seal))
        self.append([encode_entry(Entry(0, 0, SEAL, BOARD, seal, (signature,)), 0)])
        with writing(self._path):
            os.fsync(self._file.fileno())

    def discard(self) -> None:
        """Remove the record, which this writer began."""
        self.close()
        for path in (self._path, self._path.with_name(parameters.NAME)):
            with suppress(OSError):
                path.unlink()

    def close(self) -> None:
        """Release the file. Anything unwritten is what `append` has already failed on."""
        with suppress(OSError):
            self._file.close()
