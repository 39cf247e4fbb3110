"""Asking the listed checker about given programs."""

from dataclasses import fields, replace

from feint.attacks.checker.check import check_claim
from feint.attacks.model.claim import Claim


class _Unaided(Claim):
    """A claim that does not fall back on obeying and ignoring."""

    @property
    def family(self):
        return self.strategies


def verdict(claim, coercers, strategy=None):
    """The verdict against these coercers: on one counter-strategy, or on all of the claim's."""
    (setting,) = claim.settings
    claim = replace(claim, settings=(replace(setting, coercers=tuple(coercers)),))
    if strategy:
        parts = {field.name: getattr(claim, field.name) for field in fields(claim)}
        claim = _Unaided(**parts | {"strategies": (strategy,)})
    return check_claim(claim).verdict
