"""Certificates: the runs, witnesses and tests on which a verdict rests.

A certificate is plain data. It names a claim's programs, and holds no code.
"""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict

from feint.attacks.model.claim import Key, Setting
from feint.symbolic.coercion import Condition, Decided

Choices: TypeAlias = dict[str, str | int | tuple[int, ...]]
"""An environment, keyed by `party label`. Timings at their default are left out."""
Channel: TypeAlias = tuple[str, str, str]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)


class Pair(_Part):
    """A run in α_level, and a run of the voter's other program that looks the same."""

    condition: Literal["i", "ii"]
    level: int
    run: Choices
    witness: Choices


class Case(_Part):
    """All pairs for one coercer."""

    setting: int
    coercer: str
    pairs: tuple[Pair, ...]


class Defence(_Part):
    """A counter-strategy that serves one goal against one coercion strategy."""

    demand: str | None
    goal: tuple[str, ...]
    strategy: str
    cases: tuple[Case, ...]


class Evidence(_Part):
    """What gives the voter away: something true of the run's view, and of none on the other side.

    It is the run's sequence of channels together with the listed counts of its audit. The kind
    says which of them matters. With `test` neither suffices: each run that has both fails some
    test, and the nearest fails this one. A test is given if the nearest has the same channels.
    """

    kind: Literal["channels", "outcome", "test"]
    text: str
    counts: dict[str, int] = {}
    test: tuple[str, str] | None = None
    test_holds: bool | None = None
    """In the run, as opposed to the nearest one."""


class Refutation(_Part):
    """A run that violates a condition for one counter-strategy."""

    demand: str | None
    goal: tuple[str, ...]
    strategy: str
    setting: int
    coercer: str
    condition: Condition
    level: int
    run: Choices
    nearest: Choices | None = None
    evidence: Evidence | None = None

    @property
    def flaw(self) -> str:
        """What goes wrong for her, as a clause."""
        if self.evidence is None:
            return "she misses her goal"
        side = "obeys" if self.condition == "i" else "resists"
        return f"a run in which she {side} gives that away: {self.evidence.text}"


class Certificate(_Part):
    """The grounds of a verdict."""

    format: Literal[1] = 1
    kind: Literal["certificate"] = "certificate"
    claim: str
    verdict: Decided
    defences: tuple[Defence, ...] = ()
    refutations: tuple[Refutation, ...] = ()
    programs: dict[str, Any] | None = None
    """If the programs were generated and not written: the moves from which they are rebuilt."""


def written(setting: Setting, environment: Mapping[Key, Any]) -> Choices:
    """An environment as a certificate has it."""
    usual = {choice.key: choice.options[0] for choice in setting.choices if choice.is_timing}
    return {
        " ".join(key): int(value) if isinstance(value, int) else value
        for key, value in environment.items()
        if usual.get(key) != value
    }


def environment_of(choices: Choices) -> dict[Key, Any]:
    """The inverse of `written`."""
    return {(key.partition(" ")[0], key.partition(" ")[2]): value for key, value in choices.items()}
