"""ElGamal encryption of group elements: enc(m, y, r) = (g^r, m · y^r), for the key y = g^x.

Source: ElGamal, "A public key cryptosystem and a signature scheme based on discrete logarithms",
1985. A ciphertext is its two elements, concatenated.
"""

from collections.abc import Sequence
from typing import TypeAlias

from feint.crypto.errors import MalformedError
from feint.crypto.groups import Element, Group

Ciphertext: TypeAlias = bytes


def halves(group: Group, ciphertext: Ciphertext) -> tuple[Element, Element]:
    """The two parts of a ciphertext. The group tests their membership when it is given them."""
    size = group.element_size
    # This is `sized`, without the call: a tally halves each ciphertext a dozen times.
    if not isinstance(ciphertext, bytes) or len(ciphertext) != 2 * size:
        raise MalformedError(f"expected {2 * size} bytes")
    return ciphertext[:size], ciphertext[size:]


def proper_halves(group: Group, ciphertext: Ciphertext) -> tuple[Element, Element]:
    """The two parts, which must be elements other than the identity."""
    parts = halves(group, ciphertext)
    require_proper(group, *parts)
    return parts


def require_proper(group: Group, *elements: Element) -> None:
    """Raise `MalformedError` unless these are elements other than the identity."""
    group.require(elements)
    if group.identity in elements:
        raise MalformedError("the identity hides nothing")


def constant_exponent(group: Group, label: object) -> int:
    """The public logarithm of the plaintext with this label."""
    return group.hash_to_scalar(("constant", label))


def encrypt(group: Group, key: Element, plaintext: Element, randomness: int) -> Ciphertext:
    """Encrypt an element."""
    group.expect(key)
    first = group.power(group.generator, randomness)
    return first + group.multiexp([(plaintext, 1), (key, randomness)])


def reencrypt(group: Group, key: Element, ciphertext: Ciphertext, randomness: int) -> Ciphertext:
    """The same plaintext, under the sum of the old randomness and the new."""
    group.expect(key)
    a, b = halves(group, ciphertext)
    first = group.multiexp([(a, 1), (group.generator, randomness)])
    return first + group.multiexp([(b, 1), (key, randomness)])


def decrypt(group: Group, secret: int, ciphertext: Ciphertext) -> Element:
    """The plaintext."""
    a, b = halves(group, ciphertext)
    return group.multiexp([(b, 1), (a, -secret)])


def multiply(group: Group, ciphertexts: Sequence[Ciphertext]) -> Ciphertext:
    """An encryption of the product of the plaintexts."""
    parts = [halves(group, ciphertext) for ciphertext in ciphertexts]
    return group.product([a for a, _ in parts]) + group.product([b for _, b in parts])


def divide(group: Group, dividend: Ciphertext, divisor: Ciphertext) -> Ciphertext:
    """An encryption of the quotient of the plaintexts."""
    (a, b), (c, d) = halves(group, dividend), halves(group, divisor)
    return group.product((a,), (c,)) + group.product((b,), (d,))
