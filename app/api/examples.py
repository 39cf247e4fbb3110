"""Copying the examples out of the installed package."""

import os
from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from feint.files.output import check_free
from feint.sim.errors import InputError


def examples(folder: str | os.PathLike[str]) -> tuple[Path, ...]:
    """Copy the example files into a folder, with the gallery under `gallery`. Gives their paths.

    If one of those names is taken, it raises an `InputError` and writes nothing.
    """
    sources = dict(_files_in(files("feint._examples"), ""))
    for place in dict.fromkeys(Path(folder, name).parent for name in sources):
        names = [Path(name).name for name in sources if Path(folder, name).parent == place]
        try:
            check_free(place, *names)
        except InputError as error:
            raise InputError(f"{str(error).rsplit('; ', 1)[0]}; choose another folder") from None
    for name, source in sources.items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        with Path(folder, name).open("xb") as copy:
            copy.write(source.read_bytes())
    return tuple([Path(folder, name) for name in sources])


def _files_in(folder: Traversable, prefix: str) -> Iterator[tuple[str, Traversable]]:
    for entry in sorted(folder.iterdir(), key=lambda own: (own.is_dir(), own.name)):
        if entry.name.startswith(("_", ".")):
            continue
        name = prefix + entry.name
        yield from _files_in(entry, f"{name}/") if entry.is_dir() else [(name, entry)]
