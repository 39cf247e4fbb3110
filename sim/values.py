"""What roles pass around: opaque values, their sorts, and the messages built from them.

A *value* belongs to a suite: bytes, a term, or both. A role holds it and hands it back, and only a
suite compares or opens it. Each alias below is `Any` to the type checker and carries a `Sort`,
which tells the record reader, the fault injector and the search what a message's field holds.

*Data* is a value, a plain public `str` or `int`, a tuple of data, or a `Message` of data.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import Annotated, Any, NamedTuple, TypeAlias


class Sorts(Enum):
    """What a value is for. A further primitive lists its own sorts in a subclass."""

    # Sorts are keys in every run, and `Enum` hashes in Python.
    __hash__ = object.__hash__


class Sort(Sorts):
    """The sorts that the built-in primitives share. Terms are untyped, but real values are not."""

    SCALAR = auto()
    PLAINTEXT = auto()
    PUBLIC_KEY = auto()
    CIPHERTEXT = auto()
    DECRYPTION_SHARE = auto()
    BLINDED_QUOTIENT = auto()
    DEALING = auto()
    PROOF = auto()
    DIGEST = auto()
    SIGNING_KEY = auto()
    VERIFYING_KEY = auto()
    SIGNATURE = auto()
    UNSEALING_KEY = auto()
    SEALING_KEY = auto()
    SEALED = auto()
    BLIND_SIGNING_KEY = auto()
    BLIND_VERIFYING_KEY = auto()
    BLINDING_FACTOR = auto()
    BLINDED = auto()
    BLIND_SIGNATURE = auto()
    TRAPDOOR_KEY = auto()
    COMMITMENT = auto()


Value: TypeAlias = Any
Data: TypeAlias = Any

Scalar: TypeAlias = Annotated[Any, Sort.SCALAR]
Plaintext: TypeAlias = Annotated[Any, Sort.PLAINTEXT]
PublicKey: TypeAlias = Annotated[Any, Sort.PUBLIC_KEY]
Ciphertext: TypeAlias = Annotated[Any, Sort.CIPHERTEXT]
DecryptionShare: TypeAlias = Annotated[Any, Sort.DECRYPTION_SHARE]
BlindedQuotient: TypeAlias = Annotated[Any, Sort.BLINDED_QUOTIENT]
Dealing: TypeAlias = Annotated[Any, Sort.DEALING]
Proof: TypeAlias = Annotated[Any, Sort.PROOF]
Digest: TypeAlias = Annotated[Any, Sort.DIGEST]
SigningKey: TypeAlias = Annotated[Any, Sort.SIGNING_KEY]
VerifyingKey: TypeAlias = Annotated[Any, Sort.VERIFYING_KEY]
Signature: TypeAlias = Annotated[Any, Sort.SIGNATURE]
UnsealingKey: TypeAlias = Annotated[Any, Sort.UNSEALING_KEY]
SealingKey: TypeAlias = Annotated[Any, Sort.SEALING_KEY]
Sealed: TypeAlias = Annotated[Any, Sort.SEALED]
BlindSigningKey: TypeAlias = Annotated[Any, Sort.BLIND_SIGNING_KEY]
BlindVerifyingKey: TypeAlias = Annotated[Any, Sort.BLIND_VERIFYING_KEY]
BlindingFactor: TypeAlias = Annotated[Any, Sort.BLINDING_FACTOR]
Blinded: TypeAlias = Annotated[Any, Sort.BLINDED]
BlindSignature: TypeAlias = Annotated[Any, Sort.BLIND_SIGNATURE]
TrapdoorKey: TypeAlias = Annotated[Any, Sort.TRAPDOOR_KEY]
Commitment: TypeAlias = Annotated[Any, Sort.COMMITMENT]

Ciphertexts: TypeAlias = tuple[Ciphertext, ...]
Rows: TypeAlias = tuple[Ciphertexts, ...]
Pairs: TypeAlias = tuple[tuple[Ciphertext, Ciphertext], ...]
Quotients: TypeAlias = tuple[BlindedQuotient, ...]
Shares: TypeAlias = tuple[DecryptionShare, ...]
Verdicts: TypeAlias = tuple[bool, ...]

Context: TypeAlias = tuple[str | int, ...]
"""What a proof is bound to besides its statement: the election, the step, the prover."""


class OpenList(tuple[Any, ...]):
    """A list in a free message, whose length is not settled yet."""


class Blank:
    """In a checker's run, a text or a number that is not chosen yet."""

    hole: Any


class Coins(NamedTuple):
    """The name of some randomness: whose it is and what it is for.

    A suite turns the name into a keyed stream or into a nonce. The same name always gives the
    same randomness, so nothing depends on the schedule.
    """

    owner: str
    purpose: tuple[str | int, ...]

    def child(self, *labels: str | int) -> "Coins":
        """Further, independent randomness of the same owner."""
        return Coins(self.owner, self.purpose + labels)


@dataclass(frozen=True)
class Message:
    """The base of every message: a frozen dataclass of data. Alone it is the empty message."""

    def parts(self) -> tuple[Data, ...]:
        """The fields, in the order of their declaration."""
        return tuple([getattr(self, name) for name in self.__dataclass_fields__])


def values_in(data: Data) -> Iterator[Value]:
    """The values in some data, left to right."""
    if isinstance(data, Message | tuple):
        for part in data.parts() if isinstance(data, Message) else data:
            yield from values_in(part)
    elif not isinstance(data, str | int):
        yield data
