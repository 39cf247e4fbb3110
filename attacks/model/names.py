"""The names that a claim may use, and the errors for those that it may not.

A misspelt name would stand for something that never happens, and make a claim true for nothing.
Parties are known from the roles. Steps and labels that the protocol does not list are learnt from
trial runs, which are made only when such a name is met.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from feint.sim.errors import InputError, unknown


class Used(NamedTuple):
    """A name that a run has used."""

    kind: str
    name: str


@dataclass
class Names:
    """What exists in one setting."""

    parties: tuple[str, ...]
    trials: Callable[[], Iterator[Iterable[Used]]]
    """Executes the trial runs one by one, and gives the names of each."""
    known: dict[Used, None] = field(default_factory=dict)
    _pending: Iterator[Iterable[Used]] | None = None

    def party(self, name: object, among: Iterable[str] | None = None, what: str = "party") -> None:
        """Raise an `InputError` unless there is such a party."""
        parties = self.parties if among is None else tuple(among)
        if name not in parties:
            if not parties:
                raise InputError(f"unknown {what} {name!r}: the setting has none")
            raise unknown(what, str(name), parties)

    def require(self, kind: str, name: object) -> None:
        """Raise an `InputError` unless the name is listed, or some trial run uses it."""
        wanted = Used(kind, str(name))
        self._pending = self._pending or self.trials()
        while wanted not in self.known:
            used = next(self._pending, None)
            if used is None:
                others = [each.name for each in self.known if each.kind == kind]
                if not others:
                    raise InputError(f"unknown {kind} {name!r}: there is none")
                raise unknown(kind, str(name), others)
            self.known |= dict.fromkeys(used)


STEP = "step"
POSTED_STEP = "step of the board"
NOTE = "label of a note"


def choice_of(party: str) -> str:
    """The kind of name that labels one of this party's choices."""
    return f"choice of {party}"
