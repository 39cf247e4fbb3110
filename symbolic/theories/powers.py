"""Raising a plaintext or a ciphertext to an exponent.

    exp(a * b, z)          = exp(a, z) * exp(b, z)
    exp(enc(m, k, r), z)   = enc(exp(m, z), k, scaled(r, z))
    exp(reenc(c, k, r), z) = reenc(exp(c, z), k, scaled(r, z))
    scaled(r + s, z)       = scaled(r, z) + scaled(s, z)

Exponents do not commute, and no root can be taken.
"""

from collections import Counter
from collections.abc import Iterator

from feint.symbolic.errors import Undecided, outside
from feint.symbolic.terms import HAS_HOLE, Args, Equation, New, Symbol, Term, open_parts
from feint.symbolic.theories.algebra import ENC, KEEP_CIPHERTEXTS, PLUS, REENC, TIMES


def _power(args: Args) -> Term | None:
    base, exponent = args
    if base.symbol is TIMES:
        return TIMES(*[EXP(factor, exponent) for factor in base.args])
    if base.symbol in (ENC, REENC):
        inner, key, randomness = base.args
        return base.symbol(EXP(inner, exponent), key, SCALED(randomness, exponent))
    return None


def _scale(args: Args) -> Term | None:
    total, factor = args
    return PLUS(*[SCALED(part, factor) for part in total.args]) if total.symbol is PLUS else None


EXP: Symbol = Symbol("exp", 2, _power)
SCALED: Symbol = Symbol("scaled", 2, _scale)
POWERS = (EXP, SCALED)
KEEP_CIPHERTEXTS.add(EXP)
HEADS = {EXP: (TIMES, ENC, REENC), SCALED: (PLUS,)}
"""The other heads that a power can get when its base is filled."""

# Filling a base may give the term another head, but there is no end of ways. `roots` picks them.
EXP.narrow = SCALED.narrow = lambda args, new: ()


def roots(power: Term, other: Term, new: New) -> Iterator[list[Equation]]:
    """The ways in which a power with an open base becomes a term with another head."""
    if power.symbol in (PLUS, TIMES) and other.symbol is power.symbol:
        own, others = Counter(power.args), Counter(other.args)
        own, others = own - others, others - own
        longer = others.total() > own.total() or any(part.flags & HAS_HOLE for part in others)
        if longer and own.total() > 1 and any(map(_is_open_power, own)):
            raise Undecided(outside("the power of a free value may stand for several factors"))
    elif _is_open_power(power) and other.symbol in HEADS[power.symbol]:
        if power.args[0] in open_parts(other):
            return
        base = other.symbol(*[new() for _ in other.args])
        raised = power.symbol(base, power.args[1])
        yield [(power.args[0], base), *zip(raised.args, other.args, strict=True)]


def _is_open_power(term: Term) -> bool:
    return term.symbol in POWERS and bool(term.args[0].flags & HAS_HOLE)
