"""Reading a record block by block, checking the chain and the seal on the way."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from feint.election.records import lines
from feint.election.records.lines import SEAL, Chain, Line, Seal, decode_entry, read_line
from feint.election.records.parameters import protocol_of, read_election
from feint.files.protocols import Found
from feint.sim.board import Board, Post
from feint.sim.election import BOARD, Accusation
from feint.sim.errors import InputError
from feint.sim.suites.concrete import ConcreteSuite

MAX_LINE_BYTES = 2**26
"""The most of a line that is held before its hash is checked. A longer line is read twice."""


class Section(NamedTuple):
    """The lines that one block's audit needs: the shared set-up, then its own."""

    block: int
    lines: list[Line]
    end: int
    """The number of the first line after them."""
    fault: Accusation | None
    """Why reading stopped there. No section follows one with a fault."""


class Record:
    """A stored election. Opening it reads only the parameters."""

    def __init__(self, folder: Path, given: Found | None = None) -> None:
        self.election, self._parameters = read_election(folder, given)
        self.protocol = protocol_of(self.election, given)
        self.given = given
        self.suite = ConcreteSuite(self.election.group, b"")
        self.fingerprint: str | None = None
        """The hash of the seal, which fixes the whole record. Known once all has been read."""
        self._path = folder / lines.NAME
        if not os.path.isfile(self._path):
            raise InputError(f"{folder} is not a record: it has no {lines.NAME}")

    def lines(self) -> Iterator[Line]:
        """Every line before the seal. It raises an `Accusation` if the chain or the seal fails."""
        chain, self.fingerprint = Chain(self._parameters), None
        try:
            with self._path.open("rb") as file:
                while raw := read_line(file, chain.head, MAX_LINE_BYTES):
                    head, line = chain.head, chain.follow(raw)
                    if line.step != SEAL.name:
                        yield line
                        continue
                    self._check_seal(line, head)
                    if file.read(1):
                        raise Accusation(
                            BOARD, SEAL.name, "something follows the seal", line.number + 1
                        )
                    self.fingerprint = chain.head.hex()
                    return
        except OSError as error:
            raise InputError(f"{self._path}: {error.strerror}") from None
        raise Accusation(
            BOARD, SEAL.name, "the record is unfinished: it has no seal", chain.length + 1
        )

    def fingerprint_after(self, rest: Iterable[Line]) -> str | None:
        """Finish a reading of `lines`. There is no fingerprint if the chain or the seal fails."""
        with suppress(Accusation):
            for _ in rest:
                pass
        return self.fingerprint

    def sections(self, reading: Iterable[Line] | None = None) -> Iterator[Section]:
        """One section for each block, in order. Only one block is in memory at a time."""
        blocks = self.election.blocks
        shared: list[Line] = []
        own: list[Line] = []
        block, end, fault = 1, 1, None
        try:
            for line in reading or self.lines():
                if line.block == block + 1 and line.block in blocks:
                    yield Section(block, shared + own, end, None)
                    block, own = line.block, []
                if line.block == block:
                    own.append(line)
                elif line.block == 0 and not own:
                    shared.append(line)
                else:
                    raise line.fault(f"an entry of block {line.block} does not belong here")
                end = line.number + 1
        except Accusation as broken:
            fault = broken
        own[:0] = shared
        yield Section(block, own, end, fault)
        if not fault and block + 1 in blocks:
            yield Section(block + 1, shared, end, None)

    def _check_seal(self, line: Line, head: bytes) -> None:
        entry = decode_entry(line, self.protocol)
        post = Post(entry.author, entry.body, entry.signatures)
        Board(self.election, self.suite, 0).admit(SEAL, post, line.number, entry.time)
        if entry.body != Seal(head.hex()) or entry.time != 0:
            raise line.fault("the seal is for another board")
