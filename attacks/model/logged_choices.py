"""An environment's choices, with a log of what one run has asked of them."""

import sys
from collections.abc import Mapping
from types import CodeType, FrameType
from typing import Any

from feint.attacks.model.bytecode import ends_after
from feint.attacks.model.claim import Key
from feint.protocols.common.casting import cast_all
from feint.sim.channels import Letter
from feint.sim.choices import CONDUCT, ExplicitChoices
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
        self._heeded: set[Key] = set()
        """The timings after which some code ran that may have depended on the moment."""

    def _get(self, party: str, label: str, default: Any) -> Any:
        self.asked.add((party, label))
        return super()._get(party, label, default)

    def turn(self, party: str, step: str, now: int) -> int:
        if (key := (party, step)) in self._table and (
            self._table.get((party, CONDUCT)) or not _only_casts(sys._getframe(2))
        ):
            self._heeded.add(key)
        return super().turn(party, step, now)

    def arrival(self, letter: Letter, label: str, now: int) -> int:
        time = super().arrival(letter, label, now)
        self._read_at_last_send[letter.sender] = len(self.read)
        return time

    def order(self, party: str, step: str, size: int) -> tuple[int, ...]:
        self.mixes[party, step] = size
        self.mixers.add(sys._getframe(2).f_code)
        return super().order(party, step, size)

    def is_moot(self, timing: Key, network: Network) -> bool:
        """Whether a timing was never read, or only by a voter who then cast nothing and ended."""
        if timing not in self.read or timing in self._heeded:
            return timing not in self.read
        party = timing[0]
        sent = self._read_at_last_send.get(party, 0) > list(self.read).index(timing)
        return not sent and not any(thread.wait for thread in network.threads[party])


def _only_casts(frame: FrameType) -> bool:
    """Whether it is `cast_all` that waits, and no user's code follows it.

    Such code might send nothing for what it finds on the board now, and send at another moment.
    """
    if frame.f_code is not cast_all.__code__:
        return False
    while (outer := frame.f_back) and outer.f_code is not Network._resume.__code__:
        is_own = outer.f_globals.get("__name__", "").startswith("feint.")
        if not (is_own or ends_after(outer.f_code, outer.f_lasti)):
            return False
        frame = outer
    return True
