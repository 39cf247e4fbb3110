"""The bulletin board: what it admits, and how it is read.

The board of a running election and the auditor of a stored one apply the same rule of admission.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic

from feint.sim.channels import NOBODY, Body, Step
from feint.sim.election import ISSUER, Accusation, Election
from feint.sim.primitives import Suite
from feint.sim.values import Data, Message, PublicKey, Signature, VerifyingKey


@dataclass(frozen=True)
class Post(Message):
    """A message for the board. An anonymous post has no author and no signature."""

    author: str
    body: Data
    signatures: tuple[Signature, ...]


@dataclass(frozen=True)
class Roll(Message):
    """The public keys of a block's voters and of their devices."""

    holders: tuple[str, ...]
    verifying: tuple[VerifyingKey, ...]
    designated: tuple[PublicKey, ...]


ROLL = Step("Roll", Roll, "setup", (ISSUER,), posted=True)


@dataclass(frozen=True, slots=True)
class Entry(Generic[Body]):
    """A post that the board has admitted."""

    number: int
    time: int
    step: Step[Body]
    author: str
    body: Body
    signatures: tuple[Signature, ...]

    def fault(self, reason: str) -> Accusation:
        """The complaint against this entry's author."""
        return Accusation(self.author, self.step.name, reason, self.number)


def scope(step: Step[Any], block: int) -> int:
    """The block to which a step's posts belong. Block 0 is the set-up that all blocks share."""
    return 0 if step.shared else block


def signed_part(election: Election, block: int, step: Step[Any], author: str, body: Data) -> Data:
    """What the author of a post signs."""
    return (election.id, scope(step, block), step.name, author, body)


class Board:
    """The entries that concern one block, in order and by step."""

    def __init__(self, election: Election, suite: Suite, block: int) -> None:
        self.entries: list[Entry[Any]] = []
        self._election = election
        self._suite = suite
        self._block = block
        self._by_step: dict[str, list[Entry[Any]]] = defaultdict(list)
        self._first: dict[tuple[str, str], Entry[Any]] = {}
        self._roll: Roll = Roll((), (), ())
        self._places: Mapping[str, int] = {}

    def of(self, step: Step[Body]) -> Sequence[Entry[Body]]:
        """The entries of one step. The sequence grows with the board, so an index is a cursor."""
        return self._by_step[step.name]

    def find(self, step: Step[Body], author: str) -> Entry[Body] | None:
        """An author's first entry of a step."""
        return self._first.get((step.name, author))

    def verifying_key(self, party: str) -> VerifyingKey | None:
        """The key that checks a party's signatures, if it is an authority or on the roll."""
        if party in self._election.keys:
            return self._election.keys[party]
        place = self._places.get(party)
        return None if place is None else self._roll.verifying[place]

    def designated_key(self, party: str) -> PublicKey:
        """The key to which proofs for a party on the roll are designated."""
        return self._roll.designated[self._places[party]]

    def admits(self, step: Step[Any], post: Post) -> bool:
        """Whether the board would take this post now."""
        return not self._objection(Entry(0, 0, step, post.author, post.body, post.signatures))

    def admit(self, step: Step[Any], post: Post, number: int, time: int) -> None:
        """Append a post, or raise the `Accusation` for which it is refused."""
        entry = Entry(number, time, step, post.author, post.body, post.signatures)
        reason = self._objection(entry)
        if reason:
            raise entry.fault(reason)
        self.append(entry)

    def append(self, entry: Entry[Any]) -> None:
        """Take over an entry that has been admitted, here or on another board."""
        step = entry.step
        self.entries.append(entry)
        self._by_step[step.name].append(entry)
        self._first.setdefault((step.name, entry.author), entry)
        if step is ROLL:
            self._roll = entry.body
            self._places = {holder: place for place, holder in enumerate(entry.body.holders)}

    def check_ahead(self, entries: Iterable[Entry[Any]]) -> None:
        """Have the suite check these signatures in one call, which it may spread and remembers.

        This admits nothing: each entry is still judged in its turn.
        """
        claims = [
            (key, signed_part(self._election, self._block, e.step, e.author, e.body), *e.signatures)
            for e in entries
            if len(e.signatures) == 1 and (key := self.verifying_key(e.author)) is not None
        ]
        self._suite.check_signatures(tuple(claims))

    def _objection(self, entry: Entry[Any]) -> str | None:
        step, author, body = entry.step, entry.author, entry.body
        if type(body) is not step.body:
            return "the message does not have the step's form"
        if not step.channel.named:
            signed = author != NOBODY or entry.signatures
            return "a post of this step is anonymous" if signed else None
        key = self.verifying_key(author)
        if key is None or not step.open_to(author):
            return "the author may not post at this step"
        if not step.repeats and (step.name, author) in self._first:
            return "the author has already posted at this step"
        if step is ROLL and not len(body.holders) == len(body.verifying) == len(body.designated):
            return "the roll does not give each holder two keys"
        data = signed_part(self._election, self._block, step, author, body)
        signatures = entry.signatures
        if len(signatures) != 1 or not self._suite.check_signatures(((key, data, *signatures),))[0]:
            return "the signature does not verify"
        return None
