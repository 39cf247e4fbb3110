"""The runs that a certificate names, and all the runs that its bounds promise."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from itertools import permutations
from typing import Any, Protocol, TypeVar

from feint.attacks.model.certificate import Choices, environment_of
from feint.attacks.model.claim import OBEY, Claim, Goal, Key, Setting
from feint.attacks.model.orders import Orders, in_every_order
from feint.attacks.model.play import Environment, Runner, VoterProgram
from feint.attacks.model.played import Played
from feint.attacks.model.side_conditions import treats_voters_alike
from feint.sim.choices import order_label
from feint.sim.errors import FeintError
from feint.symbolic.errors import Undecided


class Rejected(FeintError):
    """The certificate does not support its verdict."""


class _Named(Protocol):
    @property
    def name(self) -> str: ...


_Program = TypeVar("_Program", bound=_Named)


def require(condition: object, flaw: str) -> None:
    """Reject the certificate for this flaw, unless the condition is true."""
    if not condition:
        raise Rejected(flaw)


def named(programs: Iterable[_Program], name: str) -> _Program:
    """One of a claim's programs."""
    for program in programs:
        if program.name == name:
            return program
    raise Rejected(f"the claim has no program called {name!r}")


def sides(claim: Claim, demand: str | None, goal: Goal, strategy: str) -> dict[str, VoterProgram]:
    """By condition, the program whose runs must be matched: v for (i), and v′ for (ii)."""
    program = None if demand is None else named(claim.demands, demand)
    require((program, goal) in claim.aims, f"the claim does not ask for the goal {goal}")
    return {
        "i": VoterProgram(OBEY, (), program),
        "ii": VoterProgram(named(claim.family, strategy), goal, program),
    }


def execute(runner: Runner, voter: VoterProgram, choices: Choices) -> Played:
    """The run, if these are choices that the setting leaves to the environment."""
    environment, orders = permitted(runner.setting, choices)
    try:
        played = runner.play(voter, environment)
    except ValueError as error:
        raise Rejected(str(error)) from None
    played.network.close()
    require_orders(orders, played.honest_mixes)
    return played


def permitted(setting: Setting, choices: Choices) -> tuple[Environment, Orders]:
    """The environment and the orders in it, if the setting has such choices."""
    environment = environment_of(choices)
    options = {choice.key: choice.options for choice in setting.choices}
    orders = {key: value for key, value in environment.items() if key not in options}
    for key, value in environment.items():
        allowed = isinstance(value, tuple) if key in orders else value in options[key]
        require(allowed, f"{' '.join(key)} cannot be {value!r}")
        require(key in options or key[1].endswith(order_label("")), f"{key} is no choice")
    return environment, orders


def require_orders(orders: Orders, honest_mixes: Mapping[Key, int]) -> None:
    """Reject orders that are not for these mixes, of these sizes."""
    sizes = {(party, order_label(step)): rows for (party, step), rows in honest_mixes.items()}
    require(orders.keys() <= sizes.keys(), "it sets the order of a mix that is no honest party's")
    for key, order in orders.items():
        require(len(order) == sizes[key], f"{order} does not permute the rows at {' '.join(key)}")


class Bounds:
    """The environments that a "holds" must cover, against one coercer."""

    def __init__(self, claim: Claim, runner: Runner) -> None:
        self.runner = runner
        self._setting = runner.setting
        self._alike = treats_voters_alike(claim, runner)

    def crowd(self, environment: Environment) -> Hashable:
        """What an environment has in common with its renamings. The mixes are left out."""
        own: dict[str, list[Any]] = {voter: [] for voter in self._setting.honest if self._alike}
        rest: list[Any] = []
        for choice in self._setting.choices:
            own.get(choice.key[0], rest).append(environment.get(choice.key, choice.options[0]))
        return frozenset(Counter(map(tuple, own.values())).items()), tuple(rest)

    def orders(
        self, voter: VoterProgram, environment: Environment, first: Played | None = None
    ) -> Iterator[tuple[Orders, Played]]:
        """The runs that differ from this one in their mixes, unless it stands for them."""
        if self._setting.place_blind:
            yield {}, first or self.runner.play(voter, environment)
            return
        try:
            yield from in_every_order(self.runner, voter, environment, first)
        except Undecided as limit:
            raise Rejected(str(limit)) from None

    def renamings(self, environment: Environment) -> Iterator[Environment]:
        """Each environment that this one stands for."""
        honest, seen = self._setting.honest, set()
        for order in permutations(honest) if self._alike else (honest,):
            names = dict(zip(honest, order, strict=True))
            renamed = {(names.get(p, p), label): o for (p, label), o in environment.items()}
            if (key := frozenset(renamed.items())) not in seen:
                seen.add(key)
                yield renamed

    def runs(
        self, voter: VoterProgram, needless: Callable[[Environment], bool] = lambda _: False
    ) -> Iterator[tuple[Environment, Played]]:
        """A run for each crowd, but for the `needless` and those that move an idle party."""
        starts: list[Environment] = [{}]
        for choice in self._setting.choices:
            if not choice.is_timing:
                grown = [{**own, choice.key: option} for own in starts for option in choice.options]
                starts = list({self.crowd(own): own for own in reversed(grown)}.values())[::-1]
        seen: set[Hashable] = set()

        def below(environment: Environment, lateness: int) -> Iterator[tuple[Environment, Played]]:
            if (crowd := self.crowd(environment)) in seen:
                return
            seen.add(crowd)
            played = None if needless(environment) else self.runner.play(voter, environment)
            if played:
                yield environment, played
                played.network.close()
            for key, times, is_timing in self._setting.choices if lateness else ():
                if is_timing and key not in environment:
                    moot = played and played.is_moot(key)
                    for time in () if moot else times[1:]:
                        yield from below({**environment, key: time}, lateness - 1)

        for start in starts:
            yield from below(start, self._setting.lateness)
