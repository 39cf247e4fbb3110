"""Trying a file that was just written with the reader that it is meant for, and its limits."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

from feint.attacks.search import programs
from feint.certificates import read_certificate
from feint.reports.attack import attack_part
from feint.reports.documents import CheckDocument, DeltaDocument, SearchDocument, read_document
from feint.sim.errors import InputError


def _certificate(file: Path) -> None:
    if len(json.dumps(read_certificate(file).programs)) > (most := programs.MAX_CHARACTERS):
        raise InputError(f"{file}: its programs take more than {most:,} characters")


_READERS: dict[str, Callable[[Path], object]] = {
    "certificate": _certificate,
    "attack": attack_part,
    "check": partial(read_document, model=CheckDocument),
    "search": partial(read_document, model=SearchDocument),
    "delta": partial(read_document, model=DeltaDocument),
}


def read_back(file: Path, kind: str) -> None:
    """Raise an `InputError` if Feint would refuse this document."""
    try:
        _READERS[kind](file)
    except InputError as error:
        # The reader's remedy, which comes last, is for one who was handed the file.
        cause = str(error).rsplit("; ", 1)[0]
        raise InputError(
            f"{cause}. Feint could not read this file, so it was not kept; "
            "ask for less at a time, or leave out --out"
        ) from None
