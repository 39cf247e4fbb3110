"""A built-in theory with a user's free functions and subterm-convergent rules."""

import re
from collections.abc import Iterable, Iterator

from feint.symbolic.errors import SymbolicError
from feint.symbolic.parser import parse_rule
from feint.symbolic.printer import WORD, show
from feint.symbolic.rules import (
    Apply,
    Pattern,
    Rule,
    define,
    instantiate,
    subpatterns,
    variables,
)
from feint.symbolic.terms import Symbol, Term, name
from feint.symbolic.theories.algebra import ENC, TIMES
from feint.symbolic.theories.proofs import ProofSystem
from feint.symbolic.theory import Theory

MAX_RULES = 100
MAX_RULE_SIZE = 100

_DECLARATION = re.compile(rf"\s*({WORD})\s*/\s*([0-9]{{1,4}})\s*")


class Extension:
    """Collects declarations and rules. Each method raises `SymbolicError` with the reason."""

    def __init__(self, base: Theory, *, vetted: bool = False) -> None:
        """`vetted` rules may have a right side that is no subterm of the left."""
        self._base = base
        self._vetted = vetted
        self._own: dict[str, Symbol] = {}
        self._rules: list[Rule] = []
        self._titles: list[str] = []
        """What a refusal calls each rule."""

    def include(
        self, functions: Iterable[str | Symbol | ProofSystem], rules: Iterable[str | Rule]
    ) -> None:
        """Add a primitive's functions and rules: as text, or with their equations in force."""
        base, symbols = self._base, [*self._base.symbols.values()]
        if isinstance(functions, str) or isinstance(rules, str):
            raise SymbolicError("give the functions and the rules as lists, even if there is one")
        for function in functions:
            if isinstance(function, ProofSystem):
                symbols += (function.prove, function.check)
            elif isinstance(function, Symbol):
                symbols.append(function)
            else:
                self.declare(function)
        ready = [rule for rule in rules if isinstance(rule, Rule)]
        self._base = Theory(base.name, symbols, (*base.rules, *ready))
        for rule in rules:
            try:
                if isinstance(rule, str):
                    self.add_rule(rule, f"“{rule}”")
                elif not isinstance(rule, Rule):
                    raise SymbolicError('write a rule as one text, such as "g(f(x)) -> x"')
            except SymbolicError as error:
                raise SymbolicError(f"{rule}: {error}") from None

    def declare(self, declaration: str) -> None:
        """Add a function, written as `g/1`."""
        found = _DECLARATION.fullmatch(declaration)
        if not found or found[1] == "true":
            raise SymbolicError('write a function as its name and its arity, such as "g/1"')
        label, arity = found[1], int(found[2])
        symbol = self._base.symbols.get(label) or self._own.setdefault(label, Symbol(label, arity))
        if symbol.arity != arity or (label not in self._own and not self._is_free(symbol)):
            raise SymbolicError(f"{symbol!r} exists already; choose another name")

    def add_rule(self, text: str, title: str | None = None) -> None:
        """Add a rule, written as `left -> right`. It declares the new functions in it.

        Without a title it is known by its number.
        """
        left, right = parse_rule(text, self._base, self._own)
        if len(self._rules) == MAX_RULES:
            raise SymbolicError(f"there may be at most {MAX_RULES} rules")
        parts = [*subpatterns(left), *subpatterns(right)]
        if len(parts) > MAX_RULE_SIZE:
            raise SymbolicError(f"a rule may have at most {MAX_RULE_SIZE} symbols")
        if isinstance(left, str) or left.symbol not in self._own.values():
            raise SymbolicError("the left side must start with a function of your own")
        for part in parts:
            if isinstance(part, Apply) and not self._is_free(part.symbol):
                raise SymbolicError(
                    f"{part.symbol.name} has equations in {self._base.name}, so no rule may use it;"
                    ' give it another name, or take the theory "none"'
                )
        grows = variables(right) and right not in subpatterns(left)
        if right == left or (grows and not self._vetted):
            raise SymbolicError(
                "the rule is not subterm-convergent: its right side must be a proper subterm of "
                "its left side, or have no variables"
            )
        self._rules.append(Rule(left, right))
        self._titles.append(title or str(len(self._rules)))

    def theory(self, label: str | None = None) -> Theory:
        """The theory, once the rules are shown to give every term one normal form."""
        heads = {rule.left.symbol for rule in self._rules}
        titled = list(zip(self._titles, self._rules, strict=True))
        for title, rule in titled:
            used = {part.symbol for part in subpatterns(rule.right) if isinstance(part, Apply)}
            if used & heads and rule.right not in subpatterns(rule.left):
                raise SymbolicError(
                    f"rule {title} may not terminate: its right side is no subterm of its left "
                    "side, and has a function that a rule rewrites"
                )
        define(*self._rules)
        for first, outer in titled:
            for second, inner in titled:
                for one, other in _critical_pairs(outer, inner):
                    if one is not other:
                        raise SymbolicError(
                            f"the rules are not convergent: rules {first} and {second} rewrite "
                            f"one term to both {show(one)[:200]} and {show(other)[:200]}"
                        )
        base = self._base
        symbols = (*base.symbols.values(), *self._own.values())
        return Theory(label or base.name, symbols, (*base.rules, *self._rules))

    def _is_free(self, symbol: Symbol) -> bool:
        return symbol.reduce is None and not (symbol is ENC and TIMES in self._base.members)


def _renamed(pattern: Pattern) -> Pattern:
    """The pattern over variables that no rule can have."""
    if isinstance(pattern, str):
        return f"{pattern} (2)"
    return Apply(pattern.symbol, tuple(map(_renamed, pattern.args)))


def _replacements(whole: Pattern, new: Pattern) -> Iterator[tuple[Apply, Pattern]]:
    """Each application in the pattern, and the pattern with `new` in its place."""
    if isinstance(whole, Apply):
        yield whole, new
        for index, arg in enumerate(whole.args):
            for part, changed in _replacements(arg, new):
                args = (*whole.args[:index], changed, *whole.args[index + 1 :])
                yield part, Apply(whole.symbol, args)


def _unifier(one: Pattern, other: Pattern) -> dict[str, Pattern] | None:
    """Bindings that may mention each other, in a cycle if the patterns do not unify after all."""
    bound: dict[str, Pattern] = {}
    seen: set[tuple[Pattern, Pattern]] = set()
    todo = [(one, other)]
    while todo:
        left, right = pair = todo.pop()
        if left == right or pair in seen:
            continue
        seen.add(pair)
        if isinstance(left, str) and left in bound:
            todo.append((bound[left], right))
        elif isinstance(right, str) and right in bound:
            todo.append((left, bound[right]))
        elif isinstance(left, str):
            bound[left] = right
        elif isinstance(right, str):
            bound[right] = left
        elif left.symbol is right.symbol and len(left.args) == len(right.args):
            todo += zip(left.args, right.args, strict=True)
        else:
            return None
    return bound


def _solved(bound: dict[str, Pattern], names: tuple[str, ...]) -> dict[str, Term] | None:
    """Each variable's value as a term, or None if the bindings have a cycle."""
    values = {variable: name(variable) for variable in names if variable not in bound}
    while len(values) < len(names):
        ready = [v for v in bound if v not in values and set(variables(bound[v])) <= values.keys()]
        if not ready:
            return None
        values.update({variable: instantiate(bound[variable], values) for variable in ready})
    return values


def _critical_pairs(outer: Rule, inner: Rule) -> Iterator[tuple[Term, Term]]:
    """The two normal forms of each most general term on which the rules overlap."""
    left = _renamed(inner.left)
    names = variables(outer.left) + variables(left)
    for part, rewritten in _replacements(outer.left, _renamed(inner.right)):
        bound = _unifier(part, left)
        if bound is not None and (values := _solved(bound, names)) is not None:
            yield instantiate(outer.right, values), instantiate(rewritten, values)
