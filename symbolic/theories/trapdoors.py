"""Okamoto's trapdoor commitments, and the two ways to share a trapdoor.

Scheme A needs all N shares, and the trapdoor is parts(x1, …, xN), as in the paper. Scheme B needs
K of them: they are piece(p, K, j) for a polynomial p, and piece 0 is the trapdoor.
"""

from collections.abc import Iterator

from feint.symbolic.errors import Undecided, over
from feint.symbolic.rules import Rule, app, define
from feint.symbolic.terms import TRUE, Args, Equation, New, Symbol, Term, constant, integer
from feint.symbolic.theories.tellers import SHARE, ZERO, numbered

MAX_PIECES = 1000

F = Symbol("f", 1)
PARTS = Symbol("parts", 1, variadic=True)
PIECE = Symbol("piece", 3)
TDCOM = Symbol("tdcom", 3)
FPRIME = Symbol("fprime", 4)
RULES = define(
    Rule(
        app(TDCOM, "w", app(FPRIME, "a", "v", "r", "w"), app(F, "a")),
        app(TDCOM, "v", "r", app(F, "a")),
    )
)


def _under_f(term: Term) -> Term:
    return term.args[0] if term.symbol is F else term


def _split(term: Term) -> Iterator[Args]:
    """The arguments of the one `splitver` that passes for this trapdoor or key."""
    trapdoor = _under_f(term)
    if trapdoor.symbol is PARTS:
        yield F(trapdoor), *map(F, trapdoor.args)


def _pieces(term: Term) -> Iterator[Args]:
    """The arguments of the one `piecever` that passes and ends with this piece or its key."""
    piece = _under_f(term)
    if piece.symbol is PIECE and (count := integer(piece.args[2]) or 0) > 0:
        if count > MAX_PIECES:
            raise Undecided(over("pieces", MAX_PIECES, "a trapdoor has over {} pieces"))
        polynomial, needed, _ = piece.args
        # Fewer keys than `needed` fit any trapdoor, so no real check could link them to one.
        if 0 < (integer(needed) or 0) <= count:
            yield needed, *[F(PIECE(polynomial, needed, constant(j))) for j in range(count + 1)]


def _interpolate(args: Args) -> Term | None:
    shares, first = numbered(args), args[1]
    if not shares or first.symbol not in (SHARE, PIECE) or integer(first.args[1]) != len(shares):
        return None
    if any(share is not first.symbol(*first.args[:2], number) for number, share in shares.items()):
        return None
    return first.symbol(*first.args[:2], ZERO)


SPLITVER = Symbol("splitver", 2, lambda a: TRUE if a in _split(a[0]) else None, variadic=True)
SPLITVER.triggers = {F: _split, PARTS: _split}
PIECEVER = Symbol("piecever", 3, lambda a: TRUE if a in _pieces(a[-1]) else None, variadic=True)
PIECEVER.triggers = {F: _pieces, PIECE: _pieces}
INTERPOLATE = Symbol("interpolate", 2, _interpolate, variadic=True)


def _narrow_split(args: Args, new: New) -> Iterator[list[Equation]]:
    parts = [new() for _ in args[1:]]
    yield [*zip(args[1:], map(F, parts), strict=True), (args[0], F(PARTS(*parts)))]


def _narrow_pieces(args: Args, new: New) -> Iterator[list[Equation]]:
    polynomial = new()
    yield [(key, F(PIECE(polynomial, args[0], constant(j)))) for j, key in enumerate(args[1:])]


def _narrow_interpolation(args: Args, new: New) -> Iterator[list[Equation]]:
    shares, polynomial = numbered(args) or {}, new()
    for kind in (SHARE, PIECE):
        yield [(share, kind(polynomial, constant(len(shares)), j)) for j, share in shares.items()]


SPLITVER.narrow, PIECEVER.narrow = _narrow_split, _narrow_pieces
INTERPOLATE.narrow = _narrow_interpolation

SYMBOLS = (F, PARTS, PIECE, TDCOM, FPRIME, SPLITVER, PIECEVER, INTERPOLATE)
