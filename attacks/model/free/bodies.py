"""The body of a free message: its form, and its value under a recipe."""

from collections.abc import Callable, Collection, Container, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from feint.attacks.model.dummy import Relay, RelayStep
from feint.attacks.model.free.blanks import BLANKS, is_watching
from feint.attacks.model.free.lists import FreeList
from feint.sim.board import Post
from feint.sim.channels import Step
from feint.sim.primitives import Suite
from feint.sim.primitives.quantities import Bytes, IllTyped, typed
from feint.sim.shapes import DATA, ListOf, Row, item_shapes, shapes_of
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin import RealFrame, Twin, TwinSuite, terms
from feint.sim.values import Blank, Coins, Data, Message, Sort, Sorts
from feint.symbolic.equivalence.frames import Frame
from feint.symbolic.equivalence.knowledge import Test
from feint.symbolic.errors import Undecided, outside, over
from feint.symbolic.printer import show
from feint.symbolic.terms import (
    CIPHERTEXT,
    CONSTANT,
    HOLE,
    NUMBER,
    TEXT,
    VALUE,
    Term,
    constant,
    kind_of_hole,
    positions,
)
from feint.symbolic.theories.algebra import TUPLE

MOST_FORMS = 1024

NewHole = Callable[[str], Term]
"""Makes a hole of a kind."""


class Misfit(Exception):
    """A recipe does not give a message of its step's form."""


class _Envelope(NamedTuple):
    kind: type[Message]
    fields: dict[str, Any]


def form_of(step: Step[Any]) -> Any:
    """The shape of a step's letters as they travel: a post has its author and signature."""
    if isinstance(step, RelayStep):
        return _Envelope(Relay, {"peer": str, "body": form_of(step.inner)})
    if step.posted:
        fields = {"author": str, "body": step.body, "signatures": ListOf(Sort.SIGNATURE)}
        return _Envelope(Post, fields)
    return step.body


def fields_of(shape: Any) -> dict[str, Any] | None:
    """The shapes of a message's fields, or None if the shape is no message."""
    if isinstance(shape, _Envelope):
        return shape.fields
    return shapes_of(shape) if isinstance(shape, type) and issubclass(shape, Message) else None


def kind_for(shape: Any) -> str:
    """The kind of hole that stands for a leaf."""
    if shape is Sort.CIPHERTEXT:
        return CIPHERTEXT
    if isinstance(shape, Sorts) or shape is DATA:
        return VALUE
    if shape not in (str, int):
        raise Undecided(outside(f"a field of the type {shape!r} cannot be left open"))
    return TEXT if shape is str else NUMBER


def is_users(shape: Any) -> bool:
    """Whether it is a message that Feint does not define."""
    return isinstance(shape, type) and not shape.__module__.startswith(("feint.", "builtins"))


def skeletons(
    shape: Any, samples: Sequence[Data], new: NewHole, asked: Collection[int] = ()
) -> Iterator[Term]:
    """The most general bodies of a shape. The samples are what honest parties sent in its place.

    A list has 0, 1 or 2 items, or one fewer than a sample, as many, or one more, or a number
    that is `asked` for. The items of a list of lists have one length.
    """
    for make in _makers(shape, samples, asked):
        yield make(new)


def _makers(
    shape: Any, samples: Sequence[Data], asked: Collection[int]
) -> list[Callable[[NewHole], Term]]:
    def together(parts: Sequence[Callable[[NewHole], Term]]) -> Callable[[NewHole], Term]:
        return lambda new: TUPLE(*[make(new) for make in parts])

    fields = fields_of(shape)
    if fields is not None or isinstance(shape, Row):
        items = shape.items if fields is None else tuple(fields.values())
        rows = [row for row in map(_parts, samples) if len(row) == len(items)]
        columns = [_makers(item, [row[at] for row in rows], asked) for at, item in enumerate(items)]
        return [together(parts) for parts in product(*columns)]
    if isinstance(shape, ListOf):
        lengths = {len(_parts(sample)) + more for sample in samples for more in (-1, 0, 1)}
        inner = _makers(shape.item, [item for sample in samples for item in _parts(sample)], asked)
        sizes = sorted(size for size in {1, 2, *lengths, *asked} if size > 0)
        if _has_list(shape.item):
            return [together(()), *(together([make] * size) for size in sizes for make in inner)]
        if len(inner) ** sizes[-1] > MOST_FORMS:
            raise Undecided(over("forms", MOST_FORMS, "a list in a message has over {} forms"))
        return [together(own) for size in (0, *sizes) for own in product(inner, repeat=size)]
    if shape is bool:
        return [lambda new: constant(0), lambda new: constant(1)]
    makers: list[Callable[[NewHole], Term]] = [lambda new: new(kind_for(shape))]
    for other in dict.fromkeys(map(_shape_like, samples)) if shape is DATA else ():
        makers += [] if other is DATA else _makers(other, samples, asked)
    return makers


def _has_list(shape: Any) -> bool:
    inner = shape.items if isinstance(shape, Row) else (fields_of(shape) or {}).values()
    return isinstance(shape, ListOf) or shape is DATA or any(map(_has_list, inner))


def _parts(data: Data) -> tuple[Data, ...]:
    return data.parts() if isinstance(data, Message) else data if type(data) is tuple else ()


def _shape_like(data: Data) -> Any:
    if isinstance(data, Message):
        raise Undecided(outside(f"a field holds a {type(data).__name__} that it does not declare"))
    if isinstance(data, tuple):
        return ListOf(DATA)
    return str if isinstance(data, str) else int if isinstance(data, int) else DATA


def like(data: Data, new: NewHole, plain: bool = False) -> Term:
    """A body of just this form, with a hole for each value, and if `plain` each text and number."""
    if isinstance(data, Message | tuple):
        return TUPLE(*[like(part, new, plain) for part in _parts(data)])
    if isinstance(data, str | int):
        return new(TEXT if isinstance(data, str) else NUMBER) if plain else constant(data)
    return new(VALUE)


class Composer:
    """Evaluates recipes on terms, and on real values too where the run has them."""

    def __init__(self, suite: Suite, terms: SymbolicSuite) -> None:
        self._twin = suite if isinstance(suite, TwinSuite) else None
        self.terms = self._twin.symbolic if self._twin else terms

    def frame(self, view: Sequence[Data], secret: Container[Term] = ()) -> Frame:
        """The terms of some messages."""
        messages = terms(tuple(view)) if self._twin else view
        return Frame(self.terms.theory, map(self.terms.term, messages), secret)

    def passes(self, test: Test, view: Sequence[Data], own: Container[str]) -> bool:
        """Whether an equation holds on a view."""
        if self._twin:
            return bool(RealFrame(self._twin, view, own).holds(*test))
        return self.terms.same(*map(self.frame(view).value, test))

    def body(self, recipe: Term, shape: Any, view: Sequence[Data], own: Container[str]) -> Data:
        """The message that a recipe gives. Raises `Misfit`."""
        if (needed := max(positions(recipe), default=0)) > len(view):
            raise Misfit
        frame = self.frame(view[:needed])
        real = RealFrame(self._twin, view, own) if self._twin else None
        return self._built(recipe, shape, partial(self._leaf, frame, real), tuple)

    def _built(
        self, part: Term, of: Any, leaf: Callable[[Term, Any], Data], lists: type[tuple[Any, ...]]
    ) -> Data:
        lists = FreeList if is_users(of) and is_watching() else lists
        fields, size = fields_of(of), len(part.args)
        if fields is not None and part.symbol is HOLE:
            return part
        if fields is None and not isinstance(of, ListOf | Row):
            if of is DATA and part.symbol is TUPLE:
                return lists([self._built(item, DATA, leaf, lists) for item in part.args])
            return leaf(part, of)
        items = item_shapes(of, size) if fields is None else tuple(fields.values())
        if part.symbol is not TUPLE or items is None or len(items) != size:
            raise Misfit
        parts = [self._built(*own, leaf, lists) for own in zip(part.args, items, strict=True)]
        if fields is None:
            return lists(parts) if isinstance(of, ListOf) else tuple(parts)
        return (of.kind if isinstance(of, _Envelope) else of)(*parts)

    def _leaf(self, frame: Frame, real: RealFrame | None, recipe: Term, shape: Any) -> Data:
        value = frame.value(recipe)
        if not isinstance(shape, Sorts):
            plain: Blank | str | int | None = value.label if value.symbol is CONSTANT else None
            if kind_of_hole(value) in (TEXT, NUMBER):
                plain = BLANKS[value]
            if plain is not None and (shape is DATA or isinstance(plain, shape)):
                return plain
            if shape is bool and type(plain) is int:
                return bool(plain)
            if shape is not DATA:
                raise Misfit
        if real is None or self._twin is None:
            return value
        sort, concrete = shape if isinstance(shape, Sorts) else Sort.DIGEST, self._twin.concrete
        try:
            found = real.evaluate(recipe)
            if isinstance(found, Bytes):
                return Twin(found.real, value, found.sort)
            return Twin(typed(concrete, sort, found), value, sort)
        except IllTyped:
            # The replay goes on, and reports each test on which this differs from the term.
            return Twin(concrete.fresh(sort, Coins("ill-typed", (show(recipe),))), value, sort)
