"""A coercer made of moves. Whatever they leave out, his parties do honestly."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from feint.attacks.model.claim import Coercer, Key, Setting
from feint.attacks.model.dummy import SAYS, Relay
from feint.attacks.model.parties import COERCER, agent
from feint.attacks.search.legacy.meddling import Meddler
from feint.attacks.search.legacy.moves import (
    Casting,
    Moves,
    OnLetter,
    Replace,
    Reroute,
    Rule,
    Timing,
    describe,
    steps_of_coercer,
)
from feint.attacks.search.legacy.recipes import Seen, passed, seen_in
from feint.sim.board import Post
from feint.sim.channels import Letter, kind_of
from feint.sim.choices import CONDUCT, RELAYED, Cast
from feint.sim.primitives import Suite
from feint.sim.process import Deviation, Party, Program, Role
from feint.sim.suites.intercepted import intercepted
from feint.sim.trace import Sighting
from feint.sim.values import Data

_MEMORY = "meddler"


def puppets(setting: Setting) -> tuple[str, ...]:
    """The addresses from which the coercer acts in the coerced voters' names."""
    return tuple(f"{COERCER}-{number}" for number in range(setting.coerced_voters))


def accomplices(setting: Setting) -> tuple[str, ...]:
    """The dishonest voters."""
    return setting.dishonest[len(setting.corrupt) :]


def owned_in(setting: Setting) -> tuple[str, ...]:
    """All his addresses."""
    return (COERCER, *puppets(setting), *setting.dishonest)


def voter_role(setting: Setting, me: Party) -> Role:
    """The honest program of a coerced voter."""
    if setting.stand_in:
        return setting.stand_in[1]
    return setting.protocol.roles(me.election, me.block)[me.name]


def unwrapped(seen: Sighting) -> Sighting:
    """What a sighting tells of the election: a report's content, or a post's."""
    sender, receiver, step, body = seen
    if isinstance(body, Relay):
        sender, step, body = body.peer, step.partition(" ")[2], body.body
    if isinstance(body, Post):
        sender, body = body.author, body.body
    return Sighting(sender, receiver, step, body)


def overseen(suite: Suite, oversee: Callable[[str, tuple[Any, ...], Any], Any]) -> Suite:
    """A suite whose results pass through a function, with the operation's name and arguments."""

    def call(operation: Callable[..., Any], *arguments: Any, **named: Any) -> Any:
        name = operation.__name__
        if named:
            arguments = suite.operations[name].arranged(arguments, named)
        return oversee(name, arguments, operation(*arguments))

    return intercepted(suite, lambda name: True, call)


class Schemer(Meddler):
    """The coercer's side: he also has his view."""

    def look_up(self, me: Party, seen: Seen) -> Data | None:
        he = agent(me)
        for sender, receiver, step, body in map(unwrapped, reversed(he.seen())):
            if (step, receiver) == (seen.step, seen.receiver) and (
                sender == seen.sender if seen.sender is not None else sender not in he.mind.owned
            ):
                return body
        return None

    def listener(self, me: Party, seen: Seen) -> Party:
        he = agent(me)
        return he.ally(seen.receiver if seen.receiver in he.mind.owned else COERCER)


def schemer_of(me: Party, rules: Sequence[Rule] = ()) -> Schemer:
    """The one that all his parties share in this run."""
    memory = agent(me).mind.memory
    if _MEMORY not in memory:
        memory[_MEMORY] = Schemer(rules)
    schemer: Schemer = memory[_MEMORY]
    return schemer


def coercer_from(setting: Setting, name: str, moves: Moves, also: Sequence[Seen] = ()) -> Coercer:
    """The coercer with these moves. He remembers his own letters that they or `also` name."""
    rules = [rule for move in moves for rule in move]
    choices: dict[Key, Any] = {}
    programs: dict[str, Role] = {}
    for rule in rules:
        if isinstance(rule, Casting):
            choices[rule.party, CONDUCT] = tuple([Cast(*ballot) for ballot in rule.casts])
            programs[rule.party] = partial(_vote, setting=setting, says=describe(rule))
        elif isinstance(rule, Timing):
            choices[rule.party, rule.step] = rule.at
    recipes = [r for rule in rules if isinstance(rule, Replace) for r in (rule.by, *rule.provided)]
    read = [*also, *(seen for recipe in recipes for seen in seen_in(recipe))]
    if read:
        programs[COERCER] = _listen
    deviations: dict[str, dict[str, Deviation]] = {}
    for party, step in (
        *((rule.party, rule.step) for rule in rules if isinstance(rule, OnLetter)),
        *((seen.sender, seen.step) for seen in read),
    ):
        if party is not None and party in owned_in(setting):
            deviations.setdefault(party, {})[step] = partial(_deviate, rules=rules)
    steps = "; ".join(steps_of_coercer(moves))
    text = f"proceeds thus: {steps}" if steps else "only watches"
    return Coercer(name, text, choices, programs, deviations)


def _listen(me: Party) -> Program[None]:
    """Having a program, he is woken by all that is tapped."""
    yield from ()


def _vote(me: Party, setting: Setting, says: str) -> Program[None]:
    """The honest voter's program. A dishonest voter goes on even if a check fails."""
    is_puppet = kind_of(me.address) == COERCER

    def check(name: str, arguments: tuple[Any, ...], result: Any) -> Any:
        if not name.startswith("check_"):
            return result
        if is_puppet:
            me.note(
                SAYS, f"runs the voter's {name}, which {'passes' if passed(result) else 'fails'}"
            )
            return result
        return (True,) * len(result) if isinstance(result, tuple) else True

    me.suite = overseen(me.suite, check)
    me.note(SAYS, f"follows the voter's program, and {says}")
    role = voter_role(setting, me) if is_puppet else setting.protocol.roles(me.election, 1)[me.name]
    yield from role(me)


def _deviate(me: Party, letter: Letter, rules: Sequence[Rule]) -> None:
    schemer = schemer_of(me, rules)
    detour = next((r for r in schemer.matching(me, letter) if isinstance(r, Reroute)), None)

    def send(letter: Letter) -> None:
        if detour is None:
            me.emit(letter)
            return
        me.note(SAYS, describe(detour))
        finished, ally = me.finish(letter), agent(me).ally(detour.through)
        if ally.address == letter.receiver:
            me.network.carry(finished._replace(sender=me.name), RELAYED)
        else:
            ally.transmit(finished._replace(sender=ally.address))

    schemer.handle(me, letter, send)
