"""Symmetric encryption. A protocol has it only if it lists it among its `primitives`."""

from enum import auto
from typing import Annotated, Any, TypeAlias

from feint.crypto import symmetric
from feint.sim.primitives.declaration import Primitive, operation
from feint.sim.primitives.forms import OPAQUE, of_size
from feint.sim.primitives.quantities import ANY, Bytes, Meaning, Quantity, require
from feint.sim.primitives.real import UNREADABLE
from feint.sim.primitives.sealing import MOST_SEALED
from feint.sim.shapes import DATA, ListOf
from feint.sim.values import Coins, Sorts, Value


class SymmetricSort(Sorts):
    """The sorts of `SymmetricEncryption`."""

    SYMMETRIC_KEY = auto()
    SYMMETRIC_CIPHERTEXT = auto()


_KEY, _CIPHERTEXT = SymmetricSort.SYMMETRIC_KEY, SymmetricSort.SYMMETRIC_CIPHERTEXT
Key: TypeAlias = Annotated[Any, _KEY]
Ciphertext: TypeAlias = Annotated[Any, _CIPHERTEXT]


def _encrypt(suite: Any, values: tuple[Any, ...], key: bytes, coins: Coins) -> Any:
    require(all(isinstance(value, bytes) for value in values), "only values can be encrypted")
    return suite.encrypt_symmetric(key, coins, values)


def _decrypt(suite: Any, ciphertext: bytes, key: bytes) -> Quantity:
    """The real operation is told how many values to expect. The observer tries each number."""
    for count in range(MOST_SEALED + 1):
        if (inside := suite.decrypt_symmetric(key, ciphertext, count)) is not None:
            return tuple([Bytes(value, None) for value in inside])
    return None


class SymmetricEncryption(Primitive):
    """Randomised and authenticated encryption of a few values."""

    forms = {_KEY: of_size(symmetric.KEY_SIZE), _CIPHERTEXT: OPAQUE}
    rules = ["sdec(senc(m, k, r), k) -> m"]
    meanings = {
        "senc": Meaning((ListOf(DATA), _KEY, Coins), _CIPHERTEXT, _encrypt),
        "sdec": Meaning((_CIPHERTEXT, _KEY), ANY, _decrypt),
    }

    @operation("senc(values, key, coins.senc)")
    def encrypt_symmetric(self, key: Key, coins: Coins, values: tuple[Value, ...]) -> Ciphertext:
        """Encrypt values so that they cannot be read or altered without the key."""
        return symmetric.encrypt(key, self.stream(coins, "senc"), values)

    @operation(lambda t, key, hidden, n: t.items(t.apply("sdec", hidden, key), n), test=True)
    def decrypt_symmetric(
        self, key: Key, ciphertext: Ciphertext, count: int
    ) -> tuple[Value, ...] | None:
        """The values inside. None unless exactly `count` were encrypted under this key."""
        try:
            return tuple(symmetric.decrypt(key, ciphertext, count))
        except UNREADABLE:
            return None
