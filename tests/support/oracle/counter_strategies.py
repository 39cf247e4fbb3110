"""Brute force for her side: programs of a few rules, each added against a coercer who still wins.

For each letter that she receives a program composes at most one, and at most one unprompted.
"""

from collections import deque
from dataclasses import replace
from functools import partial

from feint.attacks.model.claim import Strategy
from feint.attacks.model.play import VoterProgram
from support.oracle.forwarders import DROP, ORDER, UNPROMPTED, Ruled, rules_for, unprompted_rules
from support.oracle.listed import verdict
from support.oracle.recipes import Cookbook
from support.oracle.screen import MIXED, Screen


def counter_strategy(claim, coercers):
    """A counter-strategy that withstands all these coercers for every goal, or None."""
    programs = {}
    for _, goal in claim.aims:
        programs[goal[0]] = _Search(replace(claim, goals=(goal,)), coercers).program()
        if programs[goal[0]] is None:
            return None
    text = "; ".join(f"for {g}: {', and '.join(map(str, rules))}" for g, rules in programs.items())
    return Strategy(
        "brute-force", text, lambda me, principal, goal: Ruled(programs[goal], me, principal, goal)
    )


def _strategy(rules, spy=None):
    return Strategy("brute-force", "follows some rules", partial(Ruled, rules, spy=spy))


def _taken(rules):
    return frozenset((rule.kind, rule.step) for rule in rules)


def _may_grow(rules, progressed):
    """A third rule is tried only where the second has beaten off a coercer."""
    if any(rule.kind == UNPROMPTED for rule in rules):
        return False
    return len(rules) < 2 or (len(rules) == 2 and progressed)


class _Search:
    def __init__(self, claim, coercers):
        self._claim, (self._goal,) = claim, claim.goals
        self._listed = tuple(coercers)
        self._coercers = list(coercers)
        """The one who won last is first."""
        self._screens = {coercer.name: Screen(claim) for coercer in coercers}

    def program(self):
        """Breadth first. Of programs with the same sample runs, only one gets a further rule."""
        queue, effects = deque([((), None)]), set()
        while queue:
            rules, former = queue.popleft()
            voter = VoterProgram(_strategy(rules), self._goal)
            winner = self._winner(voter, former)
            if winner is None:
                if verdict(self._claim, self._coercers, voter.strategy) == "holds":
                    return rules
            elif _may_grow(rules, progressed=winner is not former):
                runs = [self._screens[c.name].play(c, voter, MIXED) for c in self._listed]
                effect = (*(tuple(run.trace.events) for run in runs), _taken(rules))
                if effect not in effects:
                    effects.add(effect)
                    further = self._further(rules, voter, winner)
                    queue.extend(((*rules, rule), winner) for rule in further)
        return None

    def _winner(self, voter, former):
        """A coercer whom the screen suspects of winning."""
        for coercer in sorted(self._coercers, key=lambda coercer: coercer is not former):
            if self._screens[coercer.name].suspects(coercer, voter, (MIXED,)):
                self._coercers.sort(key=lambda other: other is not coercer)
                return coercer
        return None

    def _further(self, rules, voter, winner):
        """The rules for letters that she gets against a coercer, and has no rule for.

        A report is taken to mend neither a missed goal nor a telling result.
        """
        beyond_reports = [
            c for c in self._listed if self._screens[c.name].shows_in_result(c, voter)
        ]
        winner = beyond_reports[0] if beyond_reports else winner
        screen, known = self._screens[winner.name], {}

        def spy(kind, step, knowledge):
            known[kind, step] = knowledge

        screen.play(winner, VoterProgram(_strategy(rules, spy), self._goal), MIXED)
        protocol, taken = screen.setting.protocol, _taken(rules)

        def book(knowledge):
            words = getattr(protocol, "words", ())
            return Cookbook(knowledge, words, knowledge.me.name, for_all_views=True)

        for (kind, step), knowledge in known.items():
            if (kind, step) not in taken and (kind == ORDER or not beyond_reports):
                yield from rules_for(kind, step, book(knowledge))
        if known and len(rules) < 2 and all(rule.then is DROP for rule in rules):
            yield from unprompted_rules(protocol, book(next(iter(known.values()))))
