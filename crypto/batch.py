"""Checking many equations in a group with one multi-exponentiation.

Each equation says that a product of powers is the identity. Raise each to a random 128-bit weight
and multiply them all: in a group of prime order, if any is false, the result is the identity with
probability at most 2^-128.

Source: Bellare, Garay and Rabin, "Fast batch verification for modular exponentiation and digital
signatures", 1998 (the small exponents test).
"""

import secrets
from collections.abc import Sequence
from typing import TypeAlias

from feint.crypto.errors import MalformedError
from feint.crypto.groups import Element, Group, Term

Check: TypeAlias = Sequence[Term]
"""The claim that the product of these powers is the identity."""

_WEIGHT_SIZE = 16
# One bad proof sends its whole batch to single checks, so batches are kept short.
_PROOFS_IN_A_BATCH = 32


def weights(count: int) -> list[int]:
    """Independent weights of 128 bits, to be drawn once the equations are fixed.

    They come from the operating system, because a simulated prover may know the run's seed. They
    affect nothing but the chance of a wrong answer.
    """
    draws = secrets.token_bytes(_WEIGHT_SIZE * count)
    starts = range(0, len(draws), _WEIGHT_SIZE)
    return [int.from_bytes(draws[start : start + _WEIGHT_SIZE]) for start in starts]


def all_hold(group: Group, checks: Sequence[Check]) -> bool:
    """Whether every check holds. One with a base that is not an element does not."""
    if not checks:
        return True
    exponents: dict[Element, int] = {}
    # The first check needs no weight: if it alone is false, nothing can cancel it.
    for weight, check in zip([1, *weights(len(checks) - 1)], checks, strict=True):
        for base, exponent in check:
            # A commitment comes with the exponent −1, so subtracting leaves it a short one.
            exponents[base] = exponents.get(base, 0) - weight * exponent
    try:
        return group.multiexp(exponents.items()) == group.identity
    except MalformedError:
        return False


def verdicts(group: Group, proofs: Sequence[Sequence[Check]]) -> list[bool]:
    """For each proof, whether all its checks hold."""
    found: list[bool] = []
    for start in range(0, len(proofs), _PROOFS_IN_A_BATCH):
        batch = proofs[start : start + _PROOFS_IN_A_BATCH]
        if len(batch) > 1 and all_hold(group, [check for proof in batch for check in proof]):
            found += [True] * len(batch)
        else:
            found += [all_hold(group, proof) for proof in batch]
    return found
