"""Brute force for his side: every coercer with one free message, to a small depth."""

from dataclasses import replace
from itertools import chain, count

from feint.attacks.model.dictators import with_dictators
from feint.attacks.model.dummy import Relay
from feint.attacks.model.parties import COERCER
from feint.attacks.model.play import VoterProgram
from feint.sim.board import Post
from feint.sim.channels import kind_of
from feint.sim.choices import CONDUCT, Cast
from feint.sim.election import BOARD
from feint.sim.shapes import shapes_of
from feint.sim.trace import TIMER
from support.oracle import coercers
from support.oracle.listed import verdict
from support.oracle.recipes import Cookbook, seen
from support.oracle.screen import MIXED, OBEYING, UNANIMOUS, Screen

PUPPET = f"{COERCER}-0"


def attack(claim, thorough=False):
    """A coercer with at most one free message who defeats the first counter-strategy, or None.

    Unless it is thorough, the checker gets only coercers whom the screen suspects, and the screen
    only one of those whose messages have the same effect in some sample runs.
    """
    screen, strategy = Screen(claim), claim.family[0]
    voters = [VoterProgram(strategy, goal) for _, goal in claim.aims]
    bases = dictators(claim)
    others = (c for base in bases for c in _deviants(screen, base, voters, thorough))
    winners = (c for c in chain(bases, others) if verdict(claim, [c], strategy) == "fails")
    return next(winners, None)


def dictators(claim):
    """The coercers who only have their parties act honestly, one for each conduct."""
    (setting,) = claim.settings
    bare = replace(claim, settings=(replace(setting, coercers=()),))
    return with_dictators(bare).settings[0].coercers


def _deviants(screen, base, voters, thorough):
    """The coercers who add a free message to this base, and are worth the checker's time."""
    resisting = next(v for v in voters if (Cast(*v.goal),) != base.choices[PUPPET, CONDUCT])
    run = screen.play(base, OBEYING, MIXED)
    in_place = ((True, coercer) for coercer in _in_place(screen, base, run))
    usual, effects = _effect(screen, base, resisting, UNANIMOUS), set()
    for subtle, coercer in chain(in_place, _beside(screen.setting, base, run)):
        if thorough:
            yield coercer
            continue
        first = _effect(screen, coercer, resisting, UNANIMOUS)
        # She may absorb an order when she resists, so one run does not show that it is idle.
        if first == usual and not subtle:
            continue
        effect = (first, _effect(screen, coercer, OBEYING, MIXED))
        if effect not in effects and any(screen.suspects(coercer, voter) for voter in voters):
            yield coercer
        effects.add(effect)


def _effect(screen, coercer, voter, crowd):
    """All of a run but the free message itself."""
    run = screen.play(coercer, voter, crowd)
    free, claim = run.mind.memory.get(coercers.FREE), screen.claim
    events = tuple(
        (event.sender, event.receiver, event.step, event.body)
        for event in run.trace.events
        if event.step != TIMER and not _carries(event.body, free)
    )
    goal_met = voter.goal and claim.gamma.holds(run.facts, voter.goal)
    return events, len(run.run.board.entries), run.is_in(claim.alpha), goal_met


def _carries(body, free):
    return body is free or (isinstance(body, Relay | Post) and _carries(body.body, free))


def _cookbook(setting, known):
    return Cookbook(known, getattr(setting.protocol, "words", ()), setting.coerced[0])


def _beside(setting, base, run):
    """Each coercer who sends one more message, with whether that is an order."""
    me, events = run.network.parties[COERCER], run.trace.events
    books = {}

    def book(tick):
        if tick not in books:
            known = coercers.knowledge(me, [event for event in events if event.time <= tick])
            books[tick] = _cookbook(setting, known)
        return books[tick]

    for step in setting.protocol.steps:
        for sender in (PUPPET, *setting.dishonest):
            if not step.open_to(run.network.parties[sender].name):
                continue
            for receiver in (BOARD,) if step.posted else run.runner.cast:
                ticks = _ticks(run, receiver, relayed=sender == PUPPET)
                stray = step.to and kind_of(receiver) not in step.to
                for tick in ticks[-2:-1] if stray else ticks:
                    for recipe in book(tick).bodies(step)[: 1 if stray else None]:
                        coercer = coercers.adding(base, tick, sender, receiver, step, recipe)
                        yield sender == PUPPET, coercer
        for tick in _ticks(run, BOARD) if step.posted else ():
            for channel, posts in book(tick).known.channels.items():
                for number in range(len(posts) if channel[1:] == (BOARD, step.name) else 0):
                    post = seen(channel, number)
                    yield False, coercers.adding(base, tick, COERCER, BOARD, step, post, True)


def _in_place(screen, base, run):
    setting = screen.setting
    for sender in (PUPPET, *setting.dishonest):
        for step in setting.protocol.steps:
            for number in count() if step.open_to(run.network.parties[sender].name) else ():
                moment = _moment_of(screen, base, sender, step, number)
                if not moment:
                    break
                now, receiver, known = moment
                yield coercers.withholding(base, sender, step, number)
                for tick in _ticks(run, receiver, relayed=sender == PUPPET):
                    if tick > now:
                        yield coercers.delaying(base, sender, step, number, tick)
                book = _cookbook(setting, known)
                for recipe in book.bodies(step) if shapes_of(step.body) else ():
                    yield coercers.replacing(base, sender, step, number, recipe)


def _moment_of(screen, base, sender, step, number):
    """When a party sends such a letter, to whom, and what he then knows. None if it never does."""
    found = []

    def spy(me, letter):
        known = coercers.knowledge(me, me.network.trace.events, letter.body)
        found.append((me.network.now, letter.receiver, known))
        me.emit(letter)

    screen.play(coercers.deviating(base, sender, step, number, spy, ""), OBEYING, MIXED)
    return found[0] if found else None


def _ticks(run, receiver, relayed=False):
    """For each place among the posts and the inputs of those who get it, the last tick to send.

    A letter sent at the end of a tick arrives at the end of the next, and a relayed one a tick on.
    """
    hops = (run.facts.coerced[0], receiver) if relayed else (receiver,)
    ticks = {run.trace.events[-1].time + 1}
    for delay, party in enumerate(hops, 1):
        inputs = (event for event in run.trace.events if event.receiver in (party, BOARD))
        ticks |= {event.time - delay - 1 for event in inputs}
    return sorted(tick for tick in ticks if tick >= 0)
