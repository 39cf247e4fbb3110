"""An environment's choices, with a log of what one run has asked of them."""

import sys
from collections.abc import Mapping
from types import CodeType
from typing import Any

from feint.attacks.model.claim import Key
from feint.sim.channels import Letter
from feint.sim.choices import ExplicitChoices
from feint.sim.network import Network


class LoggedChoices(ExplicitChoices):
    """Also logs who sent letters after picking a moment, and which mixes asked for an order."""

    def __init__(self, table: Mapping[Key, Any]) -> None:
        super().__init__(table)
        self.mixes: dict[Key, int] = {}
        self.mixers: set[CodeType] = set()
        """The functions that asked a party for an order."""
        self.asked: set[Key] = set()
        self._read_at_last_send: dict[str, int] = {}

    def _get(self, party: str, label: str, default: Any) -> Any:
        self.asked.add((party, label))
        return super()._get(party, label, default)

    def arrival(self, letter: Letter, label: str, now: int) -> int:
        time = super().arrival(letter, label, now)
        self._read_at_last_send[letter.sender] = len(self.read)
        return time

    def order(self, party: str, step: str, size: int) -> tuple[int, ...]:
        self.mixes[party, step] = size
        self.mixers.add(sys._getframe(2).f_code)
        return super().order(party, step, size)

    def is_moot(self, timing: Key, network: Network) -> bool:
        """Whether a timing was never read, or its party then ended without sending anything."""
        if timing not in self.read:
            return True
        party = timing[0]
        sent = self._read_at_last_send.get(party, 0) > list(self.read).index(timing)
        return not sent and not any(thread.wait for thread in network.threads[party])
