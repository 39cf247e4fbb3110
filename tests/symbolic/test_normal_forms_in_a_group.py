"""Normalising a term does not change its value under ElGamal in a group of prime order."""

import random

from feint.symbolic.terms import NAME, name
from support.theories import ROLES

ORDER = 2305843009213697249
MODULUS = 2 * ORDER + 1
GENERATOR = 4


def meaning(label, args):
    """An operation on scalars, elements (as 1-tuples) and ciphertexts (as pairs)."""
    if label == "+":
        return sum(args) % ORDER
    if label == "*":
        total = args[0]
        for factor in args[1:]:
            total = tuple(a * b % MODULUS for a, b in zip(total, factor, strict=True))
        return total
    if label == "pub":
        return (pow(GENERATOR, args[0], MODULUS),)
    if label in ("enc", "reenc"):
        inner, (key,), r = args
        mask = pow(GENERATOR, r, MODULUS), pow(key, r, MODULUS)
        return meaning("*", [mask, (1, *inner) if label == "enc" else inner])
    if label == "dpart":
        return (pow(args[0][0], args[1], MODULUS),)
    (first, second), *rest = args
    (mask,) = (pow(first, rest[0], MODULUS),) if label == "dec" else meaning("*", rest)
    return (second * pow(mask, -1, MODULUS) % MODULUS,)


def test_the_normal_form_has_the_value_of_the_expression():
    assert pow(GENERATOR, ORDER, MODULUS) == 1
    rng = random.Random(1)
    values = {name(label): rng.randrange(ORDER) for label in "klrs"}
    values |= {name(label): meaning("pub", [rng.randrange(ORDER)]) for label in "ab"}
    forms = {
        "S": ["k", "l", "r", "s", "+ S S"],
        "X": ["k", "l", "+ X X"],
        "K": ["pub X", "* K K"],
        "P": ["a", "b", "* P P", "dec C X", "combine"],
        "C": ["enc P K S", "reenc C K S", "* C C"],
    }

    def apply(label, *args):
        terms, numbers = zip(*args, strict=True)
        return ROLES.symbols[label](*terms), meaning(label, numbers)

    def expression(sort, depth):
        label, *sorts = rng.choice(forms[sort] if depth else forms[sort][:1]).split()
        if label == "combine":
            c = expression("C", depth - 1)
            return apply(label, c, *[apply("dpart", c, expression("X", 1)) for _ in range(2)])
        if not sorts:
            return name(label), values[name(label)]
        return apply(label, *[expression(s, max(0, depth - 1 - (s in "KX"))) for s in sorts])

    def value(term):
        if term.symbol is NAME:
            return values[term]
        return meaning(term.symbol.name, [value(arg) for arg in term.args])

    merged = 0
    for _ in range(1500):
        term, expected = expression(rng.choice("PC"), 4)
        assert value(term) == expected, term
        merged += term.symbol.name == "enc" and term.args[2].symbol.name == "+"
    assert merged > 100
