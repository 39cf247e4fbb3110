"""A scenario's `[[faults]]`, checked against the election's own parties and steps."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from feint.attacks.cheats import Crash, cheat_at
from feint.election.scenarios.schema import FaultTable, at
from feint.protocols.lee.messages import SUCCESSORS
from feint.sim.channels import Step, kind_of
from feint.sim.choices import Mishap
from feint.sim.election import BOARD, Election
from feint.sim.errors import InputError, unknown
from feint.sim.process import Deviation
from feint.sim.protocol import Protocol

MAX_FAULTS = 10_000
"""Pairs of a party and its deviation, and likewise of a sender and a receiver."""

_KEYS = {
    "crash": ("party",),
    "cheat": ("party", "to", "name", "field"),
    "lose": ("party", "to"),
    "delay": ("party", "to", "delay_ms"),
}


class Faults:
    """The deviations and mishaps that some tables come to, or an `InputError`."""

    def __init__(
        self, tables: Sequence[FaultTable], protocol: Protocol, election: Election
    ) -> None:
        self.deviations: dict[str, dict[str, Deviation]] = {}
        self.mishaps: list[Mishap] = []
        self._protocol = protocol
        self._room = MAX_FAULTS
        self._single, self._numbered = _parties(protocol, election)
        for place, table in enumerate(tables, 1):
            with at(f"faults #{place}"):
                self._add(table)

    def _add(self, table: FaultTable) -> None:
        if table.action not in _KEYS:
            raise unknown("action", table.action, _KEYS)
        table.allow_only(("action", "step", *_KEYS[table.action]), f"the action {table.action!r}")
        named = self._protocol.step(table.step)
        step = SUCCESSORS.get(named, named)
        senders = self._checked(table.party, step.senders or step.usually, "sends", step)
        receiving = (BOARD,) if step.posted else step.to
        receivers = self._checked(table.to, receiving, "receives", step)
        if table.action in ("lose", "delay"):
            if table.action == "delay" and table.delay_ms is None:
                raise InputError("the action 'delay' needs 'delay_ms': add it")
            self._spend(len(senders or [None]) * len(receivers or [None]))
            self.mishaps += [
                Mishap(step.name, sender, receiver, table.delay_ms)
                for sender in senders or [None]
                for receiver in receivers or [None]
            ]
        elif not senders:
            raise InputError(f"the action {table.action!r} needs a 'party': add it")
        elif table.action == "crash":
            self._deviate(senders, step, Crash())
        else:
            self._deviate(senders, step, cheat_at(step, table.name, table.field, receivers))

    def _deviate(self, senders: Sequence[str], step: Step[Any], deviation: Deviation) -> None:
        for sender in senders:
            count = self._numbered.get(sender)
            self._spend(1 if count is None else count)
            for party in [sender] if count is None else [f"{sender}-{n}" for n in range(count)]:
                own = self.deviations.setdefault(party, {})
                if step.name in own:
                    raise InputError(f"{party} already has a fault at ({step.name}): keep one")
                own[step.name] = deviation

    def _spend(self, count: int) -> None:
        self._room -= count
        if self._room < 0:
            raise InputError(f"this exceeds the limit of {MAX_FAULTS:,} faults: name fewer parties")

    def _checked(
        self, names: Sequence[str] | None, kinds: Sequence[str], verb: str, step: Step[Any]
    ) -> tuple[str, ...]:
        """The names of parties or kinds, less those that another of them already covers."""
        present = [kind for kind in kinds if kind in self._numbered or kind in self._single]
        present = present if kinds else [*self._single, *self._numbered]
        given = dict.fromkeys(names or ())
        for name in given:
            self._require_party(name)
            if kind_of(name) not in present:
                raise InputError(
                    f"{name} never {verb} ({step.name}): name another step, "
                    f"or a party of the kind {' or '.join(present)}"
                )
        return tuple([n for n in given if n == kind_of(n) or kind_of(n) not in given])

    def _require_party(self, name: str) -> None:
        if name in self._single or name in self._numbered:
            return
        parts = re.fullmatch(r"([A-Za-z_]+)-(0|[1-9][0-9]*)", name)
        if not parts or parts[1] not in self._numbered:
            number = parts[2] if parts else 0
            examples = [f"{kind}-{number}" for kind in self._numbered]
            raise unknown("party", name, [*self._single, *self._numbered, *examples])
        if int(parts[2]) >= (count := self._numbered[parts[1]]):
            raise InputError(f"there is no {name}: the {count:,} of its kind are numbered from 0")


def _parties(protocol: Protocol, election: Election) -> tuple[list[str], dict[str, int]]:
    """The parties that have no number, and how many there are of each numbered kind."""

    def roles(voters: int) -> list[str]:
        return list(protocol.roles(replace(election, voters=voters, block_size=1), 1))

    authorities = roles(0)
    numbered = {kind_of(name): election.voters for name in roles(1) if name not in authorities}
    for name in authorities:
        if (kind := kind_of(name)) != name:
            numbered[kind] = numbered.get(kind, 0) + 1
    return [BOARD, *(name for name in authorities if kind_of(name) == name)], numbered
