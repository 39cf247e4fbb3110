"""The claims about Civitas, and their bounds."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from feint.attacks.claims.civitas import coercers
from feint.attacks.claims.civitas.properties import (
    COERCER_BLOCKED,
    COUNTED,
    COUNTED_IF_FAIR,
    NOISY,
    alpha,
)
from feint.attacks.claims.civitas.strategies import (
    AGENT,
    FAKE_CREDENTIAL,
    FAKE_KEY,
    REGISTER_SECRETLY,
    faking,
    register_first,
    vote_afterwards,
)
from feint.attacks.model.claim import VOTE_OR_ABSTAIN, Claim, Coercer, Demand, Moment, Setting
from feint.protocols.civitas import Civitas
from feint.protocols.civitas.messages import REG1, VOTE
from feint.protocols.civitas.voting import NOISE
from feint.sim.channels import ANONYMOUS
from feint.sim.choices import Cast
from feint.sim.election import POLICIES

_CONDUCTS = {**VOTE_OR_ABSTAIN, "invalid": (Cast("a", entitled=False),)}
_HER_BALLOT = (Moment.USUAL, Moment.BEFORE_COERCER, Moment.LAST_MINUTE, Moment.TOO_LATE)
# A voter whose share was held back votes at once, so an honest voter must be able to as well.
_A_BALLOT = (*_HER_BALLOT, Moment.EARLY, Moment.JUST_AFTER)

ONE, TWO, THREE, FOUR = ALPHA = alpha()
RESTRICTED = coercers.family(True) | coercers.with_registrar(True)
UNRESTRICTED = (
    coercers.family(False) | coercers.with_registrar(False) | coercers.before_registration()
)


def setting(
    tried: Iterable[Coercer],
    honest: int = 4,
    *,
    restricted: bool = True,
    coerced: int = 1,
    duplicates: str = "last",
    noise: tuple[int, int] = (0, 0),
    **more: Any,
) -> Setting:
    """Two of each authority, of which number 1 is dishonest, and one dishonest voter."""
    timing = {
        ("voter", REG1.name): (Moment.ENROLMENT, Moment.LATE_ENROLMENT),
        ("voter", VOTE.name): _A_BALLOT,
        **{(NOISE, f"{VOTE.name} {number}"): _A_BALLOT for number in range(noise[1])},
    }
    for number in range(coerced):
        other = Moment.LATE_ENROLMENT if restricted else Moment.ENROLMENT
        timing[f"voter-{number}", REG1.name] = (Moment.COERCED_ENROLMENT, other)
        timing[f"{AGENT if restricted else 'voter'}-{number}", VOTE.name] = _HER_BALLOT
    base = Setting(
        Civitas(),
        tuple(tried),
        honest,
        coerced_voters=coerced,
        dishonest_voters=1,
        corrupt=("registrar-1", "box-1", "teller-1"),
        parameters={"authorities": 2, "duplicates": duplicates, "noise": noise},
        conducts=_CONDUCTS,
        timing=timing,
        symmetric=True,
        place_blind=True,
        picks={(NOISE, NOISE): tuple(range(noise[0], noise[1] + 1))} if noise[1] else {},
        programs={f"voter-{n}": register_first for n in range(coerced)} if restricted else {},
        stand_in=(AGENT, vote_afterwards) if restricted else None,
    )
    return replace(base, **more)


def _some(*names: str, restricted: bool = True) -> list[Coercer]:
    return [(RESTRICTED if restricted else UNRESTRICTED)[name] for name in names]


def _theorem(name: str, text: str, *settings: Setting, **more: Any) -> Claim:
    """A claim with the α, γ and counter-strategy of the paper's theorem, unless it has others."""
    claim = Claim(f"civitas/{name}", text, settings, ALPHA, COUNTED_IF_FAIR, (FAKE_CREDENTIAL,))
    return replace(claim, **more)


def _without(number: int, *names: str, lateness: int = 0) -> Claim:
    kept = tuple(condition for condition in ALPHA if condition is not ALPHA[number - 1])
    text = f"the theorem without condition {number} of α"
    where = setting(_some(*names), lateness=lateness)
    return _theorem(f"without-alpha-{number}", text, where, alpha=kept)


def _unrestricted(name: str, text: str, *settings: Setting, **more: Any) -> Claim:
    return _theorem(
        name, text, *settings, **{"gamma": COUNTED, "strategies": (REGISTER_SECRETLY,)} | more
    )


_DUPLICATES = ("twice", "accomplice", "replay", "box-cheats")
_NO_REGISTRAR = (
    *coercers.family(False),
    "forbid",
    "register-first",
    "register-too-late",
    "ask-twice",
)
_HONEST_REGISTRARS: dict[str, Any] = {"restricted": False, "corrupt": ("box-1", "teller-1")}
_FORBID = UNRESTRICTED["forbid"]
_WATCH = Coercer("watch", "reads her reports")
_ONLOOKERS = (_WATCH, coercers.busy(_WATCH, coercers.ACCOMPLICE))
_TWO_DEMANDS = (
    coercers.demanding("a", "a"),
    coercers.demanding("abstain", "abstain"),
    coercers.busy(coercers.demanding("b", "abstain"), "voter-2"),
)

_SMALL: dict[str, Any] = {
    "dishonest_voters": 0,
    "corrupt": (),
    "candidates": ("a",),
    "conducts": {name: own for name, own in _CONDUCTS.items() if name != "b"},
    "parameters": {"authorities": 1, "duplicates": "last", "noise": (0, 0)},
    "timing": {key: times[:1] for key, times in setting(()).timing.items()},
}

CLAIMS = (
    _theorem(
        "restricted",
        "the theorem: coercion starts after registration; each duplicate policy",
        setting(RESTRICTED.values(), 5),
        setting(_some("a", "abstain", "twice", "delay", "delay-and-cast"), lateness=1),
        *(
            setting(_some("a", "abstain", *_DUPLICATES), 5, duplicates=p)
            for p in POLICIES
            if p != "last"
        ),
    ),
    _theorem(
        "small",
        "the theorem, with one candidate, three honest voters and no other party of the coercer's",
        setting(_some("a", "abstain", "replay"), 3, **_SMALL),
    ),
    _unrestricted(
        "honest-registrars",
        "any coercion strategy, if all registrars are honest",
        setting(_some(*_NO_REGISTRAR, restricted=False), 5, **_HONEST_REGISTRARS),
        setting(_some("a", "forbid", restricted=False), lateness=1, **_HONEST_REGISTRARS),
    ),
    _unrestricted(
        "block-coercer",
        "any coercion strategy, if she only wants to keep the coercer from voting",
        setting(UNRESTRICTED.values(), restricted=False),
        setting(_some("a", "twice", restricted=False), 3, restricted=False, lateness=1),
        alpha=(ONE, THREE),
        gamma=COERCER_BLOCKED,
        goals=(("abstain",),),
    ),
    _theorem(
        "receipt-free",
        "receipt-freeness: she reports everything, and he sends her nothing",
        setting(_ONLOOKERS, 5),
        setting([_WATCH], lateness=1),
        demands=tuple(Demand(name, conduct) for name, conduct in VOTE_OR_ABSTAIN.items()),
        receipt_free=True,
    ),
    _theorem(
        "two-voters",
        "two voters are coerced at once, and each resists alone",
        setting(_TWO_DEMANDS, 9, coerced=2),
        alpha=alpha(2),
    ),
    _theorem(
        "noise",
        "a noise authority in place of condition 3 of α",
        setting(RESTRICTED.values(), noise=(0, 1)),
        setting(_some("a", "delay", "delay-and-cast"), 3, noise=(1, 2), lateness=1),
        alpha=(ONE, TWO, NOISY, FOUR),
    ),
    _theorem(
        "noise-no-abstainer",
        "a noise authority in place of conditions 2 and 3 of α",
        setting(_some("abstain", "a", "b"), 3, noise=(0, 2)),
        alpha=(ONE, NOISY, FOUR),
    ),
    _unrestricted(
        "forbid-registration",
        "the coercer forbids her to register",
        setting([_FORBID, coercers.pacing(_FORBID)], restricted=False),
    ),
    _unrestricted(
        "key-before-registration",
        "the coercer has her private key before she registers",
        setting(_some("forged-share", restricted=False), restricted=False),
        strategies=(REGISTER_SECRETLY, FAKE_KEY),
    ),
    _theorem(
        "unknown-honest-registrar",
        "she does not know which registrar is honest",
        *(
            setting(_some("a", "b"), corrupt=(f"registrar-{n}", "box-1", "teller-1"))
            for n in (0, 1)
        ),
        strategies=(FAKE_CREDENTIAL, faking(1), faking(0, 1)),
    ),
    _without(1, "a", "b"),
    _without(2, "abstain"),
    _without(3, "a", "b"),
    _without(4, "delay", lateness=1),
    _theorem(
        "as-printed",
        "the theorem, with no proof on the credential shares",
        setting(_some("copied-share", "b"), protocol=Civitas(proved_shares=False)),
    ),
    _theorem(
        "ordered-channel",
        "the theorem, with ballot channels that are first in, first out",
        setting(_some("a", "b"), channels={VOTE.name: ANONYMOUS._replace(ordered=True)}),
    ),
)
