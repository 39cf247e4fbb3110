"""Fresh values, equality, tuples and hashes."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from feint.crypto.encoding import digest, encode
from feint.sim.errors import InputError
from feint.sim.primitives.declaration import Primitive, operation
from feint.sim.primitives.forms import OPAQUE, Form, of_size
from feint.sim.primitives.quantities import ANY, Bytes, Meaning, Quantity, require
from feint.sim.primitives.real import UNREADABLE
from feint.sim.primitives.terms import Terms, term_of
from feint.sim.values import Coins, Data, Digest, Sort, Sorts, Value
from feint.symbolic.terms import HAS_HOLE, Term
from feint.symbolic.theories.algebra import ENC, FIRST, HASH, ITEM, SECOND, TUPLE
from feint.symbolic.theories.tellers import ISENC


def _fresh(terms: Terms, sort: Sorts, coins: Coins) -> Term:
    if sort is Sort.CIPHERTEXT:
        return ENC(*terms.numbered_nonces(coins, 3, "ciphertext"))
    return terms.nonce(coins)


def _drawn(suite: Any, sort: Sorts, coins: Coins) -> Iterator[tuple[Coins, Quantity]]:
    """A random ciphertext (g^r, g^s) is enc(g^(s − xr), g^x, r), for any x."""
    if sort is not Sort.CIPHERTEXT:
        yield coins, Bytes(suite.fresh(sort, coins), sort)
        return
    group = suite.group
    r, s = group.random_scalars(suite.stream(coins, sort.name), 2)
    (x,) = group.random_scalars(suite.stream(coins, "key of a ciphertext"), 1)
    plaintext, key = (group.power(group.generator, exponent) for exponent in (s - x * r, x))
    yield coins.child("ciphertext", 0), Bytes(plaintext, Sort.PLAINTEXT)
    yield coins.child("ciphertext", 1), Bytes(key, Sort.PUBLIC_KEY)
    yield coins.child("ciphertext", 2), Bytes(suite.encoded(r), Sort.SCALAR)


def _match(terms: Terms, wanted: Data, table: Data) -> tuple[int | None, ...]:
    items, entries = term_of(tuple(wanted)), term_of(tuple(table))
    if (items.flags | entries.flags) & HAS_HOLE:
        return tuple(
            next((at for at, entry in enumerate(entries.args) if terms.same(item, entry)), None)
            for item in items.args
        )
    places = {entry: at for at, entry in reversed(list(enumerate(entries.args)))}
    return tuple(map(places.get, items.args))


def _is_sort(terms: Terms, sort: Sorts, value: Value) -> bool:
    return isinstance(value, Term) and (sort is not Sort.CIPHERTEXT or terms.passes(ISENC, value))


def _item(_: Any, whole: Quantity, number: int, length: int | None = None) -> Quantity:
    fits = isinstance(whole, tuple) and 1 <= number <= len(whole) and length in (None, len(whole))
    require(fits, "there is no such item")
    return whole[number - 1]


def _encoding(data: Data) -> bytes | None:
    """What equal data has in common, or None for what is not data."""
    try:
        return encode(data)
    except UNREADABLE:
        return None


class Basics(Primitive):
    """The operations that every role uses."""

    forms = {Sort.DIGEST: of_size(32), Sort.PROOF: OPAQUE}
    functions = [TUPLE, ITEM, FIRST, SECOND, HASH]
    letters = {TUPLE.name: "L"}
    meanings = {
        TUPLE.name: Meaning((), ANY, lambda s, *items: items, (ANY,)),
        "item": Meaning((ANY, int), ANY, _item),
        "first": Meaning((ANY,), ANY, lambda s, pair: _item(s, pair, 1, 2)),
        "second": Meaning((ANY,), ANY, lambda s, pair: _item(s, pair, 2, 2)),
    }

    @operation(_fresh, draws=_drawn, lapses=True)
    def fresh(self, sort: Sorts, coins: Coins) -> Value:
        """A random, well-formed value. A fresh proof or signature passes no check."""
        return self._form(sort).draw(self.group, self.stream(coins, sort.name))

    @operation(_is_sort, test=True)
    def is_sort(self, sort: Sorts, value: Value) -> bool:
        """Whether a stranger's value can be used as one of this sort.

        A term fails only as a ciphertext, which is the one shape that an observer can test for.
        """
        form = self._form(sort)
        with suppress(*UNREADABLE):
            if isinstance(value, bytes):
                form.require(self.group, value)
                return True
        return False

    def _form(self, sort: Sorts) -> Form:
        form: Form | None = self.gathered("forms").get(sort)
        if form is None:
            raise InputError(f"{sort} has no real values: list it in its primitive's `forms`")
        return form

    @operation(_match, test=True)
    def match(self, wanted: tuple[Data, ...], table: tuple[Data, ...]) -> tuple[int | None, ...]:
        """For each wanted item, the first place in the table that equals it."""
        places: dict[bytes | None, int] = {}
        for place, item in enumerate(table):
            places.setdefault(_encoding(item), place)
        places.pop(None, None)
        return tuple([places.get(_encoding(item)) for item in wanted])

    @operation(lambda terms, left, right: terms.same(term_of(left), term_of(right)), test=True)
    def equal(self, left: Data, right: Data) -> bool:
        """Whether two pieces of data are the same. A message equals the tuple of its parts."""
        return self.match((left,), (right,))[0] is not None

    @operation("h(data)")
    def digest(self, data: Data) -> Digest:
        """The hash of some data."""
        return digest("feint/digest", data)
