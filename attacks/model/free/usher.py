"""A network that delivers free messages at their moments, and logs the course of its run."""

import math
import traceback
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, cast

import simpy

from feint.attacks.model.dummy import Relay, RelayStep, carried, carrying, is_order
from feint.attacks.model.free.blanks import note_refusal
from feint.attacks.model.free.bodies import Composer, Misfit, form_of
from feint.attacks.model.free.course import JUDGE, Beat, Course, Look, ReadBoard, Refusal, Vigil
from feint.attacks.model.free.script import LAST, Free, Script, When, Withheld, holes_of
from feint.attacks.model.logged_choices import LoggedChoices
from feint.attacks.model.parties import TELL
from feint.sim.board import Post
from feint.sim.channels import NOBODY, Channel, Letter, Step
from feint.sim.choices import RELAYED, Misordered
from feint.sim.election import BOARD
from feint.sim.errors import FeintError
from feint.sim.network import Network, Thread
from feint.sim.programs import Resident
from feint.sim.trace import TIMER, Event, Sighting
from feint.sim.values import Blank, Data
from feint.symbolic.errors import Undecided, outside
from feint.symbolic.terms import OpenTerm, Term


class Undeliverable(Exception):
    """An honest role raised on a composed letter. The run is to be made again without it."""

    def __init__(self, attempt: int, cause: Refusal) -> None:
        super().__init__(cause.error)
        self._attempt, self._cause = attempt, cause

    def added_to(self, lost: Mapping[int, Refusal]) -> dict[int, Refusal]:
        """The deliveries to leave out next. Later ones may have been blamed for this one."""
        earlier = {attempt: own for attempt, own in lost.items() if attempt < self._attempt}
        return earlier | {self._attempt: self._cause}


class Ushered(Network):
    """Call `usher` before any party joins."""

    watched = True
    halts = False
    """It is broken off where a role raises, unless that is `Refusal.at_once`."""

    def usher(
        self,
        script: Script,
        composer: Composer,
        sides: tuple[Collection[str], Collection[str]],
        steps: Sequence[Step[Any]],
        lost: Mapping[int, Refusal],
    ) -> None:
        """`sides` are his addresses and hers. `lost` are the deliveries that are not to be made."""
        self.composer = composer
        self.course = course = Course(steps={step.name: step for step in (*steps, TELL)})
        self.board = board = ReadBoard(self.election, self.suite, self.block)
        board.course, course.lost = course, list(lost.values())
        self._entries = board.entries
        for view in (course.view, course.known):
            view.append(tuple(self.election.keys.values()))
        self._script, self.lost = script, lost
        self._his, self._hers = sides
        self._logged = cast(LoggedChoices, self.choices)
        self._mixes = self._logged.mixes
        free = [(n, atom) for n, atom in enumerate(script) if isinstance(atom, Free)]
        self._due = [[own for own in free[::-1] if own[1].sender in side] for side in sides[::-1]]
        self._kept = {atom[1:] for atom in script if isinstance(atom, Withheld)}
        self._counts: dict[tuple[str, str], int] = defaultdict(int)
        self._tick = self._rank = self._attempts = 0
        self._firing = False
        self._peer: str | None = None
        self._composed: dict[int, tuple[int, Data]] = {}
        self._number = -1
        self._caused = 0
        self._causes: dict[int, int] = {}
        self._alarms = 0
        self._suspects: list[int] = []
        self._arrivals: dict[int, tuple[int, int, Letter]] = {}
        self._look: Look | None = None
        self._took: Letter | None = None
        self._vigils: dict[Thread, tuple[int, Look | None]] = {}

    def step_named(self, name: str) -> Step[Any]:
        """A step of the protocol, of this run so far, or of an order or a report of one."""
        steps = self.course.steps
        if name in steps:
            return steps[name]
        if carried(name) not in steps:
            raise Misfit
        return carrying(steps[carried(name)], is_order(name))

    def channel_of(self, step: Step[Any]) -> Channel:
        """The step's channel in this setting."""
        return self._channels.get(step.name, step.channel)

    def compose(self, recipe: Term, step: Step[Any], view: Sequence[Data], his: bool) -> Data:
        """The body that a recipe gives one side. Raises `Misfit`."""
        inner = body = self.composer.body(
            recipe, form_of(step), view, self._his if his else self._hers
        )
        while True:
            self._composed[id(inner)] = self._number, inner
            if not isinstance(inner, Relay | Post):
                return body
            inner = inner.body

    def number_of(self, letter: Letter | Event) -> int:
        """The place in the script of the free message that a letter carries, or else -1."""
        return self._composed.get(id(letter.body), (-1,))[0]

    def run(self) -> None:
        clock = self._clock
        while self.course.cut is None:
            upcoming = clock.peek()
            if any(self._due) and self._fire_next(upcoming):
                continue
            if upcoming < math.inf:
                clock.step()
            elif not self._fire_next(None):
                break
        self.course.running = JUDGE
        for thread, (after, look) in self._vigils.items():
            self.course.vigils[thread.party.address].append(Vigil(after, LAST, look))

    def carry(self, letter: Letter, label: str) -> None:
        course, (sender, receiver, step, body) = self.course, letter
        course.steps.setdefault(step.name, step)
        course.sent.append((letter, label))
        if isinstance(receiver, Blank) and receiver is self._peer:
            return  # Each party is tried in its place, unless she only passes the order on.
        if sender in self._his:
            number = self._counts[sender, step.name]
            self._counts[sender, step.name] += 1
            course.own.append(Withheld(self._when(), sender, step.name, number))
            if (sender, step.name, number) in self._kept:
                return
        if receiver in self._hers:
            course.known.append(body)
        super().carry(letter, label)

    def hand(self, party: Resident, letter: Letter) -> None:
        place = len(self.course.beats) - 1
        self._arrivals[id(letter)] = place, self._attempts, letter
        self.course.delivered[party.address].append(place)
        super().hand(party, letter)

    def looked(
        self, party: Resident, step: Step[Any] | None, sender: str | None, found: Letter | None
    ) -> None:
        course = self.course
        place = len(course.beats) - 1
        if step:
            course.steps.setdefault(step.name, step)
        arrived = None if found is None else self._arrivals.get(id(found), (place,))[0]
        course.looks[party.address].append(look := Look(place, step, sender, arrived))
        self._look, self._took = None if found else look, found or self._took

    # Moments

    def _when(self) -> When:
        beats, seen = self.course.beats, len(self.course.view)
        return When(seen) if not beats or beats[-1].visible else When(seen, self.now, self._rank)

    def _fire_next(self, upcoming: float | None) -> bool:
        """Deliver a message that is due before this time, or with None any. Hers go first."""
        seen, rank = len(self.course.view), self._rank if self._tick == self.now else 0
        ready = [
            (max(due[-1][1].when.tick, self.now), side)
            for side, due in enumerate(self._due)
            if due and due[-1][1].when.seen <= seen
            if upcoming is None
            or due[-1][1].when[1:] <= (self.now, rank)
            or (due[-1][1].when.tick < min(upcoming, LAST))
        ]
        if not ready:
            return False
        tick, side = min(ready)
        self.now = self.now if upcoming is None else tick
        self._fire(*self._due[side].pop())
        return True

    def _flush(self) -> None:
        """He is about to see something, so what still waits for its tick arrives now."""
        if any(due and due[-1][1].when.seen <= len(self.course.view) for due in self._due):
            self.now = max(self.now, int(self._clock.now) - 1)
            seen = len(self.course.view)
            while len(self.course.view) == seen and self._fire_next(None):
                pass

    def _fire(self, number: int, atom: Free) -> None:
        course, his = self.course, atom.sender in self._his
        view = course.view[: atom.when.seen] if his else course.known
        self._number = number
        try:
            step = self.step_named(atom.step)
            body = self.compose(atom.recipe, step, view, his)
        except Misfit:
            return
        finally:
            self._number = -1
        letter = Letter(atom.sender, atom.receiver, step, body)
        course.fired[number] = len(course.beats), len(view)
        if self.can_carry(letter):
            self._firing, self._caused = True, len(course.beats)
            self._deliver(letter, self.channel_of(letter.step), self.now)

    # Events

    def _is_well_formed(self, step: Step[Any], content: Data) -> bool:
        vague = step.posted and isinstance(content, Post) and isinstance(content.body, OpenTerm)
        return vague or super()._is_well_formed(step, content)

    def _is_visible(self, letter: Letter, channel: Channel) -> bool:
        _, receiver, step, body = letter
        if channel.tapped or receiver in self._his:
            return True
        return step.posted and receiver == BOARD and self.board.admits(step, body)

    def _schedule(self, time: int, action: Callable[[simpy.Event], None], value: Any) -> None:
        self._causes[id(value)] = len(self.course.beats)
        self._alarms += type(value) is Thread
        super()._schedule(time, action, value)

    def _arrive(self, delivery: simpy.Event) -> None:
        assert delivery.value is not None
        if any(self._due) and self._is_visible(*delivery.value[:2]):
            self._flush()
        self._caused = self._causes[id(delivery.value)]
        super()._arrive(delivery)

    def _deliver(self, letter: Letter, channel: Channel, sent: int) -> None:
        free, self._firing = self._firing, False
        self._attempts += 1
        if self._attempts in self.lost:
            return
        if id(letter.body) in self._composed:
            self._suspects.append(self._attempts)
        course, visible = self.course, self._is_visible(letter, channel)
        if (letter.sender, letter.step.name) in self._mixes and letter.sender not in self._his:
            self._on_mix(letter)
        if free and letter.sender in self._his:
            course.echoes |= {len(course.view)} if visible else set()
            course.known += [letter.body] * (letter.receiver in self._hers)
        sender = letter.sender if channel.named else NOBODY
        if not (channel.tapped or letter.receiver in self._his):
            sender = getattr(letter.body, "author", sender) if visible else sender
        self._beat(
            Sighting(sender, letter.receiver, letter.step.name, letter.body) if visible else None
        )
        self._peer = letter.body.peer if isinstance(letter.step, RelayStep) else None
        notes = self.trace.notes if self.trace else []
        reads, count, noted, self._alarms = self.clock_reads, len(course.sent), len(notes), 0
        super()._deliver(letter, channel, sent)
        if posted := len(self._entries) > course.beats[-1].posts:
            course.known.append(letter.body)
        if (number := self.number_of(letter)) >= 0:
            course.noting |= {note.party for note in notes[noted:]}
            self._log(number, letter, course.sent[count:], self.clock_reads > reads, posted)

    def _on_mix(self, letter: Letter) -> None:
        """An honest mixer's output is about to arrive."""
        if (course := self.course).late is None:
            course.mixed, course.late = len(course.beats), set()

    def _log(
        self, number: int, letter: Letter, sent: list[tuple[Letter, str]], timed: bool, posted: bool
    ) -> None:
        """Note what came of a free message."""
        course = self.course
        course.timed |= timed
        course.replies.setdefault(number, set()).update(own.step.name for own, _ in sent)
        relayed = self._relayed(letter, sent)
        if relayed is not None and (not relayed or relayed[0] is not letter.body.body):
            # She holds it back, or alters what it says. Its moment matters no more for that.
            course.stirring.add(number)
            self._composed |= {id(body): (number, body) for body in relayed}
        by_hand = posted and letter.sender not in self._his
        if timed or by_hand or (relayed is None and self._answers(letter, sent)):
            course.answered.add(number)
        if posted or number in course.answered:
            course.stirring.add(number)
        others = (s.receiver not in self._hers or self.channel_of(s.step).tapped for s, _ in sent)
        if self._alarms:
            course.sleeping.add(number)
        if timed or self._alarms or any(others):
            course.public.add(number)

    def _relayed(self, letter: Letter, sent: list[tuple[Letter, str]]) -> list[Data] | None:
        """What she sends on an order, if that is nothing or just that step to that party."""
        _, receiver, step, body = letter
        if receiver not in self._hers or not isinstance(step, RelayStep) or sent[1:]:
            return None
        fits = (s.step is step.inner and s.receiver is body.peer and k == RELAYED for s, k in sent)
        return [own.body for own, _ in sent] if all(fits) else None

    def _answers(self, letter: Letter, sent: list[tuple[Letter, str]]) -> bool:
        """Whether anything came of a letter, other than that she reported it as it was."""
        _, receiver, step, body = letter
        if receiver not in self._hers or len(sent) != 1 or sent[0][1] != RELAYED:
            return bool(sent) or receiver in self._hers
        return sent[0][0].step is not carrying(step, False) or sent[0][0].body.body is not body

    def _ring(self, alarm: simpy.Event) -> None:
        thread = alarm.value
        assert thread is not None
        visible = thread.party.address in self._his
        if visible and thread.wait and thread.wait.until == self._clock.now:
            self._flush()
        if thread.wait and thread.wait.until == self._clock.now:
            self.now, self._caused = int(self._clock.now), self._causes[id(thread)]
            address = thread.party.address
            self._beat(Sighting(address, address, TIMER, ()) if visible else None)
        super()._ring(alarm)

    def _beat(self, sight: Sighting | None) -> None:
        course = self.course
        if self._tick != self.now:
            self._tick, self._rank = self.now, 0
        seen, posts, known = len(course.view), len(self._entries), len(course.known)
        course.beats.append(
            Beat(self.now, self._rank, seen, sight is not None, posts, known, self._caused)
        )
        self._rank += 1
        if sight is not None:
            course.view.append(sight.body)

    def _resume(self, thread: Thread) -> None:
        course, address = self.course, thread.party.address
        place, outer = len(course.beats) - 1, (course.running, self._look, self._took)
        if vigil := self._vigils.pop(thread, None):
            course.vigils[address].append(Vigil(vigil[0], place, vigil[1]))
        course.woken[address].append(place)
        course.running, self._look, self._took, reads = address, None, None, self.clock_reads
        before = self._consulted(address) if self._suspects else None
        try:
            super()._resume(thread)
        except (Undeliverable, Undecided, Misordered, FeintError):
            raise
        except Exception as error:
            if not (self._suspects or self._kept):
                raise
            self._blame(error, address, self._consulted(address) == before)
        if self.clock_reads > reads:
            course.times.append(self.now)
        if waits := thread.wait and thread.wait.mail:
            self._vigils[thread] = place, self._look
        if address != BOARD:
            course.parting[place] = self._look if waits else None
        course.running, self._look, self._took = outer

    def _consulted(self, address: str) -> tuple[int, ...]:
        """It grows when a party asks for the time, a choice, or a new step of the board."""
        steps = self.course.reads.get(address, ())
        return self.clock_reads, self.sleeps, len(steps), len(self._logged.read)

    def _blame(self, error: Exception, address: str, unaided: bool) -> None:
        """A program of his own just ends. For any other, a composed letter is at fault."""
        frames = traceback.extract_tb(error.__traceback__)
        own = [frame for frame in frames if "/attacks/model/free/" not in frame.filename]
        where = f"{own[-1].filename}, line {own[-1].lineno}"
        note_refusal(error, list(holes_of(self._script)), where)
        if address in self._his:
            return None
        text = f"{where}: {type(error).__name__}: {error}"
        if not self._suspects:
            raise Undecided(outside(f"an honest role raises if he withholds a letter: {text}"))
        course, attempt = self.course, self._arrivals.get(id(self._took), (0, 0))[1]
        looks = (own for own in course.looks[address] if own.place == len(course.beats) - 1)
        taken = attempt in self._suspects
        at_once = taken and unaided and all(own.found is not None for own in looks)
        if self.halts and not at_once:
            return self._break_off()
        culprit, choices = attempt if taken else self._suspects[-1], self._logged
        heeded = frozenset(key for key in choices.read if not choices.is_moot(key, self))
        raise Undeliverable(culprit, Refusal(text, at_once, heeded)) from error

    def _break_off(self) -> None:
        self.course.cut = len(self.course.beats) - 1
