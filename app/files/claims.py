"""Finding claims: by name in the catalogue, in a Python file of the user's, or given as objects."""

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
from typing import TypeAlias, cast

from feint.attacks.claims.catalogue import CLAIMS, claim_named
from feint.attacks.model.certificate import Certificate
from feint.attacks.model.claim import Claim
from feint.attacks.model.dictators import with_dictators
from feint.attacks.model.spelling import check_names
from feint.attacks.search.programs import rebuilt
from feint.files.kinds import Kind, expecting, names_file
from feint.sim.errors import FeintError, InputError, unknown
from feint.sim.executor.parcels import Parcel
from feint.sim.protocol import Protocol

Wanted: TypeAlias = str | os.PathLike[str] | Claim
"""A claim, or several, as a user gives them."""


@dataclass(frozen=True)
class Source:
    """Where a claim is. Unlike the claim it can be sent to a worker, and calling it gives it."""

    name: str
    file: Path | None = None
    version: bytes = b""
    """The file's digest. A notebook or a cluster's worker may have loaded an earlier version."""
    programs: str | None = None
    """Generated programs, as JSON, that take the place of the claim's own."""
    given: Parcel[Claim] | None = None
    """The claim itself, if the user gave an object."""

    @property
    def own(self) -> bool:
        """Whether the claim is a user's, whatever its name."""
        return bool(self.file or self.given)

    def as_written(self) -> Claim:
        """The claim, without what the checker adds to it."""
        if self.given:
            return self.given.content
        if self.file:
            return _claims_in(self.file, self.version)[self.name]
        return claim_named(self.name)

    def __call__(self) -> Claim:
        if self.programs is not None:
            return _with_programs(replace(self, programs=None), self.programs)
        return _completed(self)

    def certified_by(self, certificate: Certificate) -> "Source":
        """The claim that a certificate is about, which has any programs that a search made."""
        programs = certificate.programs
        return self if programs is None else replace(self, programs=json.dumps(programs))


def find_claims(wanted: Wanted | Iterable[Wanted]) -> list[Source]:
    """The claims of these names, patterns such as `lee/*`, `FILE.py`, `FILE.py:NAME` or objects.

    If none is named, they are the catalogue's.
    """
    found: list[Source] = []
    several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
    for given in (list(cast(Iterable[Wanted], wanted)) or CLAIMS) if several else [wanted]:
        if isinstance(given, Claim):
            found.append(Source(given.name, given=Parcel(given)))
            continue
        item = _text_of(given)
        path, dot, name = item.rpartition(".py")
        file = Path(path + dot).absolute() if names_file(item) else None
        version = _version_of(file) if file else b""
        claims, pattern = (_claims_in(file, version), name[1:] or "*") if file else (CLAIMS, item)
        names = [pattern] if pattern in claims else [n for n in claims if fnmatchcase(n, pattern)]
        if not names:
            with expecting(Kind.CLAIMS, file or item):
                raise unknown("claim", pattern, claims)
        found += [Source(name, file, version) for name in names]
    return list(dict.fromkeys(found))


def find_claim(wanted: Wanted, preferred: str | None = None) -> Source:
    """The one claim that `find_claims` finds, or of several the one with a preferred name."""
    found = find_claims([wanted])
    first, *others = [own for own in found if own.name == preferred] or found
    if others:
        wanted = _text_of(wanted)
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


def _text_of(given: object) -> str:
    if isinstance(given, Protocol):
        raise InputError(
            "a protocol alone does not say who is honest or what the voter wants: "
            "give a Claim that has it in a Setting"
        )
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{given!r:.60} is no claim: give a name, a Python file or a Claim")
    return os.fspath(given)


@lru_cache(maxsize=64)
def _completed(source: Source) -> Claim:
    claim = source.as_written()
    if not source.own:
        return with_dictators(claim)
    with blaming(source.file):
        try:
            check_names(claim)
        except InputError as error:
            raise InputError(f"{source.file or source.name}: {error}") from error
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
