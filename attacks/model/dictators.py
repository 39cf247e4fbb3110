"""The coercers whom every claim must withstand: one for each conduct, which he dictates.

Without them a claim's only coercer might ask for nothing, and the voter would win by obeying.
"""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

from feint.attacks.model.claim import Claim, Coercer, Key, Moment, Setting, Strategy
from feint.attacks.model.parties import COERCER
from feint.attacks.model.shadow import InStep
from feint.sim.choices import CONDUCT
from feint.sim.process import Party, Program, Role

_HONEST = Coercer("honest", "lets his parties follow the protocol", implied=True)


@dataclass(frozen=True)
class Narrated:
    """A party's honest program, with notes for the replay and no other change."""

    role: Role

    def __call__(self, me: Party) -> Program[Any]:
        return self.role(me)


def with_dictators(claim: Claim) -> Claim:
    """The claim, with each dictator that a setting lacks put after the listed coercers.

    A claim that lists its demands gets none: there the voter runs the demand herself, and a
    setting with no coercer gets one who only watches. Any other with no counter-strategy of its own
    gets one that, unlike ignoring him, abstains when he says so.
    """
    if claim.demands:
        watched = (
            own if own.coercers else replace(own, coercers=(_HONEST,)) for own in claim.settings
        )
        return replace(claim, settings=tuple(watched))
    text = "sends her own letters where he orders his, and passes on all else"
    in_step = Strategy("in-step", text, partial(InStep, claim))
    settings = tuple(map(_completed, claim.settings))
    return replace(claim, settings=settings, fallbacks=() if claim.strategies else (in_step,))


def as_first_released(claim: Claim) -> Claim:
    """The claim as version 0.1 took it: with no program added, and one order for each mix."""
    settings = [
        replace(own, coercers=tuple(c for c in own.coercers if not c.implied), place_blind=True)
        for own in claim.settings
    ]
    return replace(claim, settings=tuple(settings), fallbacks=())


def honest_coercers(claim: Claim, setting: Setting) -> list[Coercer]:
    """One for each way to give a conduct to his own voters, and to himself in her name."""
    voters = {} if claim.demands else _puppets(setting)
    voters |= {name: name for name in setting.dishonest[len(setting.corrupt) :]}
    coercers = []
    for conducts in product(setting.conducts, repeat=len(voters)):
        choices: dict[Key, Any] = {}
        for (party, address), conduct in zip(voters.items(), conducts, strict=True):
            choices |= _acting(setting, party, address, conduct)
        coercers.append(replace(_HONEST, choices=choices))
    return coercers


def _completed(setting: Setting) -> Setting:
    coercers = list(setting.coercers)
    for conduct in setting.conducts:
        choices = _dictation(setting, conduct)
        if not any(_does_just(coercer, choices) for coercer in setting.coercers):
            name = f"dictate-{conduct}"
            while any(coercer.name == name for coercer in coercers):
                name += "'"
            text = f"acts in her name as a voter whose conduct is “{conduct}”"
            coercers.append(Coercer(name, text, choices, implied=True))
    return replace(setting, coercers=tuple(coercers))


def _puppets(setting: Setting) -> dict[str, str]:
    """The programs that he runs in the coerced voters' names, each with her address."""
    return {f"{COERCER}-{number}": address for number, address in enumerate(setting.coerced)}


def _dictation(setting: Setting, conduct: str) -> dict[Key, Any]:
    each = (_acting(setting, *pair, conduct) for pair in _puppets(setting).items())
    return {key: option for choices in each for key, option in choices.items()}


def _acting(setting: Setting, party: str, address: str, conduct: str) -> dict[Key, Any]:
    """He takes the voters' last timed step at his own moment, and any earlier one at hers."""
    order = [step.name for step in setting.protocol.steps]
    timed = [label for party, label in setting.timing if party == "voter"]
    timed.sort(key=lambda label: order.index(label) if label in order else -1)
    choices: dict[Key, Any] = {(party, CONDUCT): setting.conducts[conduct]}
    for label in timed[:-1]:
        if (address, label) in setting.timing:
            choices[party, label] = setting.timing[address, label][0]
    for label in timed[-1:]:
        choices[party, label] = Moment.COERCER
    return choices


def _does_just(coercer: Coercer, choices: dict[Key, Any]) -> bool:
    """Whether his programs are the honest ones, and he makes these choices for the voters."""
    honest = all(isinstance(role, Narrated) for role in coercer.programs.values())
    same = all(coercer.choices.get(key) == value for key, value in choices.items())
    voters = {party for party, _ in choices}
    others = any(party not in voters for party, _ in coercer.choices)
    return honest and same and not coercer.deviations and not others
