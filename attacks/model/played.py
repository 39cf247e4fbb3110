"""A finished run of a claim, and what the coercer has seen of it."""

from collections.abc import Collection, Container, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

from feint.attacks.model.claim import Assumption, Coercer, Key, Setting
from feint.attacks.model.dummy import Forwarder
from feint.attacks.model.facts import Facts, choices_read
from feint.attacks.model.free.course import Refusal
from feint.attacks.model.free.script import Script
from feint.attacks.model.free.usher import Ushered
from feint.attacks.model.logged_choices import LoggedChoices
from feint.attacks.model.observation import Listener, Observation, observe
from feint.attacks.model.parties import Mind
from feint.sim.choices import order_label
from feint.sim.election import Election
from feint.sim.execution import Run
from feint.sim.network import Network
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.trace import Sighting, Trace
from feint.sim.values import Data, Message
from feint.symbolic.equivalence.frames import Frame
from feint.symbolic.equivalence.views import View
from feint.symbolic.terms import Term


class Stage(Protocol):
    """What a finished run shows of its runner."""

    setting: Setting
    coercer: Coercer
    terms: SymbolicSuite
    secret: Container[Term]
    owned: frozenset[str]
    hers: frozenset[str]
    election: Election
    script: Script

    def play(self, voter: Any, environment: Mapping[Key, Any]) -> "Played":
        """Another run."""


@dataclass
class Played:
    """A finished run."""

    runner: Stage
    network: Network
    run: Run
    choices: LoggedChoices
    facts: Facts
    mind: Mind
    listener: Listener
    forwarders: dict[str, Forwarder]

    @property
    def trace(self) -> Trace:
        """All that happened."""
        assert self.network.trace is not None
        return self.network.trace

    @cached_property
    def sightings(self) -> list[Sighting]:
        """The coercer's view. It starts with the authorities' public keys."""
        keys = Sighting("", "", "Election", tuple(self.network.election.keys.values()))
        return [keys, *self.trace.view(self.mind.owned)]

    @cached_property
    def channels(self) -> tuple[tuple[str, str, str], ...]:
        """The paper's chseq of the view."""
        return tuple([seen[:3] for seen in self.sightings])

    @property
    def messages(self) -> list[Data]:
        """The messages of the view."""
        return [seen.body for seen in self.sightings]

    @cached_property
    def view(self) -> View:
        """The view as terms. The run must be on a symbolic suite."""
        suite = self.runner.terms
        terms = [suite.term(seen.body) for seen in self.sightings]
        return View(self.channels, Frame(suite.theory, terms, self.runner.secret))

    def is_in(self, alpha: tuple[Assumption, ...]) -> bool:
        """Whether the run meets all these conditions."""
        return all(condition.holds(self.facts) for condition in alpha)

    def is_moot(self, timing: Key) -> bool:
        """Whether another moment would make no difference to the run, nor so far to α or γ."""
        if timing in choices_read(self.facts) or any(timing in own.heeded for own in self.lost):
            return False
        return self.choices.is_moot(timing, self.network)

    @property
    def lost(self) -> Collection[Refusal]:
        """Why some letters count as undelivered."""
        return self.network.lost.values() if isinstance(self.network, Ushered) else ()

    @property
    def honest_halt(self) -> str | None:
        """How an honest party stopped the election, if one did. No goal is excused by that."""
        fault = self.run.fault
        blameless = fault is None or fault.author in self.mind.owned
        return None if blameless else f"an honest party halts the election: {fault}"

    @cached_property
    def honest_mixes(self) -> dict[Key, int]:
        """The number of rows of each honest mix, by mixer and step, in the order of mixing."""
        return {k: rows for k, rows in self.choices.mixes.items() if k[0] not in self.mind.owned}

    @cached_property
    def before_mixing(self) -> int:
        """How many messages of the view precede the first post of an honest mix."""
        mixes = (
            i for i, (by, _, step) in enumerate(self.channels) if (by, step) in self.honest_mixes
        )
        return next(mixes, len(self.channels))

    @cached_property
    def plain_parts(self) -> tuple[str | int, ...]:
        """The texts and numbers of the view, which the coercer reads as they are."""
        return tuple(_plain_parts(tuple(self.messages)))

    @cached_property
    def observation(self) -> Observation:
        """What the coercer learns by auditing."""
        protocol, mixed = self.runner.setting.protocol, {step for _, step in self.honest_mixes}
        return observe(protocol, self.network, self.run, self.listener, self.mind.intended, mixed)

    @property
    def canonical_orders(self) -> dict[Key, tuple[int, ...]]:
        """The choices that sort each mixed list by what is disclosed about its rows.

        This run's honest mixes must have kept their order. The last of a chain does the sorting.
        """
        last_mixers = {step: party for party, step in self.honest_mixes}
        return {
            (last_mixers[step], order_label(step)): order
            for step, order in self.observation.canonical_orders().items()
            if len(order) == self.honest_mixes[last_mixers[step], step]
        }


def _plain_parts(data: Data) -> Iterator[str | int]:
    if isinstance(data, str | int):
        yield data
    elif isinstance(data, Message | tuple):
        for part in data.parts() if isinstance(data, Message) else data:
            yield from _plain_parts(part)
