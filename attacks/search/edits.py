"""The edits from which counter-strategies are put together."""

from collections.abc import Iterator
from typing import Any

from feint.attacks.model.claim import CANDIDATES, Claim, Moment, Strategy
from feint.attacks.model.dummy import Relay
from feint.attacks.model.play import Runner, VoterProgram
from feint.attacks.search.coercing import coercer_from, puppets
from feint.attacks.search.forging import Forger, reading
from feint.attacks.search.moves import Delay, Drop, Move, Repeat, Replace, Secretly, variant_of
from feint.attacks.search.recipes import Apply, Fresh, Given, Items, Plain, Recipe, Seen, parts_in
from feint.attacks.search.recipes import seen_in as fields_read
from feint.attacks.search.resisting import Editor
from feint.attacks.search.survey import Survey, Vote, opening
from feint.attacks.search.vocabulary import Site, Vocabulary, fields_of, sites_of
from feint.sim.election import BOARD
from feint.sim.process import Party
from feint.sim.values import Sort

GOAL = Given(name="goal")


def edits_of(claim: Claim, surveys: list[Survey]) -> list[Move]:
    """Every edit. It has rules for each coerced voter, in each variant of the election."""
    variants = {variant_of(survey.played.network.election): survey for survey in surveys[::-1]}
    edits: dict[Any, Move] = {}
    for variant, survey in reversed(variants.items()):
        only = {"variant": variant if len(variants) > 1 else None}
        for number in range(survey.setting.coerced_voters):
            for key, move in Conversation(claim, survey, number).edits():
                rules = tuple([rule.model_copy(update=only) for rule in move])
                edits[key] = edits.get(key, ()) + rules
    return list(edits.values())


class Conversation:
    """What one coerced voter gets and sends in the honest run, and what she might do instead."""

    def __init__(self, claim: Claim, survey: Survey, number: int) -> None:
        self._claim, self._survey = claim, survey
        self.address = address = survey.setting.coerced[number]
        self.puppet = puppets(survey.setting)[number]
        own = survey.letters(
            lambda e: address in (e.sender, e.receiver) and not isinstance(e.body, Relay)
        )
        setup = survey.letters(lambda e: e.receiver == BOARD and e.time < Moment.ENROLMENT)
        sites = [
            *sites_of(address, [sent for sent in own if sent.receiver == address], incoming=True),
            *sites_of(address, [sent for sent in own if sent.sender == address]),
        ]
        self.vocabulary = Vocabulary(survey, [*own, *setup], sites)

    def edits(self) -> Iterator[tuple[Any, Move]]:
        """Each edit, with a key that the same edit has for another voter. Lies come first."""
        sites = self.vocabulary.sites
        yield "secretly", (Secretly(party=self.address),)
        for place, site in enumerate(sites):
            step = site.letter.step.name
            key = (step, sum(other.letter.step.name == step for other in sites[:place]))
            if changes := self.redone(site):
                yield (*key, "anew"), self._covered(site, changes)
            for path, shape, value in fields_of(site.letter.body):
                new: Recipe = GOAL
                if isinstance(shape, Sort):
                    new = Fresh(sort=shape.name, purpose=(*path[-1:], place, *path[:-1]))
                if site.incoming or isinstance(value, Vote):
                    yield (*key, path), self._covered(site, {path: new})
        for step, incoming in dict.fromkeys((s.letter.step.name, s.incoming) for s in sites):
            where: dict[str, Any] = {"party": self.address, "step": step, "incoming": incoming}
            yield (step, "drop"), (Drop(**where),)
            if not incoming:
                yield (step, "delay"), (Delay(**where, until=int(Moment.LAST_MINUTE)),)
                yield (step, "repeat"), (Repeat(**where),)

    def redone(self, site: Site) -> dict[Any, Recipe]:
        """Each field of a letter as she would make it herself, if her vote goes into any."""
        given = [atom for atom in self.vocabulary.atoms if atom.seen.sender != self.address]
        recipes = {
            path: recipe
            for path, _, value in fields_of(site.letter.body)
            if not site.incoming and (recipe := self.vocabulary.anew(self.puppet, value, given))
        }
        return recipes if any(GOAL in parts_in(recipe) for recipe in recipes.values()) else {}

    def _covered(self, site: Site, changes: dict[Any, Recipe]) -> Move:
        """A lie, told only about an order that would be accepted, with the forgeries it needs."""
        tests = self._acceptance(site)
        rules = [
            Replace(**site.where, path=path, by=recipe, provided=() if place else tests)
            for place, (path, recipe) in enumerate(changes.items())
        ]
        vocabulary = self.vocabulary
        secrets: list[Recipe] = [
            *(atom.seen for atom in vocabulary.atoms),
            *vocabulary.derived(self.puppet),
        ]
        editor = self._after(rules)
        forger = Forger(vocabulary, secrets, editor.me, editor.meddler)
        # The election sees the orders as she passes them on, and he sees the reports so.
        relations = [
            reading(relation, altered)
            for altered in (self._is_order, self._is_report)
            for relation in vocabulary.relations
        ]
        return (*rules, *forger.covers(relations, rules))

    def _is_order(self, seen: Seen) -> bool:
        return seen.sender == self.address

    def _is_report(self, seen: Seen) -> bool:
        return seen.receiver == self.address

    def _acceptance(self, site: Site) -> tuple[Recipe, ...]:
        """The tests that she can run on an order by itself."""
        if site.incoming:
            return ()
        tests: list[Recipe] = [
            relation
            for relation in self.vocabulary.relations
            if relation.operation != "equal"
            and {self.vocabulary.site_of(seen) for seen in fields_read(relation)} - {None} == {site}
        ]
        candidates = Items(items=tuple([Plain(value=name) for name in CANDIDATES]))
        for atom in self.vocabulary.atoms:
            if isinstance(atom.value, Vote) and site.holds(atom.seen):
                tests.append(
                    Apply(operation="match", items=(Items(items=(atom.seen,)), candidates))
                )
        return tuple(tests)

    def _after(self, rules: list[Replace]) -> Editor:
        """The voter at the end of a run in which she has these rules, and another goal than his."""
        setting, editors = self._survey.setting, {}

        def editor(me: Party, principal: str, goal: str) -> Editor:
            editors[me.address] = Editor(me, principal, goal, self._claim, rules)
            return editors[me.address]

        coercer = coercer_from(setting, "trial", (opening(setting, CANDIDATES[0], False),))
        goal = (CANDIDATES[-1],) * setting.coerced_voters
        runner = Runner(setting, coercer, self._survey.played.runner.suite)
        runner.play(VoterProgram(Strategy("trial", "", editor), goal), self._survey.environment)
        return editors[self.address]
