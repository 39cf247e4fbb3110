"""What the coercer has of a real run, and all that he computes from it.

Nothing here reads a term, an honest party's secret, or a message that he did not see.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from feint.attacks.model.claim import Setting
from feint.attacks.model.observation import Listener, Observation, counts_of, observe
from feint.sim.channels import Letter
from feint.sim.choices import ExplicitChoices
from feint.sim.election import BOARD, Accusation, Election
from feint.sim.execution import audit
from feint.sim.network import Network
from feint.sim.suites.twin import RealFrame, TwinSuite, real
from feint.sim.trace import Sighting
from feint.symbolic.equivalence.knowledge import Test


class RealView:
    """The bytes that reached the coercer, with the channels on which they came."""

    def __init__(
        self,
        setting: Setting,
        election: Election,
        suite: TwinSuite,
        sightings: Sequence[Sighting],
        owned: frozenset[str],
        intended: Mapping[tuple[str, str], Letter],
    ) -> None:
        """`intended` holds the honest posts in whose place his own parties deviated."""
        self.channels = tuple([seen[:3] for seen in sightings])
        self._protocol = setting.protocol
        self._election = replace(election, keys=real(election.keys))
        self._suite = setting.weaken(suite.concrete) if setting.weaken else suite.concrete
        self._posts = [(seen.step, real(seen.body)) for seen in sightings if seen.receiver == BOARD]
        self._intended = {key: own._replace(body=real(own.body)) for key, own in intended.items()}
        self._frame = RealFrame(suite, [seen.body for seen in sightings], owned)

    def holds(self, test: Test) -> bool | None:
        """Whether two recipes give the same bytes, or None if one of them has no real value."""
        return self._frame.holds(*test)

    @cached_property
    def observation(self) -> Observation:
        """His own audit, of a board that he rebuilds from the posts that he saw."""
        protocol, election = self._protocol, self._election
        network = Network(election, self._suite, ExplicitChoices({}))
        board, steps = network.board, {step.name: step for step in protocol.steps if step.posted}
        for name, post in self._posts:
            if name in steps:
                with suppress(Accusation):
                    board.admit(steps[name], post, len(board.entries) + 1, 0)
        listener = Listener(self._suite)
        listening = listener.listening_for(election.candidates)
        run = audit(protocol, election, listening, 1, board.entries)
        return observe(protocol, network, run, listener, self._intended, ())

    @cached_property
    def counts(self) -> dict[str, int]:
        """The figures of that audit."""
        return counts_of(self.observation.outcome)
