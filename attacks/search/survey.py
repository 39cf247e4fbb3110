"""One honest run, watched closely: the letters sent, and every call that a role made to the suite.

All that the search knows of a protocol comes from here.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations_with_replacement, product
from typing import Any, NamedTuple

from feint.attacks.model.claim import CANDIDATES, OBEY, Claim, Key, Moment, Setting
from feint.attacks.model.dummy import Relay
from feint.attacks.model.play import Played, Runner, VoterProgram
from feint.attacks.search.coercing import (
    accomplices,
    coercer_from,
    overseen,
    puppets,
    unwrapped,
    voter_role,
)
from feint.attacks.search.moves import Casting, Move, Timing
from feint.sim.channels import Step
from feint.sim.choices import CONDUCT, Cast
from feint.sim.primitives import Suite
from feint.sim.process import Party, Program, Role
from feint.sim.trace import Event, Sighting
from feint.sim.values import Data


class Vote(str):
    """A coerced voter's vote in the survey, which can be told from the same word elsewhere."""


class Call(NamedTuple):
    """A role's use of the suite."""

    party: str
    operation: str
    arguments: tuple[Any, ...]
    result: Any


class Sent(NamedTuple):
    """A letter of the election, unsigned. An order or a report counts as what it carries."""

    time: int
    sender: str
    receiver: str
    step: Step[Any]
    body: Data


@dataclass(frozen=True)
class Survey:
    """A run in which the coerced voters obey, and all the coercer's voters vote."""

    setting: Setting
    environment: dict[Key, Any]
    played: Played
    calls: list[Call]

    def letters(self, select: Callable[[Event], bool]) -> list[Sent]:
        """The letters of some deliveries, in order."""
        steps = {step.name: step for step in self.setting.protocol.steps}
        steps |= self.played_steps
        letters = []
        for event in filter(select, self.played.trace.events):
            sender, receiver = event.sender, event.receiver
            *_, name, body = unwrapped(Sighting(sender, receiver, event.step, event.body))
            if isinstance(event.body, Relay):
                is_order = receiver in self.setting.coerced
                ends = (sender, event.body.peer) if is_order else (event.body.peer, receiver)
                sender, receiver = ends
            if name in steps:
                letters.append(Sent(event.sent, sender, receiver, steps[name], body))
        return letters

    @property
    def played_steps(self) -> dict[str, Step[Any]]:
        """Steps that a setting adds to the protocol's, as far as a trace tells of them."""
        known = {step.name for step in self.setting.protocol.steps}
        return {
            event.step: Step(event.step, type(event.body), "", channel=event.channel)
            for event in self.played.trace.events
            if event.receiver in self.setting.coerced
            and event.sender != event.receiver
            and event.step not in known
            and not isinstance(event.body, Relay)
        }


def opening(setting: Setting, demand: str | None, voting: bool, *, dummy: bool = True) -> Move:
    """The honest behaviour of the coercer's voters: what he demands, and whether his own vote.

    They keep to the moments of honest voters, but cast at the coercer's own.
    """
    rules: list[Casting | Timing] = []
    steps = {step.name for step in setting.protocol.steps}
    usual = {label: at[0] for (party, label), at in setting.timing.items() if party == "voter"}
    usual = {label: time for label, time in usual.items() if label in steps}
    for number, party in enumerate(puppets(setting) if dummy else ()):
        rules.append(Casting(party=party, casts=((demand, True),) if demand else ()))
        for label, time in usual.items():
            hers = setting.timing.get((f"voter-{number}", label), (time,))[0]
            rules.append(Timing(party=party, step=label, at=int(min(hers, Moment.COERCER))))
    for party in accomplices(setting) if voting else ():
        rules.append(Casting(party=party, casts=((CANDIDATES[0], True),)))
        late = [label for label, time in usual.items() if time >= Moment.COERCER]
        rules += [Timing(party=party, step=label, at=int(Moment.COERCER)) for label in late]
    return tuple(rules)


def survey(claim: Claim, setting: Setting, suite: Suite) -> Survey:
    """Watch the run of a setting in its most varied environment within α."""
    calls: list[Call] = []
    base = coercer_from(setting, "survey", (opening(setting, CANDIDATES[0], True),))
    runner, voter = Runner(setting, base, suite), VoterProgram(OBEY, ())
    varied = sorted(_environments(setting), key=lambda own: -len({*own.values()}))
    fitting = (own for own in varied if runner.play(voter, own).is_in(claim.alpha))
    environment = next(fitting, varied[0])

    def watched(role: Role) -> Role:
        return partial(_watch, role=role, calls=calls)

    roles = {**setting.protocol.roles(runner.election, 1), **setting.programs}
    programs = {party: watched(role) for party, role in roles.items()}
    choices = dict(base.choices)
    own = {}
    for party in puppets(setting):
        choices[party, CONDUCT] = (Cast(Vote(CANDIDATES[0])),)
        own[party] = watched(lambda me: voter_role(setting, me)(me))
    coercer = replace(base, choices=choices, programs=own)
    played = Runner(replace(setting, programs=programs), coercer, suite).play(voter, environment)
    return Survey(setting, environment, played, calls)


def _environments(setting: Setting) -> Iterator[dict[Key, Any]]:
    voters = [(voter, CONDUCT) for voter in setting.honest]
    for crowd in combinations_with_replacement(setting.conducts, len(voters)):
        for picks in product(*setting.picks.values()):
            yield dict(zip((*voters, *setting.picks), (*crowd, *picks), strict=True))


def _watch(me: Party, role: Role, calls: list[Call]) -> Program[Any]:
    def log(name: str, arguments: tuple[Any, ...], result: Any) -> Any:
        calls.append(Call(me.address, name, arguments, result))
        return result

    me.suite = overseen(me.suite, log)
    return (yield from role(me))
