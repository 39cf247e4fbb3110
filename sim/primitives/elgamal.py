"""ElGamal, with its sums, products and re-encryption."""

from typing import Any

from feint.crypto import elgamal
from feint.sim.primitives.declaration import Primitive, operation
from feint.sim.primitives.forms import Form, of_elements
from feint.sim.primitives.quantities import (
    ANY,
    Bytes,
    IllTyped,
    Meaning,
    Quantity,
    Unsorted,
    require,
    typed,
)
from feint.sim.shapes import ListOf
from feint.sim.values import Ciphertext, Plaintext, PublicKey, Scalar, Sort, Value
from feint.symbolic.theories.algebra import ENC, PLAIN, PLUS, REENC, TIMES
from feint.symbolic.theories.tellers import DEC, ISENC, PUB


def _product(suite: Any, *factors: Quantity) -> Quantity:
    if all(isinstance(factor, Unsorted) for factor in factors):
        return Unsorted(tuple(sorted(label for factor in factors for label in factor.labels)))
    sorts = {factor.sort for factor in factors if isinstance(factor, Bytes)}
    for sort in (Sort.PLAINTEXT, Sort.PUBLIC_KEY, Sort.CIPHERTEXT):
        if sort in sorts:
            return Bytes(suite.product(typed(suite, ListOf(sort), factors)), sort)
    raise IllTyped("only plaintexts, keys and ciphertexts have a product")


def _is_ciphertext(suite: Any, value: Quantity) -> bool:
    require(isinstance(value, Bytes), "only a real value has a form")
    return bool(suite.is_sort(Sort.CIPHERTEXT, typed(suite, Sort.CIPHERTEXT, value)))


class ElGamal(Primitive):
    """Its equations are code, in `symbolic/theories`, since deciding them takes linear algebra."""

    forms = {
        Sort.SCALAR: Form(
            lambda group, stream: group.encode_scalars(group.random_scalars(stream, 1)),
            lambda group, value: group.scalar(value),
        ),
        Sort.PLAINTEXT: of_elements(1),
        Sort.PUBLIC_KEY: Form(of_elements(1).draw, elgamal.require_proper),
        Sort.CIPHERTEXT: of_elements(2),
    }
    functions = [PLAIN, ENC, PLUS, TIMES, REENC, ISENC, PUB, DEC]
    letters = {"enc": "c", "reenc": "c"}
    meanings = {
        "+": Meaning((Sort.SCALAR,), Sort.SCALAR, lambda s, *x: s.add(x), (Sort.SCALAR,)),
        "*": Meaning((ANY,), ANY, _product, (ANY,)),
        "isenc": Meaning((ANY,), bool, _is_ciphertext),
        "dec": Meaning(
            (Sort.CIPHERTEXT, Sort.SCALAR), Sort.PLAINTEXT, lambda s, c, x: s.decrypt((x,), c)
        ),
    }

    @operation("plain(label)")
    def constant(self, label: str) -> Plaintext:
        """The public plaintext with this label, such as a vote. Constants are unrelated."""
        return self.group.power(self.group.generator, elgamal.constant_exponent(self.group, label))

    @operation("pub(secret)", lapses=True)
    def public_key(self, secret: Scalar) -> PublicKey:
        """The key for encryption, and for designating a verifier."""
        return self.group.power(self.group.generator, self.group.scalar(secret))

    @operation(lambda terms, scalars: terms.apply(PLUS, *scalars), lapses=True)
    def add(self, scalars: tuple[Scalar, ...]) -> Scalar:
        """The sum of one or more scalars."""
        return self.encoded(sum(map(self.group.scalar, scalars)))

    @operation(lambda terms, factors: terms.apply(TIMES, *factors))
    def product(self, factors: tuple[Value, ...]) -> Value:
        """The product of one or more plaintexts, public keys, or ciphertexts under one key."""
        if len(factors[0]) == self.group.element_size:
            return self.group.product(factors)
        return elgamal.multiply(self.group, factors)

    @operation("enc(plaintext, key, randomness)", lapses=True)
    def encrypt(self, key: PublicKey, plaintext: Plaintext, randomness: Scalar) -> Ciphertext:
        """A ciphertext of the plaintext."""
        return elgamal.encrypt(self.group, key, plaintext, self.group.scalar(randomness))

    @operation("reenc(ciphertext, key, randomness)", lapses=True)
    def reencrypt(self, key: PublicKey, ciphertext: Ciphertext, randomness: Scalar) -> Ciphertext:
        """Another ciphertext of the same plaintext."""
        return elgamal.reencrypt(self.group, key, ciphertext, self.group.scalar(randomness))

    @operation(lambda terms, secrets, c: terms.apply(DEC, c, terms.apply(PLUS, *secrets)))
    def decrypt(self, secrets: tuple[Scalar, ...], ciphertext: Ciphertext) -> Plaintext:
        """Decrypt with every secret behind a key, which is the product of their public keys."""
        return elgamal.decrypt(self.group, sum(map(self.group.scalar, secrets)), ciphertext)

    def _options(self, candidates: tuple[str, ...]) -> tuple[bytes, ...]:
        return self.once(("options", candidates), lambda: tuple(map(self.constant, candidates)))
