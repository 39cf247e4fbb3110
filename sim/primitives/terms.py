"""What a primitive's symbolic side works with: data as terms, nonces, and tests."""

import json
import re
from collections.abc import Mapping

from feint.sim.values import Blank, Coins, Context, Data, Message
from feint.symbolic.terms import (
    HAS_HOLE,
    TRUE,
    VALUE,
    Args,
    Equation,
    Memo,
    Symbol,
    Term,
    constant,
    hole,
    name,
)
from feint.symbolic.theories.algebra import TUPLE
from feint.symbolic.theories.proofs import ProofSystem
from feint.symbolic.theory import Theory

Lists = tuple[Args, ...]
_PLAIN_TYPES = frozenset((tuple, str, int))
_WORD = re.compile(r"[^\W\d][\w -]*")


def term_of(data: Data) -> Term:
    """The data as one term: a message or a tuple becomes the tuple of its parts."""
    if isinstance(data, Term):
        return data
    if type(data) in _PLAIN_TYPES:
        return _PLAIN_DATA[data]
    if isinstance(data, Blank):
        blank: Term = data.hole
        return blank
    return _PLAIN_DATA[data.parts() if isinstance(data, Message) else data]


def _terms_of(parts: tuple[Data, ...]) -> Args:
    return tuple([part if isinstance(part, Term) else term_of(part) for part in parts])


def _plain_data(data: Data) -> Term:
    if isinstance(data, tuple):
        return TUPLE.of[_terms_of(data)]
    if isinstance(data, str | int):
        return constant(data)
    raise TypeError(f"{data!r} is neither data nor a value of the symbolic suite")


def _nonce(coins: Coins) -> Term:
    # Quoting keeps 1 apart from "1", and "a.b" from "a" followed by "b".
    parts = (coins.owner, *coins.purpose)
    words = [p if isinstance(p, str) and _WORD.fullmatch(p) else json.dumps(p) for p in parts]
    return name(".".join(words))


_PLAIN_DATA: dict[Data, Term] = Memo(_plain_data)
_NONCES: dict[Coins, Term] = Memo(_nonce)


def by_number(shares: Mapping[int, Data]) -> list[Data]:
    """`j1, a1, j2, a2, …`, in ascending order of the numbers."""
    return [part for number in sorted(shares) for part in (number, shares[number])]


class Terms:
    """An operation on terms decides nothing but through `same`, so every test can be watched."""

    theory: Theory

    def __init__(self) -> None:
        self.nonces: dict[Term, Coins] = {}
        """The coins that name each nonce made so far."""
        self.missed: list[Equation] = []
        """The near misses: tests that failed, and might pass if their holes were filled."""

    term = staticmethod(term_of)

    def nonce(self, coins: Coins, *labels: str | int) -> Term:
        """The name for some randomness."""
        if labels:
            coins = coins.child(*labels)
        self.nonces[nonce := _NONCES[coins]] = coins
        return nonce

    def numbered_nonces(self, coins: Coins, count: int, *labels: str | int) -> Args:
        """So many names, numbered from 0."""
        return tuple([self.nonce(coins, *labels, index) for index in range(count)])

    def apply(self, symbol: Symbol | str, *args: Data) -> Term:
        """The symbol applied to data of any shape, as a stranger's may be."""
        symbol = self.theory.symbols[symbol] if isinstance(symbol, str) else symbol
        return symbol.of[_terms_of(args)]

    def same(self, left: Term, right: Term) -> bool:
        """Whether two terms are equal."""
        if left is not right and (left.flags | right.flags) & HAS_HOLE:
            self.missed.append((left, right))
        return left is right

    def items(self, term: Term, count: int) -> Args | None:
        """The parts of a term, if it is a tuple of this length."""
        if term.symbol is TUPLE and len(term.args) == count:
            return term.args
        if term.flags & HAS_HOLE:
            self.same(term, TUPLE(*[hole(VALUE, -1 - number) for number in range(count)]))
        return None

    def passes(self, symbol: Symbol | str, *args: Data) -> bool:
        """Whether the application is `true`."""
        return self.same(self.apply(symbol, *args), TRUE)

    def prove(self, system: ProofSystem, coins: Coins, *args: Data) -> Term:
        """A proof from its witness, context and statement. It names its coins, so two differ."""
        return self.apply(system.prove, self.nonce(coins, "proof"), *args)

    def holds(self, system: ProofSystem, proof: Data, context: Context, *statement: Data) -> bool:
        """Whether the proof passes its check."""
        return self.passes(system.check, proof, context, *statement)

    def points(self, kind: Symbol, polynomial: Term, needed: int, count: int) -> Args:
        """The shares numbered 1 to `count`. A constant polynomial has its secret at every point."""
        numbers = range(1, count + 1) if needed > 1 else (0,) * count
        return tuple([self.apply(kind, polynomial, needed, number) for number in numbers])
