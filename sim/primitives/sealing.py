"""Sealed messages: public-key encryption that cannot be altered or re-encrypted."""

from typing import Any

from feint.crypto import sealing
from feint.sim.primitives.declaration import Primitive, operation
from feint.sim.primitives.forms import OPAQUE, Form, of_size
from feint.sim.primitives.quantities import ANY, Bytes, Meaning, Quantity, require
from feint.sim.primitives.real import UNREADABLE
from feint.sim.shapes import DATA, ListOf
from feint.sim.values import Coins, Sealed, SealingKey, Sort, UnsealingKey, Value

MOST_SEALED = 16


def _seal(suite: Any, values: tuple[Any, ...], key: bytes, coins: Coins) -> Any:
    require(all(isinstance(value, bytes) for value in values), "only values can be sealed")
    return suite.seal(key, coins, values)


def _unseal(suite: Any, sealed: bytes, key: bytes) -> Quantity:
    """The real operation is told how many values to expect. The observer tries each number."""
    for count in range(MOST_SEALED + 1):
        if (inside := suite.unseal(key, sealed, count)) is not None:
            return tuple([Bytes(value, None) for value in inside])
    return None


class Sealing(Primitive):
    """Hybrid encryption of a few values."""

    forms = {
        Sort.UNSEALING_KEY: of_size(sealing.KEY_SIZE),
        Sort.SEALING_KEY: Form(
            lambda _, stream: sealing.sealing_key(stream.take(sealing.KEY_SIZE)),
            lambda _, key: sealing.require_sealing_key(key),
        ),
        Sort.SEALED: OPAQUE,
    }
    rules = ["unseal(seal(m, sealkey(k), r), k) -> m"]
    meanings = {
        "seal": Meaning((ListOf(DATA), Sort.SEALING_KEY, Coins), Sort.SEALED, _seal),
        "unseal": Meaning((Sort.SEALED, Sort.UNSEALING_KEY), ANY, _unseal),
    }

    @operation("sealkey(key)")
    def sealing_key(self, key: UnsealingKey) -> SealingKey:
        """The public key for which messages are sealed."""
        return sealing.sealing_key(key)

    @operation("seal(values, key, coins.seal)")
    def seal(self, key: SealingKey, coins: Coins, values: tuple[Value, ...]) -> Sealed:
        """Encrypt values so that they cannot be read, altered or re-encrypted."""
        return sealing.seal(key, self.stream(coins, "seal"), values)

    @operation(lambda t, key, sealed, n: t.items(t.apply("unseal", sealed, key), n), test=True)
    def unseal(self, key: UnsealingKey, sealed: Sealed, count: int) -> tuple[Value, ...] | None:
        """The values inside. None unless exactly `count` were sealed for this key."""
        try:
            return tuple(sealing.unseal(key, sealed, count))
        except UNREADABLE:
            return None
