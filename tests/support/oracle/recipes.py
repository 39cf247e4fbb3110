"""Recipes: ways to build a field or a message from what a side knows.

They are enumerated in a sample run, by the sort of the field, and can be followed in any run.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from feint.sim.shapes import ListOf, parts_of, shapes_of
from feint.sim.values import Sort

NUMBERS = (0, 1, 2, 3, 99)
LONGEST_LIST = 3


class Missing(Exception):
    """In this run the side lacks something that the recipe needs."""


class Knowledge:
    """A party to compute with, and the messages that its side has, by channel."""

    def __init__(self, me, messages, serial=0):
        self.me, self.suite, self.serial = me, me.suite, serial
        self.channels = {}
        for channel, body in messages:
            self.channels.setdefault(channel, []).append(body)

    def part(self, channel, number, path):
        try:
            data = self.channels[channel][number]
            for key in path:
                data = getattr(data, key) if isinstance(key, str) else data[key]
        except (LookupError, AttributeError, TypeError):
            raise Missing from None
        return data


class Recipe(NamedTuple):
    text: str
    make: Callable


def constant(value):
    return Recipe(repr(value), lambda known: value)


def seen(channel, number, path=()):
    text = ".".join(map(str, (f"{channel[-1]}[{number}]", *path)))
    return Recipe(text, lambda known: known.part(channel, number, path))


def fresh(sort):
    return Recipe("fresh", lambda known: known.me.fresh(sort, "free", sort.name, known.serial))


def built(name, build, *parts):
    """`build` is given the knowledge, and then the value of each part."""
    text = f"{name}({', '.join(part.text for part in parts)})"
    return Recipe(text, lambda known: build(known, *[part.make(known) for part in parts]))


def call(operation, *parts):
    return built(operation, lambda known, *values: getattr(known.suite, operation)(*values), *parts)


def row(*parts):
    return built("", lambda known, *values: values, *parts)


def field(whole, name):
    return Recipe(f"{whole.text}.{name}", lambda known: getattr(whole.make(known), name))


def message(body, *parts):
    return built(body.__name__, lambda known, *values: body(*values), *parts)


def context(step, *names):
    return Recipe("context", lambda known: known.me.context(step, *names))


COINS = Recipe("coins", lambda known: known.me.coins("free proof", known.serial))


class Cookbook:
    """The recipes over some knowledge."""

    def __init__(self, known, words, prover, for_all_views=False):
        """His recipes serve one view, so one for each value is enough. Hers must serve all views:
        none is merged, and they refer to the last and the first message of a channel."""
        self.known, self._words, self._prover = known, words, prover
        self._merges = not for_all_views
        self._candidates = known.me.election.candidates
        self._seen = {}
        for channel, bodies in known.channels.items():
            for number in (-1, 0)[: len(bodies)] if for_all_views else range(len(bodies)):
                for path, shape, _ in parts_of(bodies[number]):
                    if "signatures" not in path and path[:1] not in (("author",), ("peer",)):
                        self._seen.setdefault(shape, []).append(seen(channel, number, path))
        self.of = cache(lambda shape: self._distinct(self._of(shape)))

    def seen(self, shape):
        return self._seen.get(shape, [])

    def atoms(self, sort):
        return self._distinct([*self.seen(sort), fresh(sort)])

    def alterations(self, step, original):
        """The message of a recipe with one field exchanged, or a ciphertext with its proof."""
        shapes = shapes_of(step.body)
        kept = {name: field(original, name) for name in shapes}
        changes = [{name: recipe} for name, shape in shapes.items() for recipe in self.of(shape)]
        if pair := proved_fields(shapes):
            changes = [
                *(dict(zip(pair, proved, strict=True)) for proved in self.proved(step)),
                *({pair[1]: forged} for forged in self.forgeries(step)),
                *changes,
            ]
        return [message(step.body, *(kept | change).values()) for change in changes]

    def bodies(self, step, defaults=None):
        """Each message of a step, field by field. `defaults` fixes some fields."""
        shapes, defaults = shapes_of(step.body), defaults or {}
        pools = {
            name: [defaults[name]] if name in defaults else self.of(shape)
            for name, shape in shapes.items()
        }
        if not proved_fields(shapes):
            return [message(step.body, *parts) for parts in product(*pools.values())]
        ciphertext, proof = proved_fields(shapes)
        pairs = [*self.proved(step), *((c, fresh(Sort.PROOF)) for c in pools[ciphertext])]
        found = []
        for pair in pairs:
            own = pools | {ciphertext: [pair[0]], proof: [pair[1]]}
            found += [message(step.body, *parts) for parts in product(*own.values())]
        return found

    def proved(self, step):
        """Ciphertexts with a proof of a vote: those seen, and new ones for this step."""
        pairs = list(product(self.seen(Sort.CIPHERTEXT), self.seen(Sort.PROOF)))
        pairs = [(c, p) for c, p in pairs if c.text.rpartition(".")[0] == p.text.rpartition(".")[0]]
        r, names = fresh(Sort.SCALAR), constant(self._candidates)
        for key, vote, prover in product(
            self.public_keys(), self._candidates, ((self._prover,), ())
        ):
            c = call("encrypt", key, call("constant", constant(vote)), r)
            start = (context(step, *prover), COINS, key, names)
            pairs.append((c, call("prove_vote", *start, c, constant(vote), r)))
        return pairs

    def forgeries(self, step):
        """A DVRP for any two ciphertexts that were seen, from any secret that was seen."""
        pairs = product(self.seen(Sort.CIPHERTEXT), repeat=2)
        return self._distinct(
            call(
                "forge_reencryption",
                *(context(step, self._prover), COINS, key, *pair, call("public_key", x), x),
            )
            for key, pair, x in product(self.public_keys(), pairs, self.seen(Sort.SCALAR))
        )

    def public_keys(self):
        return self._distinct(self.seen(Sort.PUBLIC_KEY))

    def _of(self, shape):
        election = self.known.me.election
        if shape is str:
            words = (*self._candidates, *election.voters_in(1), *self._words, "unused")
            return [constant(word) for word in words if isinstance(word, str)] + self.seen(str)
        if shape is int:
            numbers = (*NUMBERS, *self._words)
            return [constant(n) for n in numbers if isinstance(n, int)] + self.seen(int)
        if isinstance(shape, ListOf):
            items = self.of(shape.item)
            return [*self.seen(shape), *self._lists(items if self._merges else items[:2])]
        return [*self.atoms(shape), *self._composed(shape)]

    def _lists(self, items):
        """Lists of one item repeated, lists of two of the first items, and runs of neighbours."""
        yield row()
        for length in range(1, LONGEST_LIST + 1):
            yield from (row(*[item] * length) for item in items)
            yield from (row(*items[at : at + length]) for at in range(len(items)))
        yield from (row(*pair) for pair in product(items[:2], repeat=2))

    def _composed(self, sort):
        r = fresh(Sort.SCALAR)
        if sort is Sort.PLAINTEXT:
            yield from (call("constant", constant(name)) for name in (*self._candidates, "mark"))
        elif sort is Sort.PUBLIC_KEY:
            yield from (call("public_key", x) for x in self.atoms(Sort.SCALAR))
        elif sort is Sort.SEALING_KEY:
            yield call("sealing_key", fresh(Sort.UNSEALING_KEY))
        elif sort is Sort.SCALAR:
            # Terms have no sorts, so a hash does for a scalar.
            yield from (call("digest", key) for key in self.public_keys())
        elif sort is Sort.DIGEST:
            scalars = self._distinct(self.seen(Sort.SCALAR))
            lists = (
                x for shape in self._seen if isinstance(shape, ListOf) for x in self.seen(shape)
            )
            others = [*self.seen(str), *self.seen(int), *self.seen(Sort.CIPHERTEXT), *lists]
            others += map(constant, (*self._candidates, *self._words))
            yield from (call("digest", x) for x in scalars)
            yield from (call("digest", row(*pair)) for pair in product(scalars, others))
        elif sort is Sort.CIPHERTEXT:
            known = self._distinct(self.seen(sort))
            for key in self.public_keys():
                own = [call("encrypt", key, m, r) for m in self.of(Sort.PLAINTEXT)]
                yield from own
                yield from (call("reencrypt", key, c, r) for c in known)
                yield from (call("product", row(c, own[-1])) for c in known)
            yield from (call("product", row(*p)) for p in combinations_with_replacement(known, 2))

    def _distinct(self, recipes):
        found = {}
        for recipe in recipes:
            found.setdefault(recipe.make(self.known) if self._merges else recipe.text, recipe)
        return list(found.values())


def proved_fields(shapes):
    """The names of a message's ciphertext and proof, if it has both."""
    names = {shape: name for name, shape in shapes.items()}
    pair = names.get(Sort.CIPHERTEXT), names.get(Sort.PROOF)
    return pair if all(pair) else None
