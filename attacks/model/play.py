"""Executing one run of a claim, on any suite."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, NamedTuple, TypeVar, cast

from feint.attacks.model.claim import (
    IGNORE,
    OBEY,
    TIMETABLE,
    Coercer,
    Demand,
    Goal,
    Key,
    Setting,
    Strategy,
)
from feint.attacks.model.dummy import Forwarder
from feint.attacks.model.facts import Facts
from feint.attacks.model.free.bodies import Composer
from feint.attacks.model.free.course import Refusal
from feint.attacks.model.free.script import Script, Scripted
from feint.attacks.model.free.usher import Undeliverable, Ushered
from feint.attacks.model.logged_choices import LoggedChoices
from feint.attacks.model.names import NOTE, POSTED_STEP, STEP, Names, Used, choice_of
from feint.attacks.model.observation import Listener
from feint.attacks.model.parties import COERCER, Agent, Informant, Mind, Puppeteer
from feint.attacks.model.played import Played
from feint.sim.channels import kind_of
from feint.sim.choices import CONDUCT, RELAYED
from feint.sim.election import AUDITOR, BOARD
from feint.sim.execution import execute
from feint.sim.network import Network
from feint.sim.primitives import Suite
from feint.sim.process import Party, Program, Role
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.trace import TIMER, Trace
from feint.symbolic.terms import Term

_Network = TypeVar("_Network", bound=Network)

Environment = Mapping[Key, Any]
"""Options of `Setting.choices`, and the orders of honest mixes. What is left out is the default."""


class VoterProgram(NamedTuple):
    """The coerced voters' program: a counter-strategy with its goal, against a demand."""

    strategy: Strategy
    goal: Goal
    demand: Demand | None = None


@dataclass(frozen=True)
class Composing(Strategy):
    """A counter-strategy that composes messages from recipes."""


class _Secret:
    """The nonces that are not the coercer's own."""

    def __init__(self, suite: SymbolicSuite, owned: frozenset[str]) -> None:
        self._nonces = suite.nonces
        self._owned = owned

    def __contains__(self, name: object) -> bool:
        coins = self._nonces.get(name) if isinstance(name, Term) else None
        return coins is not None and coins.owner not in self._owned


class Runner:
    """A setting and a coercer, on one suite: by default a new symbolic one."""

    def __init__(
        self, setting: Setting, coercer: Coercer, suite: Suite | None = None, group: str = "terms"
    ) -> None:
        self.setting = setting
        self.terms = SymbolicSuite.having(*setting.protocol.primitives)()
        self.script = coercer.script if isinstance(coercer, Scripted) else ()
        self._unweakened = suite = suite or self.terms
        self._composer = Composer(suite, self.terms)
        self.suite = setting.weaken(suite) if setting.weaken else suite
        protocol, numbers = setting.protocol, range(setting.coerced_voters)
        parameters: dict[str, Any] = {"group": group, **setting.parameters}
        if protocol.has_credentials:
            parameters.setdefault("block_size", setting.voters)
        self.election = protocol.election(
            self.suite, setting.candidates, setting.voters, **parameters
        )
        self.owned = frozenset((COERCER, *setting.dishonest, *(f"{COERCER}-{n}" for n in numbers)))
        self.secret: Container[Term] = _Secret(self.terms, self.owned)
        self._admit(coercer)
        self._outsiders = self.owned | {*setting.coerced, *(f"demand-{n}" for n in numbers)}
        self.hers = self._outsiders - self.owned
        """The addresses from which the coerced voters act, also when they run a demand."""
        self.absorbed: Mapping[str, frozenset[str]] = {}
        """Honest parties that are left to her, each with the steps that it takes or waits for."""
        self._defaults = {choice.key: choice.options[0] for choice in setting.choices}
        stand_in = setting.stand_in
        roles = protocol.roles(self.election, 1)
        self._honest_role = stand_in[1] if stand_in else roles["voter-0"]
        self.cast = tuple(dict.fromkeys((BOARD, *roles, *setting.programs, *setting.coerced)))
        """The addresses of the protocol's parties and the environment's."""
        parties = (*self.cast, AUDITOR, *sorted(self._outsiders))
        self.names = Names(tuple(dict.fromkeys(parties)), self._trials)

    def _trials(self) -> Iterator[Iterable[Used]]:
        """The names that the protocol lists, and then those of one run after another."""
        setting = self.setting
        yield [Used(STEP, TIMER), *(Used(STEP, step.name) for step in setting.protocol.steps)]
        yield [Used(POSTED_STEP, step.name) for step in setting.protocol.steps if step.posted]
        for party in self.names.parties:
            name = "voter" if party in self._outsiders - {*setting.dishonest} else party
            steps = [step.name for step in setting.protocol.steps if step.open_to(name)]
            labels = (*steps, *([CONDUCT, RELAYED] if kind_of(name) == "voter" else ()))
            yield [Used(choice_of(party), label) for label in labels]
        most = {key: options[-1] for key, options in setting.picks.items()}
        for coercer in (Coercer("", ""), *setting.coercers):
            if _strangers(coercer, self.owned):
                continue
            runner = Runner(setting, coercer)
            for conduct, strategy in product(setting.conducts, (IGNORE, OBEY)):
                crowd = {(voter, CONDUCT): conduct for voter in setting.honest}
                voter = VoterProgram(strategy, (conduct,) * setting.coerced_voters)
                played = runner.play(voter, {**most, **crowd})
                yield [
                    *(Used(STEP, event.step) for event in played.trace.events),
                    *(Used(POSTED_STEP, entry.step.name) for entry in played.run.board.entries),
                    *(Used(NOTE, note.label) for note in played.trace.notes),
                    *(Used(choice_of(party), label) for party, label in played.choices.asked),
                ]

    def play(
        self, voter: VoterProgram, environment: Environment, trace: Trace | None = None
    ) -> Played:
        """Execute the run that these programs and choices determine."""
        lost: Mapping[int, Refusal] = {}
        if self._composes(voter):
            on_terms = self._unweakened is self.terms
            rehearsal = self if on_terms else Runner(self.setting, self.coercer)
            played = rehearsal.perform(voter, environment, self.script)
            if on_terms and trace is None:
                return played
            lost = cast(Ushered, played.network).lost
        return self.finish(voter, *self.prepare(voter, environment, trace or Trace(), lost))

    def perform(
        self,
        voter: VoterProgram,
        environment: Environment,
        script: Script,
        kind: Callable[..., Ushered] = Ushered,
    ) -> Played:
        """The run with these free messages, but for those on which an honest role raises."""
        lost: dict[int, Refusal] = {}
        while True:
            network, choices, chosen = self._network(voter, environment, Trace(), kind)
            self._usher(network, script, lost)
            try:
                return self.finish(voter, network, choices, chosen)
            except Undeliverable as refused:
                lost = refused.added_to(lost)
                network.close()

    def prepare(
        self,
        voter: VoterProgram,
        environment: Environment,
        trace: Trace,
        lost: Mapping[int, Refusal],
    ) -> tuple[Network, LoggedChoices, Environment]:
        """The first half of `play`, for a caller that may break the run off.

        If `finish` raises `Undeliverable`, the run is to be prepared again with that letter `lost`.
        """
        if not self._composes(voter):
            return self._network(voter, environment, trace, Network)
        network, choices, chosen = self._network(voter, environment, trace, Ushered)
        self._usher(network, self.script, lost)
        return network, choices, chosen

    def scripted(self, script: Script) -> "Runner":
        """The same on the same suite, with these free messages of the coercer's."""
        other = copy(self)
        other.script = script
        return other

    def against(self, coercer: Coercer) -> "Runner":
        """The same on the same suite, with another coercer."""
        other = self.scripted(coercer.script if isinstance(coercer, Scripted) else ())
        other._admit(coercer)
        return other

    def _admit(self, coercer: Coercer) -> None:
        if strangers := _strangers(coercer, self.owned):
            raise ValueError(f"coercer {coercer.name!r} does not own {min(strangers)}")
        self.coercer = coercer

    def absorbing(self, devices: Mapping[str, frozenset[str]]) -> "Runner":
        """The same on the same suite, where these parties do nothing, and she acts for them."""
        other = copy(self)
        other.absorbed, other.hers = devices, self.hers.union(devices)
        return other

    def chosen(self, environment: Environment) -> dict[Key, Any]:
        """Every choice as roles, α and γ read it: with the defaults, and each conduct's ballots."""
        chosen = {**self._defaults, **environment}
        for name in self.setting.honest:
            chosen[name, CONDUCT] = self.setting.conducts[chosen[name, CONDUCT]]
        return chosen

    def _composes(self, voter: VoterProgram) -> bool:
        return bool(self.script) or isinstance(voter.strategy, Composing)

    def _usher(self, network: Ushered, script: Script, lost: Mapping[int, Refusal]) -> None:
        sides = (self.owned, self.hers)
        network.usher(script, self._composer, sides, self.setting.protocol.steps, lost)

    def _network(
        self,
        voter: VoterProgram,
        environment: Environment,
        trace: Trace,
        kind: Callable[..., _Network],
    ) -> tuple[_Network, LoggedChoices, Environment]:
        setting = self.setting
        chosen = self.chosen(environment)
        table = {**chosen, **self.coercer.choices}
        for number, address in enumerate(setting.coerced):
            table[address, CONDUCT] = setting.goals[voter.goal[number]] if voter.goal else ()
            if voter.demand:
                table[f"demand-{number}", CONDUCT] = voter.demand.conduct
        choices = LoggedChoices(table)
        network = kind(
            self.election,
            self.suite,
            choices,
            timetable=TIMETABLE,
            channels=setting.channels,
            trace=trace,
        )
        return network, choices, chosen

    def finish(
        self, voter: VoterProgram, network: Network, choices: LoggedChoices, chosen: Environment
    ) -> Played:
        """The second half of `play`."""
        setting, mind, listener = self.setting, Mind(self.owned), Listener(self.suite)
        programs = {**setting.programs, **dict.fromkeys((COERCER, *self.absorbed), idle)}
        forwarders: dict[str, Forwarder] = {}
        parties: dict[str, Callable[[Network], Party]] = {
            address: partial(self._agent, mind, address)
            for address in (COERCER, *setting.dishonest)
        }
        parties[AUDITOR] = listener.auditor
        for number, address in enumerate(setting.coerced):
            name = f"voter-{number}"
            if voter.demand:
                principal = f"demand-{number}"
                parties[principal] = partial(
                    Informant, name=name, address=principal, carrier=address
                )
                programs[principal] = voter.demand.program or self._honest_role
            else:
                principal = f"{COERCER}-{number}"
                parties[principal] = partial(self._puppeteer, mind, name, principal, address)
                programs[principal] = self._honest_role
            programs[address] = self._role(voter, number, principal, forwarders)
        run = execute(
            setting.protocol,
            network,
            programs={**programs, **self.coercer.programs},
            deviations={**setting.deviations, **self.coercer.deviations},
            parties=parties,
        )
        threshold = self.election.threshold if setting.protocol.threshold_of == "teller" else 0
        crowd = (self._outsiders, setting.honest, setting.coerced)
        facts = Facts(network, run, chosen, *crowd, threshold, self.names)
        return Played(self, network, run, choices, facts, mind, listener, forwarders)

    def _role(
        self, voter: VoterProgram, number: int, principal: str, made: dict[str, Forwarder]
    ) -> Role:
        forwarder = voter.strategy.forwarder
        if forwarder is None:
            return self._honest_role
        # Each voter is given her own goal only: she chooses alone.
        goal = voter.goal[number] if voter.goal else ""
        return lambda me: made.setdefault(me.address, forwarder(me, principal, goal)).run()

    def _agent(self, mind: Mind, address: str, network: Network) -> Party:
        party = Agent(network, address)
        party.mind = mind
        if address == COERCER and COERCER in self.coercer.programs:
            network.taps.append(party)
        return party

    def _puppeteer(self, mind: Mind, name: str, address: str, carrier: str, net: Network) -> Party:
        party = Puppeteer(net, name, address, carrier)
        party.mind = mind
        return party


def _strangers(coercer: Coercer, owned: frozenset[str]) -> set[str]:
    return {*coercer.programs, *coercer.deviations, *(key[0] for key in coercer.choices)} - owned


def idle(me: Party) -> Program[None]:
    """The program that does nothing."""
    yield from ()
