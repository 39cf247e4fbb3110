"""What α and γ may read of a run: the environment's view of it, and nothing else.

The dummy theorem needs α and γ to be closed under equality of that view. They are, because an
event with no honest end and a note of a party outside the environment never reach them.
"""

from collections.abc import Callable, Container, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Any, cast

from feint.attacks.model.names import NOTE, POSTED_STEP, STEP, Names
from feint.protocols.common.enrolment import CLOSE
from feint.protocols.common.joint_key import KEY_SHARE
from feint.protocols.lee.threshold import share_number
from feint.sim.board import Board, Entry
from feint.sim.channels import NOBODY, Step
from feint.sim.choices import CONDUCT, Conduct
from feint.sim.election import BOARD, SUPERVISOR
from feint.sim.errors import unknown
from feint.sim.execution import Run
from feint.sim.network import Network
from feint.sim.trace import Event, Note
from feint.sim.values import Ciphertext, Coins, Plaintext

NEVER = 2**62
"""The time of something that does not happen."""


class _CheckedBoard:
    """The board, which refuses the name of a step or a party that it could never show."""

    def __init__(self, board: Board, names: Names) -> None:
        self._board = board
        self._names = names

    def __getattr__(self, name: str) -> Any:
        return getattr(self._board, name)

    def of(self, step: Step[Any]) -> Sequence[Entry[Any]]:
        if not (entries := self._board.of(step)):
            self._names.require(POSTED_STEP, step.name)
        return entries

    def find(self, step: Step[Any], author: str) -> Entry[Any] | None:
        if author != NOBODY:
            self._names.party(author)
        return self._board.find(step, author) if self.of(step) else None


class Facts:
    """One run, as its honest parties took part in it."""

    def __init__(
        self,
        network: Network,
        run: Run,
        choices: Mapping[tuple[str, str], Any],
        outsiders: Container[str],
        honest_voters: tuple[str, ...],
        coerced: tuple[str, ...],
        threshold: int,
        names: Names | None = None,
    ) -> None:
        assert network.trace is not None
        self.election = network.election
        self.suite = network.suite
        self.board = cast(Board, _CheckedBoard(network.board, names)) if names else network.board
        self.outcome = run.outcome
        """None if an authority visibly stopped or cheated."""
        self.honest_voters = honest_voters
        self.coerced = coerced
        """The addresses from which the coerced voters act, in the order of their goals."""
        self._asked: set[tuple[str, str | None]] = set()
        self._asked_of: set[str] = set()
        self._read: set[tuple[str, str]] = set()
        self._board = network.board
        self._trace = network.trace
        self._choices = choices
        self._outsiders = outsiders
        self._threshold = threshold
        self._names = names

    def chosen(self, party: str, label: str) -> Any:
        """One of the environment's choices."""
        if (party, label) not in self._choices:
            raise unknown("choice", f"{party} {label}", map(" ".join, self._choices))
        self._read.add((party, label))
        return self._choices[party, label]

    def conduct(self, voter: str) -> Conduct:
        """The ballots that an honest voter set out to cast."""
        if voter not in self.honest_voters:
            raise unknown("honest voter", str(voter), self.honest_voters)
        conduct: Conduct = self.chosen(voter, CONDUCT)
        return conduct

    def events(self, step: str | Step[Any], sender: str | None = None) -> list[Event]:
        """The deliveries of a step, with their true senders, that have an honest end."""
        step = step.name if isinstance(step, Step) else step
        self._asked.add((step, sender))
        if self._names and step not in self._events:
            self._names.require(STEP, step)
        if self._names and sender is not None:
            self._names.party(sender)
        return [event for event in self._events.get(step, ()) if sender in (None, event.sender)]

    def noted(self, party: str, label: str) -> int:
        """When an honest party first made a note with this label, or `NEVER`."""
        if self._names:
            self._names.party(party)
            if not any(note.label == label for note in self._trace.notes):
                self._names.require(NOTE, label)
        self._asked_of.add(party)
        times = (n.time for n in self._trace.notes if n.label == label and n.party == party)
        return NEVER if party in self._outsiders else next(times, NEVER)

    @cached_property
    def closing(self) -> int:
        """When the voting phase ended, or `NEVER`."""
        entry = self._board.find(CLOSE, SUPERVISOR)
        return entry.time if entry else NEVER

    def in_time(self, event: Event) -> bool:
        """Whether a delivery came before the close, if only within the same tick."""
        if event.time != self.closing:
            return event.time < self.closing
        tick = (other for other in self._trace.events if other.time == event.time)
        ends = (e for e in tick if e is event or (e.step == CLOSE.name and e.receiver == BOARD))
        return next(ends, None) is event

    def held_up(self, event: Event) -> bool:
        """Whether the environment, and not its sender, made a message miss the close."""
        self._read.add(key := (event.sender, event.step))
        moment = self._choices.get(key, 0)
        return event.time >= self.closing and (event.sent < self.closing or moment >= self.closing)

    def plaintext(self, ciphertext: Ciphertext) -> Plaintext:
        """What a ciphertext under the election key holds.

        That is fixed by public values. The key holders' secrets are only the way to compute it.
        """
        if not self._threshold:
            return self.suite.decrypt(tuple(self._secrets.values()), ciphertext)
        shares = {
            share_number(holder): self.suite.decryption_shares(
                (), Coins(holder, ("oracle",)), secret, (ciphertext,)
            )[0]
            for holder, secret in list(self._secrets.items())[: self._threshold]
        }
        return self.suite.combine_threshold((ciphertext,), shares)[0]

    def vote_in(self, ciphertext: Ciphertext) -> str | None:
        """The candidate whom a ciphertext names, if it names one."""
        candidates = self.election.candidates
        table = tuple(map(self.suite.constant, candidates))
        (place,) = self.suite.match((self.plaintext(ciphertext),), table)
        return None if place is None else candidates[place]

    @cached_property
    def _secrets(self) -> dict[str, Any]:
        return {note.party: note.value for note in self._trace.notes if note.label == KEY_SHARE}

    @cached_property
    def _events(self) -> dict[str, list[Event]]:
        by_step: dict[str, list[Event]] = {}
        for event in self._trace.events:
            if event.sender not in self._outsiders or event.receiver not in self._outsiders:
                by_step.setdefault(event.step, []).append(event)
        return by_step


def steps_asked(facts: Facts) -> set[str]:
    """The steps for some of whose deliveries α or γ has asked."""
    return {step for step, _ in facts._asked}


def names_asked(facts: Facts) -> set[str]:
    """Those steps, and the parties for whose notes it has asked."""
    return steps_asked(facts) | facts._asked_of


def choices_read(facts: Facts) -> set[tuple[str, str]]:
    """The environment's choices for which α or γ has asked."""
    return facts._read


def asks_about(facts: Facts, party: str, steps: Container[str]) -> bool:
    """Whether α or γ has asked for a party's notes or letters, or for one of these steps."""
    letters = any(sender == party or step in steps for step, sender in facts._asked)
    return letters or party in facts._asked_of


def events_asked(facts: Facts) -> list[Event]:
    """The deliveries for which α or γ has asked."""
    asked = ((own, sender) for step, sender in facts._asked for own in facts._events.get(step, ()))
    return [event for event, sender in asked if sender in (None, event.sender)]


def notes_in(facts: Facts) -> list[Note]:
    """The notes that α and γ may read."""
    return [note for note in facts._trace.notes if note.party not in facts._outsiders]


def read_of(facts: Facts) -> tuple[Any, ...]:
    """All that α and γ can have read, apart from the board, the audit and the choices."""
    events = [tuple(facts._events.get(step, ())) for step in sorted(steps_asked(facts))]
    return facts.closing, *events, *notes_in(facts)


class _Spy:
    """A delivery of which only the ends are known. It notes whether its receiver is read."""

    def __init__(self, sender: str, receiver: str, step: str) -> None:
        self.sender, self._receiver, self.step = sender, receiver, step
        self.read = False

    @property
    def receiver(self) -> str:
        self.read = True
        return self._receiver


def overlooks(
    facts: Facts, judge: Callable[[Facts], object], sender: str, receiver: str, step: str
) -> bool:
    """Whether α and γ, which `judge` has evaluated on these facts, would pass over such a letter.

    They do if they do not ask for it, or if they read its receiver and then nothing more.
    """
    if facts._asked.isdisjoint(((step, None), (step, sender))):
        return True
    spy, probed = _Spy(sender, receiver, step), copy(facts)
    probed._events = {**facts._events, step: [cast(Event, spy), *facts._events.get(step, ())]}
    try:
        return judge(probed) == judge(facts) and spy.read
    except (AttributeError, TypeError):
        return False
