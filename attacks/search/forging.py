"""Covering a lie: a new value for another field, under which the broken relations hold again.

Every operation of the suite with the right sort of result is tried, on arguments of the right
sorts. They come from the broken relation, but for one that may be anything the liar knows: the
trapdoor. So a forgery is found only if the theory has one, and no operation is singled out.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from feint.attacks.search.meddling import Meddler
from feint.attacks.search.moves import Replace
from feint.attacks.search.recipes import (
    OPERATIONS,
    Apply,
    Fresh,
    Given,
    Items,
    Missing,
    Recipe,
    Seen,
    parts_in,
    passed,
    seen_in,
)
from feint.attacks.search.vocabulary import Vocabulary
from feint.sim.primitives import Suite
from feint.sim.process import Party
from feint.sim.shapes import replaced
from feint.sim.values import Coins, Context, Data


@cache
def signature_of(operation: str) -> tuple[tuple[Any, ...], Any]:
    """The sorts of an operation's arguments and of its result. Other types stand for themselves."""
    hints = get_type_hints(getattr(Suite, operation), include_extras=True)
    *arguments, result = (
        get_args(hint)[1] if get_origin(hint) is Annotated else hint for hint in hints.values()
    )
    return tuple(arguments), result


def reading(recipe: Recipe, altered: Callable[[Seen], bool]) -> Recipe:
    """The recipe, reading these fields as they were passed on, and the others as they came."""
    if isinstance(recipe, Seen):
        return recipe.model_copy(update={"altered": altered(recipe)})
    if isinstance(recipe, Items | Apply):
        items = tuple([reading(item, altered) for item in recipe.items])
        return recipe.model_copy(update={"items": items})
    return recipe


class Forger:
    """Works on what one side remembers at the end of a run in which it has lied."""

    def __init__(
        self, vocabulary: Vocabulary, secrets: Sequence[Recipe], me: Party, meddler: Meddler
    ) -> None:
        self._vocabulary = vocabulary
        self._secrets = secrets
        self._me = me
        self._meddler = meddler
        self._shapes = {atom.seen: atom.shape for atom in vocabulary.atoms}

    def broken(self, relations: Sequence[Recipe]) -> list[Recipe]:
        """Those that can be evaluated, and fail."""
        results = [(relation, self._value(relation)) for relation in relations]
        return [test for test, result in results if result is not None and not passed(result)]

    def covers(self, relations: Sequence[Recipe], lies: Sequence[Replace]) -> list[Replace]:
        """Rules that each mend a relation and break none. Only an altered field can be forged."""
        covers: list[Replace] = []
        for relation in self.broken(relations):
            before = self.broken(relations)
            for rule in self._attempts(relation, [*lies, *covers]) if relation in before else ():
                if {*self.broken(relations)} < {*before}:
                    covers.append(rule)
                    break
        return covers

    def _attempts(self, relation: Recipe, taken: Sequence[Replace]) -> Iterator[Replace]:
        """The rules that mend a relation. Each stays in force until the next is asked for."""
        went = self._meddler.went
        for seen in dict.fromkeys(seen_in(relation)):
            site, ends = self._vocabulary.site_of(seen), (seen.step, seen.sender, seen.receiver)
            if not (site and seen.altered and ends in went) or any(
                (rule.step, rule.peers, rule.path) == (seen.step, site.peers, seen.path)
                for rule in taken
            ):
                continue
            body = went[ends]
            for recipe, value in self._candidates(relation, seen):
                went[ends] = replaced(body, seen.path, value)
                if not self.broken([relation]):
                    yield Replace(**site.where, path=seen.path, by=recipe)
            went[ends] = body

    def _candidates(self, relation: Recipe, field: Seen) -> Iterator[tuple[Recipe, Data]]:
        within = [part for part in parts_in(relation) if field not in seen_in(part)]
        as_came = [reading(seen, lambda _: False) for seen in seen_in(relation)]
        ends = (field.step, field.sender or "", field.receiver)
        inside = self._pools([*within, *as_came, Fresh(sort=None, purpose=(*ends, *field.path))])
        outside, suite = self._pools(self._secrets), self._me.suite
        for operation in OPERATIONS:
            sorts, result = signature_of(operation)
            if result is not self._sort(field):
                continue
            for free in range(len(sorts)):
                pools = [inside.get(sort, {}) for sort in sorts]
                pools[free] = outside.get(sorts[free], {}) | pools[free]
                for values in product(*pools):
                    items = tuple([pool[value] for pool, value in zip(pools, values, strict=True)])
                    made = Apply(operation=operation, items=items)
                    yield made, getattr(suite, operation)(*values)

    def _pools(self, recipes: Sequence[Recipe]) -> dict[Any, dict[Data, Recipe]]:
        pools: dict[Any, dict[Data, Recipe]] = {}
        for recipe in recipes:
            if (sort := self._sort(recipe)) and (value := self._value(recipe)) is not None:
                pools.setdefault(sort, {}).setdefault(value, recipe)
        return pools

    def _sort(self, recipe: Recipe) -> Any:
        match recipe:
            case Seen():
                return self._shapes.get(recipe.model_copy(update={"altered": False}))
            case Apply() if not recipe.path:
                return signature_of(recipe.operation)[1]
            case Items() if recipe.items[:1] == (Given(name="election"),):
                return Context
            case Fresh():
                return Coins
        return None

    def _value(self, recipe: Recipe) -> Data | None:
        try:
            return self._meddler.value(self._me, recipe)
        except Missing:
            return None
