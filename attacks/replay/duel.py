"""Who wins a pairing on real values.

A certificate tells the coercer what to look for. Whether he finds it is computed from his real
views, and whether she reaches her goal from the real run.
"""

from dataclasses import dataclass, field

from feint.attacks.model.certificate import Evidence
from feint.attacks.replay.document import Ground
from feint.attacks.replay.pairings import OBEYS, RESISTS, SIDES, Pairing, other_side
from feint.attacks.replay.real_run import RealRun
from feint.attacks.replay.real_view import RealView
from feint.attacks.validator import Rejected
from feint.sim.primitives import Suite
from feint.sim.suites.symbolic import SymbolicSuite
from feint.symbolic.equivalence.knowledge import Test
from feint.symbolic.errors import SymbolicError
from feint.symbolic.parser import parse
from feint.symbolic.printer import show
from feint.symbolic.terms import positions

_WINNING = ("channels", "outcome", "test", "goal")


@dataclass
class Ruling:
    """The ground on which a pairing is won or lost, with the observations behind it."""

    ground: Ground
    counts: tuple[str, ...] = ()
    """The names of the audit's figures that give her away."""
    test: Test | None = None
    """An equation that holds in one real view and not in the other."""
    compared: int = 0
    """How many equations were evaluated on both real views."""
    ill_typed: int = 0
    """How many more have a real value in neither."""
    disagreements: list[str] = field(default_factory=list)


class Duel:
    """A pairing, played out. Both runs draw on the same randomness until they part."""

    def __init__(self, pairing: Pairing, concrete: Suite) -> None:
        self.pairing = pairing
        self.symbolic = SymbolicSuite.having(*pairing.setting.protocol.primitives)()
        self.runs = {side: RealRun(pairing, side, concrete, self.symbolic) for side in SIDES}
        self.ruling = self._rule()

    @property
    def coercer_wins(self) -> bool:
        """He tells the runs apart, or she misses her goal."""
        return self.ruling.ground in _WINNING

    @property
    def tests(self) -> int:
        """How many tests were evaluated both on real values and on terms."""
        return sum(run.suite.tests for run in self.runs.values()) + 2 * self.ruling.compared

    def disagreements(self) -> list[str]:
        """Where real values and terms differ, in either run."""
        own = [f"if she {s}, {found}" for s in SIDES for found in self.runs[s].disagreements()]
        return [*own, *self.ruling.disagreements]

    def _rule(self) -> Ruling:
        pairing = self.pairing
        if pairing.condition == "iii":
            return Ruling("unfounded" if self.runs[RESISTS].meets_goal else "goal")
        if not self.runs[pairing.subject].alphas[pairing.level]:
            return Ruling("outside alpha")
        return self._recognise(pairing.evidence) if pairing.evidence else self._compare()

    def _recognise(self, evidence: Evidence) -> Ruling:
        """He wins if all the evidence is in one view, and what matters of it not in the other."""
        side = self.pairing.subject
        run, other = self.runs[side], self.runs[other_side(side)]
        ruling, test = Ruling("unfounded"), self._parsed(evidence)

        def shows(view: RealView) -> dict[str, bool]:
            return {
                "channels": view.channels == run.on_terms.channels,
                "outcome": all(view.counts.get(name) == n for name, n in evidence.counts.items()),
                "test": test is None or bool(view.holds(test)) == evidence.test_holds,
            }

        # Beside other evidence, a test is only an illustration, and may have no real value.
        if test and not self._separates(test, ruling) and evidence.kind != "test":
            test = None
        if all(shows(run.view).values()) and not shows(other.view)[evidence.kind]:
            ruling.ground, ruling.counts, ruling.test = evidence.kind, tuple(evidence.counts), test
        return ruling

    def _parsed(self, evidence: Evidence) -> Test | None:
        if evidence.test is None:
            return None
        try:
            one, other = (parse(text, self.symbolic.theory) for text in evidence.test)
            for run in self.runs.values():
                run.on_terms.view.frame.holds((one, other))
        except SymbolicError as error:
            raise Rejected(f"its test is not one that the coercer can make: {error}") from None
        # Where real values disagree with terms, a view may lack the messages that the test uses.
        seen = min(len(run.view.channels) for run in self.runs.values())
        return (one, other) if max(positions(one, other), default=0) <= seen else None

    def _compare(self) -> Ruling:
        """With no evidence to go by, he tries everything: the channels, his audit, every test."""
        one, other = self.runs[OBEYS].view, self.runs[RESISTS].view
        if one.channels != other.channels:
            return Ruling("channels")
        if one.counts != other.counts:
            names = tuple(n for n, count in one.counts.items() if other.counts.get(n) != count)
            return Ruling("outcome", counts=names)
        if one.observation.exact != other.observation.exact:
            return Ruling("outcome")
        ruling = Ruling("alike" if self.runs[RESISTS].meets_goal else "goal")
        for test in dict.fromkeys(t for run in self.runs.values() for t in run.frame.tests()):
            if self._separates(test, ruling) and not ruling.test:
                ruling.ground, ruling.test = "test", test
        return ruling

    def _separates(self, test: Test, ruling: Ruling) -> bool:
        """Evaluate an equation on both real views, and hold each answer against that of terms."""
        answers = {side: run.view.holds(test) for side, run in self.runs.items()}
        if set(answers.values()) == {None}:
            ruling.ill_typed += 1
            return False
        ruling.compared += 1
        for side, answer in answers.items():
            if bool(answer) != self.runs[side].frame.holds(test):
                ruling.disagreements.append(
                    f"if she {side}, {bool(answer)} on real values and {not answer} on terms: "
                    + " = ".join(map(show, test))
                )
        return bool(answers[OBEYS]) != bool(answers[RESISTS])
