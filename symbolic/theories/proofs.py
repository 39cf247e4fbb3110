"""The zero-knowledge proofs that roles make.

A proof is `prove_x(coins, witness…, context, statement…)`. It shows nothing by itself. As with a
real one, the verifier supplies the context and the statement: `check_x(proof, context,
statement…)` is `true` if they are the proof's own and the witness satisfies the formula.

A formula only equates terms built from its arguments, and reads tuples and integers. It never
asks that two terms differ. The completeness of static equivalence rests on that.
"""

from collections.abc import Callable

from feint.symbolic.terms import TRUE, Args, Symbol, Term
from feint.symbolic.theories.algebra import TUPLE


class ProofSystem:
    """The two symbols of one kind of proof. `formula` takes the witness, then the statement."""

    def __init__(
        self, label: str, shown: str, witness: int, statement: int, formula: Callable[..., bool]
    ) -> None:
        self.shown = shown
        """Its name in the paper."""
        self.witness = witness
        public = 1 + witness

        def check(args: Args) -> Term | None:
            proof = args[0]
            if proof.symbol is not self.prove or proof.args[public:] != args[1:]:
                return None
            return TRUE if formula(*proof.args[1:public], *args[2:]) else None

        self.prove: Symbol = Symbol(f"prove_{label}", 2 + witness + statement)
        self.check = Symbol(f"check_{label}", 2 + statement, check)
        self.check.triggers = {self.prove: lambda proof: [(proof, *proof.args[public:])]}


def each(holds: Callable[..., bool], *lists: Term) -> bool:
    """Whether the terms are tuples of one length, and `holds` is true at every place."""
    if any(row.symbol is not TUPLE or len(row.args) != len(lists[0].args) for row in lists):
        return False
    return all(map(holds, *[row.args for row in lists]))


def is_pair(term: Term) -> bool:
    """Whether the term is a tuple of two."""
    return term.symbol is TUPLE and len(term.args) == 2
