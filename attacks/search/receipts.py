"""Saying that an attack rests on a receipt, if it does.

A receipt is randomness from which the coercer recomputes, for the vote that he demanded, a field
that she posts under her name. It is one only if no counter-strategy that meets her goal can make
her last such post bear that out.
"""

from collections.abc import Sequence
from typing import Any

from feint.attacks.model.claim import OBEY, Claim
from feint.attacks.model.dummy import Relay
from feint.attacks.model.play import Played, Runner, VoterProgram
from feint.attacks.search.coercing import coercer_from, unwrapped
from feint.attacks.search.edits import GOAL, Conversation
from feint.attacks.search.programs import Scheme
from feint.attacks.search.recipes import (
    Fresh,
    Way,
    part_at,
    parts_in,
    show,
    show_path,
)
from feint.attacks.search.survey import Survey
from feint.attacks.search.trials import Plan, strategy_of
from feint.sim.channels import Step
from feint.sim.trace import Sighting


def receipt(claim: Claim, survey: Survey, scheme: Scheme, aim: int, plans: Sequence[Plan]) -> str:
    """The receipt in words, or nothing. It is tried in the survey's environment."""
    conversation = Conversation(claim, survey, 0)
    address, (demand, goal) = conversation.address, claim.aims[aim]
    runner = Runner(survey.setting, coercer_from(survey.setting, "attack", scheme.moves))
    for site in conversation.vocabulary.sites if len(scheme.moves) == 1 else ():
        step = site.letter.step
        public = step.posted and step.channel.named
        for path, recipe in conversation.redone(site).items() if public else ():
            parts = list(parts_in(recipe))
            drawn = [part for part in dict.fromkeys(parts) if isinstance(part, Fresh)]
            if GOAL not in parts or not drawn or not all(part.sort for part in drawn):
                continue
            obeying = runner.play(VoterProgram(OBEY, (), demand), survey.environment)
            resisting = (
                runner.play(
                    VoterProgram(strategy_of(claim, plan), goal, demand), survey.environment
                )
                for plan in plans
            )
            if _bears_out(obeying, address, step, path) and not any(
                claim.gamma.holds(run.facts, goal) and _bears_out(run, address, step, path)
                for run in resisting
            ):
                names = " and ".join(show(part).removeprefix("fresh ") for part in drawn)
                formula = show(recipe).replace("fresh ", "").replace(show(GOAL), "vote")
                return (
                    f"the randomness {names} is a receipt: with it he checks that "
                    f"{step.name}[{address}]{show_path(path)} = {formula}"
                )
    return ""


def _bears_out(run: Played, address: str, step: Step[Any], path: Way) -> bool:
    """Whether her last such post has the field that she was last told to post."""
    ordered = [
        unwrapped(Sighting(event.sender, event.receiver, event.step, event.body))
        for event in run.trace.events
        if isinstance(event.body, Relay) and event.receiver == address
    ]
    wanted = [part_at(order.body, path) for order in ordered if order.step == step.name]
    posted = [part_at(e.body, path) for e in run.network.board.of(step) if e.author == address]
    return bool(wanted) and wanted[-1:] == posted[-1:]
