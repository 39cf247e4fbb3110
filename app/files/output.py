"""Writing under `--out`, where nothing is ever overwritten."""

import os
from collections.abc import Callable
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


def write_new(file: Path, text: str, read: Callable[[Path], object]) -> Path:
    """Create a file, with its folders. One that its reader refuses is removed."""
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        stream = file.open("x", encoding="utf-8")
        try:
            with stream:
                stream.write(text)
            read(file)
        except BaseException:
            file.unlink()
            raise
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}; choose another --out") from None
    except InputError as error:
        # The reader's remedy, which comes last, is for one who was handed the file.
        raise InputError(
            f"{str(error).rsplit('; ', 1)[0]}. Feint could not read this file, so it was not kept; "
            "ask for less at a time, or leave out --out"
        ) from None
    return file
