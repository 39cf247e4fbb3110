"""Two computations have the same normal form exactly when they have the same real value.

Random operations are applied to a few atoms, so that many values are reached in several ways.
"""

import random
from collections import defaultdict

import pytest

from feint.sim.suites.concrete import ConcreteSuite, available_groups, default_group
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin import TwinSuite
from feint.sim.values import Coins, Sort
from feint.symbolic.theories.algebra import ENC

CONTEXT = ("normal forms",)
VOTES = ("a", "b")


class Computation:
    """Pools of twin values, and for each value the expressions that gave it."""

    def __init__(self, suite, seed):
        self.suite, self.rng = suite, random.Random(seed)
        self.ways = defaultdict(set)
        self.pools = defaultdict(list)
        self.secrets = tuple(self.atom(Sort.SCALAR, name) for name in "xy")
        self.key = suite.product(tuple(map(suite.public_key, self.secrets)))
        for name in "rs":
            self.keep("scalar", self.atom(Sort.SCALAR, name))
        self.keep("plaintext", self.atom(Sort.PLAINTEXT, "m"))
        self.keep("plaintext", suite.constant("a"))
        self.keep("key", suite.public_key(self.pick("scalar")))
        self.encrypt()

    def atom(self, sort, name):
        return self.suite.fresh(sort, Coins("anyone", (name,)))

    def coins(self):
        return Coins("anyone", ("once", self.rng.getrandbits(64)))

    def pick(self, pool):
        """Early values are small, and small values collide."""
        values = self.pools[pool]
        return values[int(len(values) * self.rng.random() ** 3)]

    def keep(self, pool, value, *way):
        self.ways[pool, value].add(way)
        if value not in self.pools[pool]:
            self.pools[pool].append(value)

    def add(self):
        parts = self.pick("scalar"), self.pick("scalar")
        self.keep("scalar", self.suite.add(parts), "add", *parts)

    def multiply(self):
        pool = self.rng.choice(("plaintext", "key", "ciphertext", "ciphertext"))
        parts = self.pick(pool), self.pick(pool)
        self.keep(pool, self.suite.product(parts), "product", *parts)

    def exponentiate(self):
        secret = self.pick("scalar")
        self.keep("key", self.suite.public_key(secret), "pub", secret)

    def encrypt(self):
        parts = self.pick("plaintext"), self.pick("scalar")
        self.keep("ciphertext", self.suite.encrypt(self.key, *parts), "enc", *parts)

    def reencrypt(self):
        parts = self.pick("ciphertext"), self.pick("scalar")
        self.keep("ciphertext", self.suite.reencrypt(self.key, *parts), "reenc", *parts)

    def decrypt(self):
        """With the whole key, or a part of it, at once or share by share."""
        suite, ciphertext = self.suite, self.pick("ciphertext")
        if self.rng.random() < 0.5:
            return self.keep(
                "plaintext", suite.decrypt(self.secrets, ciphertext), "dec", ciphertext
            )
        holders = self.rng.sample(self.secrets, self.rng.choice((1, 2, 2)))
        lists = [suite.decryption_shares(CONTEXT, self.coins(), x, (ciphertext,)) for x in holders]
        (plaintext,) = suite.combine((ciphertext,), tuple(shares for shares, _ in lists))
        if len(holders) == 1:
            return suite.match((plaintext,), tuple(self.pools["plaintext"]))
        return self.keep("plaintext", plaintext, "combine", ciphertext)

    def compare(self):
        suite, pairs = self.suite, ((self.pick("ciphertext"), self.pick("ciphertext")),)
        blinded = tuple(suite.blind_quotients(CONTEXT, self.coins(), pairs)[0] for _ in range(2))
        joined = suite.join_blindings(pairs, blinded)
        shares = tuple(suite.pet_shares(CONTEXT, self.coins(), x, joined)[0] for x in self.secrets)
        suite.pet_results(pairs, joined, shares)

    def prove(self):
        """A DVRP, honest or forged, whose witness may or may not fit."""
        suite, before, witness = self.suite, self.pick("ciphertext"), self.pick("scalar")
        after = suite.reencrypt(self.key, before, self.pick("scalar"))
        claim = self.key, before, after, self.pick("key")
        make = self.rng.choice((suite.prove_reencryption, suite.forge_reencryption))
        suite.check_reencryption(CONTEXT, *claim, make(CONTEXT, self.coins(), *claim, witness))

    def commit(self):
        suite, (vote, other) = self.suite, self.rng.choices(VOTES, k=2)
        trapdoor, randomness = self.pick("scalar"), self.atom(Sort.SCALAR, "t")
        if self.rng.random() < 0.5:
            randomness = suite.reopen(trapdoor, other, randomness, vote)
        commitment = suite.commit(vote, randomness, suite.trapdoor_key(trapdoor))
        self.keep("commitment", commitment, vote, randomness)

    def run(self, steps):
        cheap = (self.add, self.multiply, self.exponentiate, self.encrypt, self.reencrypt)
        operations = (*cheap * 3, self.commit, self.decrypt, self.compare, self.prove)
        for _ in range(steps):
            self.rng.choice(operations)()
        return self

    def differences(self):
        """The pools in which equal terms and equal bytes are not the same relation."""
        return [
            pool
            for pool, values in self.pools.items()
            if not len(values) == len({v.term for v in values}) == len({v.real for v in values})
        ]


def computation(seed, steps, group=None, symbolic=SymbolicSuite):
    concrete = ConcreteSuite(group or default_group(), b"%d" % seed)
    return Computation(TwinSuite(concrete, symbolic()), seed).run(steps)


@pytest.mark.parametrize("seed", range(4))
def test_normal_forms_agree_with_real_arithmetic(seed):
    done = computation(seed, 400)
    assert done.differences() == []
    assert done.suite.disagreements == []
    assert done.suite.tests > 30
    reached_twice = {pool for (pool, _), ways in done.ways.items() if len(ways) > 1}
    assert reached_twice >= {"scalar", "plaintext", "key", "ciphertext"}


@pytest.mark.parametrize("group", available_groups()[1:])
def test_they_agree_in_the_other_group(group):
    done = computation(0, 120, group)
    assert (done.differences(), done.suite.disagreements) == ([], [])


class ForgetsRandomness(SymbolicSuite):
    def reencrypt(self, key, ciphertext, randomness):
        return ENC(ciphertext.args[0], key, randomness) if ciphertext.symbol is ENC else ciphertext


class OrdersSums(SymbolicSuite):
    def add(self, scalars):
        return self.term(scalars)


@pytest.mark.parametrize("wrong", [ForgetsRandomness, OrdersSums])
def test_an_equation_too_many_or_too_few_is_noticed(wrong):
    assert computation(0, 150, symbolic=wrong).differences()
