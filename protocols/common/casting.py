"""When an honest voter casts which ballot."""

from collections.abc import Callable
from typing import Any

from feint.sim.channels import Step
from feint.sim.choices import Cast
from feint.sim.process import Party, Program


def cast_all(
    me: Party, step: Step[Any], cast: Callable[[int, Cast], Program[None] | None]
) -> Program[None]:
    """Pick a moment, then cast each ballot of this voter's conduct, numbered from 0.

    `cast` is a program, or a plain function if it never waits.
    A pause between two ballots lets the earlier one arrive first.
    """
    yield from me.idle(step.name)
    for number, ballot in enumerate(me.conduct()):
        if number:
            yield from me.sleep_until(me.now + me.network.timetable.patience)
        yield from cast(number, ballot) or ()
