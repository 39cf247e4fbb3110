"""Measuring how far a block's run or audit has come."""

from collections.abc import Callable
from typing import Any

from feint.sim.board import Entry
from feint.sim.channels import kind_of
from feint.sim.election import Election
from feint.sim.progress import Progress
from feint.sim.protocol import Protocol
from feint.sim.trace import Event


class BlockMeter:
    """Progress within one block's run: the voters who have voted, then the authorities' posts."""

    def __init__(
        self, progress: Progress, protocol: Protocol, election: Election, casting: int
    ) -> None:
        """`casting` voters mean to cast a ballot."""
        self._progress = progress
        steps = protocol.steps
        self._voting = {step.name for step in steps if step.phase == "voting"}
        last = max((at for at, step in enumerate(steps) if step.name in self._voting), default=-1)
        self._posts = {
            (step.name, author)
            for step in steps[last + 1 :]
            for author in protocol.signers(election)
            if step.posted and step.open_to(author)
        }
        self._due, self._casting = len(self._posts), casting
        self._voted: set[str] = set()
        progress("setting up", 0, casting)

    def add(self, event: Event) -> None:
        """Take note of a delivery."""
        if event.step in self._voting and kind_of(event.sender) == "voter":
            if event.sender not in self._voted:
                self._voted.add(event.sender)
                self._progress("voting", len(self._voted), self._casting)
        elif (event.step, event.sender) in self._posts:
            self._posts.remove((event.step, event.sender))
            self._progress("tallying", self._due - len(self._posts), self._due)


class AuditMeter:
    """Progress within one block's audit: the entries read, then the posts' proofs checked."""

    def __init__(self, progress: Progress, entries: int) -> None:
        self._progress, self._entries, self._read = progress, entries, 0
        self._proofs: set[bytes] = set()
        self._checked = 0

    def read(self, entry: Entry[Any]) -> None:
        """Take note of an entry."""
        self._read += 1
        self._progress("reading", self._read, self._entries)
        if proof := getattr(entry.body, "proof", None):
            self._proofs.add(proof)

    def check(self, operation: Callable[..., Any], *arguments: Any, **named: Any) -> Any:
        """Make one of the suite's checks, and take note of the proofs among its arguments."""
        verdict = operation(*arguments, **named)
        for argument in arguments:
            if isinstance(argument, bytes) and argument in self._proofs:
                self._proofs.remove(argument)
                self._checked += 1
                self._progress("checking", self._checked, self._checked + len(self._proofs))
        return verdict
