"""One line of `board.jsonl`, and the hash chain through the lines.

A line is `{"entry":N,` + *payload* + `,"hash":"H"}`. A block's payloads are made without knowing
their place in the record, and H is SHA-256 over the previous hash and all that precedes `,"hash"`.
"""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, BinaryIO, NamedTuple

from feint.election.records.codec import compact, from_json, to_json
from feint.sim.board import Entry, scope
from feint.sim.channels import Step
from feint.sim.election import BOARD, Accusation
from feint.sim.errors import InputError
from feint.sim.protocol import Protocol
from feint.sim.shapes import ListOf, is_voters_word, shapes_of
from feint.sim.values import Message, Sort

NAME = "board.jsonl"


@dataclass(frozen=True)
class Seal(Message):
    """The hash of the line before, in hexadecimal."""

    head: str


SEAL = Step("Seal", Seal, "seal", (BOARD,), posted=True, shared=True)

_ENDING = b',"hash":"%b"}\n'
_TAIL = len(_ENDING % bytes(64))
_HEADING_BYTES = 256
_HEADING = re.compile(
    rb'\{"entry":(\d{1,15}),("block":(\d{1,15}),"time":\d{1,16},'
    rb'"author":"([\w-]{0,40})","step":"(\w{1,40})",)'
)


class Line(NamedTuple):
    """A line whose place in the chain has been checked, and whose body is not yet read."""

    number: int
    block: int
    author: str
    step: str
    payload: bytes

    def fault(self, reason: str) -> Accusation:
        """The complaint against this line."""
        return Accusation(self.author, self.step, reason, self.number)


class Chain:
    """The running hash. It starts from the bytes of `election.json`."""

    def __init__(self, parameters: bytes) -> None:
        self.head = hashlib.sha256(parameters).digest()
        self.length = 0

    def append(self, payload: bytes) -> bytes:
        """The next line."""
        self.length += 1
        # A payload may be a mix of the whole election, so it is copied only once.
        start = _start(self.length, b"")
        digest = hashlib.sha256(self.head + start)
        digest.update(payload)
        self.head = digest.digest()
        return b"".join((start, payload, _ENDING % self.head.hex().encode()))

    def follow(self, raw: bytes) -> Line:
        """Take a stored board's next line, or raise an `Accusation` if it does not belong."""
        heading = _HEADING.match(raw)
        if not heading:
            raise Accusation(BOARD, "", "the line is not an entry", self.length + 1)
        author, step = heading[4].decode(), heading[5].decode()
        line = Line(self.length + 1, int(heading[3]), author, step, raw[heading.start(2) : -_TAIL])
        if int(heading[1]) != line.number:
            raise line.fault(f"entry {int(heading[1])} stands in its place")
        if self.append(line.payload) != raw:
            raise line.fault("the hash chain breaks: the record was altered or cut short here")
        return line


def _start(number: int, payload: bytes) -> bytes:
    return b'{"entry":%d,%b' % (number, payload)


def read_line(file: BinaryIO, head: bytes, limit: int) -> bytes:
    """The line that follows this head, of any length. Of a line that does not, perhaps the start.

    One longer than the limit is taken into memory only once its hash has been found right.
    """
    place, start = file.tell(), file.readline(_HEADING_BYTES)
    if start.endswith(b"\n") or not _HEADING.match(start):
        return start
    rest = start + file.readline(limit)
    if rest.endswith(b"\n"):
        return rest
    digest = hashlib.sha256(head)
    # No line has a zero byte, and a hole in a file can hold terabytes of them.
    while not rest.endswith(b"\n") and b"\0" not in rest and (piece := file.readline(limit)):
        digest.update(rest[:-_TAIL])
        rest = rest[-_TAIL:] + piece
    digest.update(rest[:-_TAIL])
    if not rest.endswith(_ENDING % digest.hexdigest().encode()):
        return start
    length = file.tell() - place
    file.seek(place)
    return file.read(length)


def require_readable(payload: bytes) -> None:
    """Raise an `InputError` if no reader would take this payload's time, author or step."""
    with suppress(ValueError):
        if heading := _HEADING.match(_start(1, payload[:_HEADING_BYTES])):
            from_json(json.loads(b"{%b}" % heading[2][:-1])["time"], int)
            return
    shown = payload[:_HEADING_BYTES].partition(b',"body"')[0].decode()
    raise InputError(
        f"a record cannot hold the post {shown}: keep the time below 2^53 ms, "
        "and each name to 40 ASCII letters and digits"
    )


def require_storable(entry: Entry[Any], protocol: Protocol) -> None:
    """Raise an `InputError` unless a post of a user's protocol would be read back as it is."""
    step, body = entry.step, entry.body
    if step.name == SEAL.name:
        raise InputError(f"a record ends with a step ({SEAL.name}) of its own: rename yours")
    if step not in protocol.steps:
        raise InputError(f"({step.name}) is not among the steps of {protocol.name}: add it")
    for name, shape in shapes_of(step.body).items():
        with suppress(ValueError, TypeError):
            if from_json(to_json(getattr(body, name)), shape) == getattr(body, name):
                continue
        if not is_voters_word(step.body, name):
            raise InputError(
                f"a record cannot hold what {entry.author or 'a party'} posts at ({step.name}): "
                f"{step.body.__name__}.{name} must hold what its annotation declares, which may be "
                "a value with its sort, a str, an int from 0, a message, or a tuple of these"
            )


def encode_entry(entry: Entry[Any], block: int) -> bytes:
    """An entry's payload."""
    document = {
        "block": scope(entry.step, block),
        "time": entry.time,
        "author": entry.author,
        "step": entry.step.name,
        "body": to_json(entry.body),
        "signatures": to_json(entry.signatures),
    }
    return compact(document)[1:-1]


def decode_entry(line: Line, protocol: Protocol) -> Entry[Any]:
    """A line's entry, or an `Accusation` unless `encode_entry` would write exactly that line."""
    try:
        step = SEAL if line.step == SEAL.name else protocol.step(line.step)
        document = json.loads(b"{%b}" % line.payload)
        body = from_json(document["body"], step.body)
        signatures = from_json(document["signatures"], ListOf(Sort.SIGNATURE))
        time = from_json(document["time"], int)
    except InputError:
        raise line.fault("the protocol has no such step") from None
    except (ValueError, KeyError, RecursionError):
        raise line.fault("the entry does not have the step's form") from None
    entry = Entry(line.number, time, step, line.author, body, signatures)
    if not step.posted or step.shared != (line.block == 0):
        raise line.fault("this step does not belong on this part of the board")
    if encode_entry(entry, line.block) != line.payload:
        raise line.fault("the entry is not written in canonical form")
    return entry
