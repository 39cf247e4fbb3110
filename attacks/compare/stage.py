"""One small election on the twin suite, with chosen guards off and chosen crooks in it."""

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from feint.protocols.catalogue import protocol_named
from feint.sim.channels import Step
from feint.sim.choices import CONDUCT, Conduct, ExplicitChoices
from feint.sim.execution import Run, audit, execute
from feint.sim.network import Network
from feint.sim.primitives import Suite
from feint.sim.process import Deviation, Role
from feint.sim.suites.concrete import ConcreteSuite
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin import TwinSuite, real, symbolic_frame, terms
from feint.sim.trace import Trace
from feint.sim.values import Data
from feint.symbolic.equivalence.frames import Frame

CANDIDATES = ("a", "b")


@dataclass(frozen=True)
class Arrangement:
    """The group and the seed of the real side."""

    group: str
    seed: bytes

    def suite(self, *changes: type[ConcreteSuite]) -> ConcreteSuite:
        """The concrete suite, with the overrides of all these subclasses."""
        suite: ConcreteSuite = type("Changed", (*changes, ConcreteSuite), {})(self.group, self.seed)
        return suite


class Staged:
    """A finished twin run with two authorities of each kind, in which nothing is late."""

    def __init__(
        self,
        protocol: str,
        concrete: ConcreteSuite,
        conducts: Sequence[Conduct],
        *,
        choices: Mapping[tuple[str, str], Any] | None = None,
        programs: Mapping[str, Role] | None = None,
        deviations: Mapping[str, Mapping[str, Deviation]] | None = None,
    ) -> None:
        self.concrete = concrete
        self.suite = TwinSuite(concrete, SymbolicSuite())
        self.protocol = protocol_named(protocol)
        self.election = self.protocol.election(
            self.suite, CANDIDATES, len(conducts), authorities=2, group=concrete.group_name
        )
        table = {(f"voter-{i}", CONDUCT): conduct for i, conduct in enumerate(conducts)}
        self.trace = Trace()
        explicit = ExplicitChoices({**table, **(choices or {})})
        network = Network(self.election, self.suite, explicit, trace=self.trace)
        self.run = execute(self.protocol, network, programs=programs, deviations=deviations)

    def posted(self, step: Step[Any]) -> list[Any]:
        """The messages of a step that are on the board."""
        return [entry.body for entry in self.run.board.of(step)]

    def noted(self, party: str, label: str) -> Any:
        """What a party noted under a label."""
        return next(n.value for n in self.trace.notes if (n.party, n.label) == (party, label))

    def frame(self, own: Container[str], *told: Data) -> Frame:
        """The terms that a coercer sees who controls these parties, and is told some more."""
        return symbolic_frame(self.suite, [*self.trace.view(own), *told], own)

    def real_audit(self, auditor: ConcreteSuite) -> Run:
        """An audit of the board's bytes alone."""
        return self._audit(auditor, real)

    def symbolic_audit(self) -> Run:
        """An audit of the board's terms alone."""
        return self._audit(self.suite.symbolic, terms)

    def _audit(self, suite: Suite, side: Callable[[Data], Data]) -> Run:
        entries = [
            replace(entry, body=side(entry.body), signatures=side(entry.signatures))
            for entry in self.run.board.entries
        ]
        election = replace(self.election, keys=side(self.election.keys))
        return audit(self.protocol, election, suite, 1, entries)
