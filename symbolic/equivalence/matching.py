"""The instances of rewrite rules that opaque terms make possible.

In an instance of a rule the observer builds the outer part of the left side, and opaque terms fill
some of its subpatterns. A variable that none of them binds is his to choose, so it gets a fresh
name. If the result does not depend on that choice, a second choice makes a test that says so.
Only sets of subpatterns in which each binds a variable of its own need to be joined.
"""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

from feint.symbolic.equivalence.knowledge import Knowledge
from feint.symbolic.rules import Apply, Binding, Rule, instantiate, match, subpatterns, variables
from feint.symbolic.terms import Args, Memo, Symbol, Term, fresh
from feint.symbolic.theory import Theory

_STEPS_PER_JOIN = 30


class _Slot:
    """A subpattern of a rule, which an opaque term may fill."""

    def __init__(self, rule: Rule, pattern: Apply, siblings: list["_Slot"]) -> None:
        self.rule = rule
        self.pattern = pattern
        self.variables = frozenset(variables(pattern))
        names = variables(rule.left)
        self.defaults = {name: fresh(i) for i, name in enumerate(names, 1)}
        self.spares = {name: fresh(i) for i, name in enumerate(names, 1 + len(names))}
        self.result = frozenset(variables(rule.right))
        self.siblings = siblings
        self.is_total = len(self.variables) == len(self.defaults)


_SLOTS: WeakKeyDictionary[Theory, dict[Symbol, list[_Slot]]] = WeakKeyDictionary()


def _slots(theory: Theory) -> dict[Symbol, list[_Slot]]:
    if theory not in _SLOTS:
        by_head = _SLOTS[theory] = {}
        for rule in theory.rules:
            siblings: list[_Slot] = []
            for part in dict.fromkeys(p for arg in rule.left.args for p in subpatterns(arg)):
                if isinstance(part, Apply) and variables(part):
                    slot = _Slot(rule, part, siblings)
                    by_head.setdefault(part.symbol, []).append(slot)
                    if not slot.is_total:
                        siblings.append(slot)
    return _SLOTS[theory]


def _each_adds_a_variable(slots: list[_Slot]) -> bool:
    return all(
        slot.variables.difference(*[other.variables for other in slots if other is not slot])
        for slot in slots
    )


def _binding(key: tuple[_Slot, Term]) -> Binding | None:
    binding: Binding = {}
    return binding if match(key[0].pattern.args, key[1].args, binding) else None


def _arguments(key: tuple[Rule, tuple[tuple[str, Term], ...]]) -> Args:
    binding = dict(key[1])
    return tuple([instantiate(pattern, binding) for pattern in key[0].left.args])


# Frames share most of their terms. Callers must not change a binding.
_BINDING: dict[tuple[_Slot, Term], Binding | None] = Memo(_binding)
_ARGUMENTS: dict[tuple[Rule, tuple[tuple[str, Term], ...]], Args] = Memo(_arguments)


class Matcher:
    """Proposes, for each opaque term, the rule instances that it takes part in."""

    def __init__(self, theory: Theory, knowledge: Knowledge) -> None:
        self._slots = _slots(theory)
        self._knowledge = knowledge
        self._matches: dict[tuple[_Slot, tuple[str, Term] | None], list[Binding]] = {}

    def add(self, term: Term) -> None:
        """Take in an opaque term."""
        found = []
        for slot in self._slots.get(term.symbol, ()):
            self._knowledge.spend(1)
            binding = _BINDING[slot, term]
            if binding is None:
                continue
            if slot.is_total:
                self._propose(slot, binding)
                continue
            found.append((slot, binding))
            for key in (None, *binding.items()):
                self._matches.setdefault((slot, key), []).append(binding)
        for slot, binding in found:
            for joined in self._joins([slot], 0, binding):
                self._propose(slot, slot.defaults | joined)
                # Any other result can be built, and is tested against that recipe.
                if slot.result and slot.result <= joined.keys():
                    self._propose(slot, slot.spares | joined)

    def _propose(self, slot: _Slot, binding: Binding) -> None:
        rule = slot.rule
        self._knowledge.propose(rule.left.symbol, _ARGUMENTS[rule, tuple(binding.items())])

    def _joins(self, chosen: list[_Slot], start: int, binding: Binding) -> Iterator[Binding]:
        yield binding
        siblings = chosen[0].siblings
        for index in range(start, len(siblings)):
            slot = siblings[index]
            self._knowledge.spend(len(chosen))
            if slot in chosen or not _each_adds_a_variable([*chosen, slot]):
                continue
            shared = [item for item in binding.items() if item[0] in slot.variables]
            for other in self._matches.get((slot, shared[0] if shared else None), ()):
                self._knowledge.spend(_STEPS_PER_JOIN)
                if all(other[name] is value for name, value in shared):
                    yield from self._joins([*chosen, slot], index + 1, binding | other)
