"""A private file of entries, which is replayed from its start and then appended to.

An entry is its length, a checksum, and plain data. Replay ends at the first entry that is torn,
damaged or unwanted, and the file is cut there.
"""

import hashlib
import marshal
import os
import stat
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from feint.election.records.writer import writing
from feint.sim.errors import InputError

_LENGTH_BYTES = 8
_CHECKSUM_BYTES = 16
_MARSHAL_VERSION = 4
_FLUSH_SECONDS = 0.1


class Journal:
    """Opens or creates the file, for its owner alone, and holds a lock on it until it is closed."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._replaying = True
        self._flushed = 0.0
        self._file = open(path, "a+b", opener=_open_privately)  # noqa: SIM115
        try:
            _require_private(path, self._file.fileno())
            self._file.seek(0)
            _lock(path, self._file.fileno())
        except BaseException:
            self._file.close()
            raise
        self._size = os.fstat(self._file.fileno()).st_size

    def replay(self, wanted: Callable[[Any], bool] = lambda entry: True) -> Any:
        """The next entry, if it is intact and wanted. Otherwise None, now and from now on."""
        if not self._replaying:
            return None
        with writing(self.path):
            start = self._file.tell()
            length = int.from_bytes(self._file.read(_LENGTH_BYTES))
            checksum = self._file.read(_CHECKSUM_BYTES)
            body = self._file.read(min(length, self._size))
        if checksum == _checksum(body) and wanted(entry := marshal.loads(body)):
            return entry
        self._cut(start)
        return None

    def append(self, entry: tuple[Any, ...]) -> None:
        """Add an entry. Entries that come in quick succession share one write."""
        if self._replaying:
            self._cut(self._file.tell())
        body = marshal.dumps(entry, _MARSHAL_VERSION)
        with writing(self.path):
            self._file.write(len(body).to_bytes(_LENGTH_BYTES) + _checksum(body) + body)
            if (now := time.monotonic()) > self._flushed + _FLUSH_SECONDS:
                self._file.flush()
                self._flushed = now

    def sync(self) -> None:
        """Put the entries so far beyond the reach of a power failure."""
        with writing(self.path):
            self._file.flush()
            os.fsync(self._file.fileno())

    def clear(self) -> None:
        """Forget every entry."""
        self._cut(0)

    def remove(self) -> None:
        """Delete the file. It is emptied under the lock, so no other run can take it up."""
        self.clear()
        self.close()
        with writing(self.path):
            self.path.unlink(missing_ok=True)

    def close(self) -> None:
        """Release the file. What cannot be written now is only work to be done again."""
        with suppress(OSError):
            self._file.close()

    def _cut(self, length: int) -> None:
        self._replaying = False
        with writing(self.path):
            self._file.seek(length)
            self._file.truncate()


def _checksum(body: bytes) -> bytes:
    return hashlib.sha256(body).digest()[:_CHECKSUM_BYTES]


def _open_privately(path: str, flags: int) -> int:
    return os.open(path, flags | getattr(os, "O_NOFOLLOW", 0), 0o600)


def _require_private(path: Path, descriptor: int) -> None:
    """The journal holds the seed and is believed, so a file that others control will not do."""
    if sys.platform != "win32":
        status = os.fstat(descriptor)
        shared = status.st_mode & (stat.S_IRWXG | stat.S_IRWXO)
        if shared or status.st_uid != os.geteuid() or not stat.S_ISREG(status.st_mode):
            raise PermissionError(0, "it must be a file of yours with mode 600", str(path))


def _lock(path: Path, descriptor: int) -> None:
    """The system releases the lock however the process ends."""
    busy = InputError(f"another run is writing this record, and holds {path}: let it finish")
    if sys.platform == "win32":
        import msvcrt

        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        except PermissionError:
            raise busy from None
    else:
        import fcntl

        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise busy from None
