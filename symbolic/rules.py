"""Rewrite rules over free symbols: patterns, matching, and symbols defined by rules."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from feint.symbolic.terms import TRUE, Args, Equation, New, Symbol, Term


class Apply(NamedTuple):
    """A symbol applied to patterns. Unlike a term, it is never normalised."""

    symbol: Symbol
    args: tuple["Pattern", ...]


Pattern: TypeAlias = Apply | str
"""A string is a variable."""

Binding: TypeAlias = dict[str, Term]

YES = Apply(TRUE.symbol, ())


def app(symbol: Symbol, *args: Pattern) -> Apply:
    """The pattern `symbol(args)`."""
    return Apply(symbol, args)


def subpatterns(pattern: Pattern) -> Iterator[Pattern]:
    """The pattern and everything in it, from the outside in."""
    yield pattern
    if isinstance(pattern, Apply):
        for arg in pattern.args:
            yield from subpatterns(arg)


def variables(pattern: Pattern) -> tuple[str, ...]:
    """The variables, in the order of their first occurrence."""
    return tuple(dict.fromkeys(part for part in subpatterns(pattern) if isinstance(part, str)))


def match(patterns: tuple[Pattern, ...], terms: Args, binding: Binding) -> bool:
    """Whether the terms are instances of the patterns. It extends `binding` as it goes."""
    if len(patterns) != len(terms):
        return False
    for pattern, term in zip(patterns, terms, strict=True):
        if isinstance(pattern, str):
            if binding.setdefault(pattern, term) is not term:
                return False
        elif pattern.symbol is not term.symbol or not match(pattern.args, term.args, binding):
            return False
    return True


def instantiate(pattern: Pattern, binding: Mapping[str, Term]) -> Term:
    """The normal form of the pattern with its variables replaced."""
    if isinstance(pattern, str):
        return binding[pattern]
    return pattern.symbol.of[tuple([instantiate(arg, binding) for arg in pattern.args])]


@dataclass(frozen=True, eq=False)
class Rule:
    """left -> right."""

    left: Apply
    right: Pattern


def define(*rules: Rule) -> tuple[Rule, ...]:
    """Make the head symbols reduce by these rules. Call it before any term uses them."""
    by_head: dict[Symbol, list[Rule]] = {}
    for rule in rules:
        by_head.setdefault(rule.left.symbol, []).append(rule)
    for head, own in by_head.items():

        def reduce(args: Args, own: list[Rule] = own) -> Term | None:
            for rule in own:
                binding: Binding = {}
                if match(rule.left.args, args, binding):
                    return instantiate(rule.right, binding)
            return None

        def narrow(args: Args, new: New, own: list[Rule] = own) -> Iterator[list[Equation]]:
            for rule in own:
                binding = {variable: new() for variable in variables(rule.left)}
                patterns = [instantiate(pattern, binding) for pattern in rule.left.args]
                yield list(zip(args, patterns, strict=True))

        head.reduce, head.narrow = reduce, narrow
        head.recurs = any(isinstance(r.right, Apply) and r.right.symbol is head for r in own)
    return rules
