"""What a seed decides."""

from dataclasses import dataclass
from random import Random

from support.generated import answering_desks, guarded_desks, procedural_desks

DESKS = {
    desk.__name__.lower(): desk
    for module in (guarded_desks, answering_desks, procedural_desks)
    for desk in module.DESKS
}
SLIPS = ("unchecked", "once", "trusting", "punctual")
"""Flaws of the listed counter-strategy: see `Substitute`."""
BLATANT = ("receipt", "published")
"""Replies that give her away to a plain dictator."""


@dataclass(frozen=True)
class Features:
    form: str = "named"
    reply: str = "silent"
    desks: tuple[str, ...] = ()
    flaw: str | None = None
    """A desk, a slip, a blatant reply, `lax`, or `encrypted`. None is meant to be sound."""
    policy: str = "first"
    """Which of a voter's votes counts."""
    early_crowd: bool = False
    """The honest voters usually vote before he gives his order."""
    grace: bool = False
    """The counter takes votes for some ticks after the close."""
    mixes: bool = False
    checks_shapes: bool = False

    def __str__(self):
        flags = ("early_crowd", "grace", "mixes", "checks_shapes")
        parts = (
            f"{self.form} ballot",
            f"{self.reply} reply",
            f"{self.policy} vote counts",
            *(f"{desk} desk" for desk in self.desks),
            *(flag.replace("_", " ") for flag in flags if getattr(self, flag)),
        )
        return f"{', '.join(parts)}; flaw: {self.flaw or 'none'}"


def features(seed):
    random = Random(seed)
    desks = tuple(random.sample(list(DESKS), random.choice((1, 1, 2))))
    flaws = (None, desks[0], random.choice((*SLIPS, "lax", "encrypted")), random.choice(BLATANT))
    (flaw,) = random.choices(flaws, (47, 36, 13, 4))
    form = random.choice(("named", "numbered", "listed", "proved"))
    form = flaw if flaw == "encrypted" else form
    replies = ("silent", "silent", "echo", "tag", *(["designated"] * 2 * (form == "proved")))
    return Features(
        form=form,
        reply=flaw if flaw in BLATANT else random.choice(replies),
        desks=desks,
        flaw=flaw,
        policy="last" if random.random() < 0.5 or flaw == "once" else "first",
        early_crowd=random.random() < 0.4 and flaw not in ("totals", "window"),
        grace=random.random() < 0.2 or flaw == "punctual",
        mixes=random.random() < 0.08 or any(DESKS[desk].needs_mix for desk in desks),
        checks_shapes=random.random() < 0.5,
    )
