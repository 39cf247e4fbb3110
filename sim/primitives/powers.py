"""Exponentiation. A protocol has it only if it lists it among its `primitives`."""

from typing import Any

from feint.crypto import elgamal
from feint.sim.primitives.declaration import Primitive, operation
from feint.sim.primitives.quantities import ANY, Bytes, Meaning, Quantity, typed
from feint.sim.values import Ciphertext, Plaintext, Scalar, Sort
from feint.symbolic.theories.powers import EXP, POWERS


def _power(suite: Any, base: Quantity, exponent: bytes) -> Quantity:
    if isinstance(base, Bytes) and base.sort is Sort.CIPHERTEXT:
        return Bytes(suite.ciphertext_power(base.real, exponent), Sort.CIPHERTEXT)
    return Bytes(suite.power(typed(suite, Sort.PLAINTEXT, base), exponent), Sort.PLAINTEXT)


def _scaled(suite: Any, one: bytes, other: bytes) -> Any:
    return suite.encoded(suite.group.scalar(one) * suite.group.scalar(other))


class Exponentiation(Primitive):
    """The power of a product is the product of the powers."""

    functions = [*POWERS]
    meanings = {
        "exp": Meaning((ANY, Sort.SCALAR), ANY, _power),
        "scaled": Meaning((Sort.SCALAR, Sort.SCALAR), Sort.SCALAR, _scaled),
    }

    @operation(lambda terms, plaintext, exponent: terms.apply(EXP, plaintext, exponent))
    def power(self, plaintext: Plaintext, exponent: Scalar) -> Plaintext:
        """A plaintext, raised to an exponent."""
        return self.group.power(plaintext, self.group.scalar(exponent))

    @operation(lambda terms, ciphertext, exponent: terms.apply(EXP, ciphertext, exponent))
    def ciphertext_power(self, ciphertext: Ciphertext, exponent: Scalar) -> Ciphertext:
        """A ciphertext of that power of its plaintext."""
        halves = elgamal.halves(self.group, ciphertext)
        return b"".join(self.group.powers(halves, self.group.scalar(exponent)))
