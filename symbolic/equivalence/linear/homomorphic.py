"""Deduction and tests for sums, products, ciphertexts and re-encryption.

The observer can only add to what he has, so deduction solves over the naturals. A test may have
terms on both of its sides, so the tests come from the relations over the integers.
"""

from collections import ChainMap, Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from feint.symbolic.equivalence.knowledge import Knowledge
from feint.symbolic.equivalence.linear.lattice import Combination, Lattice
from feint.symbolic.equivalence.linear.span import Span
from feint.symbolic.equivalence.linear.vectors import (
    VECTOR,
    Place,
    Vector,
    alone,
    assemble,
    covers,
    effort,
    spread,
)
from feint.symbolic.errors import over
from feint.symbolic.terms import Term, fresh
from feint.symbolic.theories.algebra import ENC, PLUS, REENC, TIMES, summands

MAX_WEIGHT = 100_000

_LINEAR = (PLUS, TIMES, ENC)
_PADDING = {False: fresh(1), True: fresh(2)}


class Homomorphic:
    """The part of saturation that is linear algebra."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self._lattice = Lattice(knowledge)
        self._asked = dict.fromkeys((*_LINEAR, REENC), 0)
        """How many wanted terms of each symbol `ask` has seen."""
        self._holders: dict[Place, list[Term]] = {}
        self._held: list[Term] = []

    def ask(self) -> None:
        """Want the atoms and keys of every wanted term that the observer has not built."""
        knowledge = self._knowledge
        for symbol, asked in self._asked.items():
            wanted = knowledge.wanted.get(symbol, [])
            knowledge.spend(len(wanted))
            for term in islice(wanted, asked, None):
                if term in knowledge.built:
                    continue
                place = (term.args[1:2], True, term.args[2]) if symbol is REENC else alone(term)
                for keys, _, atom in VECTOR[place]:
                    for part in (*keys, atom):
                        knowledge.want(part)
            self._asked[symbol] = len(wanted)

    def deduce(self) -> None:
        """Find the wanted terms that opaque ones add up to."""
        knowledge = self._knowledge
        opaque = knowledge.opaque(*_LINEAR)
        if opaque != self._held:
            self._held, self._holders = opaque, {}
            for term in opaque:
                for place in VECTOR[alone(term)]:
                    self._holders.setdefault(place, []).append(term)
        for symbol in _LINEAR:
            for term in knowledge.wanted.get(symbol, ()):
                if term not in knowledge.recipes:
                    ways = (assemble(way, knowledge.recipes) for way in self.ways(alone(term)))
                    if recipe := next(filter(None, ways), None):
                        knowledge.derive(term, recipe)
        self._extend_reencryptions()

    def ways(self, target: Place, extra: Sequence[Term] = ()) -> Iterator[list[Place]]:
        """Every way to split a term into opaque terms, known atoms, and the `extra` summands."""
        vector = VECTOR[target]
        self._knowledge.spend(effort(vector) * (1 + len(extra)))
        options = []
        for place in vector:
            if not self._lattice.is_free(place):
                parts: list[Place] = [((), True, t) for t in extra if place in VECTOR[(), True, t]]
                for shift, inner in self._lattice.unshifted(place):
                    parts += [(shift, t.symbol is PLUS, t) for t in self._holders.get(inner, ())]
                if not parts:
                    return
                self._knowledge.spend(len(parts))
                options.append((place, [(part, VECTOR[part]) for part in parts]))
        options.sort(key=lambda option: len(option[1]))
        for chosen, rest in covers(vector, options, self._knowledge.spend):
            yield chosen + spread(rest)

    def _stuck_reencryptions(self) -> dict[tuple[Term, Term], list[Term]]:
        """The opaque re-encryptions of what is no ciphertext, by that term and the known key."""
        groups: dict[tuple[Term, Term], list[Term]] = {}
        for term in self._knowledge.opaque(REENC):
            if term.args[1] in self._knowledge.recipes:
                groups.setdefault((term.args[0], term.args[1]), []).append(term)
        return groups

    def _extend_reencryptions(self) -> None:
        knowledge, groups = self._knowledge, self._stuck_reencryptions()
        for term in knowledge.wanted.get(REENC, ()):
            if term in knowledge.recipes:
                continue
            base, key, randomness = term.args
            for start in groups.get((base, key), ()):
                need, have = Counter(summands(randomness)), Counter(summands(start.args[2]))
                knowledge.spend(10 + len(need) + len(have))
                if have < need:
                    knowledge.propose(REENC, (start, key, PLUS(*(need - have).elements())))

    def test(self) -> None:
        """Add the tests. Call it once, when nothing more can be deduced."""
        knowledge, recipes = self._knowledge, self._knowledge.recipes
        for term in knowledge.opaque(ENC):
            if key := recipes.get(term.args[1]):
                # Only a ciphertext under this key lets randomness move from factor to product.
                one = recipes[term]
                moved = REENC(TIMES(one, one), key, fresh(1))
                knowledge.test(TIMES(REENC(one, key, fresh(1)), one), moved)
        for relation in self._lattice.relations(map(alone, knowledge.opaque(*_LINEAR))):
            if sides := self._sides(relation, {}):
                self._test_relation(*sides)
        for (base, key), group in self._stuck_reencryptions().items():
            classes: list[tuple[Term, Vector]] = [(base, {})] if base in recipes else []
            for term in group:
                member = term, VECTOR[(), True, term.args[2]]
                if not any(self._test_meeting(key, member, other) for other in classes):
                    classes.append(member)

    def _sides(self, taken: Combination, start: Vector) -> tuple[list[Place], list[Place]] | None:
        """The two sides of a relation, balanced with known atoms."""
        excess, counts = Counter(start), Counter(taken)
        for part, times in taken.items():
            for place, count in VECTOR[part].items():
                excess[place] += times * count
        counts.subtract(excess)
        weight = sum(map(abs, counts.values()))
        if weight > MAX_WEIGHT:
            self._knowledge.gap(over("weight", MAX_WEIGHT, "a test needs more than {} operands"))
            return None
        self._knowledge.spend(weight)
        return spread(+counts), spread(-counts)

    def _test_relation(self, left: list[Place], right: list[Place]) -> None:
        recipes = ChainMap(self._knowledge.recipes, {name: name for name in _PADDING.values()})
        paths = {keys[:n]: None for keys, _, _ in left + right for n in range(1, len(keys) + 1)}
        padding = [(keys, added, name) for keys in paths for added, name in _PADDING.items()]
        self._knowledge.spend(effort(padding))
        # A fresh ciphertext on both sides supplies any plaintext or randomness that one lacks.
        for extra in ([], padding):
            one, other = assemble(left + extra, recipes), assemble(right + extra, recipes)
            if one and other:
                self._knowledge.test(one, other)
                return

    @cached_property
    def _sums(self) -> Span:
        """The gaps in randomness that the observer can bridge, apart from known atoms."""
        places = map(alone, self._knowledge.opaque(PLUS))
        vectors = {place: self._lattice.residue(VECTOR[place]) for place in places}
        return Span(vectors, self._knowledge.spend)

    def _test_meeting(
        self, key: Term, one: tuple[Term, Vector], other: tuple[Term, Vector]
    ) -> bool:
        """Test that two re-encryptions of a term can be re-encrypted to the same, if they can."""
        knowledge, recipes = self._knowledge, self._knowledge.recipes
        difference = Counter(one[1])
        difference.subtract(other[1])
        knowledge.spend(10 + len(difference))
        found = self._sums.cancel(self._lattice.residue(difference))
        if found is None:
            return False
        if sides := self._sides(found, difference):
            ends = []
            for (term, _), side in zip((one, other), sides, strict=True):
                more = assemble(side, recipes)
                ends.append(REENC(recipes[term], recipes[key], more) if more else recipes[term])
            knowledge.test(*ends)
        return True
