"""Environments that are outside α whatever happens in them, which shows without a run.

A condition is a function of the facts. If it says no after reading only the environment's choices,
it says no in every run with those choices: for any coercer, any program of hers and any mix.
"""

from typing import Any

from feint.attacks.model.claim import Assumption, Claim
from feint.attacks.model.facts import Facts
from feint.attacks.model.play import Environment, Runner


class _NeedsRun(BaseException):
    """It is no `Exception`, so that a condition's own handlers let it pass."""


class _Intentions(Facts):
    """The facts of a run that has not been made."""

    def __init__(self, runner: Runner, environment: Environment) -> None:
        self.election = runner.election
        self.honest_voters, self.coerced = runner.setting.honest, runner.setting.coerced
        self._choices, self._read = runner.chosen(environment), set()
        self.needs_run = False
        """A condition has asked for more, even if it then caught the refusal."""

    def __getattr__(self, name: str) -> Any:
        self.needs_run = True
        raise _NeedsRun

    def chosen(self, party: str, label: str) -> Any:
        if (party, label) not in self._choices:
            self.needs_run = True
            raise _NeedsRun
        return self._choices[party, label]


def is_outside_alpha(claim: Claim, runner: Runner, environment: Environment) -> bool:
    """Whether no run in this environment can need a witness. False if it takes a run to tell."""
    facts = _Intentions(runner, environment)
    return all(any(_refuses(own, facts) for own in alpha) for alpha in claim.alphas[1:])


def _refuses(condition: Assumption, facts: _Intentions) -> bool:
    facts.needs_run = False
    try:
        return not (condition.holds(facts) or facts.needs_run)
    except (_NeedsRun, Exception):  # It may count on an earlier condition. A run shows any error.
        return False
