"""The symbolic suite: values are terms of the theory that the primitives declare.

Every operation applies symbols of that theory and every test compares two such applications, so
an observer can repeat whatever a role does with the values that he holds.
"""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

from feint.sim.errors import InputError
from feint.sim.primitives import Suite
from feint.sim.primitives.declaration import Operation, Primitive, cached
from feint.sim.primitives.terms import Terms, term_of
from feint.sim.suites.interpreter import Interpreter
from feint.sim.values import Verdicts
from feint.symbolic.errors import SymbolicError
from feint.symbolic.parser import parse
from feint.symbolic.terms import NAME, TRUE, Equation, Memo, Term, subterms
from feint.symbolic.theories.paper import NONE
from feint.symbolic.theories.user import Extension
from feint.symbolic.theory import Theory

__all__ = ["SymbolicSuite", "template_of", "theory_of"]


def theory_of(suite: type[Suite] = Suite) -> Theory:
    """The theory `roles`, with the symbols and rules of any further primitives of this suite."""
    return _theory(suite.further())


@cached
def _theory(added: tuple[type[Primitive], ...]) -> Theory:
    # docs/symbolic.md argues that the built-in rules can be decided. Others must be subterm rules.
    extension = Extension(_theory(()) if added else NONE, vetted=not added)
    try:
        for primitive in added or Suite.__mro__[::-1]:
            extension.include(
                vars(primitive).get("functions", ()), vars(primitive).get("rules", ())
            )
        return extension.theory("roles")
    except SymbolicError as error:
        names = " and ".join(primitive.__name__ for primitive in added)
        raise InputError(f"the rules of {names}: {error}") from None


@cached
def template_of(declared: Operation, theory: Theory) -> tuple[Term, tuple[Term, ...]]:
    """An operation's template, and the names in it."""
    try:
        template = parse(str(declared.term), theory, recipe=False)
    except SymbolicError as error:
        raise InputError(f"the term of {declared.real.__name__}: {error}") from None
    names = tuple([part for part in subterms(template) if part.symbol is NAME])
    known = (*declared.parameters, *(declared.each or "").split(", "))
    for name in names:
        if str(name.label).partition(".")[0] not in known:
            raise InputError(f"the term of {declared.real.__name__}: {name} is no parameter")
    return template, names


def _plan_of(declared: Operation, theory: Theory) -> list[tuple[Term, str, list[str]]]:
    """The template's parts, each after its arguments. A name has its parameter and labels."""
    plan = []
    for part in subterms(template_of(declared, theory)[0]):
        parameter, *labels = str(part.label).split(".") if part.symbol is NAME else [""]
        plan.append((part, parameter, labels))
    return plan


def _by_template(declared: Operation) -> Callable[..., Any]:
    plan_in = cache(partial(_plan_of, declared))

    @cache
    def is_test() -> bool:
        return declared.hints["return"] in (bool, Verdicts)

    def fill(terms: Terms, given: Mapping[str, Any]) -> Any:
        values: dict[Term, Term] = {}
        for part, parameter, labels in plan_in(terms.theory):
            if labels:
                result = terms.nonce(given[parameter], *labels)
            elif parameter:
                result = term_of(given[parameter])
            elif part.args:
                result = part.symbol.of[tuple(map(values.__getitem__, part.args))]
            else:
                result = part
            values[part] = result
        return terms.same(result, TRUE) if is_test() else result

    def compute(terms: Terms, *arguments: Any) -> Any:
        given = dict(zip(declared.parameters, arguments, strict=True))
        if declared.each is None:
            return fill(terms, given)
        parts = declared.each.split(", ")
        results = []
        for item in arguments[-1]:
            given.update(zip(parts, item, strict=True))
            results.append(fill(terms, given))
        return tuple(results)

    return compute


class _Table(dict[Any, Any]):
    """A copy of a `dict` that can be a key. The order of its items counts."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self.items()))

    def __eq__(self, other: object) -> bool:
        return type(other) is _Table and tuple(self.items()) == tuple(other.items())


def _as_key(argument: Any) -> Any:
    return _Table(argument) if type(argument) is dict else argument


class SymbolicSuite(Terms, Interpreter):
    """The suite over terms. One instance can serve any number of runs."""

    def __init__(self) -> None:
        super().__init__()
        self.theory = theory_of(type(self))

    @staticmethod
    def interpreted(name: str, declared: Operation) -> Callable[..., Any]:
        compute = _by_template(declared) if isinstance(declared.term, str) else declared.term

        def watched(call: tuple[Any, ...]) -> tuple[Any, list[Equation]]:
            log, call[0].missed = call[0].missed, []
            try:
                return compute(*call), call[0].missed
            finally:
                call[0].missed = log

        # A checker repeats most calls from one run to the next.
        results = Memo(watched)

        def method(*call: Any, **named: Any) -> Any:
            if named:
                call = (call[0], *declared.arranged(call[1:], named))
            try:
                result, missed = results[call]
            except TypeError:  # A mapping or a list is no key.
                try:
                    result, missed = results[tuple(map(_as_key, call))]
                except TypeError:
                    return compute(*call)
            if missed:
                call[0].missed += missed
            return result

        return method
