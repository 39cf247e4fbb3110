"""Small random elections in which things go wrong. A scenario is a function of its seed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

from feint.attacks.cheats import Cheat, Crash
from feint.attacks.cheats.catalogue import cheats_at
from feint.attacks.cheats.tampering import fields_in
from feint.attacks.compare.lapses import Lapse, Lapses
from feint.attacks.compare.splicing import MANNERS, Splice
from feint.crypto.randomness import Stream
from feint.protocols.okamoto import Okamoto
from feint.sim.channels import Step
from feint.sim.choices import Cast, Conduct, Mishap, SeededChoices, Timetable
from feint.sim.election import AUDITOR, BOARD, POLICIES
from feint.sim.errors import InputError
from feint.sim.execution import Run, execute
from feint.sim.network import Network
from feint.sim.primitives import Suite
from feint.sim.process import Deviation
from feint.sim.protocol import Protocol
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.trace import TIMER, Trace

_T = TypeVar("_T")

_CANDIDATES = ("a", "b", "c")
_NO_CANDIDATE = "nobody"
_GENERIC_CHEATS = ("drop", "repeat", "alter")
_DRAWS = 100


@dataclass(frozen=True)
class Fixtures:
    """What all the scenarios of a protocol have in common."""

    parameters: Mapping[str, Any] = field(default_factory=dict)
    """Arguments of `Protocol.election` that are not drawn."""
    timetable: Timetable = field(default_factory=Timetable)
    latency: tuple[int, int] = (5, 50)


@dataclass(frozen=True)
class Scenario:
    """An election, who is dishonest in it, and what they and the network do wrong."""

    protocol: Protocol
    seed: bytes
    candidates: tuple[str, ...]
    conducts: tuple[Conduct, ...]
    options: Mapping[str, Any]
    """The further arguments of `Protocol.election`."""
    fixtures: Fixtures = field(default_factory=Fixtures)
    dishonest: frozenset[str] = frozenset()
    deviations: Mapping[str, Mapping[str, Deviation]] = field(default_factory=dict)
    mishaps: tuple[Mishap, ...] = ()
    lapse: Lapse | None = None

    def play(self, suite: Suite, trace: Trace, lapses: Lapses | None = None) -> Run:
        """Run it on any suite. `lapses` takes the place of the scenario's own."""
        voters = len(self.conducts)
        election = self.protocol.election(suite, self.candidates, voters, **self.options)
        timetable, latency = self.fixtures.timetable, self.fixtures.latency
        conducts = dict(enumerate(self.conducts))
        choices = SeededChoices(self.seed, conducts, 1, timetable, latency, self.mishaps)
        network = Network(election, suite, choices, timetable=timetable, trace=trace)
        handle = (lapses or Lapses(self.lapse)).party
        parties = {name: partial(handle, name) for name in self.protocol.roles(election, 1)}
        return execute(self.protocol, network, deviations=self.deviations, parties=parties)


def random_scenario(protocol: Protocol, seed: int, fixtures: Fixtures | None = None) -> Scenario:
    """Up to three voters and three authorities of each kind, three deviations and one lapse."""
    key = b"comparison %d" % seed
    dice = _Dice(key)
    honest = _admitted_scenario(protocol, key, dice, fixtures or Fixtures())
    # A rehearsal shows who takes which step, so that few deviations are wasted.
    rehearsal, lapses = Trace(), Lapses()
    honest.play(SymbolicSuite.having(*protocol.primitives)(), rehearsal, lapses)
    takers: dict[str, list[str]] = {}
    for event in rehearsal.events:
        if event.step != TIMER:
            takers.setdefault(event.step, []).append(event.sender)

    parties = {name for event in rehearsal.events for name in (event.sender, event.receiver)}
    share = dice.pick((0, 25, 25, 50, 90))
    dishonest = {name for name in sorted(parties - {BOARD, AUDITOR}) if dice.below(100) < share}
    deviations: dict[str, dict[str, Deviation]] = {}
    for _ in range(dice.pick((0, 0, 1, 1, 1, 2, 3)) if takers else 0):
        # A step with more to alter is chosen more often.
        steps = [s for s in protocol.steps for _ in (s, *fields_in(s.body)) if s.name in takers]
        step = dice.pick(steps)
        cheater = dice.pick(takers[step.name])
        deviations.setdefault(cheater, {})[step.name] = _deviation(step, dice)
    mishaps = []
    if dice.below(8) == 0 and takers:
        name = dice.pick(list(takers))
        mishaps.append(Mishap(name, dice.pick(takers[name]), delay=dice.pick((None, 20_000))))
    lapse = dice.pick(lapses.possible) if lapses.possible and dice.below(3) == 0 else None
    if lapse:
        dishonest.add(lapse.party)
    return replace(
        honest,
        dishonest=frozenset({*dishonest, *deviations}),
        deviations=deviations,
        mishaps=tuple(mishaps),
        lapse=lapse,
    )


class _Dice(Stream):
    def __init__(self, key: bytes) -> None:
        super().__init__(Stream(key).child("scenario").take(32))

    def pick(self, options: Sequence[_T]) -> _T:
        return options[self.below(len(options))]


def _admitted_scenario(protocol: Protocol, key: bytes, dice: _Dice, fixtures: Fixtures) -> Scenario:
    """An honest scenario whose parameters the protocol takes. A user's may refuse some."""
    for _ in range(_DRAWS):
        drawn = _honest_scenario(protocol, key, dice)
        options = dict(drawn.options)
        if "authorities" in fixtures.parameters:
            options.pop("threshold", None)
        options |= fixtures.parameters
        try:
            protocol.election(SymbolicSuite(), drawn.candidates, len(drawn.conducts), **options)
        except InputError as error:
            refusal = error
        else:
            return replace(drawn, options=options, fixtures=fixtures)
    raise InputError(f"{protocol.name} takes none of the small elections to compare: {refusal}")


def _honest_scenario(protocol: Protocol, key: bytes, dice: _Dice) -> Scenario:
    candidates = _CANDIDATES[: dice.pick((1, 2, 2, 3))]
    authorities = {kind: dice.pick((1, 2, 2, 3)) for kind in protocol.kinds}
    options: dict[str, Any] = {"authorities": authorities}
    if protocol.threshold_of:
        count = authorities[protocol.threshold_of] = dice.pick((1, 2, 3, 3, 3))
        options["threshold"] = dice.pick((1 + dice.below(count), protocol.default_threshold(count)))
    if not isinstance(protocol, Okamoto):
        options["duplicates"] = dice.pick(POLICIES)
    if protocol.has_credentials:
        options["noise"] = (0, dice.pick((0, 0, 1)))

    def cast() -> Cast:
        vote = dice.pick(candidates) if dice.below(10) else _NO_CANDIDATE
        return Cast(vote, entitled=not protocol.has_credentials or dice.below(5) > 0)

    conducts = tuple(
        tuple(cast() for _ in range(dice.pick((0, 1, 1, 1, 1, 2))))
        for _ in range(dice.pick((1, 2, 2, 3)))
    )
    return Scenario(protocol, key, candidates, conducts, options)


def _deviation(step: Step[Any], dice: _Dice) -> Deviation:
    fields = [path for path, _ in fields_in(step.body)]
    cheats = list(cheats_at(step))
    special = [name for name in cheats if name not in _GENERIC_CHEATS]
    roll = dice.below(10)
    if roll < 4 and fields:
        return Splice(dice.pick(MANNERS), dice.below(1 << 16), dice.below(1 << 16))
    if roll < 6 and fields:
        return Cheat("alter", dice.pick(fields))
    if roll < 9:
        return Cheat(dice.pick(special if special and roll < 8 else cheats))
    return Crash()
