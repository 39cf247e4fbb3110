"""Finding claims: by name in the catalogue, or in a Python file of the user's."""

import hashlib
import json
import os
import re
import runpy
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path

from feint.attacks.claims.catalogue import CLAIMS, claim_named
from feint.attacks.model.certificate import Certificate
from feint.attacks.model.claim import Claim
from feint.attacks.model.dictators import with_dictators
from feint.attacks.model.spelling import check_names
from feint.attacks.search.programs import rebuilt
from feint.files.kinds import Kind, expecting
from feint.sim.errors import FeintError, InputError, unknown


@dataclass(frozen=True)
class Source:
    """Where a claim is. Unlike the claim it can be sent to a worker, and calling it gives it."""

    name: str
    file: Path | None = None
    version: bytes = b""
    """The file's digest. A notebook or a cluster's worker may have loaded an earlier version."""
    programs: str | None = None
    """Generated programs, as JSON, that take the place of the claim's own."""

    def __call__(self) -> Claim:
        if self.programs is not None:
            return _with_programs(replace(self, programs=None), self.programs)
        return _completed(self)

    def certified_by(self, certificate: Certificate) -> "Source":
        """The claim that a certificate is about, which has any programs that a search made."""
        programs = certificate.programs
        return self if programs is None else replace(self, programs=json.dumps(programs))


def find_claims(wanted: Iterable[str]) -> list[Source]:
    """The claims of these names, patterns such as `lee/*`, `FILE.py` or `FILE.py:NAME`."""
    found: list[Source] = []
    for item in wanted:
        path, dot, name = item.rpartition(".py")
        is_file = bool(dot) and name[:1] in ("", ":")
        file = Path(path + dot).absolute() if is_file else None
        version = _version_of(file) if file else b""
        claims, pattern = (_claims_in(file, version), name[1:] or "*") if file else (CLAIMS, item)
        names = [pattern] if pattern in claims else [n for n in claims if fnmatchcase(n, pattern)]
        if not names:
            with expecting(Kind.CLAIMS, file or item):
                raise unknown("claim", pattern, claims)
        found += [Source(name, file, version) for name in names]
    return list(dict.fromkeys(found))


def find_claim(wanted: str) -> Source:
    """The one claim that `find_claims` finds."""
    first, *others = find_claims([wanted])
    if others:
        example = f"{wanted.partition('.py:')[0].removesuffix('.py')}.py:" if first.file else ""
        raise InputError(
            f"{wanted} names {len(others) + 1} claims; choose one, such as {example}{first.name}"
        )
    return first


@contextmanager
def blaming(file: Path | None) -> Iterator[None]:
    """Turn an exception in the programs of a user's file into an error that gives the line."""
    try:
        yield
    except Exception as error:
        # The text also has the traceback of a worker, as a note.
        text = "".join(traceback.format_exception(error, chain=False))
        lines = re.findall(rf'File "{re.escape(str(file))}", line (\d+)', text)
        misnamed = isinstance(error, InputError) and lines
        if file is None or (isinstance(error, FeintError) and not misnamed):
            raise
        where = f"{file}, line {lines[-1]}" if lines else file
        kind = "" if misnamed else f"{type(error).__name__}: "
        raise InputError(f"{where}: {kind}{error}") from error


@lru_cache(maxsize=64)
def _completed(source: Source) -> Claim:
    if source.file is None:
        return with_dictators(claim_named(source.name))
    claim = _claims_in(source.file, source.version)[source.name]
    with blaming(source.file):
        try:
            check_names(claim)
        except InputError as error:
            raise InputError(f"{source.file}: {error}") from error
        return with_dictators(claim)


@lru_cache(maxsize=1)
def _with_programs(source: Source, programs: str) -> Claim:
    return rebuilt(source(), json.loads(programs))


def _version_of(file: Path) -> bytes:
    if not os.path.isfile(file):
        raise InputError(f"{file}: no such file; check the path")
    with blaming(file), file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").digest()


@lru_cache(maxsize=32)
def _claims_in(file: Path, version: bytes) -> dict[str, Claim]:
    """Run the file, which the user has named as a program, and take its `CLAIMS`."""
    if _version_of(file) != version:
        raise InputError(f"{file}: it changed during the work, or a worker has another; run again")
    with blaming(file):
        claims = runpy.run_path(str(file)).get("CLAIMS")
    if not (isinstance(claims, tuple | list) and claims):
        raise InputError(f"{file}: it must define CLAIMS, a list of one or more claims")
    if strangers := [claim for claim in claims if not isinstance(claim, Claim)]:
        raise InputError(f"{file}: CLAIMS holds {strangers[0]!r:.60}, which is no Claim")
    named = {claim.name: claim for claim in claims}
    if len(named) < len(claims):
        raise InputError(f"{file}: two claims have the same name")
    return named
