"""Comparing terms with real cryptography on one random scenario."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import NamedTuple

from feint.attacks.compare.sampling import near_misses
from feint.attacks.compare.scenarios import Fixtures, Scenario, random_scenario
from feint.crypto.randomness import Stream
from feint.protocols.catalogue import protocol_named
from feint.sim.choices import Cast
from feint.sim.execution import Run
from feint.sim.protocol import Protocol
from feint.sim.suites.concrete import ConcreteSuite
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin import Disagreement, RealFrame, TwinSuite, symbolic_frame, terms
from feint.sim.trace import TIMER, Event, Trace
from feint.sim.values import Coins, Sort
from feint.symbolic.printer import show
from feint.symbolic.terms import collect, positions

SAMPLES = 60
"""How many near misses are drawn from each view."""

ROLES, DERIVED, SAMPLED, TALLIES = SOURCES = ("roles", "derived", "sampled", "tallies")


@dataclass(frozen=True)
class Mismatch:
    """A test on which real cryptography and terms differ. Its seed alone repeats its run."""

    seed: int
    source: str
    """One of `SOURCES`."""
    step: str
    """The last message delivered before a role's test, or the last one that a recipe uses."""
    recipe: str
    real: str
    symbolic: str


@dataclass
class Findings:
    """What some runs showed."""

    runs: int = 0
    halted: int = 0
    tests: Counter[str] = field(default_factory=Counter)
    """By source, how many tests were evaluated on both sides."""
    unequal: int = 0
    """How many of the pairs of recipes among them were unequal on terms."""
    ill_typed: int = 0
    """Pairs of recipes that have no real value. They are not among `tests`."""
    disagreements: list[Mismatch] = field(default_factory=list)
    outside: dict[int, str] = field(default_factory=dict)
    """By seed, why a run's view is outside the fragment on which equivalence is decided."""

    def add(self, other: "Findings") -> None:
        """Take in the findings of further runs."""
        self.runs += other.runs
        self.halted += other.halted
        self.tests.update(other.tests)
        self.unequal += other.unequal
        self.ill_typed += other.ill_typed
        self.disagreements += other.disagreements
        self.outside |= other.outside


class ThriftySuite(ConcreteSuite):
    """The concrete suite, with the same RSA keys under every seed: a key costs more than a run."""

    def stream(self, coins: Coins, use: str) -> Stream:
        if use == Sort.BLIND_SIGNING_KEY.name:
            return Stream(b"comparison keys").child(coins.owner, *coins.purpose)
        return super().stream(coins, use)


class Job(NamedTuple):
    """One run to compare, and the two suites to compare on it."""

    protocol: str | Callable[[], Protocol]
    """A built-in one's name, or a call that gives the protocol."""
    group: str
    seed: int
    concrete: type[ConcreteSuite] = ThriftySuite
    symbolic: type[SymbolicSuite] = SymbolicSuite
    fixtures: Fixtures | None = None

    def scenario(self) -> Scenario:
        """What is run."""
        where = self.protocol
        protocol = protocol_named(where) if isinstance(where, str) else where()
        return random_scenario(protocol, self.seed, self.fixtures)


def rehearse(job: Job) -> None:
    """Run the job's election honestly on real values, and raise whatever its roles raise."""
    honest = replace(job.scenario(), deviations={}, mishaps=(), lapse=None)
    honest = replace(honest, conducts=((Cast(honest.candidates[0]),),) * len(honest.conducts))
    honest.play(job.concrete.having(*honest.protocol.primitives)(job.group, honest.seed), Trace())


def compare_run(job: Job) -> Findings:
    """Evaluate on both sides the roles' tests, the tests of the coercer's view, and the tally."""
    scenario = job.scenario()
    comparer = _Comparer(job, scenario)
    try:
        comparer.compare()
    except Exception as error:
        if not isinstance(job.protocol, str):
            # If a user's role also raises on terms alone, the flaw is the role's.
            scenario.play(job.symbolic.having(*scenario.protocol.primitives)(), Trace())
        # Terms are total, so a run that either side cannot finish is no agreement.
        comparer.differ(ROLES, comparer.suite.step, "the run ends", repr(error), "not evaluated")
    findings = comparer.findings
    del comparer
    collect()
    return findings


class _Comparer(Trace):
    """The trace of a twin run, which tells the suite where the run is."""

    def __init__(self, job: Job, scenario: Scenario) -> None:
        super().__init__()
        self._job = job
        self._scenario = scenario
        own = scenario.protocol.primitives
        concrete = job.concrete.having(*own)(job.group, scenario.seed)
        self.suite = TwinSuite(concrete, job.symbolic.having(*own)())
        self.findings = Findings(runs=1)

    def add(self, event: Event) -> None:
        super().add(event)
        if event.step != TIMER:
            self.suite.step = event.step

    def differ(self, source: str, step: str, recipe: str, real: object, symbolic: object) -> None:
        found = Mismatch(self._job.seed, source, step, recipe, str(real), str(symbolic))
        self.findings.disagreements.append(found)

    def compare(self) -> None:
        try:
            run = self._scenario.play(self.suite, self)
        finally:
            self.findings.tests[ROLES] = self.suite.tests
            # Several roles often make the same test.
            first: dict[str, Disagreement] = {}
            for found in self.suite.disagreements:
                if first.setdefault(found.test, found) is found:
                    self.differ(ROLES, found.step, found.test, found.real, found.symbolic)
        self.findings.halted = run.outcome is None
        self._compare_tallies(run)
        self._compare_views()

    def _compare_tallies(self, run: Run) -> None:
        """A twin run follows the real answers, so the other tally is that of a run on terms."""
        trace = Trace()
        other = self._scenario.play(type(self.suite.symbolic)(), trace)
        self.findings.tests[TALLIES] += 1
        if _ending(run) != _ending(other):
            self.differ(TALLIES, self.suite.step, "the outcome", _ending(run), _ending(other))
        elif step := _parting(self.events, trace.events):
            self.differ(TALLIES, step, "the messages", "one run", "another run")

    def _compare_views(self) -> None:
        own = self._scenario.dishonest
        view = self.view(own)
        bodies = [seen.body for seen in view]
        frame, real = symbolic_frame(self.suite, bodies, own), RealFrame(self.suite, bodies, own)
        if gaps := frame.saturation.gaps:
            self.findings.outside[self._job.seed] = gaps[0].text
        stream = Stream(self._scenario.seed).child("near misses")
        sampled = near_misses(frame.tests(), real, stream, SAMPLES)
        for source, tests in ((DERIVED, frame.tests()), (SAMPLED, sampled)):
            for test in tests:
                answer, on_terms = real.holds(*test), frame.holds(test)
                if answer is None:
                    self.findings.ill_typed += 1
                    continue
                self.findings.tests[source] += 1
                self.findings.unequal += not on_terms
                if answer != on_terms:
                    step = view[max(positions(*test), default=1) - 1].step
                    self.differ(source, step, " = ".join(map(show, test)), answer, on_terms)


def _ending(run: Run) -> str:
    if run.outcome is None:
        return f"halted by {run.fault}"
    tolerated = [str(fault) for fault in run.outcome.tolerated]
    return f"tally {dict(run.outcome.tally)}, ballots {dict(run.outcome.fates)}, faults {tolerated}"


def _parting(twins: list[Event], others: list[Event]) -> str | None:
    """The step at which the terms of a twin run first differ from those of another, if they do."""
    abstracted = [event._replace(body=terms(event.body)) for event in twins]
    for one, other in zip_longest(abstracted, others):
        if one != other:
            return str((one or other).step)
    return None
