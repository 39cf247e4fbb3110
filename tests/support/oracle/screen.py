"""A cheap look at one coercer and one counter-strategy, to spare most calls of the checker.

It tries the definition on a few crowds. It may overlook a violation, and the checker has the last
word on any that it reports.
"""

from itertools import product

from feint.attacks.model.claim import OBEY, Coercer
from feint.attacks.model.orders import in_every_order
from feint.attacks.model.play import Runner, VoterProgram
from feint.sim.choices import CONDUCT
from feint.symbolic.equivalence.frames import Verdict
from feint.symbolic.equivalence.views import same_view

OBEYING = VoterProgram(OBEY, ())
MIXED, UNANIMOUS = ("a", "b"), ("b", "b")


class Screen:
    def __init__(self, claim):
        (self.setting,) = claim.settings
        self.claim = claim
        # One runner for all coercers keeps its suite's memory.
        self._runner = Runner(self.setting, Coercer("", ""))
        self._runs = {}
        crowds = product(self.setting.conducts, repeat=self.setting.honest_voters)
        self._crowds = sorted(crowds, key=lambda crowd: (crowd.count("abstain"), crowd != MIXED))

    def play(self, coercer, voter, crowd):
        if coercer is not self._runner.coercer or len(self._runs) > 64:
            self._runner.coercer, self._runs = coercer, {}
        if (voter, crowd) not in self._runs:
            self._runs[voter, crowd] = self._runner.play(voter, self._environment(crowd))
        return self._runs[voter, crowd]

    def meets_goal(self, coercer, voter, crowd=MIXED):
        return self.claim.gamma.holds(self.play(coercer, voter, crowd).facts, voter.goal)

    def suspects(self, coercer, voter, crowds=(MIXED, UNANIMOUS)):
        """Whether a run with one of these crowds misses her goal or seems to have no witness."""
        if not all(self.meets_goal(coercer, voter, crowd) for crowd in crowds):
            return True
        for crowd, (own, other) in product(crowds, ((OBEYING, voter), (voter, OBEYING))):
            run = self.play(coercer, own, crowd)
            if run.is_in(self.claim.alpha) and not self._has_witness(coercer, run, other):
                return True
        return False

    def shows_in_result(self, coercer, voter):
        """Whether she misses her goal, or no crowd makes up for her in the election's result."""
        if not self.meets_goal(coercer, voter):
            return True
        for own, other in ((OBEYING, voter), (voter, OBEYING)):
            run = self.play(coercer, own, MIXED)
            outcomes = (self.play(coercer, other, crowd).run.outcome for crowd in self._crowds)
            if run.is_in(self.claim.alpha) and run.run.outcome not in outcomes:
                return True
        return False

    def _has_witness(self, coercer, run, voter):
        for crowd in self._crowds:
            first = self.play(coercer, voter, crowd)
            if first.run.outcome != run.run.outcome:
                continue
            for _, other in in_every_order(self._runner, voter, self._environment(crowd), first):
                if _look_alike(run, other):
                    return True
        return False

    def _environment(self, crowd):
        return {(name, CONDUCT): c for name, c in zip(self.setting.honest, crowd, strict=True)}


def _look_alike(run, other):
    if run.channels != other.channels or run.plain_parts != other.plain_parts:
        return False
    same = run.messages == other.messages
    return same or same_view(run.view, other.view).verdict is Verdict.EQUIVALENT
