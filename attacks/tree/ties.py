"""A free message among the events of its own tick, whose order is the network's to choose.

The coercer's tree tries each place. A witness may give the message another one in that tick.
"""

from collections.abc import Iterator
from typing import TypeAlias

from feint.attacks.model.claim import Key
from feint.attacks.model.free.course import Course
from feint.attacks.model.free.script import END, Free, Script
from feint.attacks.model.parties import COERCER
from feint.attacks.model.play import Environment

Places: TypeAlias = dict[Key, int]
"""A part of a witness's environment: how many events of its tick go before some free message."""


def other_places(script: Script, course: Course) -> Iterator[Places]:
    """For each message that comes amid a tick, the nearest first."""
    for number, atom in enumerate(script):
        _, tick, skip = atom.when
        if isinstance(atom, Free) and 0 < skip < END:
            events = sum(beat.tick == tick for beat in course.beats)
            others = sorted({*range(events), END} - {skip}, key=lambda own: abs(own - skip))
            yield from ({_key(number): other} for other in others)


def places_in(environment: Environment) -> Places:
    """Those that an environment has."""
    return {key: own for key, own in environment.items() if key == _key(key[1].partition(" ")[2])}


def is_moved(number: int, environment: Environment) -> bool:
    """Whether the message at this place of a script comes at another in its tick."""
    return _key(number) in environment


def placed(script: Script, environment: Environment) -> Script:
    """The script as it runs in an environment."""
    return tuple(
        atom._replace(when=atom.when._replace(skip=environment.get(_key(number), atom.when.skip)))
        for number, atom in enumerate(script)
    )


def _key(number: int | str) -> Key:
    return COERCER, f"place {number}"
