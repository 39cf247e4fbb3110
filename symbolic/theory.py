"""A theory: the symbols that the observer may use, with the equations that they obey."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

from feint.symbolic.rules import Rule
from feint.symbolic.terms import CONSTANT, FRESH, HOLE, NAME, TRUE, Args, Symbol, Term

Trigger: TypeAlias = tuple[Symbol, Callable[[Term], Iterable[Args]]]


class Theory:
    """Symbols by name, and the rewrite rules among their equations.

    The other equations are code, in each symbol's `reduce`. Every equation still holds when a
    name is replaced by a term, which is what lets one test on fresh names stand for all instances.
    """

    def __init__(self, name: str, symbols: Iterable[Symbol], rules: Iterable[Rule] = ()) -> None:
        self.name = name
        self.symbols = {symbol.name: symbol for symbol in symbols}
        self.rules = tuple(rules)
        self.members = frozenset({*self.symbols.values(), NAME, CONSTANT, FRESH, HOLE, TRUE.symbol})
        self.triggers: dict[Symbol, list[Trigger]] = {}
        for symbol in self.symbols.values():
            for head, trigger in symbol.triggers.items():
                self.triggers.setdefault(head, []).append((symbol, trigger))

    def __repr__(self) -> str:
        return f"<theory {self.name}>"
