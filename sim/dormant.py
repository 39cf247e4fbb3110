"""A program that takes no memory until its party first acts.

All voters get their keys at the start, and then wait for most of the election. A waiting generator
is large. But one that has sent nothing can be dropped, and run again from its letters when needed.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from feint.sim.election import Accusation
from feint.sim.programs import Program, Wait


class Dormant:
    """Stands for `role(party)` on a `Crowd`.

    Until it sends something or its first timer rings, the role must do nothing but wait, and
    must not depend on when it saw a letter or a post, except to set that timer.
    """

    __slots__ = ("_complains", "_party", "_program", "_role", "_since")

    def __init__(self, party: Any, role: Callable[[Any], Program[Any]], complains: bool) -> None:
        """Unless it `complains`, nobody asks whom it waits for."""
        self._party, self._role, self._complains = party, role, complains
        self._program: Program[Any] | None = None
        self._since: int | None = None
        """When it set its timer."""

    def __next__(self) -> Wait:
        if self._program:
            return next(self._program)
        party, network = self._party, self._party.network
        program = self._role(party)
        if self._since is not None:
            now, network.now = network.now, self._since
            next(program)
            network.now, self._program = now, program
            return next(program)
        letters, carried = party.unread, network.carried
        wait = next(program)
        if network.carried != carried:
            self._program = program
            return wait
        party.unread = letters
        if wait.until is not None:
            self._since = network.now
            return wait
        owed = wait.owed.args if wait.owed and self._complains else ()
        return _shared(wait.mail, wait.post, owed)


@lru_cache(maxsize=64)
def _shared(mail: bool, post: str | None, owed: tuple[Any, ...]) -> Wait:
    return Wait(mail, post, None, Accusation(*owed) if owed else None)
