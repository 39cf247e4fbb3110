"""The moments at which a letter can make a difference, and those that are alike."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from operator import attrgetter
from typing import Any

from feint.attacks.model.free.course import JUDGE, WHOLE, Look, entries_of
from feint.attacks.model.free.script import END, LAST, Ends, When
from feint.attacks.tree.lab import Node
from feint.sim.board import ROLL, Entry
from feint.sim.channels import NOBODY, Step
from feint.sim.election import BOARD

_FIRST = When(0)


class Timeline:
    """Where in one run a letter would arrive, and what would become of it."""

    def __init__(
        self,
        node: Node,
        marks: Sequence[int] = (),
        asked: Iterable[str] = (),
        read: Iterable[Ends] = (),
    ) -> None:
        """`marks` are ticks at which some code may treat letters otherwise than before.

        α and γ have `asked` for some more names in other runs, and have `read` such letters there.
        """
        self.node, self.asked, self._heeded = node, node.asked.union(asked), frozenset(read)
        self.course = node.course
        self.beats = beats = node.course.beats
        self._given, self._marks = marks, sorted({*marks, node.played.facts.closing})
        self.start = max((place + 1 for place, _ in node.course.fired.values()), default=0)
        """The first place after the free messages."""
        self._seen = [beat.seen for beat in beats]
        self.memory: dict[tuple[str, int, int], int | None] = {}
        """For `DeadLetters`."""
        self._places: dict[When, int] = {}
        self._read: dict[str, list[Entry[Any]]] = {}

    def of(self, node: Node, asked: Iterable[str] = (), read: Iterable[Ends] = ()) -> "Timeline":
        """That of another run, or with more that α and γ have asked for."""
        return Timeline(node, self._given, self.asked.union(asked), self._heeded.union(read))

    def concerns(self, sender: str, receiver: str, step: str) -> bool:
        """Whether α or γ may look at such a letter, even if nobody took it."""
        return (sender, receiver, step) in self._heeded or self.node.concerns(
            sender, receiver, step
        )

    def when(self, place: int) -> When:
        """The moment right after the event before a place."""
        if place == 0:
            return When(1)
        last = self.beats[place - 1]
        if last.visible:
            return When(last.seen + 1)
        ends = place == len(self.beats) or self.beats[place].tick > last.tick
        return When(last.seen, last.tick, END if ends else last.rank + 1)

    def moments(self, start: int = 0, floor: When = _FIRST, posted: bool = False) -> Iterator[When]:
        """From a place and a moment on: one in each gap, one at each mark, one after each date.

        The end of the run is a date. For a message that is `posted`, so is the time of each post.
        """
        end, entries = self.course.cut, self.node.played.network.board.entries
        dates = {*self._dates, *(entry.time for entry in entries if posted)}
        for place in range(start, (len(self.beats) if end is None else end) + 1):
            when = max(self.when(place), floor)
            if place == start or when > floor or self.when(place) == floor:
                yield when
                since = self.beats[place - 1].tick if place else 0
                until = self.beats[place].tick if place < len(self.beats) else LAST
                ticks = [since + 1] * (since in dates or until == LAST)
                ticks += [tick for mark in self._marks for tick in (mark - 1, mark, mark + 1)]
                wanted = (tick for tick in ticks if max(since, when.tick) < tick < until)
                yield from (When(when.seen, tick, END) for tick in wanted)

    def place(self, when: When) -> int:
        """How many events precede a message of this moment."""
        if when not in self._places:
            place, beats = bisect_left(self._seen, when.seen), self.beats
            while place < len(beats) and not (beats[place].visible or beats[place][:2] >= when[1:]):
                place += 1
            self._places[when] = place
        return self._places[when]

    def tick(self, when: When) -> int:
        """The time at which it arrives."""
        place = self.place(when)
        since = self.beats[place - 1].tick if place else 0
        return max(since, min(when.tick, self.next_tick(when) - (when.skip > 0)))

    def arrival(self, when: When) -> When:
        """When a letter arrives that is sent in answer to a message of this moment."""
        place, tick, beats = self.place(when), self.tick(when) + 1, self.beats
        after = place
        while after < len(beats) and (beats[after].tick, beats[after].caused) <= (tick, place):
            after += 1
        if after < len(beats) and beats[after].tick == tick:
            return When(beats[after].seen, tick, beats[after].rank)
        return When(beats[after].seen if after < len(beats) else len(self.course.view), tick, END)

    def next_tick(self, when: When) -> int:
        """The time of the event that follows it."""
        place = self.place(when)
        return self.beats[place].tick if place < len(self.beats) else LAST

    def shown(self, sender: str, step: Step[Any]) -> str:
        """The sender as a letter's receiver sees it."""
        channels = self.node.played.runner.setting.channels
        return sender if channels.get(step.name, step.channel).named else NOBODY

    def fate(self, when: When, sender: str, receiver: str, step: Step[Any]) -> Hashable:
        """What a letter's effect depends on, as long as nobody answers it. None if it has none.

        It starts with True if an answer, or a new question of α or γ, may tell more moments apart.
        """
        place, taken = self.place(when), self.taken(when, sender, receiver, step)
        read = self.concerns(sender, receiver, step.name)
        if taken is None and not read:
            return None
        among = self._among(when, place) if read else None
        return read or isinstance(taken, tuple), taken, among, self.period(when)

    def posting(self, when: When, sender: str, step: Step[Any]) -> Hashable:
        """What a post's effect depends on, as long as nobody answers it."""
        place, reads = self.place(when), self.course.reads.items()
        readers = [party for party, own in reads if own & {step.name, WHOLE} or step is ROLL]
        entries = self.node.played.network.board.entries[: self.posts(place)]
        read = JUDGE in readers or self.concerns(sender, BOARD, step.name)
        among = self._among(when, place) if read else None
        stamps = [rank_among(self._stamps(own), self.tick(when)) for own in readers]
        like = sum(entry.step is step for entry in entries)
        activities = (self.activity(place, own) for own in readers)
        return like, among, *stamps, self.period(when), *activities

    def taken(self, when: When, sender: str, receiver: str, step: Step[Any]) -> Hashable:
        """The receiver's `activity` if he takes the letter at once, else which look finds it."""
        place, sender = self.place(when), self.shown(sender, step)
        if self._listens(place, sender, receiver, step):
            return self.activity(place, receiver)
        looks = enumerate(self.course.looks.get(receiver, ()))
        return next((n for n, look in looks if look.finds(place, sender, step)), None)

    def glances(self, when: When) -> Iterator[tuple[str, Look, bool]]:
        """The looks in vain within a tick of a moment that a letter of that moment may miss.

        With True, only an order does: the party waits, but has something else before that arrives.
        """
        start, tick = self.place(when), self.tick(when)
        end = bisect_right(self.beats, tick + 1, key=attrgetter("tick"))
        for party, look in self.closed_looks(start):
            if look.found is None and look.place < end:
                yield party, look, False
        for party in sorted(self.course.vigils.keys() - self._sides):
            for after, _, awaited in self.course.vigils[party]:
                busy = start <= after < end and self.activity(after + 1, party) != self.activity(
                    end, party
                )
                if awaited and busy:
                    yield party, awaited, True

    def closed_looks(self, start: int) -> Iterator[tuple[str, Look]]:
        """The course's, of the parties that neither side plays."""
        return (own for own in self.course.closed_looks(start) if own[0] not in self._sides)

    def known(self, place: int) -> int:
        """The length of the voters' view at a place."""
        return self.beats[place].known if place < len(self.beats) else len(self.course.known)

    def period(self, when: When) -> tuple[int, int]:
        """Between which marks a moment lies."""
        return rank_among(self._marks, self.tick(when))

    def _listens(self, place: int, sender: str, receiver: str, step: Step[Any]) -> bool:
        """Whether a program of the receiver waits for such a letter."""
        vigils = self.course.vigils.get(receiver, ())
        return any(own.after < place <= own.until and own.awaits(sender, step) for own in vigils)

    def ever_takes(self, place: int, sender: str, receiver: str, step: Step[Any]) -> bool:
        """Whether the receiver would take such a letter, if it came at this place or later."""
        looks, sender = self.course.looks.get(receiver, ()), self.shown(sender, step)
        return any(look.finds(place, sender, step) for look in looks) or any(
            place <= own.until and own.awaits(sender, step)
            for own in self.course.vigils.get(receiver, ())
        )

    def turns(self, place: int, party: str) -> tuple[int, int]:
        """How often a party has run before a place, and how many letters it has got."""
        woken, delivered = (
            own.get(party, ()) for own in (self.course.woken, self.course.delivered)
        )
        return bisect_left(woken, place), bisect_left(delivered, place)

    def activity(self, place: int, party: str) -> tuple[int, ...]:
        """Its `turns`, and how many posts there are that it reads."""
        posts = bisect_right(self._entries(party), self.posts(place), key=attrgetter("number"))
        return *self.turns(place, party), posts

    def posts(self, place: int) -> int:
        """The length of the board at a place."""
        entries = self.node.played.network.board.entries
        return self.beats[place].posts if place < len(self.beats) else len(entries)

    def _entries(self, party: str) -> list[Entry[Any]]:
        if party not in self._read:
            board, steps = self.node.played.network.board, self.course.reads.get(party, ())
            self._read[party] = entries_of(board, steps)
        return self._read[party]

    def _stamps(self, party: str) -> list[int]:
        """The ticks that a party may know: of the posts that it reads, and of anyone's clock."""
        return sorted({*(entry.time for entry in self._entries(party)), *self.course.times})

    @cached_property
    def _sides(self) -> frozenset[str]:
        runner = self.node.played.runner
        return runner.owned | runner.hers | {BOARD}

    def _among(self, when: When, place: int) -> Hashable:
        """Where a moment lies among the deliveries that α and γ ask for, and among the dates."""
        return bisect_left(self._deliveries, place), rank_among(self._dates, self.tick(when))

    @cached_property
    def _deliveries(self) -> list[int]:
        events = enumerate(self.node.played.trace.events)
        return [place for place, event in events if event.step in self.asked]

    @cached_property
    def _dates(self) -> list[int]:
        """The ticks that α and γ may know: of what they ask for, and of each look at the clock."""
        trace = self.node.played.trace
        noted = (own.time for own in trace.notes if own.party in self.asked)
        events = [trace.events[place] for place in self._deliveries]
        ticks = (tick for own in events for tick in (own.sent, own.time))
        return sorted({*ticks, *noted, *self.course.times})


def rank_among(ticks: Sequence[int], tick: int) -> tuple[int, int]:
    """How many of some sorted ticks are before one, and how many are not after it."""
    return bisect_left(ticks, tick), bisect_right(ticks, tick)
