"""The runs that a certificate's pairs name, each executed once."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from feint.attacks.model.certificate import Choices
from feint.attacks.model.claim import Claim, Key
from feint.attacks.model.orders import PLACE_SHOWS, moved
from feint.attacks.model.play import Environment, Runner, VoterProgram
from feint.attacks.model.played import Played
from feint.attacks.validator.runs import execute, permitted, require, require_orders
from feint.symbolic.equivalence.views import View


class Digest(NamedTuple):
    """All that the definition asks of a run in a pair."""

    view: View
    alphas: tuple[bool, ...]
    in_gamma: bool
    """True if she obeys, and so has no goal."""
    honest_mixes: dict[Key, int]


class Digests:
    """The digests of the runs against one coercer. Each comes from the validator's own run."""

    def __init__(self, claim: Claim, runner: Runner, named: Iterable[Choices]) -> None:
        self.executed = 0
        self._claim = claim
        self._runner = runner
        self._defaults = {choice.key: choice.options[0] for choice in runner.setting.choices}
        self._named = {self._key(permitted(runner.setting, choices)[0]) for choices in named}
        self._reordered = {options for options, orders in self._named if orders}
        self._disclosed: dict[tuple[int, Hashable], Hashable] = {}
        """By runs whose mixes kept their order, which `place_blind` lets stand for the others."""
        self._voters: list[VoterProgram] = []
        self._digests: dict[tuple[int, Hashable], Digest] = {}

    def offer(self, voter: VoterProgram, environment: Environment, played: Played) -> None:
        """Keep a run that was executed for another purpose, if a pair may name it."""
        if (key := self._key(environment)) in self._named:
            self._digests[self._number(voter), key] = self._digest(voter, played)
        if self._runner.setting.place_blind and key[0] in self._reordered:
            self._disclosed[self._number(voter), key[0]] = _disclosed_in(played)

    def of(self, voter: VoterProgram, choices: Choices) -> Digest:
        """The digest of the run that `execute` gives. It rejects the same choices."""
        environment, orders = permitted(self._runner.setting, choices)
        key = self._number(voter), self._key(environment)
        if key not in self._digests:
            self.executed += 1
            played = execute(self._runner, voter, choices)
            if usual := self._disclosed.get((key[0], key[1][0])):
                require(usual == _disclosed_in(played), PLACE_SHOWS)
            self._digests[key] = self._digest(voter, played)
        require_orders(orders, self._digests[key].honest_mixes)
        return self._digests[key]

    def _key(self, environment: Environment) -> tuple[Hashable, Hashable]:
        """The same whether or not a default is written out."""
        defaults = self._defaults
        orders = {key: value for key, value in environment.items() if key not in defaults}
        return tuple([environment.get(*choice) for choice in defaults.items()]), moved(orders)

    def _number(self, voter: VoterProgram) -> int:
        if voter not in self._voters:
            self._voters.append(voter)
        return self._voters.index(voter)

    def _digest(self, voter: VoterProgram, played: Played) -> Digest:
        alphas = tuple([played.is_in(alpha) for alpha in self._claim.alphas])
        in_gamma = not voter.goal or self._claim.gamma.holds(played.facts, voter.goal)
        return Digest(played.view, alphas, in_gamma, played.honest_mixes)


def _disclosed_in(played: Played) -> Hashable:
    return played.channels, played.observation.anonymous
