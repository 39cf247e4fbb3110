"""Checking every name in a claim, its settings and its coercers."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from inspect import signature

from feint.attacks.model.claim import IGNORE, Claim, Coercer, Key, Setting
from feint.attacks.model.names import STEP, choice_of
from feint.attacks.model.play import Runner, VoterProgram
from feint.protocols.common.steps import COMMON_STEPS
from feint.sim.channels import Letter, kind_of
from feint.sim.choices import CONDUCT, Conduct
from feint.sim.election import AUDITOR
from feint.sim.errors import InputError, unknown
from feint.sim.protocol import Protocol

_ONLOOKER = Coercer("onlooker", "only watches")
_ALL_BUT = 0.8


def check_names(claim: Claim) -> None:
    """Raise an `InputError` that says where the first unknown name stands, and what may be meant.

    The names that α and γ use are checked by `Facts`, as they are used.
    """
    for number, setting in enumerate(claim.settings, 1):
        with _at(f"{claim.name}, setting {number}" if claim.settings[1:] else claim.name):
            _check_setting(setting)
            with _at("goals"):
                for goal in dict.fromkeys(goal for _, goal in claim.aims):
                    _check_goal(setting, goal)
    for demand in claim.demands:
        with _at(f"{claim.name}: demand {demand.name!r}"):
            for setting in claim.settings:
                _check_votes(setting, demand.conduct)


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _check_setting(setting: Setting) -> None:
    for key in (*setting.timing, *setting.picks, *(k for c in setting.coercers for k in c.choices)):
        if not (isinstance(key, tuple) and len(key) == 2):
            raise InputError(f"{key!r} is no key: give a party and a step, as in ('voter', 'P1')")
    with _at("parameters"):
        keywords = signature(Protocol.election).parameters.values()
        allowed = [each.name for each in keywords if each.kind is each.KEYWORD_ONLY]
        for name in setting.parameters:
            if name not in allowed:
                raise unknown("parameter", name, allowed)
    runner = Runner(setting, _ONLOOKER)
    names = runner.names
    with _at("corrupt"):
        if isinstance(setting.corrupt, str):
            raise InputError(f"give a tuple of parties, such as ({setting.corrupt!r},)")
        others = [p for p in runner.cast if kind_of(p) != "voter" and p != AUDITOR]
        for party in setting.corrupt:
            if party in runner.cast and kind_of(party) == "voter":
                raise InputError(f"{party} is a voter: count his voters in `dishonest_voters`")
            names.party(party, others, "authority")
    with _at("programs"):
        _check_additions(runner)
    with _at("conducts"):
        for conduct in setting.conducts.values():
            _check_votes(setting, conduct)
    with _at("steps"):
        _check_steps(runner)
    # The trial runs leave out her counter-strategies, which may have picks of their own.
    picks = [key for key in setting.picks if key[0] not in setting.coerced]
    for field, keys in (("timing", [*setting.timing]), ("picks", picks)):
        with _at(field):
            crowd = ("voter",) if field == "timing" else ()
            _check_choices(
                runner, keys, (*crowd, *(p for p in runner.cast if p not in runner.owned))
            )
    with _at("channels"):
        for step in setting.channels:
            names.require(STEP, step)
    with _at("deviations"):
        _check_deviations(runner, setting.deviations, names.parties)
    for coercer in setting.coercers:
        with _at(f"coercer {coercer.name!r}"):
            _check_coercer(runner, coercer)
    with _at("roles"):
        _check_letters(runner)


def _check_goal(setting: Setting, goal: tuple[str, ...]) -> None:
    if isinstance(goal, str) or len(goal) != setting.coerced_voters:
        example = setting.candidates[:1] * setting.coerced_voters
        raise InputError(f"{goal!r} is no goal: give a conduct for each coerced voter: {example}")
    for name in goal:
        if name not in setting.goals:
            raise unknown("conduct", name, setting.goals)


def _check_votes(setting: Setting, conduct: Conduct) -> None:
    """A vote for no candidate is a spoilt ballot, unless it is all but a candidate's name."""
    folded = {name.strip().casefold() for name in setting.candidates}
    for cast in conduct:
        if cast.vote not in setting.candidates and cast.vote.strip().casefold() in folded:
            raise unknown("candidate", cast.vote, setting.candidates)


def _check_additions(runner: Runner) -> None:
    """A program may be a new party's, unless that is of a new kind and all but an old one."""
    protocol = runner.setting.protocol
    roles = list(protocol.roles(runner.election, 1))
    kinds = {*map(kind_of, roles), *(kind for step in protocol.steps for kind in step.senders)}
    for party in runner.setting.programs:
        if kind_of(party) not in kinds and get_close_matches(party, roles, cutoff=_ALL_BUT):
            raise unknown("party", party, roles)


def _check_steps(runner: Runner) -> None:
    """A kind that no party has is allowed beside one that some party has: steps are shared."""
    kinds = list(dict.fromkeys(map(kind_of, runner.cast)))
    for step in runner.setting.protocol.steps:
        if isinstance(step.senders, str):
            raise InputError(f"({step.name}): give a tuple of senders: ({step.senders!r},)")
        if step.senders and not {*step.senders} & {*kinds} and step not in COMMON_STEPS:
            with _at(f"({step.name})"):
                raise unknown("kind of party", step.senders[0], kinds)


def _check_choices(runner: Runner, keys: Iterable[Key], parties: Iterable[str]) -> None:
    parties = tuple(parties)
    for party, label in keys:
        runner.names.party(party, parties)
        for address in runner.setting.honest[:1] if party == "voter" else (party,):
            runner.names.require(choice_of(address), label)


def _check_deviations(
    runner: Runner, deviations: Mapping[str, Iterable[str]], parties: Iterable[str]
) -> None:
    for party, steps in deviations.items():
        runner.names.party(party, parties)
        for step in steps:
            runner.names.require(STEP, step)


def _check_coercer(runner: Runner, coercer: Coercer) -> None:
    owned = sorted(runner.owned)
    for party in (*coercer.programs, *coercer.deviations, *(key[0] for key in coercer.choices)):
        runner.names.party(party, owned, "party of the coercer's")
    _check_choices(runner, coercer.choices, owned)
    _check_deviations(runner, coercer.deviations, owned)
    for (_, label), value in coercer.choices.items():
        if label == CONDUCT:
            if isinstance(value, str):
                raise InputError(f"{value!r} is no conduct: give ballots, such as (Cast('a'),)")
            _check_votes(runner.setting, value)


def _check_letters(runner: Runner) -> None:
    """In an honest run, no letter may be sent where it cannot arrive."""
    setting = runner.setting
    for conduct in setting.conducts:
        crowd = {(voter, CONDUCT): conduct for voter in setting.honest}
        played = runner.play(VoterProgram(IGNORE, (conduct,) * setting.coerced_voters), crowd)
        for letter in played.network.strays:
            if letter.sender not in runner.owned:
                with _at(f"{letter.sender} at ({letter.step.name})"):
                    _refuse(runner, letter)


def _refuse(runner: Runner, letter: Letter) -> None:
    step = letter.step
    runner.names.party(letter.receiver, what="receiver")
    if not step.open_to(letter.sender):
        raise InputError(f"only {', '.join(step.senders)} may take this step")
    raise InputError(f"the message is no {step.body.__name__}")
