"""What a primitive's real code works with: the group, the streams, and how tests are run."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from feint.crypto import batch
from feint.crypto.encoding import digest
from feint.crypto.errors import MalformedError
from feint.crypto.groups import Group
from feint.crypto.randomness import Stream
from feint.crypto.transcript import Transcript
from feint.sim.primitives.forms import OPAQUE
from feint.sim.primitives.memo import Memo
from feint.sim.values import Coins, Context, Sort, Verdicts

_T = TypeVar("_T")

UNREADABLE = (MalformedError, TypeError, ValueError, RecursionError)
"""What a stranger's input can cause: bad bytes, or data of the wrong type, length or depth."""

# A long list of proofs is unpacked into its equations this many at a time, to bound the memory.
_CLAIMS_AT_ONCE = 256


def encodable(argument: Any) -> Any:
    """An operation's argument in a form that can be hashed."""
    return sorted(argument.items()) if isinstance(argument, Mapping) else argument


def _decide(
    check: Callable[..., bool], common: tuple[object, ...], claims: Sequence[Any]
) -> list[bool]:
    verdicts = []
    for claim in claims:
        try:
            verdicts.append(check(*common, *claim))
        except UNREADABLE:
            verdicts.append(False)
    return verdicts


class Real:
    """A group, a seed, and a memo of public computations. Only the concrete suite has them."""

    group: Group
    seed: bytes
    memo: Memo

    def transcript(self, kind: str, context: Context) -> Transcript:
        """The start of every proof, for its prover and for its verifier."""
        return Transcript.start(self.group, kind, context)

    def stream(self, coins: Coins, use: str) -> Stream:
        """The randomness with this name. Different operations draw independently from it."""
        return Stream(self.seed).child(coins.owner, *coins.purpose).child(use)

    def encoded(self, scalar: int) -> bytes:
        """A number as a scalar."""
        return self.group.encode_scalars([scalar])

    def once(self, question: tuple[object, ...], compute: Callable[[], _T]) -> _T:
        """Compute, or recall. The question must name the operation and hold all its arguments."""
        key = digest(*question)
        result: _T = self.memo.get(key)
        if result is None:
            result = compute()
            self.memo.put(key, result)
        return result

    def tested(self, question: tuple[object, ...], decide: Callable[[], bool]) -> bool:
        """Decide once. What cannot be read fails."""
        try:
            return self.once(question, decide)
        except UNREADABLE:
            return False

    def chunked(self, work: Callable[..., Sequence[_T]], *lists: Sequence[Any]) -> Sequence[_T]:
        """`work(*lists)`, which treats each place alone. A suite with workers cuts long lists."""
        return work(*lists)

    def decided(self, check: Callable[..., bool], claim: Any, *common: object) -> bool:
        """`check(*common, *claim)`, as a test."""
        return self.decided_each(check, (claim,), *common)[0]

    def decided_each(
        self, check: Callable[..., bool], claims: Sequence[Any], *common: object
    ) -> Verdicts:
        """`decided` for each claim. Each verdict is remembered alone."""
        found, places, keys = [False] * len(claims), [], []
        for place, claim in enumerate(claims):
            try:
                key = digest(check.__module__, check.__name__, common, claim)
            except UNREADABLE:
                continue
            if (known := self.memo.get(key)) is None:
                places.append(place)
                keys.append(key)
            else:
                found[place] = known
        if places:
            verdicts = self.chunked(partial(_decide, check, common), [claims[at] for at in places])
            for place, key, verdict in zip(places, keys, verdicts, strict=True):
                found[place] = verdict
                self.memo.put(key, verdict)
        return tuple(found)

    def verified(
        self,
        kind: str,
        context: Context,
        checks: Callable[..., list[batch.Check]],
        *arguments: object,
    ) -> bool:
        """Whether all of `checks(transcript, *arguments)` hold."""
        return self.tested(
            (kind, context, arguments),
            lambda: batch.all_hold(self.group, checks(self.transcript(kind, context), *arguments)),
        )

    def verified_each(
        self,
        kind: str,
        common: tuple[object, ...],
        claims: Sequence[tuple[Context, Any, bytes]],
        checks: Callable[[Transcript, Any, bytes], list[batch.Check]],
    ) -> Verdicts:
        """Check (context, statement, proof) claims in batches. `common` is the rest they rest on.

        Each verdict is remembered alone, since a ballot is checked in one list and then another.
        """
        found = [False] * len(claims)
        for start in range(0, len(claims), _CLAIMS_AT_ONCE):
            waiting = []
            for place, claim in enumerate(claims[start : start + _CLAIMS_AT_ONCE], start):
                with suppress(*UNREADABLE):
                    key = digest(kind, common, claim)
                    known = self.memo.get(key)
                    if known is None:
                        context, statement, proof = claim
                        transcript = self.transcript(kind, context)
                        waiting.append((place, key, checks(transcript, statement, proof)))
                    else:
                        found[place] = known
            verdicts = batch.verdicts(self.group, [equations for _, _, equations in waiting])
            for (place, key, _), verdict in zip(waiting, verdicts, strict=True):
                found[place] = verdict
                self.memo.put(key, verdict)
        return tuple(found)

    def proving(self, kind: str, context: Context, coins: Coins) -> tuple[Transcript, Stream]:
        """What a prover starts from."""
        return self.transcript(kind, context), self.stream(coins, "proof")

    def clause(self, votes: tuple[str, ...], vote: str, *scalars: bytes) -> tuple[int, list[int]]:
        """A vote's clause and its secrets. A vote for no candidate gets hashes, which fail."""
        if vote not in votes:
            return 0, [self.group.hash_to_scalar((vote, scalar)) for scalar in scalars]
        return votes.index(vote), [self.group.scalar(scalar) for scalar in scalars]

    def no_proof(self, coins: Coins) -> bytes:
        """With no candidates there is no clause to prove, and no proof passes."""
        return OPAQUE.draw(self.group, self.stream(coins, Sort.PROOF.name))
