"""Terms: hash-consed and normal on construction, so that `is` is equality modulo the theory.

A *recipe* is a term whose leaves may be frame positions (`x1`, `x2`, …) and the observer's fresh
names (`_1`, `_2`, …). To walk either, read `term.symbol` and `term.args`; a leaf has one of the
symbols `NAME`, `CONSTANT`, `POSITION`, `FRESH` or `TRUE.symbol`, and carries a `label`.

A *hole* stands for a value that is not chosen yet. It acts as a name until it is filled.

Nothing here recurses on a term, since recipes can be deep and their trees exponential.
"""

import gc
import itertools
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain
from operator import attrgetter
from typing import Any, TypeAlias

from feint.symbolic.printer import literal, nonce, postorder, show

Args: TypeAlias = tuple["Term", ...]
Redex: TypeAlias = tuple["Symbol", Args]
Equation: TypeAlias = tuple["Term", "Term"]
New: TypeAlias = Callable[[], "Term"]
"""Makes a hole that occurs nowhere else."""
Narrowing: TypeAlias = Callable[[Args, New], Iterable[list[Equation]]]

HAS_POSITION = 1
HAS_FRESH = 2
HAS_HOLE = 4
_POSITION_FLAGS = 256

by_age = attrgetter("serial")
"""The sort key of unordered arguments. It is fixed for the life of a term, not across processes."""

_serials = itertools.count()
_collected_at = [0]


class Term:
    """A term in normal form. Make one by calling a `Symbol`, never by calling this class."""

    __slots__ = ("__weakref__", "args", "flags", "label", "serial", "symbol")

    def __init__(self, symbol: "Symbol", args: Args, label: str | int = "", flags: int = 0) -> None:
        self.symbol = symbol
        self.args = args
        self.label = label
        self.flags: int = flags
        self.serial = next(_serials)

    def __repr__(self) -> str:
        return show(self)

    def __deepcopy__(self, _: object) -> "Term":
        return self


class OpenTerm(Term):
    """A term with a hole. It has a class of its own so that a role's use of it can be watched."""

    __slots__ = ()


class Memo(dict[Any, Any]):
    """A cache that computes what it lacks, and that `collect` empties."""

    __slots__ = ("__weakref__", "_compute")

    def __init__(self, compute: Callable[[Any], Any]) -> None:
        self._compute = compute
        _memos[id(self)] = self

    def __missing__(self, key: Any) -> Any:
        value = self[key] = self._compute(key)
        return value


_memos: "weakref.WeakValueDictionary[int, Memo]" = weakref.WeakValueDictionary()
_symbols: "weakref.WeakSet[Symbol]" = weakref.WeakSet()


class Symbol:
    """A function symbol. Calling it gives the normal form of the application.

    `arity` is the number of arguments, or the least number if the symbol is `variadic`. The order
    of the arguments from `unordered` on does not matter. `reduce` maps normal arguments to the
    normal form of the application, or to None if no equation applies.

    `triggers` is what saturation needs to know about `reduce`: for a term that the observer holds
    and cannot build, by its head symbol, the applications of this symbol that may reduce on it.
    """

    def __init__(
        self,
        name: str,
        arity: int,
        reduce: Callable[[Args], Term | None] | None = None,
        *,
        variadic: bool = False,
        unordered: int | None = None,
    ) -> None:
        self.name = name
        self.arity = arity
        self.variadic = variadic
        self.unordered = unordered
        self.spell: Callable[[Any], str] | None = None
        """How a leaf of this kind is written, from its label."""
        self.reduce = reduce
        self.triggers: dict[Symbol, Callable[[Term], Iterable[Args]]] = {}
        self.narrow: Narrowing | None = None
        """For arguments on which it is stuck, the sets of equations under which it would reduce."""
        self.recurs = False
        """A rule rewrites it to an application of itself, so narrowing it could go on for ever."""
        self.expose: Narrowing | None = None
        """Those under which something else might reduce on it, where no rule says so."""
        self.link: tuple[str, int] | None = None
        """The name and place of an argument that two terms must share to be used together."""
        self.of: dict[Any, Term] = Memo(self._make)
        """`symbol.of[args]` is `symbol(*args)` without the cost of a call."""
        _symbols.add(self)

    def __call__(self, *args: Term) -> Term:
        return self.of[args]

    def __repr__(self) -> str:
        return f"{self.name}/{self.arity}{'+' if self.variadic else ''}"

    def _make(self, args: Any) -> Term:
        start = self.unordered
        if start is not None:
            ordered = (*args[:start], *sorted(args[start:], key=by_age))
            if ordered != args:
                return self.of[ordered]
        if self.reduce and (reduced := self.reduce(args)):
            return reduced
        flags = 0
        for arg in args:
            flags |= arg.flags
        return (OpenTerm if flags & HAS_HOLE else Term)(self, args, "", flags)


class _Leaf(Symbol):
    """A kind of leaf. Its table is keyed by label."""

    def __init__(self, name: str, spell: Callable[[Any], str], flags: int = 0) -> None:
        super().__init__(name, 0)
        self.spell = spell
        self._flags = flags

    def _make(self, args: Any) -> Term:
        return (OpenTerm if self._flags & HAS_HOLE else Term)(self, (), args, self._flags)


class _Position(_Leaf):
    """Each also has a flag of its own, which only distant positions share.

    So a recipe whose flags lack that of a position does not use it.
    """

    def _make(self, args: Any) -> Term:
        return Term(self, (), args, self._flags | (2 * HAS_HOLE << args % _POSITION_FLAGS))


NAME: Symbol = _Leaf("name", nonce)
CONSTANT: Symbol = _Leaf("constant", literal)
POSITION: Symbol = _Position("position", "x{}".format, HAS_POSITION)
FRESH: Symbol = _Leaf("fresh", "_{}".format, HAS_FRESH)
HOLE: Symbol = _Leaf("hole", "?{}".format, HAS_HOLE)
"""Its label is the letter of its kind, and a number."""
VALUE, CIPHERTEXT, TEXT, NUMBER = "vcsn"
TRUE = Symbol("true", 0)()
TRUE.symbol.spell = lambda _: "true"


def name(label: str) -> Term:
    """A nonce. A frame says whether it is secret or the observer's."""
    return NAME.of[label]


def constant(value: str | int) -> Term:
    """A text or an integer. It is always public, and equals no name."""
    return CONSTANT.of[int(value) if isinstance(value, int) else value]


def position(number: int) -> Term:
    """In a recipe, the frame's message with this number, counted from 1."""
    return POSITION.of[number]


def fresh(number: int) -> Term:
    """In a recipe, a nonce of the observer's that occurs in no frame."""
    return FRESH.of[number]


def hole(kind: str, number: int) -> Term:
    """A hole for any value, for one that is meant as a ciphertext, for a text, or for a number."""
    return HOLE.of[f"{kind}{number}"]


def kind_of_hole(term: Term) -> str | None:
    """A hole's kind, and None for any other term."""
    return str(term.label)[0] if term.symbol is HOLE else None


def open_parts(*roots: Term) -> list[Term]:
    """The subterms that have holes, each after its arguments."""
    if len(roots) == 1:
        return [*_OPEN[roots[0]]] if roots[0].flags & HAS_HOLE else []
    return [*dict.fromkeys(chain.from_iterable(_OPEN[t] for t in roots if t.flags & HAS_HOLE))]


def _open_parts(root: Term) -> tuple[Term, ...]:
    return tuple(postorder([root], lambda term: [a for a in term.args if a.flags & HAS_HOLE]))


_OPEN: dict[Term, tuple[Term, ...]] = Memo(_open_parts)


def filled(term: Term, values: Mapping[Term, Term]) -> Term:
    """The normal form of the term with these holes filled."""
    if not term.flags & HAS_HOLE or values.keys().isdisjoint(parts := _OPEN[term]):
        return term
    if term.symbol is HOLE:
        return values[term]
    done = dict(values)
    for part in parts:
        if part.args:
            done[part] = part.symbol.of[tuple([done.get(arg, arg) for arg in part.args])]
    return done[term]


def integer(term: Term) -> int | None:
    """The value of an integer constant, and None for any other term."""
    return term.label if term.symbol is CONSTANT and isinstance(term.label, int) else None


def subterms(*roots: Term) -> Iterator[Term]:
    """Every distinct subterm once, each after its arguments."""
    return postorder(roots)


def substituted(term: Term, values: Mapping[Term, Term]) -> Term:
    """The normal form of the term, with these of its subterms replaced."""
    done = dict(values)
    for part in postorder((term,), stop=values):
        if part not in done:
            done[part] = part.symbol.of[tuple([done[a] for a in part.args])] if part.args else part
    return done[term]


def positions(*recipes: Term) -> frozenset[int]:
    """The numbers, counted from 1, of the messages that the recipes use."""
    return frozenset().union(*map(_POSITIONS.__getitem__, recipes))


def _positions(recipe: Term) -> frozenset[int]:
    return frozenset(int(term.label) for term in subterms(recipe) if term.symbol is POSITION)


_POSITIONS: dict[Term, frozenset[int]] = Memo(_positions)


def tree_size(term: Term) -> int:
    """The number of symbols in the term when it is written out."""
    sizes: dict[Term, int] = {}
    for part in subterms(term):
        sizes[part] = 1 + sum([sizes[arg] for arg in part.args])
    return sizes[term]


def made_since_collection() -> int:
    """About how many terms have been made since the last `collect`."""
    return next(_serials) - _collected_at[0]


def collect(*, cycles: bool = True) -> int:
    """Release every term that only the tables and caches hold, and count those that remain.

    Terms that are still referenced keep their identity. No other thread may be making terms.
    With `cycles`, garbage in cycles goes first, so that the ages of later terms do not depend on
    when Python last collected it. That takes a pass over the whole heap.
    """
    if cycles:
        gc.collect()
    _collected_at[0] = next(_serials)
    references = [
        weakref.ref(term)
        for symbol in _symbols
        for key, term in symbol.of.items()
        if term.symbol is symbol and (isinstance(symbol, _Leaf) or key == term.args)
    ]
    for memo in list(_memos.values()):
        memo.clear()
    alive = [term for reference in references if (term := reference()) is not None]
    for term in alive:
        term.symbol.of[term.label if isinstance(term.symbol, _Leaf) else term.args] = term
    return len(alive)
