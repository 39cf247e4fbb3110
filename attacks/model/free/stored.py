"""Scripts as plain data, for certificates and for other processes."""

from collections.abc import Container, Iterable

from pydantic import BaseModel, ConfigDict, NonNegativeInt

from feint.attacks.model.free.script import OWN, Free, Script, When, Withheld
from feint.sim.errors import InputError
from feint.symbolic.errors import SymbolicError
from feint.symbolic.parser import parse
from feint.symbolic.printer import show
from feint.symbolic.terms import FRESH, NAME, Term, subterms
from feint.symbolic.theory import Theory


class Plain(BaseModel):
    """A part of a generated program."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)


class Act(Plain):
    """A free message or, with no recipe, a letter that is withheld."""

    when: tuple[NonNegativeInt, NonNegativeInt, NonNegativeInt]
    sender: str
    step: str
    receiver: str = ""
    recipe: str | None = None
    number: NonNegativeInt = 0


def acts_of(script: Script) -> tuple[Act, ...]:
    """A script without holes."""

    def act(atom: Free | Withheld) -> Act:
        (seen, tick, skip), sender = atom.when, atom.sender
        if isinstance(atom, Withheld):
            return Act(when=(seen, tick, skip), sender=sender, step=atom.step, number=atom.number)
        to, recipe = atom.receiver, show(atom.recipe)
        return Act(
            when=(seen, tick, skip), sender=sender, step=atom.step, receiver=to, recipe=recipe
        )

    return tuple(map(act, script))


def script_of(acts: Iterable[Act], theory: Theory, owned: Container[str]) -> Script:
    """The inverse. Raises `InputError` unless the acts are open to the owner of these parties."""
    script: list[Free | Withheld] = []
    for act in acts:
        if act.sender not in owned:
            raise InputError(f"the coercer does not own {act.sender!r}")
        if act.recipe is None:
            script.append(Withheld(When(*act.when), act.sender, act.step, act.number))
        else:
            recipe = recipe_of(act.recipe, theory, owned)
            script.append(Free(When(*act.when), act.sender, act.receiver, act.step, recipe))
    return tuple(script)


def recipe_of(text: str, theory: Theory, owned: Container[str]) -> Term:
    """A recipe that names no randomness but that of these parties, or else an `InputError`."""
    try:
        recipe = parse(text, theory)
    except SymbolicError as error:
        raise InputError(f"a recipe cannot be read: {error}") from None
    for part in subterms(recipe):
        owner = str(part.label).partition(".")[0]
        if part.symbol is FRESH or (part.symbol is NAME and owner != OWN and owner not in owned):
            raise InputError(f"a recipe uses {part}, which its side does not have")
    return recipe
