"""Generated programs as a certificate stores them, and the claim that has them for its own.

Reading them validates plain data. A recipe can only apply the theory's symbols, to what its side
has seen or drawn itself.
"""

import json
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal, TypeVar

from pydantic import Field, NonNegativeInt, PositiveInt, ValidationError

from feint.attacks.model.certificate import environment_of
from feint.attacks.model.claim import OBEY, Claim, Coercer, Moment, Setting, Strategy
from feint.attacks.model.free.script import Scripted
from feint.attacks.model.free.stored import Act, Plain, recipe_of, script_of
from feint.attacks.model.free.usher import Ushered
from feint.attacks.model.play import Composing, Runner, VoterProgram
from feint.attacks.search.legacy import programs as legacy
from feint.attacks.search.plans import Kind, Plan, Planned, Rule, Slot, Source
from feint.attacks.search.telling import Advice, steps_of_plan, steps_of_script
from feint.attacks.tree.conducts import Conduct, conducts_of
from feint.sim.choices import CONDUCT
from feint.sim.errors import InputError
from feint.sim.process import Party
from feint.symbolic.printer import show
from feint.symbolic.terms import Term, positions

MOST_MOVES = 4
SECRETLY = "also votes as she wants, and tells him nothing of it"

Run = tuple[tuple[str, str | int | tuple[int, ...]], ...]
"""An environment, as the items of a certificate's `Choices`."""
_Named = TypeVar("_Named", Coercer, Strategy)


class Rival(Plain):
    """A coercer: one that the claim lists, or else a conduct of his voters with a script."""

    setting: NonNegativeInt
    listed: str | None = None
    conduct: Conduct = ()
    acts: tuple[Act, ...] = ()
    run: Run = ()
    """An environment in which his acts are told."""
    late: bool = False
    """What the listed one does at his usual moment, he does at his last."""

    @property
    def own_name(self) -> str | None:
        """The claim's name for him, if he is just as it lists him."""
        return None if self.late else self.listed


class StoredRule(Plain):
    """A `Rule`."""

    slot: PositiveInt
    body: str | None
    guards: tuple[tuple[tuple[str, str], ...], ...]
    picks: bool = False


class StoredPlan(Plain):
    """A `Plan`."""

    slots: tuple[tuple[Kind, str, str, NonNegativeInt], ...]
    rules: tuple[StoredRule, ...]
    secretly: bool
    others: tuple["StoredPlan", ...] = ()
    """One for each further protocol among the claim's settings. She knows which is in use."""


class Cornered(Plain):
    """The run against the first coercer in which she obeys, and which she cannot imitate."""

    run: Run
    edits: int = Field(ge=1, le=MOST_MOVES)


class Programs(Plain):
    """A counter-strategy that the claim lists is given by its name."""

    version: Literal[2] = 2
    coercers: tuple[Rival, ...]
    strategies: tuple[str | StoredPlan, ...]
    free_messages: int | None = Field(default=None, ge=1, le=MOST_MOVES)
    """For a "holds" that covers every coercer with at most so many."""
    cornered: Cornered | None = None
    """For a "fails" that covers every counter-strategy."""


def stored_plan(plan: Plan) -> StoredPlan:
    """A plan without holes."""
    rules = [
        StoredRule(
            slot=rule.slot,
            body=show(rule.body) if rule.body else None,
            guards=tuple([tuple([(show(a), show(b)) for a, b in own]) for own in rule.guards]),
            picks=rule.picks,
        )
        for rule in plan.rules
    ]
    slots = tuple([(*source, number) for source, number in plan.slots])
    return StoredPlan(slots=slots, rules=tuple(rules), secretly=plan.secretly)


def programs_in(stored: Mapping[str, Any] | None) -> Programs | None:
    """A certificate's programs, unless it has none or they are those of version 0.1."""
    if stored is None or "version" not in stored:
        return None
    try:
        return Programs.model_validate_json(json.dumps(dict(stored)))
    except ValidationError as error:
        flaw = error.errors()[0]
        raise legacy.refusal(f"at {'.'.join(map(str, flaw['loc'][:12]))}: {flaw['msg']}") from None


def rebuilt(claim: Claim, stored: Mapping[str, Any]) -> Claim:
    """The claim with a certificate's coercers and counter-strategies in place of its own."""
    programs = programs_in(stored)
    if programs is None:
        return legacy.rebuilt(claim, stored)
    try:
        return with_programs(claim, programs)
    except InputError as error:
        raise legacy.refusal(str(error)) from None


def with_programs(claim: Claim, programs: Programs) -> Claim:
    """The same. Raises `InputError` if they do not fit the claim."""
    own: list[list[Coercer]] = [[] for _ in claim.settings]
    for place, rival in enumerate(programs.coercers):
        if rival.setting >= len(own):
            raise InputError(f"{claim.name} has no setting {rival.setting}")
        own[rival.setting].append(coercer_of(claim, rival, legacy.coercer_name(place)))
    settings = [replace(s, coercers=tuple(c)) for s, c in zip(claim.settings, own, strict=True)]
    strategies = [
        strategy_of(claim, each, legacy.strategy_name(place))
        for place, each in enumerate(programs.strategies)
    ]
    strategies = [
        each for each in strategies if each not in claim.family[len(claim.strategies) :][:2]
    ]
    return replace(claim, settings=tuple(settings), strategies=tuple(strategies), fallbacks=())


def coercer_of(claim: Claim, rival: Rival, name: str) -> Coercer:
    """A rival as a program. One that the claim lists keeps its name."""
    setting = claim.settings[rival.setting]
    if rival.listed is not None:
        listed = _named(setting.coercers, rival.listed)
        return _delayed(listed, name) if rival.late else listed
    base = _conduct(claim, setting, rival)
    if not rival.acts:
        return replace(base, name=name)
    runner = Runner(setting, base)
    script = script_of(rival.acts, runner.terms.theory, runner.owned)
    text = ", and ".join(steps_of_rival(claim, rival))
    return Scripted(name, text, base.choices, implied=True, script=script)


def _delayed(coercer: Coercer, name: str) -> Coercer:
    usual = [key for key, option in coercer.choices.items() if option is Moment.COERCER]
    choices = {**coercer.choices, **dict.fromkeys(usual, Moment.COERCER_LAST)}
    text = f"{coercer.text}, and acts as late as he can"
    return replace(coercer, name=name, text=text, choices=choices, implied=True)


def steps_of_rival(claim: Claim, rival: Rival) -> list[str]:
    """What a coercer does, as clauses."""
    setting = claim.settings[rival.setting]
    if rival.listed is not None:
        return [coercer_of(claim, rival, "").text]
    runner = Runner(setting, _conduct(claim, setting, rival))
    script = script_of(rival.acts, runner.terms.theory, runner.owned)
    options = {choice.key: choice.options for choice in setting.choices}
    chosen = {
        k: own for k, own in environment_of(dict(rival.run)).items() if own in options.get(k, ())
    }
    played = runner.perform(VoterProgram(OBEY, (), claim.aims[0][0]), chosen, script)
    assert isinstance(played.network, Ushered)
    steps = played.network.course.steps
    return [runner.coercer.text, *steps_of_script(script, played.channels, steps)]


def _conduct(claim: Claim, setting: Setting, rival: Rival) -> Coercer:
    found = conducts_of(claim, setting).get(rival.conduct)
    if found is None:
        raise InputError(f"the coercer's voters cannot have the conduct {dict(rival.conduct)}")
    return found


def strategy_of(claim: Claim, stored: str | StoredPlan, name: str) -> Strategy:
    """A counter-strategy as a program. One that the claim lists keeps its name."""
    if isinstance(stored, str):
        return _named(claim.family, stored)
    texts, programs = [], {}
    for own, part in _parts(claim, stored):
        plan, advice = _plan(own, part)
        says = [each.clause for each in advice]
        texts.append("; ".join([*says, *[SECRETLY] * plan.secretly, "passes on all else"]))
        programs[own.settings[0].protocol.name] = partial(Planned, claim, plan, says)

    def forwarder(me: Party, principal: str, goal: str) -> Planned:
        return programs[me.election.protocol](me, principal, goal)

    return Composing(name, "; or, in another protocol, ".join(texts), forwarder)


def steps_of_strategy(claim: Claim, stored: str | StoredPlan) -> list[str]:
    """What the voter does, as sentences."""
    if isinstance(stored, str):
        return [f"she {_named(claim.family, stored).text}"]
    steps = []
    for own, part in _parts(claim, stored):
        says = [each.sentence for each in _plan(own, part)[1]]
        says += [*[f"she {SECRETLY}"] * part.secretly, "she passes on all else"]
        where = f"in {own.settings[0].protocol.name}, " * bool(stored.others)
        steps += [where + sentence for sentence in says]
    return steps


def by_protocol(claim: Claim) -> list[Claim]:
    """The claim with the settings of each of its protocols."""
    names = dict.fromkeys(setting.protocol.name for setting in claim.settings)
    groups = ([own for own in claim.settings if own.protocol.name == name] for name in names)
    return [replace(claim, settings=tuple(group)) for group in groups]


def _parts(claim: Claim, stored: StoredPlan) -> list[tuple[Claim, StoredPlan]]:
    claims = by_protocol(claim)
    if len(claims) != 1 + len(stored.others) or any(own.others for own in stored.others):
        raise InputError("a counter-strategy needs one plan for each protocol of the claim")
    return list(zip(claims, (stored, *stored.others), strict=True))


def _plan(claim: Claim, stored: StoredPlan) -> tuple[Plan, list[Advice]]:
    setting = claim.settings[0]
    if setting.coerced_voters != 1:
        raise InputError("a generated counter-strategy is for one coerced voter")
    runner = Runner(setting, next(iter(conducts_of(claim, setting).values())))
    crowd = {(voter, CONDUCT): next(iter(setting.conducts)) for voter in setting.honest}
    network = runner.perform(VoterProgram(OBEY, (), claim.aims[0][0]), crowd, ()).network
    assert isinstance(network, Ushered)

    def read(text: str) -> Term:
        recipe = recipe_of(text, runner.terms.theory, runner.hers)
        if not all(0 < number <= len(stored.slots) for number in positions(recipe)):
            raise InputError("a recipe reads a message that its plan does not list")
        return recipe

    slots = tuple([Slot(Source(*slot[:3]), slot[3]) for slot in stored.slots])
    posted = {step.name for step in setting.protocol.steps if step.posted}
    if any(kind == "board" and step not in posted for kind, step, _, _ in stored.slots):
        raise InputError("a plan reads a step that is not posted")
    rules = []
    for rule in stored.rules:
        if rule.slot > len(slots) or slots[rule.slot - 1].source.kind not in ("order", "letter"):
            raise InputError("a rule is for no order and no letter")
        guards = tuple([tuple([(read(a), read(b)) for a, b in own]) for own in rule.guards])
        body = None if rule.body is None else read(rule.body)
        rules.append(Rule(rule.slot, body, guards, rule.picks))
    plan = Plan(slots, tuple(rules), stored.secretly)
    return plan, steps_of_plan(plan, network.course.steps)


def _named(programs: tuple[_Named, ...], name: str) -> _Named:
    for program in programs:
        if program.name == name:
            return program
    raise InputError(f"the claim has no program called {name!r}")
