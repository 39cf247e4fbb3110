"""The cost of the cryptography through the concrete suite, bytes in and bytes out.

Costs are CPU time in M, the time of one `x * P` on P-256 in petlib, measured around each piece of
work because a shared machine changes speed. A shuffle is verified as an auditor would, with every
cache empty. The PET and Lee's steps run on one suite, as in an election.

    python benchmarks/primitives.py [--group modp2048] [--rows 10000] [--pairs 2000] [--voters 1000]
"""

import argparse
from typing import NamedTuple

from meter import Cost, cost_of, unit_seconds

from feint.crypto import pedersen
from feint.crypto.groups import GROUPS, petlib_fault
from feint.crypto.randomness import Stream
from feint.sim.suites.concrete import ConcreteSuite
from feint.sim.values import Coins, Sort

CONTEXT = ("benchmark",)
COINS = Coins("benchmark", ())
SEED = b"benchmark"


class Figure(NamedTuple):
    """The cost of one item of some work, and the most that it should cost on p256."""

    work: str
    seconds: float
    in_m: float
    target: float


def figure(work: str, items: int, target: float, cost: Cost) -> Figure:
    """The cost of some work, for each of its items."""
    return Figure(work, cost.seconds / items, cost.in_m / items, target)


def shuffle_costs(rows: int, group: str = "p256") -> tuple[Cost, Cost]:
    """Shuffling with a proof, and verifying it. Each side derives the generators for itself."""
    suite = ConcreteSuite(group, SEED)
    key = suite.fresh(Sort.PUBLIC_KEY, COINS)
    before = tuple((suite.fresh(Sort.CIPHERTEXT, COINS.child(row)),) for row in range(rows))
    order, mixed = tuple(Stream(SEED).shuffled(range(rows))), []

    def prove() -> object:
        pedersen.generator.cache_clear()
        mixed.extend(suite.shuffle(CONTEXT, COINS, key, before, order))
        return mixed

    def verify() -> bool:
        pedersen.generator.cache_clear()
        return ConcreteSuite(group, b"").check_shuffle(CONTEXT, key, before, *mixed)

    return cost_of(prove), cost_of(verify)


def shuffle_figures(group: str = "p256", rows: int = 10_000) -> list[Figure]:
    """Shuffling and proving, and then verifying, per ciphertext."""
    proving, verifying = shuffle_costs(rows, group)
    return [
        figure(f"shuffle and prove, per ciphertext of {rows:,}", rows, 8, proving),
        figure("verify that shuffle, per ciphertext", rows, 3.5, verifying),
    ]


def pet_figure(group: str = "p256", count: int = 2000) -> Figure:
    """A whole PET with one teller, per pair. No two pairs share a ciphertext."""
    suite = ConcreteSuite(group, SEED)
    secret = suite.fresh(Sort.SCALAR, COINS.child("pet"))
    key = suite.public_key(secret)
    pairs = tuple(
        tuple(suite.fresh(Sort.CIPHERTEXT, COINS.child(pair, side)) for side in range(2))
        for pair in range(count)
    )

    def run() -> bool:
        blinded, proof = suite.blind_quotients(CONTEXT, COINS, pairs)
        blinding_holds = suite.check_blinding(CONTEXT, pairs, blinded, proof)
        joined = suite.join_blindings(pairs, (blinded,))
        shares, proof = suite.pet_shares(CONTEXT, COINS, secret, joined)
        shares_hold = suite.check_pet_shares(CONTEXT, key, joined, shares, proof)
        results = suite.pet_results(pairs, joined, (shares,))
        return blinding_holds and shares_hold and not any(results)

    return figure("whole PET with one teller, per pair", count, 10, cost_of(run))


def lee_figure(group: str = "p256", voters: int = 1000) -> Figure:
    """The cryptography of Lee et al. with three mixers and three tellers, per voter."""
    suite = ConcreteSuite(group, SEED)
    secrets = [suite.fresh(Sort.SCALAR, COINS.child("teller", number)) for number in range(3)]
    key_shares = tuple(map(suite.public_key, secrets))
    key, vote = suite.product(key_shares), suite.constant("yes")
    people = []
    for voter in range(voters):
        coins = COINS.child("voter", voter)
        signers = [suite.fresh(Sort.SIGNING_KEY, coins.child(side)) for side in range(2)]
        signers = [(signer, suite.verifying_key(signer)) for signer in signers]
        people.append((coins, suite.fresh(Sort.PUBLIC_KEY, coins), signers))
    order = tuple(Stream(SEED).shuffled(range(voters)))

    def run() -> bool:
        held, ballots = [], []
        for coins, verifier, signers in people:
            r, s = (suite.fresh(Sort.SCALAR, coins.child(step)) for step in range(2))
            first = suite.encrypt(key, vote, r)
            ballot = suite.reencrypt(key, first, s)
            proof = suite.prove_reencryption(CONTEXT, coins, key, first, ballot, verifier, s)
            held.append(suite.check_reencryption(CONTEXT, key, first, ballot, verifier, proof))
            signed = [(public, ballot, suite.sign(signer, ballot)) for signer, public in signers]
            held += suite.check_signatures(tuple(signed))
            ballots.append((ballot,))
        rows = tuple(ballots)
        for mixer in range(3):
            mixed, proof = suite.shuffle(CONTEXT, COINS.child("mixer", mixer), key, rows, order)
            held.append(suite.check_shuffle(CONTEXT, key, rows, mixed, proof))
            rows = mixed
        column = tuple(ciphertext for (ciphertext,) in rows)
        for secret, key_share in zip(secrets, key_shares, strict=True):
            shares, proof = suite.decryption_shares(CONTEXT, COINS, secret, column)
            held.append(suite.check_decryption_shares(CONTEXT, key_share, column, shares, proof))
        return all(held)

    pedersen.generator.cache_clear()
    return figure("Lee et al. with 3 mixers and 3 tellers, per voter", voters, 75, cost_of(run))


def main() -> None:
    """Print every figure."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--group", choices=GROUPS, default="p256")
    for option, default in (("--rows", 10_000), ("--pairs", 2000), ("--voters", 1000)):
        parser.add_argument(option, type=int, default=default)
    options = parser.parse_args()
    if petlib_fault():
        parser.error("M is measured with petlib: install Feint with its extra `p256`")
    if min(options.rows, options.pairs, options.voters) < 1:
        parser.error("--rows, --pairs and --voters must be at least 1")
    print(f"group {options.group}, M = {unit_seconds() * 1e6:.0f} µs")
    for work, seconds, in_m, target in (
        *shuffle_figures(options.group, options.rows),
        pet_figure(options.group, options.pairs),
        lee_figure(options.group, options.voters),
    ):
        print(f"{work:<52}{seconds * 1e6:>8,.0f} µs{in_m:>8.1f} M   target on p256: {target:g} M")


if __name__ == "__main__":
    main()
