"""Resuming within a block: the roles run again, and the journal answers for the cryptography."""

from collections.abc import Callable
from typing import Any

from feint.crypto.encoding import digest
from feint.election.resume.journal import Journal
from feint.sim.primitives import Suite
from feint.sim.primitives.real import UNREADABLE, encodable
from feint.sim.suites.intercepted import flagged, intercepted


def journalled(suite: Suite, journal: Journal) -> Suite:
    """The suite, with its costly results replayed from the journal or else added to it.

    A result is replayed only for the very operation and arguments that gave it, so a run that
    takes another course gets no stale answer.
    """

    def answer(operation: Callable[..., Any], *arguments: Any, **named: Any) -> Any:
        try:
            key = digest(operation.__name__, *map(encodable, (*arguments, named)))
        except UNREADABLE:
            return operation(*arguments, **named)
        if known := journal.replay(lambda entry: entry[0] == key):
            return known[1]
        result = operation(*arguments, **named)
        journal.append((key, result))
        return result

    return intercepted(suite, flagged(suite, "costly"), answer)
