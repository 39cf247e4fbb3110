"""Tuples, and the associative and commutative part of the paper's theory E.

    enc(m, k, r) * enc(m', k, r') = enc(m * m', k, r + r')
    reenc(enc(m, k, r), k, r')    = enc(m, k, r + r')
    reenc(reenc(c, k, r), k, r')  = reenc(c, k, r + r')

Sums and products are flat, sorted multisets, with no unit and no inverse. A product holds at most
one ciphertext for each key.
"""

from collections.abc import Iterator
from itertools import combinations

from feint.symbolic.errors import Undecided, over
from feint.symbolic.terms import (
    CIPHERTEXT,
    HAS_HOLE,
    Args,
    Equation,
    New,
    Symbol,
    Term,
    by_age,
    integer,
    kind_of_hole,
)

MAX_OPERANDS = 1_000_000
_TOO_LONG = "a sum or a product has over {} operands"

KEEP_CIPHERTEXTS: set[Symbol] = set()
"""The symbols of other theories that give a ciphertext if their first argument is one."""


def summands(term: Term) -> Args:
    """The operands of a sum. Any other term is its own only summand."""
    return term.args if term.symbol is PLUS else (term,)


def factors(term: Term) -> Args:
    """The operands of a product. Any other term is its own only factor."""
    return term.args if term.symbol is TIMES else (term,)


def _flatten(symbol: Symbol, args: Args) -> list[Term]:
    flat: list[Term] = []
    for arg in args:
        if arg.symbol is symbol:
            flat += arg.args
            if len(flat) > MAX_OPERANDS:
                raise Undecided(over("operands", MAX_OPERANDS, _TOO_LONG))
        else:
            flat.append(arg)
    return flat


def _multiset(symbol: Symbol, operands: list[Term], args: Args) -> Term | None:
    if len(operands) == 1:
        return operands[0]
    ordered = tuple(sorted(operands, key=by_age))
    return None if ordered == args else symbol.of[ordered]


def _add(args: Args) -> Term | None:
    return _multiset(PLUS, _flatten(PLUS, args), args)


def _multiply(args: Args) -> Term | None:
    operands: list[Term] = []
    by_key: dict[Term, list[Term]] = {}
    for factor in _flatten(TIMES, args):
        if factor.symbol is ENC:
            by_key.setdefault(factor.args[1], []).append(factor)
        else:
            operands.append(factor)
    for key, group in by_key.items():
        if len(group) == 1:
            operands += group
        else:
            plaintexts, _, randomness = zip(*[factor.args for factor in group], strict=True)
            operands.append(ENC.of[TIMES.of[plaintexts], key, PLUS.of[randomness]])
    return _multiset(TIMES, operands, args)


def _reencrypt(args: Args) -> Term | None:
    inner, key, randomness = args
    if (inner.symbol is ENC or inner.symbol is REENC) and inner.args[1] is key:
        return inner.symbol.of[inner.args[0], key, PLUS.of[inner.args[2], randomness]]
    return None


def _is_meant_as_ciphertext(term: Term) -> bool:
    if term.symbol in KEEP_CIPHERTEXTS:
        return _is_meant_as_ciphertext(term.args[0])
    return kind_of_hole(term) == CIPHERTEXT or term.symbol is REENC


def _narrow_product(args: Args, new: New) -> Iterator[list[Equation]]:
    """Two factors turn out to be ciphertexts under one key."""
    keys = dict.fromkeys(factor.args[1] for factor in args if factor.symbol is ENC)
    yield from ([pair] for pair in combinations(keys, 2))
    for factor in args:
        if factor.flags & HAS_HOLE and factor.symbol is not ENC:
            for key in (new(),) if _is_meant_as_ciphertext(factor) else keys:
                yield [(factor, ENC(new(), key, new()))]


def _narrow_reencryption(args: Args, new: New) -> Iterator[list[Equation]]:
    inner, key, _ = args
    yield [(inner, ENC(new(), key, new()))]
    if inner.symbol is REENC:
        yield [(inner.args[1], key)]


def _item(args: Args) -> Term | None:
    whole, number = args[0], integer(args[1])
    if whole.symbol is TUPLE and number is not None and 1 <= number <= len(whole.args):
        return whole.args[number - 1]
    return None


def _projection(label: str, index: int) -> Symbol:
    def project(args: Args) -> Term | None:
        (pair,) = args
        return pair.args[index] if pair.symbol is TUPLE and len(pair.args) == 2 else None

    symbol = Symbol(label, 1, project)
    symbol.narrow = lambda args, new: [[(args[0], TUPLE(new(), new()))]]
    return symbol


PLUS: Symbol = Symbol("+", 1, _add, variadic=True)
TIMES: Symbol = Symbol("*", 1, _multiply, variadic=True)
ENC: Symbol = Symbol("enc", 3)
REENC: Symbol = Symbol("reenc", 3, _reencrypt)
TIMES.narrow, REENC.narrow = _narrow_product, _narrow_reencryption
ENC.link = REENC.link = ("key", 1)

TUPLE: Symbol = Symbol("<>", 0, variadic=True)
ITEM = Symbol("item", 2, _item)
FIRST = _projection("first", 0)
SECOND = _projection("second", 1)
HASH = Symbol("h", 1)
PLAIN = Symbol("plain", 1)
"""The public plaintext that has a text as its label."""
