"""`election.json`: the format version and the public parameters."""

import json
import os
from pathlib import Path
from typing import Any

from feint.crypto.groups import GROUPS
from feint.election.records.codec import from_json, to_json
from feint.files.protocols import OWN, Found
from feint.protocols.catalogue import protocol_named
from feint.sim.election import Election
from feint.sim.errors import InputError, unknown
from feint.sim.protocol import Protocol
from feint.sim.shapes import ListOf, Shape
from feint.sim.values import Sort

NAME = "election.json"
FORMAT = 1
MAX_BYTES = 4 * 2**20

_SHAPES: dict[str, Shape] = {
    "format": int,
    "protocol": str,
    "group": str,
    "candidates": ListOf(str),
    "voters": int,
    "threshold": int,
    "block_size": int,
    "duplicates": str,
    "noise": ListOf(int),
    "salt": str,
}
_TABLES: dict[str, Shape] = {"authorities": int, "keys": Sort.VERIFYING_KEY}


def encode_election(election: Election) -> bytes:
    """The file's content, or an `InputError` if `read_election` would refuse it."""
    keys = {name: to_json(key) for name, key in election.keys.items()}
    document = {"format": FORMAT, **election.parameters(), "keys": keys}
    content = json.dumps(document, indent=2).encode() + b"\n"
    try:
        election = _parse(content)
        if not election.protocol.startswith(OWN):
            _require_fitting(election, None)
    except InputError as error:
        raise InputError(
            f"this election's {NAME} could not be read back: {error}. "
            "Give the candidates short names of valid text, and whole numbers as options"
        ) from None
    return content


def read_election(folder: Path, given: Found | None = None) -> tuple[Election, bytes]:
    """A record's parameters and the file's bytes, or an `InputError`. See `protocol_of`."""
    path = folder / NAME
    if not os.path.isdir(folder):
        flaw = "it is a file" if os.path.exists(folder) else "there is no such folder"
        raise InputError(f"{folder} is not a record: {flaw}. `feint run --out` makes one")
    if not os.path.isfile(path):
        raise InputError(f"{folder} is not a record: it has no {NAME}. `feint run --out` makes one")
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
        election = _parse(content)
        _require_fitting(election, given)
        return election, content
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8: restore the file as it was written") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def protocol_of(election: Election, given: Found | None) -> Protocol:
    """A record's protocol. One that is not built in must be given: a record names no code."""
    name = election.protocol
    if given is None and name.startswith(OWN):
        raise InputError(
            f"its protocol, {name.removeprefix(OWN)!r:.200}, is not built in, and a record never "
            "causes code to be loaded: give the protocol's file with --protocol FILE.py"
        )
    if given is None:
        return protocol_named(name)
    given = next((own for own in given.variants if own.recorded == name), given)
    if name != (theirs := given.recorded):
        remedy = "give the file that was run" if name.startswith(OWN) else "leave the option out"
        raise InputError(
            f"its protocol is {_described(name)}, "
            f"and --protocol gives {_described(theirs)}: {remedy}"
        )
    return given()


def _described(name: str) -> str:
    kind = "a user's" if name.startswith(OWN) else "the built-in"
    return f"{kind} {name.removeprefix(OWN)!r:.200}"


def _parse(content: bytes) -> Election:
    if len(content) > MAX_BYTES:
        raise InputError(f"it is larger than {MAX_BYTES:,} bytes")
    return _decode(json.loads(content.decode(), object_pairs_hook=_object))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON parsers disagree on a repeated key, so two verifiers could read two elections."""
    table = dict(pairs)
    if len(table) < len(pairs):
        raise InputError("a key occurs twice")
    return table


def _decode(document: Any) -> Election:
    if not isinstance(document, dict) or "format" not in document:
        raise InputError("the key 'format' is missing")
    if (version := _field("format", document.pop("format"))) != FORMAT:
        raise InputError(f"its format is {version}, and this Feint reads {FORMAT}: upgrade Feint")
    for key in sorted(document.keys() ^ ({*_SHAPES, *_TABLES} - {"format"})):
        raise InputError(f"the key {key!r} is {'unknown' if key in document else 'missing'}")
    election = Election(**{key: _field(key, item) for key, item in document.items()})
    if election.group not in GROUPS:
        raise unknown("group", election.group, GROUPS)
    return election


def _require_fitting(election: Election, given: Found | None) -> None:
    protocol = protocol_of(election, given)
    protocol.validate(election)
    if set(election.keys) != set(protocol.signers(election)):
        raise InputError("'keys' does not list exactly the election's authorities")


def _field(key: str, item: Any) -> Any:
    try:
        if key in _TABLES:
            return {name: from_json(part, _TABLES[key]) for name, part in item.items()}
        if key != "noise" or len(item) == 2:
            return from_json(item, _SHAPES[key])
    except (ValueError, TypeError, AttributeError):
        pass
    raise InputError(f"the value of {key!r} has the wrong form")
