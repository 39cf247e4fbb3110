"""Unification modulo the theory: a complete set of ways to make terms with holes equal.

Free symbols are taken apart, sums and products are multisets, and an application that is stuck
may first be *narrowed*: its holes are filled just enough for it to reduce.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, compress, count, islice, permutations, product
from operator import le, mul
from typing import TypeAlias

from feint.symbolic.errors import Undecided, over
from feint.symbolic.terms import (
    CIPHERTEXT,
    CONSTANT,
    HAS_HOLE,
    HOLE,
    NUMBER,
    TEXT,
    VALUE,
    Equation,
    Symbol,
    Term,
    filled,
    hole,
    kind_of_hole,
    open_parts,
)
from feint.symbolic.theories.algebra import ENC, PLUS, TIMES, factors
from feint.symbolic.theories.powers import roots
from feint.symbolic.theories.tellers import DEALING, PUB, SECRET_OF, SHARE, SHAREKEY

Values: TypeAlias = dict[Term, Term]
"""What holes are filled with. No hole that is filled occurs in a value."""

MAX_STEPS = 200_000
MAX_DEPTH = 60
MAX_OVERLAPS = 9
_FIRST_NEW = 1_000
_KEEPS = (VALUE, CIPHERTEXT, TEXT, NUMBER)
"""Of two holes that become one, the later kind is kept."""


class Unifier:
    """One problem's supply of new holes, and its allowance of steps."""

    def __init__(self) -> None:
        self._numbers = count(_FIRST_NEW)
        self._steps = 0
        self.repeats = 0
        """How many further turns the terms that recur have among them."""

    def new(self) -> Term:
        """A hole that occurs nowhere else."""
        return hole(VALUE, next(self._numbers))

    def spend(self, depth: int) -> None:
        """Count a step. Raises `Undecided` at a limit."""
        self._steps += 1
        if self._steps > MAX_STEPS:
            raise Undecided(over("solver steps", MAX_STEPS, "a test takes over {} steps to solve"))
        if depth > MAX_DEPTH:
            raise Undecided(over("solver depth", MAX_DEPTH, "a test has solutions over {} deep"))

    def unifiers(self, equations: Sequence[Equation]) -> Iterator[Values]:
        """The solutions of equations that may have holes from another problem's supply."""
        holes = [part for part in open_parts(*chain(*equations)) if part.symbol is HOLE]
        numbers = (1 + int(str(own.label)[1:]) for own in holes)
        self._numbers = count(max([next(self._numbers), *numbers]))
        return self.unify(equations, {})

    def unify(
        self,
        equations: Sequence[Equation],
        values: Values,
        narrowed: frozenset[Term] = frozenset(),
        depth: int = 0,
        repeated: int = 0,
    ) -> Iterator[Values]:
        """Extensions of `values` that solve the equations. `narrowed` terms have had their turn."""
        self.spend(depth)
        todo, hard = list(reversed(equations)), list[Equation]()
        while todo:
            left, right = (filled(side, values) for side in todo.pop())
            if left is right:
                continue
            if not (left.flags | right.flags) & HAS_HOLE:
                return
            if _rank(right) < _rank(left):
                left, right = right, left
            if left.symbol is HOLE and not _may_fill(left, right):
                if not (right.flags & HAS_HOLE and right.symbol.narrow):
                    return
                hard.append((left, right))
            elif left.symbol is HOLE and left not in open_parts(right):
                values = {key: filled(value, {left: right}) for key, value in values.items()}
                values[left] = right
                todo, hard = hard[::-1] + todo, []
            elif _is_rigid(left) and _is_rigid(right):
                if left.symbol is not right.symbol or not 0 < len(left.args) == len(right.args):
                    return
                todo += zip(left.args[::-1], right.args[::-1], strict=True)
            else:
                hard.append((left, right))
        if not hard:
            yield values
            return
        (left, right), *rest = hard
        for way in self._apart(left, right):
            yield from self.unify([*way, *rest], values, narrowed, depth + 1, repeated)
        for part in dict.fromkeys(self._narrowable(left, right)):
            if part not in narrowed and part.symbol.narrow:
                for way in part.symbol.narrow(part.args, self.new):
                    for more in self.unify(way, values, narrowed | {part}, depth + 1):
                        # Only what changed the term is progress.
                        if (after := filled(part, more)) is not part:
                            again = part.symbol.recurs and repeated < self.repeats
                            done = {after} if part.symbol.recurs and not again else set()
                            done |= {filled(t, more) for t in narrowed if t.symbol.recurs}
                            yield from self.unify(
                                hard, more, narrowed | done, depth + 1, repeated + again
                            )

    def _narrowable(self, left: Term, right: Term) -> Iterator[Term]:
        if left.symbol is HOLE:
            yield from open_parts(right)
        for side in (left, right):
            operands = side.args if side.symbol in (PLUS, TIMES) else ()
            yield from (part for part in (side, *operands) if part.flags & HAS_HOLE)

    def _apart(self, left: Term, right: Term) -> Iterator[list[Equation]]:
        """The ways in which two terms are equal with neither reducing."""
        symbol = left.symbol
        if symbol is HOLE:
            return
        keyed = any(f.symbol is PUB and f.flags for f in (*factors(left), *factors(right)))
        if keyed and (symbol is not PUB or right.symbol is not PUB):
            yield from self._logarithms(left, right)
        yield from (*self._halves(left, right), *self._halves(right, left))
        yield from (*roots(left, right, self.new), *roots(right, left, self.new))
        if symbol is not right.symbol:
            return
        if symbol is PLUS or symbol is TIMES:
            one, other = Counter(left.args), Counter(right.args)
            rests = list((one - other).elements()), list((other - one).elements())
            yield from self._multisets(symbol, *rests)
        elif left.args and len(left.args) == len(right.args):
            start = len(left.args) if symbol.unordered is None else symbol.unordered
            for tail in permutations(right.args[start:]):
                yield list(zip(left.args, (*right.args[:start], *tail), strict=True))

    def _halves(self, whole: Term, ciphertext: Term) -> Iterator[list[Equation]]:
        """A product of plain holes is a ciphertext if they are. Narrowing does the rest."""
        plain = whole.symbol is TIMES and all(kind_of_hole(own) == VALUE for own in whole.args)
        if plain and ciphertext.symbol is ENC:
            first = ENC(self.new(), ciphertext.args[1], self.new())
            yield [(whole.args[0], first), (whole, ciphertext)]

    def _logarithms(self, left: Term, right: Term) -> Iterator[list[Equation]]:
        """pub(x) is a product of keys if x is the sum of their secrets."""
        equations, sums = [], []
        for side in (left, right):
            secrets = []
            for factor in factors(side):
                if factor.symbol is HOLE:
                    secrets.append(secret := self.new())
                    equations.append((factor, PUB(secret)))
                elif known := SECRET_OF[factor]:
                    secrets.append(known)
                elif factor.symbol is SHAREKEY and factor.args[0].flags & HAS_HOLE:
                    secrets.append(secret := SHARE(self.new(), *factor.args[1:]))
                    equations.append((factor.args[0], DEALING(*secret.args[:2])))
                else:
                    return
            sums.append(PLUS(*secrets))
        yield [*equations, (sums[0], sums[1])]

    def _multisets(
        self, op: Symbol, one: list[Term], other: list[Term]
    ) -> Iterator[list[Equation]]:
        """There is no unit, so a hole takes at least one operand."""
        if not one or not other:
            return
        if len(one) == 1 or len(other) == 1:
            yield [(op(*one), op(*other))]
            return
        if all(operand.symbol is HOLE for operand in one):
            one, other = other, one
        first = next((operand for operand in one if operand.symbol is not HOLE), None)
        if first is None:
            yield from self._overlaps(op, one, other)
            return
        rest = op(*_without(one, first))
        for partner in dict.fromkeys(other):
            others = _without(other, partner)
            yield [(first, partner), (rest, op(*others))]
            if partner.symbol is HOLE:
                more = self.new()
                yield [(partner, op(first, more)), (rest, op(more, *others))]

    def _overlaps(self, op: Symbol, one: list[Term], other: list[Term]) -> Iterator[list[Equation]]:
        """Holes alone: each is made of some new parts, which the two sides have equally often."""
        left, right = Counter(one), Counter(other)
        basis = _balances([*left.values()], [*right.values()])
        for mask in product((True, False), repeat=len(basis)):
            parts = {counts: self.new() for counts in compress(basis, mask)}
            shares = [
                (operand, [part for counts, part in parts.items() for _ in range(counts[place])])
                for place, operand in enumerate((*left, *right))
            ]
            if all(own for _, own in shares):
                yield [(operand, op(*own)) for operand, own in shares]


def _balances(left: list[int], right: list[int]) -> list[tuple[int, ...]]:
    """The least solutions in naturals of Σ left[i] x[i] = Σ right[j] y[j], as x and then y."""
    too_many = Undecided(over("overlaps", MAX_OVERLAPS, "holes overlap in over {} ways"))
    if (
        len(left) * len(right) > MAX_OVERLAPS
        or (max(*left, *right) + 1) ** (len(left) + len(right)) > MAX_STEPS
    ):
        raise too_many
    weights, found = [*left, *(-own for own in right)], list[tuple[int, ...]]()
    # No least solution has a value above the largest weight of the other side (Huet).
    ranges = [range(max(right) + 1)] * len(left) + [range(max(left) + 1)] * len(right)
    for counts in islice(product(*ranges), 1, None):
        balanced = not sum(map(mul, weights, counts))
        if balanced and not any(all(map(le, least, counts)) for least in found):
            found.append(counts)
    if len(found) > MAX_OVERLAPS:
        raise too_many
    return found


def _rank(term: Term) -> tuple[int, int]:
    """Of two terms, the lower is the one to fill: a hole of the looser kind, and the newer."""
    kind = kind_of_hole(term)
    return (
        (len(_KEEPS), 0) if kind is None else (_KEEPS.index(kind), -abs(int(str(term.label)[1:])))
    )


def _may_fill(blank: Term, value: Term) -> bool:
    kind = kind_of_hole(blank)
    if kind not in (TEXT, NUMBER):
        return True
    if value.symbol is CONSTANT:
        return isinstance(value.label, str) == (kind == TEXT)
    return kind_of_hole(value) == kind


def _is_rigid(term: Term) -> bool:
    """Whether every instance of the term has its head, with its arguments in their places."""
    symbol = term.symbol
    if symbol is PLUS or symbol is TIMES or symbol.unordered is not None:
        return False
    return not (term.flags & HAS_HOLE and (symbol.narrow or symbol in (HOLE, PUB)))


def _without(operands: list[Term], operand: Term) -> list[Term]:
    place = operands.index(operand)
    return operands[:place] + operands[place + 1 :]
