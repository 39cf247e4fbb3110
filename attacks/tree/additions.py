"""All that the coercer can do next in a run: withhold a letter, or send a free message."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import product
from typing import Any, NamedTuple, cast

from feint.attacks.model.dummy import carried, carrying, is_order
from feint.attacks.model.facts import steps_asked
from feint.attacks.model.free.script import (
    END,
    LAST,
    Ends,
    Free,
    Script,
    When,
    Withheld,
    cost,
    destined,
    holes_of,
    refined,
)
from feint.attacks.model.parties import COERCER
from feint.attacks.tree.lab import Lab
from feint.attacks.tree.letters import Bodies, solver_for
from feint.attacks.tree.moments import Timeline
from feint.sim.channels import Step, kind_of, number_of
from feint.sim.choices import RELAYED
from feint.sim.election import BOARD
from feint.symbolic.solving.deduction import Recipes
from feint.symbolic.terms import TEXT, TRUE, Term, constant, hole
from feint.symbolic.theories.algebra import TUPLE

Wrap = Callable[[Term], Term]
_PEER = hole(TEXT, 499)


class Addition(NamedTuple):
    """A script with one act more."""

    script: Script
    until: int = 0
    """The tick of the event that follows a message."""
    spares: Callable[[], list[Any]] = list
    """Gives those that differ from this only if somebody answers, or another message follows."""


def scopes_of(script: Script) -> dict[Term, int]:
    """How much he had seen when he left each hole."""
    return {blank: script[place].when.seen for blank, place in holes_of(script).items()}


class Additions:
    """The additions to a script, given its run and that run's witnesses."""

    def __init__(
        self,
        lab: Lab,
        bodies: Bodies,
        script: Script,
        lines: Sequence[Timeline],
        most: int,
        earliest: int,
    ) -> None:
        """Only acts after he has seen `earliest` messages are added."""
        self._lab, self._bodies, self._script, self._most = lab, bodies, script, most
        self._lines = lines
        self._earliest = earliest
        self._spent = cost(script) == most
        self._known: dict[bool, list[When]] = {}
        self._only: When | None = None
        present = lines[0].node.played.network.parties
        self._parties = [name for name in lab.runner.names.parties if name in present]

    def _moments(self, posted: bool = False) -> list[When]:
        if self._only:
            return [self._only]
        if posted not in self._known:
            floor = self._script[-1].when if self._script else When(0)
            every = {w for line in self._lines for w in line.moments(line.start, floor, posted)}
            self._known[posted] = sorted(when for when in every if when.seen >= self._earliest)
        return self._known[posted]

    def __iter__(self) -> Iterator[Addition]:
        yield from self._withheld()
        if not (self._spent and all(isinstance(atom, Free) for atom in self._script)):
            yield from self._free(self._bodies.steps.values())

    def substitutes(self) -> Iterator[Addition]:
        """Only a withheld letter, and then one of its kind at its moment."""
        last = self._script[-1] if self._script else None
        if isinstance(last, Withheld):
            self._only = last.when
            steps = self._bodies.steps
            name = carried(last.step)
            yield from self._free([steps[name]] if name in steps else [])
        elif last is None:
            own = self._withheld()
            yield from sorted(own, key=lambda a: not is_order(a.script[-1].step))

    def like(self, message: Free, apart: bool) -> Iterator[Addition]:
        """Only messages with this one's ends and step. If `apart`, no moment stands for another."""
        step = self._bodies.steps[carried(message.step)]
        for when in self._moments(step.posted) if apart else [None]:
            self._only = when
            yield from (own for own in self._free([step]) if own.script[-1][1:4] == message[1:4])

    def toward(self, ends: Ends) -> Iterator[Addition]:
        """Only messages that bring about such a letter."""
        step = self._bodies.steps.get(ends[2])
        added = self._free([step] if step else [])
        return (own for own in added if destined(cast(Free, own.script[-1])) == ends)

    def latent(self) -> Iterator[Script]:
        """Scripts in which a letter comes in place of the last act, to be found after that.

        They are for looks into an inbox that the last act may cause, and for which a later
        letter would come too late: they find an older one, or something else happens next.
        """
        last, earlier = self._script[-1] if self._script else None, self._script[:-1]
        if last is None or (self._spent and isinstance(last, Free)):
            return
        floor = earlier[-1].when if earlier else When(0)
        for line in self._lines:
            before = [when for when in line.moments(0, floor) if when < last.when]
            glances = line.glances(last.when) if isinstance(last, Free) else ()
            wanted = [(party, look.step, last.when, slow) for party, look, slow in glances]
            for party, (_, step, _, found) in line.closed_looks(line.place(last.when)):
                ahead = [own for own in before if found is not None and line.place(own) <= found]
                wanted += [(party, step, when, False) for when in ahead[-1:]]
            for party, step, latest, slow in dict.fromkeys(wanted):
                # An order takes her a tick to pass on.
                sooner = [when for when in before if line.tick(when) < line.tick(latest)][-1:]
                ways = [own for own in self._ways(party, step) if is_order(own[0][2]) or not slow]
                for (ends, recipe), when in product(ways, (latest, *sooner)):
                    if cost((*earlier, own := Free(when, *ends, recipe), last)) <= self._most:
                        yield refined((*earlier, own), {})

    def _ways(self, party: str, wanted: Step[Any] | None) -> Iterator[tuple[Ends, Term]]:
        """The messages that put a letter of this step, or of any, in a party's inbox."""
        for step in [wanted] if wanted else self._bodies.steps.values():
            for body in self._bodies.letters(step):
                yield from (((own, party, step.name), body) for own in self._senders(party, step))
                for voter in () if self._lab.claim.demands else self._lab.runner.setting.coerced:
                    order = f"{COERCER}-{number_of(voter)}", voter, carrying(step, True).name
                    yield order, TUPLE(constant(party), body)

    def _free(self, steps: Iterable[Step[Any]]) -> Iterator[Addition]:
        runner, claim = self._lab.runner, self._lab.claim
        parties = [name for name in self._parties if name not in runner.owned]
        if claim.receipt_free:
            parties = [name for name in parties if name not in runner.hers]
        for step in steps:
            for receiver in parties:
                for sender in self._senders(receiver, step):
                    yield from self._sent(sender, receiver, step)
            for voter in () if claim.demands else runner.setting.coerced:
                yield from self._orders(voter, step)

    def _withheld(self) -> Iterator[Addition]:
        own, last = self._lines[0].course.own, self._script[-1] if self._script else None
        if isinstance(last, Free):
            own = [atom for atom in own if atom.when > last.when]
        elif last:
            own = own[own.index(last) + 1 :] if last in own else []
        scripts = ((*self._script, atom) for atom in own if atom.when.seen >= self._earliest)
        return (Addition(script) for script in scripts if cost(script) <= self._most)

    def _concerns(self, sender: str, receiver: str, step: Step[Any]) -> bool:
        return any(line.concerns(sender, receiver, step.name) for line in self._lines)

    def _senders(self, receiver: str, step: Step[Any]) -> list[str]:
        """One stands for all where nobody can tell who it was."""
        owned = [name for name in self._parties if name in self._lab.runner.owned]
        able = sorted((n for n in owned if step.posted or step.open_to(n)), key=COERCER.__ne__)
        # The protocol knows none of his own addresses, so a second is as good as the first.
        if not any(atom.sender == COERCER for atom in self._script):
            able = [name for name in able if name == COERCER or kind_of(name) != COERCER]
        if receiver != BOARD and self._lines[0].shown(COERCER, step):
            return able
        return able[:1] + [name for name in able[1:] if self._concerns(name, receiver, step)]

    def _affordable(self, ends: Ends, moments: list[When]) -> list[When]:
        def fits(when: When) -> bool:
            return cost((*self._script, Free(when, *ends, TRUE))) <= self._most

        return list(filter(fits, moments)) if self._spent else moments

    def _eves(self, moments: list[When]) -> list[When]:
        """The last tick of each gap. An order of that tick arrives right after the next event."""
        gaps = {(w.seen, k.tick(w), k.next_tick(w)) for k in self._lines for w in moments}
        return sorted({When(n, end - 1, END) for n, start, end in gaps if start + 1 < end < LAST})

    def _sent(self, sender: str, receiver: str, step: Step[Any]) -> Iterator[Addition]:
        ends, posted = (sender, receiver, step.name), receiver == BOARD and step.posted
        moments = self._affordable(ends, self._moments(posted))
        if posted:
            yield from self._handed_in(ends, step, moments)
        if receiver == BOARD and not self._concerns(sender, receiver, step):
            return

        fate = partial(self._fate, sender=sender, receiver=receiver, step=step)
        yield from self._grouped(ends, step, lambda body: body, moments, fate)

    def _fate(
        self, line: Timeline, when: When, sender: str, receiver: str, step: Step[Any]
    ) -> Hashable:
        """A letter to her that she only passes back matters if his program in her name takes it."""
        if (voter := receiver) not in line.node.played.forwarders:
            return line.fate(when, sender, receiver, step)
        place = line.place(when)
        if (
            line.ever_takes(place, sender, f"{COERCER}-{number_of(voter)}", step)
            or self._concerns(sender, voter, step)
            or self._lab.claim.demands
        ):
            return False, when
        heeded = line.node.played.forwarders[voter].heeds(step, line.shown(sender, step), False)
        return (True, line.activity(place, voter)) if heeded else None

    def _orders(self, voter: str, step: Step[Any]) -> Iterator[Addition]:
        """The orders of one step. A hole stands for the receivers who would not notice it."""
        ends = (f"{COERCER}-{number_of(voter)}", voter, carrying(step, True).name)
        moments, bodies = self._affordable(ends, self._moments()), self._bodies.letters(step)
        eves = self._affordable(ends, self._eves(moments))
        forwarders = [line.node.played.forwarders.get(voter) for line in self._lines]
        unnoticed: dict[When, list[str]] = {}
        for peer in self._parties if moments else ():
            heeded = any(own is None or own.heeds(step, peer, True) for own in forwarders)
            wrap = partial(TUPLE, constant(peer))
            # What she only passes on to the board he can hand in himself.
            if step.posted and peer == BOARD and (heeded or self._concerns(voter, peer, step)):
                yield from self._posted(ends, step, moments, wrap)
            fate = partial(self._relayed, voter=voter, peer=peer, step=step, heeded=heeded)
            yield from self._grouped(ends, step, wrap, moments, fate, eves)
            for when in moments if heeded else ():
                if not any(fate(line, when) for line in self._lines):
                    unnoticed.setdefault(when, []).append(peer)
        groups: dict[Hashable, list[When]] = {}
        for when in unnoticed:
            key = tuple([line.activity(line.place(when), voter) for line in self._lines])
            groups.setdefault(key, []).append(when)
        for group, (body, others) in product(groups.values(), self._first_of(step, bodies)):
            peers = [(when, constant(peer)) for when in group for peer in unnoticed[when]]
            named = [(when, TUPLE(peer, own)) for when, peer in peers for own in others]
            spares = partial(self._spares, ends, named)
            yield self._addition(group[-1], ends, TUPLE(_PEER, body), {})._replace(spares=spares)

    def _relayed(
        self, line: Timeline, when: When, voter: str, peer: str, step: Step[Any], heeded: bool
    ) -> Hashable:
        """The fate of an order that she passes on, which takes her a tick or longer."""
        runner, place = self._lab.runner, line.place(when)
        listens = peer != BOARD and peer not in runner.owned
        noticed = listens and line.ever_takes(place, voter, peer, step)
        noticed = noticed or self._concerns(voter, peer, step)
        if not (noticed and (step.posted or step.open_to(voter))):
            return None
        if (voter, RELAYED) in runner.setting.timing:
            return False, when
        found = self._fate(line, line.arrival(when), voter, peer, step)
        return (True, found, line.activity(place, voter)) if heeded and found else found

    def _spares(self, ends: Ends, others: list[tuple[When, Term]]) -> list[Addition]:
        return [self._addition(when, ends, body, {}) for when, body in others]

    def _grouped(
        self,
        ends: Ends,
        step: Step[Any],
        wrap: Wrap,
        moments: Iterable[When],
        fate: Callable[[Timeline, When], Any],
        further: Iterable[When] = (),
    ) -> Iterator[Addition]:
        """Of moments with one fate the last is taken, at which he knows most.

        A `further` moment is taken only for a fate that none of the others has.
        """
        groups: dict[tuple[Any, ...], list[When]] = {}
        for when in moments:
            groups.setdefault(tuple([fate(line, when) for line in self._lines]), []).append(when)
        groups = {tuple([fate(line, w) for line in self._lines]): [w] for w in further} | groups
        followed = sum(isinstance(atom, Free) for atom in self._script) + 1 < self._most
        for fates, (*earlier, last) in groups.items():
            spared = followed or any(own and own[0] for own in fates)
            bodies = self._bodies.letters(step) if any(fates) else []
            for body, others in self._first_of(step, bodies):
                spares = [(when, wrap(own)) for when in (*earlier * spared, last) for own in others]
                added = self._addition(last, ends, wrap(body), {})
                yield added._replace(spares=partial(self._spares, ends, spares))

    def _first_of(self, step: Step[Any], bodies: list[Term]) -> list[tuple[Term, list[Term]]]:
        """The bodies to try at once, each with those that it stands for while nobody answers."""
        vague = self._bodies.vague(step)
        asked = any(step.name in steps_asked(line.node.played.facts) for line in self._lines)
        return [(vague, bodies)] if vague and bodies and not asked else [(b, [b]) for b in bodies]

    def _handed_in(
        self, ends: Ends, step: Step[Any], moments: Sequence[When]
    ) -> Iterator[Addition]:
        """Of moments that no reader tells apart the last is taken, unless he has more to send."""
        groups: dict[Hashable, list[When]] = {}
        for when in moments:
            fates = tuple([line.posting(when, ends[0], step) for line in self._lines])
            groups.setdefault(fates if cost(self._script) + 1 >= self._most else when, []).append(
                when
            )
        earlier = {group[-1]: group[:-1] for group in groups.values()}

        @cache
        def spares(when: When) -> list[Addition]:
            return list(self._posted(ends, step, earlier[when], lambda body: body))

        for added in self._posted(ends, step, sorted(earlier), lambda body: body):
            yield added._replace(spares=partial(spares, added.script[-1].when))

    def _posted(
        self, ends: Ends, step: Step[Any], moments: Sequence[When], wrap: Wrap
    ) -> Iterator[Addition]:
        lab, scopes = self._lab, scopes_of(self._script)
        for line in self._lines:
            node = line.node
            for author in self._bodies.authors(step, node):
                first = node.played.network.board.find(step, author)
                taken = first.number if first and author and not step.repeats else LAST
                for when in reversed(moments):
                    if line.posts(line.place(when)) >= taken:
                        continue
                    solve = solver_for(lab, scopes, node.terms, lab.runner.secret, when.seen)
                    posts = list(self._bodies.posts(step, author, node, solve))
                    if not posts:
                        break  # What he cannot sign now, he could not earlier.
                    yield from (self._addition(when, ends, wrap(p), own) for p, own in posts)

    def _addition(self, when: When, ends: Ends, body: Term, filling: Recipes) -> Addition:
        script = refined((*self._script, Free(when, *ends, body)), filling)
        return Addition(script, min(line.next_tick(when) for line in self._lines))
