"""Telling a user that a file is one for another command."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import Enum
from pathlib import Path

from feint.sim.errors import InputError

_START_BYTES = 4096


class Kind(Enum):
    """What Feint reads, and where each belongs."""

    RECORD = "a record; give it to `feint verify` or `feint report`"
    RECORD_FILE = "part of a record; give its folder to `feint verify`"
    RESULTS = "a folder of results; give it to `feint report`"
    RESULT_FILE = "a command's result; give its folder to `feint report`"
    CERTIFICATE = "a certificate; give it to `feint check --certificate`"
    SCENARIO = "a scenario; give it to `feint run`"
    FRAMES = "a frame file; give it to `feint equiv`"
    BALLOTS = "a ballot file; give it to `feint ballots` or `feint run PROTOCOL --ballots`"
    CLAIMS = "a Python file; if it defines claims, give it to `feint check` or `feint run`"


_RESULTS = ("attack", "search", "check", "delta")
_DOCUMENT = r'\A\{\s*"format": ?\d+,\s*'
_STARTS = {
    Kind.RECORD_FILE: rf'\A\{{"entry":|{_DOCUMENT}"protocol"',
    Kind.RESULT_FILE: rf'{_DOCUMENT}"kind": ?"(?:{"|".join(_RESULTS)})"',
    Kind.CERTIFICATE: rf'{_DOCUMENT}"kind": ?"certificate"',
    Kind.SCENARIO: r"""(?m)^protocol *= *["']""",
    Kind.FRAMES: r"""(?m)^theory *= *["']""",
}
_ENDINGS = {".py": Kind.CLAIMS} | dict.fromkeys(
    (".soc", ".soi", ".toc", ".toi", ".blt", ".abif", ".csv", ".tsv", ".xlsx"), Kind.BALLOTS
)


@contextmanager
def expecting(kind: Kind, path: str | os.PathLike[str]) -> Iterator[None]:
    """Refuse a file whose content is of another kind: nearly any text can pass for a CSV file.

    A name is weaker evidence, and only explains a reading that has failed.
    """
    found = _by_content(path)
    if found and kind not in found:
        raise _mistaken(path, found[0])
    try:
        yield
    except InputError:
        named = _by_name(Path(path))
        if found or named is None or named is kind:
            raise
        raise _mistaken(path, named) from None


def names_file(text: str) -> bool:
    """Whether this is `FILE.py` or `FILE.py:NAME`."""
    _, dot, name = text.rpartition(".py")
    return bool(dot) and name[:1] in ("", ":")


def _mistaken(path: str | os.PathLike[str], kind: Kind) -> InputError:
    return InputError(f"{path}: this looks like {kind.value}")


def _by_content(path: str | os.PathLike[str]) -> list[Kind]:
    start = ""
    # A pipe could not be read a second time.
    if os.path.isfile(path):
        with suppress(OSError), open(path, "rb") as file:
            start = file.read(_START_BYTES).decode("utf-8-sig", errors="replace")
    return [kind for kind, pattern in _STARTS.items() if re.search(pattern, start)]


def _by_name(path: Path) -> Kind | None:
    if os.path.isfile(path / "election.json"):
        return Kind.RECORD
    if any(os.path.isfile(path / f"{name}.json") for name in _RESULTS):
        return Kind.RESULTS
    return _ENDINGS.get(path.suffix.lower()) if os.path.isfile(path) else None
