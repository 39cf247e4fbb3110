"""Small claims, and their certificates."""

from dataclasses import replace
from functools import cache

from feint.attacks.checker.check import check_claim
from feint.attacks.claims import lee
from feint.attacks.claims.catalogue import CLAIMS
from feint.attacks.validator import validate_certificate


def decided(claim, **options):
    """The certificate that the search finds, once the validator has accepted it."""
    finding = check_claim(claim, **options)
    assert finding.certificate, finding.doubt
    validate_certificate(claim, finding.certificate)
    return finding.certificate


@cache
def certificate_of(name):
    return decided(CLAIMS[name])


def changed(claim, **fields):
    """The claim with these fields replaced in each of its settings."""
    return replace(claim, settings=tuple(replace(s, **fields) for s in claim.settings))


def small_theorem(*coercers, honest=2, **more):
    """The theorem for the extended Lee protocol, against a few of its coercers."""
    setting = lee.setting(True, coercers or ["a"], honest, **{"lateness": 0} | more)
    return replace(CLAIMS["lee-extended/theorem"], settings=(setting,))


def without_coercers(claim):
    return replace(claim, settings=tuple(replace(own, coercers=()) for own in claim.settings))
