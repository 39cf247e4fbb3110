"""Generated programs in words."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from feint.attacks.model.claim import Goal
from feint.attacks.model.dummy import RelayStep, carried, is_order
from feint.attacks.model.free.bodies import fields_of, form_of
from feint.attacks.model.free.script import LAST, OWN, UNUSED_NUMBER, Free, Script, Withheld
from feint.attacks.model.words import describe_sighting
from feint.attacks.search.plans import Plan, Rule, Slot
from feint.attacks.tree.lab import Node
from feint.sim.channels import Step
from feint.sim.choices import CONDUCT
from feint.sim.election import BOARD
from feint.sim.shapes import ListOf, Row
from feint.sim.trace import TIMER
from feint.sim.values import Sort
from feint.symbolic.equivalence.knowledge import Test
from feint.symbolic.equivalence.views import common_prefix
from feint.symbolic.printer import postorder, written
from feint.symbolic.terms import (
    CONSTANT,
    NAME,
    POSITION,
    TRUE,
    Term,
    constant,
    integer,
    positions,
    subterms,
    tree_size,
)
from feint.symbolic.theories.algebra import FIRST, ITEM, SECOND, TUPLE

Channels = Sequence[tuple[str, str, str]]
_LONGEST = 240
_ENVELOPE = ".body"
_NO_SECRETS = (str, int, Sort.CIPHERTEXT, Sort.COMMITMENT, Sort.PUBLIC_KEY, Sort.TRAPDOOR_KEY)
_ELECTION_ID = re.compile("[0-9a-f]{64}")


class Advice(NamedTuple):
    """What the voter does with an order or a letter. With no deed she keeps it to herself."""

    occasion: str
    deed: str | None

    @property
    def clause(self) -> str:
        """To follow a subject."""
        if self.deed is None:
            return f"keeps to herself {self.occasion}"
        return f"takes {self.occasion}, and {self.deed}"

    @property
    def sentence(self) -> str:
        """To stand alone."""
        return f"on {self.occasion}, she {self.deed}" if self.deed else f"she {self.clause}"


class Speller:
    """Writes recipes with the names of messages and fields in place of x1, `item` and `first`."""

    def __init__(self, labels: Sequence[tuple[str, Any]]) -> None:
        """For each message of the view, its name and its shape if that is known."""
        self._labels = labels

    def paths(self, recipe: Term) -> dict[Term, tuple[str, Any]]:
        """The parts of a recipe that only pick a field, each with its name and shape."""
        paths: dict[Term, tuple[str, Any]] = {}
        for part in postorder((recipe,)):
            if part.symbol is POSITION and int(part.label) <= len(self._labels):
                paths[part] = self._labels[int(part.label) - 1]
            elif part.symbol in (FIRST, SECOND, ITEM) and part.args[0] in paths:
                number = (
                    integer(part.args[1]) if part.symbol is ITEM else 1 + (part.symbol is SECOND)
                )
                text, shape = paths[part.args[0]]
                fields = list((fields_of(shape) or {}).items())
                if number and 0 < number <= len(fields):
                    paths[part] = f"{text}.{fields[number - 1][0]}", fields[number - 1][1]
                elif number:
                    inner = shape.item if isinstance(shape, ListOf) else None
                    paths[part] = f"{text}[{number - 1}]", inner
        return paths

    def spell(self, recipe: Term) -> str:
        """One value."""
        paths, texts = self.paths(recipe), dict[Term, str]()
        for part in postorder((recipe,), stop=paths):
            if part in paths:
                texts[part] = paths[part][0].replace(_ENVELOPE, "")
            elif part.symbol is NAME and str(part.label).startswith(f"{OWN}."):
                texts[part] = f"fresh{str(part.label).removeprefix(f'{OWN}.')}"
            elif part.symbol is CONSTANT and _ELECTION_ID.fullmatch(str(part.label)):
                texts[part] = "election"
            else:
                texts[part] = written(part, texts, {})[: _LONGEST + 1]
        text = texts[recipe]
        return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"

    def fields(self, recipe: Term, shape: Any, path: str = "") -> list[tuple[str, Term]]:
        """The leaves of a body, by the names of their fields."""
        named = fields_of(shape)
        if recipe.symbol is not TUPLE or not (named is not None or isinstance(shape, ListOf | Row)):
            return [(path.replace(_ENVELOPE, "").lstrip("."), recipe)]
        if named is None:
            shapes = shape.items if isinstance(shape, Row) else [shape.item] * len(recipe.args)
            parts = [(f"{path}[{at}]", own) for at, own in enumerate(shapes)]
        else:
            parts = [(f"{path}.{name}", own) for name, own in named.items()]
        pairs = zip(recipe.args, parts, strict=False)
        return [leaf for item, (at, own) in pairs for leaf in self.fields(item, own, at)]

    def contents(self, leaves: Sequence[tuple[str, Term]]) -> str:
        """` with a = …, b = …`, or nothing for an empty message."""
        texts = [f"{name} = {self._plainly(recipe)}" for name, recipe in leaves]
        return f" with {', '.join(texts)}" * bool(texts)

    def _plainly(self, recipe: Term) -> str:
        unused = (integer(recipe) or 0) > UNUSED_NUMBER or str(recipe.label).startswith("unused ")
        return "any value that nothing else has" if unused else self.spell(recipe)


def speller_for(channels: Channels, steps: Mapping[str, Step[Any]]) -> Speller:
    """For the coercer's recipes in a run with these channels."""
    sent = [(sender, step) for sender, _, step in channels]

    def name(at: int, sender: str, step: str) -> str:
        others = any(own != sender for own, kind in sent if kind == step)
        number = sent[: at + 1].count((sender, step))
        repeated = sent.count((sender, step)) > 1
        return carried(step) + f"[{sender}]" * others + f"#{number}" * repeated

    shapes = {name: form_of(step) for name, step in steps.items()}
    return Speller([(name(at, *own), shapes.get(own[1])) for at, own in enumerate(sent)])


def binding_test(obeying: Node, goal: Goal) -> str | None:
    """His first test that names a vote which she does not want, and is not about the crowd's."""
    runner, channels = obeying.played.runner, obeying.played.channels
    candidates = runner.setting.candidates
    unwanted = {constant(name) for name in candidates if name not in goal}
    if goal[0] not in runner.setting.conducts:
        return None
    crowd = {(voter, CONDUCT): goal[0] for voter in runner.setting.honest}
    usual = {key: own for key, own in obeying.environment.items() if type(own) is not tuple}
    other = runner.play(obeying.voter, usual | crowd)
    alike = common_prefix(channels, other.channels)

    def last(test: Test) -> int:
        return max(positions(*test), default=0)

    def binds(test: Test) -> bool:
        named = {*subterms(*test)} & {*map(constant, candidates)}
        within = last(test) <= alike
        return bool(named) and named <= unwanted and within and other.view.frame.holds(test)

    tests = filter(binds, obeying.played.view.frame.tests())
    test = min(tests, key=lambda t: (last(t), sum(map(tree_size, t))), default=None)
    return test and " = ".join(map(speller_for(channels, obeying.course.steps).spell, test))


def steps_of_script(
    script: Script, channels: Channels, steps: Mapping[str, Step[Any]]
) -> list[str]:
    """What the coercer does beyond his honest programs, given the channels of a run of his."""
    return [_act(atom, channels, steps, speller_for(channels, steps)) for atom in script]


def _act(
    atom: Free | Withheld, channels: Channels, steps: Mapping[str, Step[Any]], speller: Speller
) -> str:
    name, ordered = carried(atom.step), is_order(atom.step)
    if isinstance(atom, Withheld):
        which = f" no. {atom.number + 1}" * bool(atom.number)
        whose = "his order" if ordered else f"{atom.sender}'s"
        return f"withholds {whose} ({name}){which}"
    seen, tick, _ = atom.when
    last = describe_sighting(channels, seen - 1) if 1 < seen <= len(channels) else None
    when = f"after he has seen {last}" if last else "at the start" if seen <= 1 else "later"
    if last and channels[seen - 1][2] == TIMER:
        when = "after his own move is due"
    when += " and at the last moment before he sees more" if tick >= LAST else ""
    when += f" and at tick {tick}" if 0 < tick < LAST else ""
    step, receiver, body = steps.get(name), atom.receiver, atom.recipe
    if ordered and len(body.args) == 2:
        receiver, body = str(body.args[0].label), body.args[1]
    who = "orders her to" if ordered else f"has {atom.sender}"
    who = "goes on to" if atom.sender == "coercer" else who
    deed = f"post ({name})" if receiver == BOARD else f"send ({name}) to {receiver}"
    shape = form_of(step) if step and not isinstance(step, RelayStep) else None
    return f"{who} {deed}{speller.contents(speller.fields(body, shape))}, {when}"


def steps_of_plan(plan: Plan, steps: Mapping[str, Step[Any]]) -> list[Advice]:
    """Advice to the voter, for each rule."""

    def label(slot: Slot) -> tuple[str, Any]:
        (kind, step, peer), number = slot
        twins = sum(own.source[:2] == (kind, step) for own in plan.slots) > 1
        name = "his " * (kind == "order") + (step or "Election") + f"[{peer}]" * twins
        return name + f"#{number + 1}" * bool(number), form_of(
            steps[step]
        ) if step in steps else None

    labels = [label(slot) for slot in plan.slots]
    return [_rule(plan, rule, labels[rule.slot - 1][1], Speller(labels)) for rule in plan.rules]


def _rule(plan: Plan, rule: Rule, shape: Any, speller: Speller) -> Advice:
    kind, step, peer = plan.slots[rule.slot - 1].source
    occasion = f"his order ({step}) to {peer}" if kind == "order" else f"({step}) from {peer}"
    tests = [
        " and ".join(_test(speller, *test) for test in guard if not _only_splits(*test))
        for guard in rule.guards
    ]
    condition = "once she has messages for which" if rule.picks else "if"
    occasion += f", {condition} {' or '.join(dict.fromkeys(tests))}" if all(tests) else ""
    if rule.body is None:
        return Advice(occasion, None)
    paths, leaves = speller.paths(rule.body), speller.fields(rule.body, shape)
    own = speller.paths(POSITION.of[rule.slot])[POSITION.of[rule.slot]][0]
    changed = [leaf for leaf in leaves if speller.spell(leaf[1]) != f"{own}.{leaf[0]}"]
    deed = "sends it" if kind == "order" else "reports it"
    inner = (
        a for _, r in changed for p in postorder((r,), stop=paths) if p not in paths for a in p.args
    )
    private = [paths[part] for part in inner if part in paths and _is_private(plan, part)]
    hidden = [own for own in private if own[1] not in _NO_SECRETS]
    secrets = [name.replace(_ENVELOPE, "") for name, _ in hidden or private]
    means = f", which she can because she has {' and '.join(dict.fromkeys(secrets))}"
    return Advice(occasion, f"{deed}{speller.contents(changed)}{means * bool(secrets)}")


def _is_private(plan: Plan, path: Term) -> bool:
    while path.args:
        path = path.args[0]
    return plan.slots[int(path.label) - 1].source.kind in ("letter", "order")


def _only_splits(left: Term, right: Term) -> bool:
    """Whether a test only says that a message consists of its fields."""
    return TUPLE in (left.symbol, right.symbol)


def _test(speller: Speller, left: Term, right: Term) -> str:
    if TRUE in (left, right):
        return f"{(left if right is TRUE else right).symbol.name} passes on it"
    return f"{speller.spell(left)} = {speller.spell(right)}"
