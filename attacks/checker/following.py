"""Following a wanted sequence of channels while a run is executed.

Renaming the honest voters renames their channels and reorders their simultaneous messages. So a
run is on course as long as, at the end of each tick, it has used each channel as often as the
wanted sequence has, with honest voters unnamed. Messages that name a coerced voter must also be
in their exact places, since a renaming moves no honest message past hers.
"""

from collections.abc import Container, Sequence, Sized
from functools import cache
from itertools import accumulate

from feint.attacks.model.certificate import Channel
from feint.attacks.model.claim import Setting
from feint.sim.channels import kind_of
from feint.sim.trace import Event, Trace, sighting


class Diverged(Exception):
    """Breaks a run off."""


class Wanted:
    """A sequence of channels. A multiset of them is one integer, with a digit for each."""

    def __init__(self, channels: Sequence[Channel], setting: Setting) -> None:
        self.channels = channels
        self._numbers = {voter.partition("-")[2] for voter in setting.honest}
        self._coerced = {*setting.coerced, *(f"voter-{n}" for n in range(setting.coerced_voters))}
        self._digits: dict[tuple[Channel, int], int] = {}
        self.weight = cache(self._weight)
        self.totals = [0, *accumulate(map(self.weight, channels, range(len(channels))))]

    def _weight(self, channel: Channel, place: int) -> int:
        sender, receiver, step = channel
        unnamed = (self._unnamed(sender), self._unnamed(receiver), step)
        key = (unnamed, place if {sender, receiver} & self._coerced else -1)
        return 1 << 16 * self._digits.setdefault(key, len(self._digits))

    def _unnamed(self, party: str) -> str:
        """A voter's devices share her number. Unnaming others as well only prunes less."""
        return kind_of(party) if party.partition("-")[2] in self._numbers else party


class Following(Trace):
    """A trace that follows the wanted channels, and may stop its run once it has left them."""

    def __init__(self, wanted: Wanted, owned: Container[str], stops: bool) -> None:
        super().__init__()
        self.read: Sized = ()
        """The run's log of the choices that it has read."""
        self.mixes: Sized = ()
        """A log of the run's mixes, if what follows the first of them is not to be compared."""
        self.ticks: list[tuple[int, int]] = []
        """Each tick that is over, with the number of choices read by its end."""
        self._tick = 0
        self._wanted = wanted
        self._owned = owned
        self._stops = stops
        self._seen = 1  # A view starts with the public keys, which are no event.
        self._total = wanted.totals[1]
        self._astray = False

    def add(self, event: Event) -> None:
        if event.time != self._tick:
            if not self._end_tick() and self._stops:
                raise Diverged
            self._tick = event.time
        super().add(event)
        if seen := sighting(event, self._owned):
            self._total += self._wanted.weight(seen[:3], self._seen)
            self._seen += 1

    def close(self) -> bool:
        """End a run that was not broken off. Say whether it kept to the course throughout."""
        return self._end_tick() and (bool(self.mixes) or self._seen == len(self._wanted.channels))

    def _end_tick(self) -> bool:
        self.ticks.append((self._tick, len(self.read)))
        totals = self._wanted.totals
        if not self.mixes:
            self._astray |= self._seen >= len(totals) or totals[self._seen] != self._total
        return not self._astray
