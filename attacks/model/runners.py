"""Runners for one coercer after another, whose suite remembers the operations that they share."""

from typing import ClassVar

from feint.attacks.model.claim import Coercer, Setting
from feint.attacks.model.play import Runner
from feint.symbolic.terms import collect, made_since_collection

_MOST_TERMS = 200_000
"""Beyond so many, all that is remembered is dropped."""


class Runners:
    """Those of one setting."""

    _latest: ClassVar[list["Runners"]] = []

    def __init__(self, setting: Setting) -> None:
        self._setting = setting
        self._first: Runner | None = None

    @classmethod
    def of(cls, setting: Setting) -> "Runners":
        """The same as in this process's last call, if that was for this setting."""
        if not (cls._latest and cls._latest[0]._setting is setting):
            cls._latest[:] = [cls(setting)]
        return cls._latest[0]

    def against(self, coercer: Coercer) -> Runner:
        """Call it only while no other thread makes terms."""
        if self._first is None or made_since_collection() > _MOST_TERMS:
            collect(cycles=False)
            self._first = Runner(self._setting, coercer)
        return self._first.against(coercer)
