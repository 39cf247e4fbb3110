"""All that the voter can send next: what the coercer must see, or a letter that he does not."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any, cast

from feint.attacks.model.free.bodies import like
from feint.attacks.model.free.script import END, LAST, Free, Script, When
from feint.attacks.model.parties import COERCER
from feint.attacks.tree.attempts import Attempt, Spare, extended, known_in, scopes_in
from feint.attacks.tree.imitation import Imitating, Target
from feint.attacks.tree.lab import Lab
from feint.attacks.tree.letters import Bodies, new_holes, solver_for
from feint.attacks.tree.moments import Timeline
from feint.sim.channels import NOBODY, Step, kind_of
from feint.sim.election import BOARD
from feint.sim.trace import TIMER
from feint.symbolic.terms import Term


class Options:
    """Hers against one script of his. With no target, every letter counts as unseen."""

    def __init__(self, lab: Lab, bodies: Bodies, his: Script, target: Target | None) -> None:
        self._lab, self._bodies, self._his, self._target = lab, bodies, his, target
        self.groups = True
        """One moment may stand for others that come to the same in this run."""
        self._senders = (*lab.runner.setting.coerced, *lab.runner.absorbed)

    def after(self, attempt: Attempt, line: Timeline, most: int) -> Iterator[Attempt]:
        """The attempts with one message more, of which at most `most` in all are unseen."""
        node, first = line.node, len(self._his)
        hers = [place + 1 for number, (place, _) in node.course.fired.items() if number >= first]
        if len(hers) < len(attempt.moves):
            return
        floor = attempt.moves[-1].when if attempt.moves else When(0)
        start, mix = max([attempt.earliest, *hers]), attempt.mixed * node.played.before_mixing
        moments, stamped = (
            [when for when in line.moments(start, floor, posted) if when.seen > mix]
            for posted in (False, True)
        )
        if attempt.unseen < most:
            earlier = sorted({*line.moments()} - {*moments})
            # Her last message may itself cause a look, for a letter that came before it.
            start = max([attempt.earliest, *(place - 1 for place in hers)])
            if attempt.mixed and cast(Imitating, node.played.network).mixes_plainly:
                start = max(start, node.course.mixed)  # Until then, every order does the same.
            yield from self._unseen(attempt, line, earlier, moments, stamped, start)
        if self._target:
            channels = self._target.channels
            posts = {seen for seen, (_, receiver, _) in enumerate(channels) if receiver == BOARD}
            due = sorted({*moments, *(when for when in stamped if when.seen in posts)})
            yield from self._imitations(attempt, line, due, self._target)

    def taken_from(self, place: int, attempt: Attempt, line: Timeline) -> Iterator[Attempt]:
        """The attempts with one unseen message more, which is taken at a place or later."""
        earlier = [when for when in line.moments() if line.place(when) < place]
        moments, stamped = (list(line.moments(place, posted=own)) for own in (False, True))
        return self._unseen(attempt, line, earlier, moments, stamped, place)

    def _imitations(
        self, attempt: Attempt, line: Timeline, moments: list[When], target: Target
    ) -> Iterator[Attempt]:
        """The next message of the target's view, wherever she could be the one who sends it."""
        runner, by_length = self._lab.runner, dict[int, list[When]]()
        for when in moments:
            by_length.setdefault(when.seen, []).append(when)
        for seen, group in by_length.items():
            if seen >= len(target.channels):
                continue
            shown, receiver, name = target.channels[seen]
            if (step := target.node.course.steps.get(name)) is None:
                continue
            channel = runner.setting.channels.get(name, step.channel)
            anyone = shown == NOBODY or (receiver == BOARD and not channel.tapped)
            able = [own for own in sorted(runner.hers) if step.posted or step.open_to(own)]
            for sender in [own for own in able if own in self._senders] if anyone else [shown]:
                if sender in runner.hers:
                    body = like(target.node.course.view[seen], new_holes())
                    fates: dict[When, Any] = {
                        w: line.posting(w, sender, step)
                        if receiver == BOARD
                        else line.activity(line.place(w), receiver)
                        for w in group
                    }
                    if self.groups and self._only_informs(receiver, seen):
                        fates = dict.fromkeys(self._on_learning(line, group))
                        fates |= {own: own for own in self._overdue(line, group[0], receiver)}
                    yield from self._grouped(
                        attempt, line, (sender, receiver, name), [body], fates, 0
                    )

    def _only_informs(self, receiver: str, seen: int) -> bool:
        """Whether all that comes of a report is what his honest program in her name tells her."""
        coercer = self._lab.runner.coercer
        hastens = any(atom.when.seen > seen and atom.when.tick < LAST for atom in self._his)
        return kind_of(receiver) == COERCER and not (
            coercer.programs or coercer.deviations or hastens
        )

    def _on_learning(self, line: Timeline, moments: list[When]) -> Iterator[When]:
        """She has no reason to put off a report, unless she has learnt something meanwhile."""
        silent, known = cast(Imitating, line.node.played.network).unanswered, None
        for when in moments:
            place = line.place(when)
            if line.known(place) != known and place - 1 not in silent:
                yield when
            known = line.known(place)

    def _overdue(self, line: Timeline, first: When, receiver: str) -> list[When]:
        """A report after a moment of his program spares him a wait, which the target may lack."""
        assert self._target is not None
        choices, now = self._lab.runner.coercer.choices.items(), line.tick(first)
        ticks = [t for (by, _), t in choices if by == receiver and isinstance(t, int) and t > now]
        waits = self._target.channels[first.seen :].count((receiver, receiver, TIMER))
        return [When(first.seen, tick, END) for tick in ticks if waits < len(ticks)]

    def _unseen(
        self,
        attempt: Attempt,
        line: Timeline,
        earlier: list[When],
        moments: list[When],
        stamped: list[When],
        start: int,
    ) -> Iterator[Attempt]:
        """Letters that the coercer does not see. One that waits in an inbox may be sent `earlier`.

        `stamped` are the moments for a post.
        """
        runner, network = self._lab.runner, cast(Imitating, line.node.played.network)
        others = [name for name in runner.cast if name not in runner.hers]
        others = [name for name in others if not (self._target and name in runner.owned)]
        for step in self._bodies.steps.values():
            channel = network.channel_of(step)
            for sender in () if self._target and channel.tapped else self._senders:
                if step.posted and not self._target:
                    yield from self._posts(attempt, line, stamped, sender, step)
                for receiver in others if step.posted or step.open_to(sender) else ():
                    if receiver == BOARD or kind_of(receiver) == COERCER:
                        continue
                    fates = {w: line.taken(w, sender, receiver, step) for w in (*earlier, *moments)}
                    looks = line.course.looks.get(receiver, [])
                    due: dict[When, Hashable] = {
                        w: fates[w] for w in moments if isinstance(fates[w], tuple)
                    }
                    # Of moments at which it would wait for one look, she knows most at the last.
                    waiting = {
                        (look, line.period(when)): when
                        for when, look in fates.items()
                        if isinstance(look, int) and (when in moments or looks[look].place >= start)
                    }
                    due |= {when: look for (look, _), when in waiting.items()}
                    ends, bodies = (sender, receiver, step.name), self._bodies.letters(step)
                    yield from self._grouped(attempt, line, ends, bodies, due, 1)

    def _posts(
        self, attempt: Attempt, line: Timeline, moments: list[When], sender: str, step: Step[Any]
    ) -> Iterator[Attempt]:
        lab, node = self._lab, line.node
        scopes, known = scopes_in(attempt, node, len(self._his)), known_in(node)
        for author in self._bodies.authors(step, node):
            for when in reversed(moments):
                solve = solver_for(lab, scopes, known, lab.not_hers, line.known(line.place(when)))
                if not (posts := list(self._bodies.posts(step, author, node, solve))):
                    break  # What she cannot sign now, she could not earlier.
                for post, filling in posts:
                    move = Free(when, sender, BOARD, step.name, post)
                    yield extended(attempt, line, move, 1, filling)

    def _grouped(
        self,
        attempt: Attempt,
        line: Timeline,
        ends: tuple[str, str, str],
        bodies: Sequence[Term],
        fates: dict[When, Any],
        counts: int,
    ) -> Iterator[Attempt]:
        """Of the moments with one fate at which she knows the same, the first is taken."""
        groups: dict[Hashable, list[When]] = {}
        for when, fate in fates.items():
            key = (fate, line.known(line.place(when)), line.period(when))
            groups.setdefault(key if self.groups else when, []).append(when)
        for group in groups.values():
            spares = tuple([_spare(line, when, ends[1] == BOARD) for when in group])
            for body in bodies:
                added = extended(attempt, line, Free(group[0], *ends, body), counts, {})
                yield replace(added, spares=spares)


def _spare(line: Timeline, when: When, posted: bool) -> Spare:
    place, parties = line.place(when), line.course.woken if posted else ()
    turns = tuple([(party, line.turns(place, party)) for party in parties])
    return Spare(when, line.next_tick(when), line.tick(when), turns)
