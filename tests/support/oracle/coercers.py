"""Coercers who add one free message to a base, and what they know when they compose it."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from feint.attacks.model.parties import COERCER
from feint.sim.channels import Letter
from feint.sim.process import Party, Wait
from feint.sim.trace import TIMER, sighting
from support.oracle.recipes import Knowledge, Missing

INTENDED = ("", "", "intended")
"""The channel under which he knows the letter that he is replacing."""
FREE = "free"
"""The key in his memory for the content of the free message."""


def knowledge(me, events, intended=None):
    """What he has seen of these events, and what his parties have sent."""
    owned, messages = me.mind.owned, []
    for event in events:
        known = event if event.sender in owned else sighting(event, owned)
        if known and event.step != TIMER:
            messages.append(((known.sender, known.receiver, known.step), known.body))
    return Knowledge(me.ally(COERCER), [(INTENDED, intended), *messages] if intended else messages)


def adding(base, tick, sender, receiver, step, recipe, finished=False):
    """He sends a message at the end of a tick. A finished post has its author and signature."""

    def act(me):
        with suppress(Missing):
            body = me.mind.memory[FREE] = recipe.make(knowledge(me, me.network.trace.events))
            party, letter = me.ally(sender), Letter(sender, receiver, step, body)
            (party.transmit if finished else party.emit)(letter)

    def program(me):
        _at_end_of(me, tick, partial(act, me))
        yield from ()

    text = f"at tick {tick}, {sender} sends {receiver} ({step.name}) {recipe.text}"
    return _named(base, text, programs={**base.programs, COERCER: program})


def replacing(base, sender, step, number, recipe):
    """In one of his parties' letters, he puts another message."""

    def act(me, letter):
        with suppress(Missing):
            body = recipe.make(knowledge(me, me.network.trace.events, letter.body))
            letter = letter._replace(body=me.mind.memory.setdefault(FREE, body))
        me.emit(letter)

    return deviating(base, sender, step, number, act, f"replaces it by {recipe.text}")


def withholding(base, sender, step, number):
    return deviating(base, sender, step, number, lambda me, letter: None, "withholds it")


def delaying(base, sender, step, number, tick):
    def act(me, letter):
        _at_end_of(me, tick, partial(me.emit, letter))

    return deviating(base, sender, step, number, act, f"holds it until tick {tick}")


def deviating(base, sender, step, number, act, text):
    """He does something else in place of a party's letter of a step, counted from 0."""

    def deviation(me, letter):
        turn = me.mind.memory["turn"] = me.mind.memory.get("turn", -1) + 1
        if turn == number:
            act(me, letter)
        else:
            me.emit(letter)

    text = f"where {sender} has its ({step.name}) number {number}, {text}"
    return _named(base, text, deviations={**base.deviations, sender: {step.name: deviation}})


def _named(base, text, **changes):
    return replace(base, name="brute-force", text=f"{base.text}; {text}", implied=False, **changes)


def _at_end_of(me, tick, act):
    """The timer is that of a party which he does not own, so his view gains no stopwatch."""
    network = me.network
    clock = network.join(Party(network, "clock"))

    def last():
        yield Wait(until=network.now)
        act()

    def first():
        yield from clock.sleep_until(tick)
        clock.spawn(last())

    clock.spawn(first())
