"""Writing under `--out`, where nothing is ever overwritten."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryFile

from feint.sim.errors import InputError


def check_free(folder: str | os.PathLike[str], *names: str) -> None:
    """Refuse, before any work is done, a folder that cannot be written or holds these names."""
    path = Path(folder)
    try:
        nearest = next(part for part in (path, *path.parents) if _is_there(part))
        if not os.path.isdir(nearest):
            what = "a file" if os.path.exists(nearest) else "a broken link"
            raise InputError(f"{nearest}: this is {what}; give --out a folder")
        TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(
            f"cannot write in {path}: {error.strerror}; choose another --out"
        ) from None
    for name in names:
        if os.path.lexists(path / name):
            raise InputError(f"{path}: it already holds {name}; choose another --out")


def _is_there(path: Path) -> bool:
    """Unlike `lexists`, this raises for a path that can never be made, such as one too long."""
    try:
        path.lstat()
    except (FileNotFoundError, NotADirectoryError):
        return path == path.parent
    return True


def write_new(file: Path, text: str) -> Path:
    """Create a JSON document, with its folders. One that Feint cannot read back is removed."""
    from feint.readback import read_back

    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        stream = file.open("x", encoding="utf-8")
        try:
            with stream:
                stream.write(text)
            read_back(file, json.loads(text)["kind"])
        except BaseException:
            file.unlink()
            raise
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}; choose another --out") from None
    return file


def write_json(file: Path, document: Mapping[str, object]) -> Path:
    """Create a file that holds one JSON object."""
    return write_new(file, json.dumps(document, indent=2) + "\n")
