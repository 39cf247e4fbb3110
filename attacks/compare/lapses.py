"""A cheat inside a party's computation, where a deviation alters only the finished message.

The party goes on to prove, blind and sign what it got wrong, so the flaw reaches the checks that
stand behind a signature or a proof.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from feint.sim.network import Network
from feint.sim.process import Party
from feint.sim.suites.intercepted import flagged, intercepted
from feint.sim.values import Value


class Lapse(NamedTuple):
    """One call of an operation gives a party the result of the call before it."""

    party: str
    operation: str
    call: int
    """Which of its calls of the operation, counted from 0."""


class Lapses:
    """Makes the handles of one run's parties, and lists the lapses that they could have had."""

    def __init__(self, lapse: Lapse | None = None) -> None:
        self.lapse = lapse
        self.possible: list[Lapse] = []

    def party(self, name: str, network: Network) -> Party:
        """The handle of a party, whose suite has the lapse if it is this party's."""
        party = Party(network, name)
        lapsing = partial(self._call, name, {})
        party.suite = intercepted(network.suite, flagged(network.suite, "lapses"), lapsing)
        return party

    def _call(
        self,
        party: str,
        history: dict[str, list[tuple[object, Value]]],
        operation: Callable[..., Value],
        *arguments: Any,
    ) -> Value:
        name = operation.__name__
        calls = history.setdefault(name, [])
        this = Lapse(party, name, len(calls))
        sort = arguments[0] if name == "fresh" else None
        earlier = [result for of, result in calls if of is sort]
        calls.append((sort, operation(*arguments)))
        if earlier:
            self.possible.append(this)
        return earlier[-1] if earlier and this == self.lapse else calls[-1][1]
