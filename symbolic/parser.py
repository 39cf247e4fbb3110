"""Text to terms, recipes and rules.

A leaf is a name (`k`, `s.0`, or `#"any text"`), `true`, an integer or a `"text"`. In a recipe,
`x1` is a message and `_1` a fresh name, and `$1 = …;` in front defines a shared part.
"""

import json
import re
from difflib import get_close_matches

from feint.symbolic.errors import SymbolicError
from feint.symbolic.plain import MAX_NESTING, read_plain
from feint.symbolic.rules import YES, Apply, Pattern
from feint.symbolic.terms import TRUE, Symbol, Term, constant, fresh, name, position
from feint.symbolic.theory import Theory

__all__ = ["MAX_NESTING", "parse", "parse_rule"]

_RECIPE_LEAF = re.compile(r"([x_])([0-9]{1,18})")


def _check_arity(symbol: Symbol, count: int) -> Symbol:
    if count < symbol.arity or (count > symbol.arity and not symbol.variadic):
        least = "at least " if symbol.variadic else ""
        plural = "" if symbol.arity == 1 else "s"
        raise SymbolicError(
            f"{symbol.name} takes {least}{symbol.arity} argument{plural}, not {count}"
        )
    return symbol


def _unknown(label: str, theory: Theory) -> SymbolicError:
    if label in ("<>", "+", "*"):
        what = "tuples" if label == "<>" else repr(label)
        return SymbolicError(f"the theory {theory.name} has no {what}; civitas has")
    near = get_close_matches(label, theory.symbols, n=1)
    hint = f"did you mean {near[0]!r}?" if near else "declare it under `functions`"
    return SymbolicError(f"the theory {theory.name} has no function {label[:40]!r}; {hint}")


def parse(text: str, theory: Theory, *, recipe: bool = True) -> Term:
    """The normal form of a term or a recipe. Raises `ParseError`.

    Without `recipe`, `x1` and `_1` are names like any other, and there are no shared parts.
    """

    def leaf(word: str) -> Term:
        if word[0] in '#"':
            label = json.loads(word.removeprefix("#"))
            return name(label) if word[0] == "#" else constant(label)
        if word[0] in "-0123456789":
            return constant(int(word))
        if recipe and (found := _RECIPE_LEAF.fullmatch(word)):
            return (position if found[1] == "x" else fresh)(int(found[2]))
        symbol = theory.symbols.get(word)
        if symbol and symbol.arity == 0:
            return symbol()
        return TRUE if word == "true" else name(word)

    def apply(label: str, args: tuple[Term, ...]) -> Term:
        if label not in theory.symbols:
            raise _unknown(label, theory)
        return _check_arity(theory.symbols[label], len(args)).of[args]

    if (plain := read_plain(text, leaf, apply)) is not None:
        return plain
    from feint.symbolic.reader import Reader

    result: Term = Reader(text, leaf, apply).read("term", shared_parts=recipe)
    return result


def parse_rule(text: str, theory: Theory, own: dict[str, Symbol]) -> tuple[Pattern, Pattern]:
    """The two sides of `left -> right`. A symbol that is new is added to `own`."""
    from feint.symbolic.reader import Reader

    def leaf(word: str) -> Pattern:
        if word[0] in '#"-0123456789':
            raise SymbolicError("a rule holds only variables, `true` and functions")
        return YES if word == "true" else word

    def apply(label: str, args: tuple[Pattern, ...]) -> Pattern:
        if label in ("<>", "+", "*") and label not in theory.symbols:
            raise _unknown(label, theory)
        if label == "true":
            raise SymbolicError("`true` is not a function")
        symbol = theory.symbols.get(label) or own.setdefault(label, Symbol(label, len(args)))
        return Apply(_check_arity(symbol, len(args)), args)

    sides: tuple[Pattern, Pattern] = Reader(text, leaf, apply).read("rule")
    return sides
