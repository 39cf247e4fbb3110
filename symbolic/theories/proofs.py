"""The zero-knowledge proofs that roles make.

A proof is `prove_x(coins, witness…, context, statement…)`. It shows nothing by itself. As with a
real one, the verifier supplies the context and the statement: `check_x(proof, context,
statement…)` is `true` if they are the proof's own and the witness satisfies the formula.

A formula only equates terms built from its arguments, and reads tuples and integers. It never
asks that two terms differ. The completeness of static equivalence rests on that.
"""

from collections.abc import Callable, Iterable, Iterator
from operator import is_
from typing import TypeAlias

from feint.symbolic.terms import TRUE, Args, Equation, New, Symbol, Term
from feint.symbolic.theories.algebra import TUPLE

Same: TypeAlias = Callable[[Term, Term], bool]


class ProofSystem:
    """The two symbols of one kind of proof.

    `formula` takes the function by which it equates terms, the witness, and then the statement.
    `witnesses` gives the forms that a witness for a statement can have. By default it is holes.
    """

    def __init__(
        self,
        label: str,
        shown: str,
        sizes: tuple[int, int],
        formula: Callable[..., bool],
        witnesses: Callable[..., Iterable[Args]] | None = None,
    ) -> None:
        self.shown = shown
        """Its name in the paper."""
        self.witness, statement = sizes
        public = 1 + self.witness

        def check(args: Args) -> Term | None:
            proof = args[0]
            if proof.symbol is not self.prove or proof.args[public:] != args[1:]:
                return None
            return TRUE if formula(is_, *proof.args[1:public], *args[2:]) else None

        def narrow(args: Args, new: New) -> Iterator[list[Equation]]:
            def same(left: Term, right: Term) -> bool:
                equations.append((left, right))
                return True

            plain = [tuple([new() for _ in range(self.witness)])]
            for witness in witnesses(new, *args[2:]) if witnesses else plain:
                equations = [(args[0], self.prove(new(), *witness, *args[1:]))]
                if formula(same, *witness, *args[2:]):
                    yield equations

        self.prove: Symbol = Symbol(f"prove_{label}", 1 + public + statement)
        self.check = Symbol(f"check_{label}", 2 + statement, check)
        self.check.triggers = {self.prove: lambda proof: [(proof, *proof.args[public:])]}
        self.check.narrow = narrow


def each(holds: Callable[..., bool], *lists: Term) -> bool:
    """Whether the terms are tuples of one length, and `holds` is true at every place."""
    if any(row.symbol is not TUPLE or len(row.args) != len(lists[0].args) for row in lists):
        return False
    return all(map(holds, *[row.args for row in lists]))


def for_each(items: Term, make: Callable[[Term], Term]) -> Term:
    """A tuple with something for each item of another."""
    return TUPLE(*map(make, items.args))


def is_pair(term: Term) -> bool:
    """Whether the term is a tuple of two."""
    return term.symbol is TUPLE and len(term.args) == 2
