"""Terms against real cryptography: on random runs, and on the breaks that terms cannot see."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass

from feint.attacks.compare.gaps import GAPS, Gap
from feint.attacks.compare.runs import SOURCES, Findings, Job, Mismatch, compare_run, rehearse
from feint.attacks.compare.scenarios import Fixtures
from feint.attacks.compare.stage import Arrangement
from feint.files.protocols import Named, find_protocol, running
from feint.reports.notebook import Displayed
from feint.sim.errors import InputError
from feint.sim.executor import open_executor
from feint.sim.progress import Progress
from feint.sim.suites.concrete import ConcreteSuite, default_group

DEFAULT_RUNS = 50
MAX_RUNS = 1_000_000


@dataclass(frozen=True)
class Comparison(Displayed):
    """What `compare` found."""

    protocol: str
    group: str
    seed: int
    """The first run's. Each further run has the next."""
    runs: int
    halted: int
    """How many of the elections halted."""
    by_source: Mapping[str, int]
    """The tests of the `roles`, those `derived` from views, `sampled` ones, and the `tallies`."""
    unequal: int
    """How many of the derived and sampled pairs of recipes were unequal on terms."""
    ill_typed: int
    """Pairs of recipes that have no real value. They were not compared, and count in no total."""
    disagreements: tuple[Mismatch, ...]
    outside: Mapping[int, str]
    """By seed, why a run's view is outside the fragment on which equivalence is decided."""

    @property
    def tests(self) -> int:
        """How many tests were evaluated on both sides."""
        return sum(self.by_source.values())

    @property
    def agree(self) -> bool:
        """No test differed, and the tests of every view were complete."""
        return not self.disagreements and not self.outside


@dataclass(frozen=True)
class GapReport(Displayed):
    """What `compare_gaps` found."""

    group: str
    seed: int
    gaps: tuple[Gap, ...]

    @property
    def demonstrated(self) -> bool:
        """Every break worked, went unseen by terms, and was stopped by its guard."""
        return all(gap.demonstrated for gap in self.gaps)


def compare(
    protocol: Named,
    *,
    runs: int = DEFAULT_RUNS,
    seed: int | None = None,
    group: str | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Run random scenarios on real values and on terms, and evaluate every test on both.

    `protocol` is a protocol's name, a Python file of claims, a `Protocol` or a `Claim`.

    The result depends on the seed alone, and not on the number of workers. Without a seed one is
    drawn, and reported. Raises `InputError` for an unknown name or a number out of range.
    """
    found = find_protocol(protocol)
    if not 1 <= runs <= MAX_RUNS:
        raise InputError(f"--runs {runs}: give a number from 1 to {MAX_RUNS:,}")
    group, seed = _settled(group, seed)
    total = Findings()
    fixtures = Fixtures(found.parameters, **found.clock)
    first = Job(found.own or found.name, group, seed, fixtures=fixtures)
    if found.own:
        with running(found.own):
            rehearse(first)
    with open_executor(workers) as executor:
        results = executor.map(compare_run, (first._replace(seed=seed + n) for n in range(runs)))
        for number in range(runs):
            with running(found.own, f"raise on terms too, in the run of --seed {seed + number}"):
                total.add(next(results))
            if progress:
                progress("comparing", total.runs, runs)
    return Comparison(
        protocol=found.name,
        group=group,
        seed=seed,
        runs=total.runs,
        halted=total.halted,
        by_source={source: total.tests[source] for source in SOURCES},
        unequal=total.unequal,
        ill_typed=total.ill_typed,
        disagreements=tuple(total.disagreements),
        outside=total.outside,
    )


def compare_gaps(*, seed: int | None = None, group: str | None = None) -> GapReport:
    """Carry out each break that terms cannot see, with its guard off and with it on."""
    group, seed = _settled(group, seed)
    setting = Arrangement(group, b"gaps %d" % seed)
    return GapReport(group, seed, tuple([demonstrate(setting) for demonstrate in GAPS]))


def _settled(group: str | None, seed: int | None) -> tuple[str, int]:
    """The group, once it is known to be usable, and the seed."""
    usable = ConcreteSuite(default_group() if group is None else group, b"").group_name
    return usable, secrets.randbelow(10**9) if seed is None else seed
