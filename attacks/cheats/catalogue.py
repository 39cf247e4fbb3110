"""The cheats by name, the steps at which each is possible, and the deviations that do them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from feint.attacks.cheats import specific as cheats
from feint.attacks.cheats import tampering
from feint.attacks.cheats.tampering import Field, fields_in, proof_field
from feint.protocols.catalogue import PROTOCOLS
from feint.protocols.civitas import messages as civitas
from feint.protocols.common.decryption import DECR
from feint.protocols.common.joint_key import KGEN1, KGEN2
from feint.protocols.common.mixing import MIX
from feint.protocols.lee import messages as lee
from feint.protocols.okamoto import messages as okamoto
from feint.sim.channels import Letter, Step, kind_of
from feint.sim.errors import InputError, unknown
from feint.sim.process import Deviation, Party


def _at(deviation: Deviation, *steps: Step[Any]) -> dict[Step[Any], Deviation]:
    return dict.fromkeys(steps, deviation)


_STEPS = [step for protocol in PROTOCOLS.values() for step in protocol.steps]
_BALLOT_LISTS = (civitas.CONTENTS, civitas.MIX1, MIX, okamoto.COUNT)
_SHARES = (
    *(civitas.REG2, civitas.PET1, civitas.PET2, DECR),
    *(lee.SHARE, lee.RESEND, lee.ANSWER, okamoto.P5),
)

CHEATS: Mapping[str, Mapping[Step[Any], Deviation]] = {
    "drop": _at(tampering.drop, *_STEPS),
    "repeat": _at(tampering.repeat, *_STEPS),
    "alter": _at(tampering.alter, *[step for step in _STEPS if any(fields_in(step.body))]),
    "bad-proof": _at(tampering.spoil_proof, *[step for step in _STEPS if proof_field(step.body)]),
    "rogue-key": _at(cheats.rogue_key, KGEN2),
    "copy-key": _at(cheats.copy_key, KGEN1) | _at(cheats.copy_post, lee.DEAL),
    "copy-credential": _at(cheats.copy_credential, civitas.CRED),
    "copy-ballot": _at(cheats.copy_in_transit, civitas.FORWARD)
    | _at(cheats.copy_post, lee.P3, okamoto.P3),
    "replay-signature": _at(cheats.replay_signature, lee.P3, okamoto.P3),
    "swap-ballot": _at(cheats.swap_ballot, *_BALLOT_LISTS),
    "drop-ballot": _at(tampering.drop_item, *_BALLOT_LISTS, lee.SELECT),
    "repeat-ballot": _at(tampering.repeat_item, *_BALLOT_LISTS, lee.SELECT),
    "false-share": _at(tampering.alter, *_SHARES),
    "false-complaint": _at(cheats.accuse_all, lee.COMPLAIN),
    "false-receipt": _at(tampering.alter, okamoto.P6),
}
"""What each cheat does at each step where it is possible."""

_DEFAULTS = ("false-complaint", "alter", "drop")


def cheats_at(step: Step[Any]) -> dict[str, Deviation]:
    """The cheats that are possible at a step. A user's own has those that need only its shape."""
    if step in CHEATS["drop"]:
        return {name: steps[step] for name, steps in CHEATS.items() if step in steps}
    cheats: dict[str, Deviation] = {"drop": tampering.drop, "repeat": tampering.repeat}
    if any(fields_in(step.body)):
        cheats["alter"] = tampering.alter
    if proof_field(step.body):
        cheats["bad-proof"] = tampering.spoil_proof
    return cheats


@dataclass(frozen=True)
class Crash:
    """The party stops for good when it is about to take the step."""

    def __call__(self, me: Party, letter: Letter) -> None:
        me.stop()


@dataclass(frozen=True)
class Cheat:
    """The party does one of `CHEATS` each time that it takes the step. `cheat_at` makes one."""

    name: str
    field: Field | None = None
    """What `alter` changes."""
    victims: tuple[str, ...] = ()
    """The receivers, by name or by kind, whose letters it concerns. Empty means all."""

    def __call__(self, me: Party, letter: Letter) -> None:
        if self.victims and {letter.receiver, kind_of(letter.receiver)}.isdisjoint(self.victims):
            me.emit(letter)
        elif self.field:
            tampering.alter(me, letter, self.field)
        else:
            cheats_at(letter.step)[self.name](me, letter)


def cheat_at(
    step: Step[Any],
    name: str | None = None,
    field: str | None = None,
    victims: tuple[str, ...] = (),
) -> Cheat:
    """The named cheat, or the step's default. Raises `InputError` unless it fits the step.

    `field` is a dotted path into the step's message, and goes with `alter` only.
    """
    possible = list(cheats_at(step))
    if name is None:
        name = "alter" if field is not None else next(c for c in _DEFAULTS if c in possible)
    if name not in CHEATS:
        raise unknown("cheat", name, possible)
    if name not in possible:
        raise InputError(
            f"{name!r} is not possible at ({step.name}): choose from {', '.join(possible)}"
        )
    if field is None:
        return Cheat(name, None, victims)
    if name != "alter":
        raise InputError(f"{name!r} takes no field: leave it out, or use the cheat 'alter'")
    paths = {".".join(path): path for path, _ in fields_in(step.body)}
    if field not in paths:
        raise unknown(f"field of ({step.name})", field, paths)
    return Cheat(name, paths[field], victims)
