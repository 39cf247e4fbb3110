"""Mixing: re-encrypting and reordering rows of ciphertexts, with a proof."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations
from typing import Any

from feint.crypto import shuffle
from feint.crypto.groups import Group
from feint.sim.primitives.declaration import Primitive, operation
from feint.sim.primitives.quantities import NOT_MADE, Meaning, Quantity, require, scalars
from feint.sim.primitives.terms import Lists, Terms
from feint.sim.shapes import DATA, ListOf, shape_of
from feint.sim.values import Coins, Context, Proof, PublicKey, Rows, Sort
from feint.symbolic.terms import Args, New, Term, constant, integer
from feint.symbolic.theories.algebra import REENC, TUPLE
from feint.symbolic.theories.proofs import ProofSystem, Same, each, for_each


def _formula(
    same: Same, order: Term, randomness: Term, key: Term, before: Term, after: Term
) -> bool:
    def reencrypts(old: Term, nonce: Term, new: Term) -> bool:
        return same(REENC.of[old, key, nonce], new)

    def comes_from(source: Term, row: Term) -> bool:
        index = int(source.label)
        return each(reencrypts, before.args[index], randomness.args[index], row)

    return (
        each(lambda source, *_: integer(source) is not None, order, randomness, before)
        and sorted(int(source.label) for source in order.args) == list(range(len(order.args)))
        and each(comes_from, order, after)
    )


def _orders(new: New, key: Term, before: Term, after: Term) -> Iterator[Args]:
    for order in permutations(map(constant, range(len(before.args)))):
        yield TUPLE(*order), for_each(before, lambda row: for_each(row, lambda _: new()))


_SYSTEM = ProofSystem("shuffle", "ProofMix", (2, 3), _formula, _orders)


def _shuffle(
    terms: Terms, context: Context, coins: Coins, key: Term, rows: Lists, order: tuple[int, ...]
) -> tuple[Lists, Term]:
    # The nonces follow the input rows, so that all orders share their ciphertexts.
    nonces = tuple([terms.numbered_nonces(coins, len(row), "row", i) for i, row in enumerate(rows)])
    after = tuple(
        tuple([terms.apply(REENC, c, key, r) for c, r in zip(rows[i], nonces[i], strict=True)])
        for i in order
    )
    return after, terms.prove(_SYSTEM, coins, order, nonces, context, key, rows, after)


def _drawn(suite: Any, _: Context, coins: Coins, *mix: Any) -> Iterator[tuple[Coins, Quantity]]:
    stream, (_, rows, order) = suite.stream(coins, "shuffle"), mix
    for source in order:
        drawn = suite.group.random_scalars(stream, len(rows[source]))
        yield from scalars(suite, drawn, coins.child("row", source))


def _real_proof(suite: Any, coins: Coins, order: Any, nonces: Any, *claim: Any) -> Any:
    context, key, before, after = claim
    require(sorted(order) == list(range(len(before))), NOT_MADE)
    require(len({len(row) for row in before}) <= 1, NOT_MADE)
    require(list(map(len, nonces)) == list(map(len, before)), NOT_MADE)
    made, proof = suite.shuffle(context, coins, key, before, order)
    witnessed = tuple(
        tuple(suite.reencrypt(key, *pair) for pair in zip(before[i], nonces[i], strict=True))
        for i in order
    )
    require(made == after == witnessed, NOT_MADE)
    return proof


_WITNESS = (ListOf(int), ListOf(ListOf(Sort.SCALAR)))
_STATEMENT = (Sort.PUBLIC_KEY, shape_of(Rows), shape_of(Rows))


class Shuffle(Primitive):
    """A re-encryption mix."""

    functions = [_SYSTEM]
    meanings = {
        "prove_shuffle": Meaning((Coins, *_WITNESS, DATA, *_STATEMENT), Sort.PROOF, _real_proof)
    }

    @operation(_shuffle, costly=True, draws=_drawn)
    def shuffle(
        self, context: Context, coins: Coins, key: PublicKey, rows: Rows, order: tuple[int, ...]
    ) -> tuple[Rows, Proof]:
        """Re-encrypt and reorder rows of one width: output i comes from input `order[i]`."""
        group, stream = self.group, self.stream(coins, "shuffle")
        moved = [rows[source] for source in order]
        randomness = [group.random_scalars(stream, len(row)) for row in moved]
        after = tuple(self.chunked(partial(shuffle.reencrypt_rows, group, key), moved, randomness))
        transcript, claim = self.transcript("shuffle", context), shuffle.Shuffle(key, rows, after)
        return after, shuffle.prove(transcript, stream, claim, order, randomness, self._fold_rows)

    @operation("check_shuffle(proof, context, key, before, after)", test=True, costly=True)
    def check_shuffle(
        self, context: Context, key: PublicKey, before: Rows, after: Rows, proof: Proof
    ) -> bool:
        """Check a proof of shuffle."""
        claim = shuffle.Shuffle(key, before, after)
        checks = partial(shuffle.checks, folding=self._fold_rows)
        return self.verified("shuffle", context, checks, claim, proof)

    def _fold_rows(
        self, group: Group, rows: Sequence[Sequence[bytes]], x: int
    ) -> tuple[bytes, ...]:
        return self.once(("shuffle fold", rows, x), lambda: shuffle.fold(group, rows, x))
