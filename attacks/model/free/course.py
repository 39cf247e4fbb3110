"""The course of a run: who listened and read when, from which the moments that differ follow."""

import sys
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, NamedTuple

from feint.attacks.model.free.script import LAST, Withheld
from feint.sim.board import ROLL, Board, Entry
from feint.sim.channels import Letter, Step
from feint.sim.election import BOARD
from feint.sim.values import Blank, Data

WHOLE = "*"
JUDGE = ""
"""Who reads the board once the run is over: α or γ."""
_STAGE = ("feint.sim.", "feint.attacks.model.free.", "feint.attacks.tree.")


class Beat(NamedTuple):
    """An event. A *place* in a run is the number of events before it."""

    tick: int
    rank: int
    """Among the events of its tick."""
    seen: int
    """The length of the coercer's view before it."""
    visible: bool
    posts: int
    """The length of the board before it."""
    known: int
    """The length of the voters' view before it."""
    caused: int
    """The place at which it was scheduled. Events of one tick come in that order."""


class Look(NamedTuple):
    """A look into an inbox, during the event at a place."""

    place: int
    step: Step[Any] | None
    sender: str | None
    found: int | None
    """The place at which the letter had arrived that was taken."""

    def fits(self, sender: str, step: Step[Any]) -> bool:
        """Whether it is for such a letter."""
        return self.step in (None, step) and self.sender in (None, sender)

    def finds(self, place: int, sender: str, step: Step[Any]) -> bool:
        """Whether it would take such a letter that arrives at a place."""
        ahead = self.found is not None and self.found < place
        return self.place >= place and not ahead and self.fits(sender, step)


class Vigil(NamedTuple):
    """A program that waits for mail, from after one event until the one that wakes it."""

    after: int
    until: int
    look: Look | None
    """The one that it made last, in vain, and will make again. With none, any letter may do."""

    def awaits(self, sender: str, step: Step[Any]) -> bool:
        """Whether it may take such a letter."""
        return self.look is None or self.look.fits(sender, step)


class Refusal(NamedTuple):
    """Why a letter counts as undelivered."""

    error: str
    at_once: bool
    """Its receiver raised in the turn in which he took it, and consulted nothing new in that turn.

    Otherwise another moment, environment or further message might have spared him that.
    """
    heeded: frozenset[tuple[str, str]]
    """The environment's choices that had made a difference by then."""


@dataclass
class Course:
    """The log of one run."""

    beats: list[Beat] = field(default_factory=list)
    view: list[Data] = field(default_factory=list)
    """What the coercer has seen."""
    echoes: set[int] = field(default_factory=set)
    """The places in his view of his own free messages."""
    known: list[Data] = field(default_factory=list)
    """What the coerced voters have: the keys, the board, and each letter once it is on its way."""
    steps: dict[str, Step[Any]] = field(default_factory=dict)
    sent: list[tuple[Letter, str]] = field(default_factory=list)
    """Each letter that a program sent, with the label under which the network may delay it."""
    own: list[Withheld] = field(default_factory=list)
    """Those of the coercer's parties."""
    fired: dict[int, tuple[int, int]] = field(default_factory=dict)
    """By its number in the script, a free message's place and the length of its sender's view."""
    looks: dict[str, list[Look]] = field(default_factory=lambda: defaultdict(list))
    vigils: dict[str, list[Vigil]] = field(default_factory=lambda: defaultdict(list))
    parting: dict[int, Look | None] = field(default_factory=dict)
    """By place, the look in vain with which the event ends, if its program then waits."""
    woken: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    reads: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    """The steps for which each party has asked the board. `WHOLE` stands for all."""
    mixed: int = LAST
    """The place at which the output of the first honest mix arrives."""
    late: set[str] | None = None
    """The steps for which anyone has asked the board since."""
    running: str = JUDGE
    answered: set[int] = field(default_factory=set)
    """The free messages that made anyone send or ask for the time, beyond passing them on."""
    stirring: set[int] = field(default_factory=set)
    """Those, and the ones that were posted or found to change a party's state."""
    public: set[int] = field(default_factory=set)
    """Those that were answered to anyone but the voter, or may be after a sleep."""
    sleeping: set[int] = field(default_factory=set)
    """The free messages on which a program went to sleep."""
    noting: set[str] = field(default_factory=set)
    """The parties that made a note on getting a composed letter."""
    delivered: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    """The places at which each party got a letter."""
    replies: dict[int, set[str]] = field(default_factory=dict)
    """The steps that were sent on each free message."""
    times: list[int] = field(default_factory=list)
    """The ticks at which a role asked for the time."""
    timed: bool = False
    """A role asked for the time on getting a composed letter."""
    lost: list[Refusal] = field(default_factory=list)
    cut: int | None = None
    """The place of the event after which the run was broken off."""

    def closed_looks(self, start: int) -> Iterator[tuple[str, Look]]:
        """The looks from a place on for which a letter right after their event is too late.

        They find a letter from before that place, or find none and something else happens next.
        """
        for party, looks in self.looks.items():
            first = bisect_left(looks, start, key=attrgetter("place"))
            for look in looks[first:] if party != BOARD else ():
                passed = look is not self.parting.get(look.place)
                if passed if look.found is None else look.found < start:
                    yield party, look


class ReadBoard(Board):
    """A board that logs who asks for which step."""

    course: Course

    @property
    def entries(self) -> list[Entry[Any]]:
        """All of them."""
        if not sys._getframe(1).f_globals.get("__name__", "").startswith(_STAGE):
            self._note(WHOLE)
        return self._entries

    @entries.setter
    def entries(self, entries: list[Entry[Any]]) -> None:
        self._entries = entries

    def of(self, step: Step[Any]) -> Any:
        self._note(step.name)
        return super().of(step)

    def find(self, step: Step[Any], author: str) -> Entry[Any] | None:
        self._note(step.name)
        return super().find(step, author)

    def verifying_key(self, party: str) -> Any:
        if isinstance(party, Blank):
            # Comparing it with each name has those tried, where hashing would have every text.
            return any(party == name for name in (*self._election.keys, *self._places)) or None
        return super().verifying_key(party)

    def _note(self, step: str) -> None:
        course = self.course
        course.reads[course.running].add(step)
        if course.late is not None:
            course.late.add(step)

    def _objection(self, entry: Entry[Any]) -> str | None:
        # The posts that the board admits are solved for, author by author, before they are sent.
        return "no such author" if isinstance(entry.author, Blank) else super()._objection(entry)


def entries_of(board: Board, steps: Collection[str]) -> list[Entry[Any]]:
    """What a party can depend on that asks for these steps. Keys are looked up in the roll."""
    return [e for e in board.entries if e.step is ROLL or e.step.name in steps or WHOLE in steps]
