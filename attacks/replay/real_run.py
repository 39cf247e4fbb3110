"""One run of a pairing on real values, held against the same run on terms."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from feint.attacks.model.dummy import SAYS
from feint.attacks.model.free.script import Free
from feint.attacks.model.free.usher import Ushered
from feint.attacks.model.observation import counts_of
from feint.attacks.model.play import Runner
from feint.attacks.replay.pairings import Pairing, Side
from feint.attacks.replay.real_view import RealView
from feint.sim.primitives import Suite
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin import TwinSuite, real, symbolic_frame
from feint.sim.suites.twin.suite import Call
from feint.sim.trace import TIMER, Event, Note, Trace
from feint.symbolic.equivalence.frames import Frame


class Forgery(NamedTuple):
    """A DVRP or an opening that was made with a trapdoor, and whether its real check passes."""

    what: str
    maker: str | None
    """An opening takes no coins, so its maker is not known."""
    verifies: bool


class _Watchful(TwinSuite):
    """Also puts each forgery to the check that its recipient would make."""

    def __init__(self, concrete: Suite, symbolic: SymbolicSuite) -> None:
        super().__init__(concrete, symbolic)
        self.forgeries: list[Forgery] = []

    def perform(self, call: Call, declared: Any) -> Any:
        result = super().perform(call, declared)
        if forges := self.operations[call.operation].forges:
            coins, arguments = call.arguments.get("coins"), real(call.arguments).values()
            verifies = forges.convinces(self.concrete, real(result), *arguments)
            self.forgeries.append(Forgery(forges.what, coins and coins.owner, verifies))
        return result


class _Log(Trace):
    """A trace that tells the suite where the run is, and keeps the place of each note."""

    def __init__(self, suite: TwinSuite) -> None:
        super().__init__()
        self._suite = suite
        self.notes_before: list[int] = []

    def add(self, event: Event) -> None:
        super().add(event)
        self.notes_before.append(len(self.notes))
        if event.step != TIMER:
            self._suite.step = event.step


class RealRun:
    """A finished twin run. Every answer in it is the real one."""

    def __init__(
        self, pairing: Pairing, side: Side, concrete: Suite, symbolic: SymbolicSuite
    ) -> None:
        self._pairing = pairing
        self.on_terms = pairing.on_terms(side)
        """The same run on terms alone, which is the one that a certificate speaks of."""
        self._misfit: str | None = None
        try:
            self._play(side, concrete, symbolic, mixed=True)
        except ValueError as error:
            self._misfit = f"a mix has other rows on real values than on terms: {error}"
            self._play(side, concrete, symbolic, mixed=False)
        played = self.played
        self.view = RealView(
            pairing.setting,
            played.runner.election,
            self.suite,
            played.sightings,
            played.mind.owned,
            played.mind.intended,
        )
        self.meets_goal = pairing.claim.gamma.holds(played.facts, pairing.goal)
        self.alphas = [played.is_in(alpha) for alpha in pairing.claim.alphas]

    def _play(self, side: Side, concrete: Suite, symbolic: SymbolicSuite, mixed: bool) -> None:
        self.suite = _Watchful(concrete, symbolic)
        self._log = _Log(self.suite)
        # The election keeps the id that it has on terms, since a certificate's test may name it.
        runner = Runner(self._pairing.setting, self._pairing.coercer, self.suite)
        self.played = self._pairing.play(runner, side, self._log, mixed)

    @cached_property
    def frame(self) -> Frame:
        """The terms that stand beside the coercer's real view."""
        return symbolic_frame(self.suite, self.played.messages, self.played.mind.owned)

    def said(self, after: int | None = None) -> list[Note]:
        """The notes that tell what a party did: all, or those made after one event of the trace."""
        notes, marks = self._log.notes, [*self._log.notes_before, None]
        chosen = notes if after is None else notes[marks[after] : marks[after + 1]]
        return [note for note in chosen if note.label == SAYS]

    @cached_property
    def composed(self) -> frozenset[int]:
        """The places of the coercer's free messages among the events of the trace."""
        network, script = self.played.network, self.played.runner.script
        fired = network.course.fired if isinstance(network, Ushered) else {}
        his = (at for at, atom in enumerate(script) if isinstance(atom, Free) and at in fired)
        return frozenset(fired[number][0] for number in his)

    def disagreements(self) -> Iterator[str]:
        """Everything that came out one way on real values and another on terms."""
        if self._misfit:
            yield self._misfit
        yield from dict.fromkeys(
            f"at ({found.step}), {found}" for found in self.suite.disagreements
        )
        claim, terms = self._pairing.claim, self.on_terms
        if self.view.channels != terms.channels:
            yield "the coercer sees other channels on real values than on terms"
        for what, for_real, on_terms in (
            ("his audit", self.view.counts, counts_of(terms.observation.outcome)),
            ("his PETs and decryptions", self.view.observation.exact, terms.observation.exact),
            ("α", self.alphas, [terms.is_in(alpha) for alpha in claim.alphas]),
            ("γ", self.meets_goal, claim.gamma.holds(terms.facts, self._pairing.goal)),
        ):
            if for_real != on_terms:
                yield f"{what}: {for_real} on real values and {on_terms} on terms"
