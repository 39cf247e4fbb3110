"""What each symbol does to real values: as its primitive says, or as a template shows."""

from collections.abc import Mapping
from typing import Any

from feint.sim.primitives import Suite
from feint.sim.primitives.declaration import Operation, cached
from feint.sim.primitives.quantities import Meaning
from feint.sim.shapes import shape_of
from feint.sim.suites.symbolic import template_of, theory_of
from feint.symbolic.terms import NAME, Term


@cached
def meanings_of(suite: type[Suite]) -> Mapping[str, Meaning]:
    """By symbol."""
    found = {}
    for name, declared in suite.operations.items():
        if isinstance(declared.term, str):
            template, _ = template_of(declared, theory_of(suite))
            if meaning := _inverse(name, declared, template):
                found[template.symbol.name] = meaning
    return {**found, **suite.gathered("meanings")}


def _inverse(name: str, declared: Operation, template: Term) -> Meaning | None:
    """If the template is one symbol on all the parameters, the symbol means the operation."""
    shapes: dict[str, Any] = {key: shape_of(hint) for key, hint in declared.hints.items()}
    result, parts = shapes.pop("return"), declared.each.split(", ") if declared.each else []
    if parts:
        shapes |= zip(parts, shapes.pop(declared.parameters[-1]).item.items, strict=True)
    order = [str(arg.label).partition(".")[0] for arg in template.args if arg.symbol is NAME]
    if len(order) != len(template.args) or sorted(order) != sorted(shapes):
        return None

    def compute(suite: Suite, *arguments: Any) -> Any:
        given = dict(zip(order, arguments, strict=True))
        if parts:
            given[declared.parameters[-1]] = (tuple([given.pop(part) for part in parts]),)
        value = getattr(suite, name)(*[given[key] for key in declared.parameters])
        return value[0] if parts else value

    return Meaning(tuple([shapes[key] for key in order]), result.item if parts else result, compute)
