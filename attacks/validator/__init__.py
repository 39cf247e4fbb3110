"""The validator, which re-executes a certificate against the definition.

It shares the roles, the claim and static equivalence with the search, and no search code.
"""

from dataclasses import replace

from feint.attacks.model.certificate import Certificate
from feint.attacks.model.claim import Claim
from feint.attacks.model.side_conditions import unmet_side_condition
from feint.attacks.model.workers import Workers
from feint.attacks.validator.defences import validate_defences
from feint.attacks.validator.refutations import validate_refutations
from feint.attacks.validator.runs import Rejected, require
from feint.symbolic.coercion import Verdict

__all__ = ["Rejected", "validate_certificate"]


def validate_certificate(
    claim: Claim, certificate: Certificate, workers: Workers | None = None
) -> int:
    """Raise `Rejected` unless the certificate supports its verdict. Return the runs executed."""
    require(certificate.claim == claim.name, f"it is for {certificate.claim}, not {claim.name}")
    holds = certificate.verdict == Verdict.HOLDS
    # An attack is an attack, whatever else never happens.
    if unmet := unmet_side_condition(claim if holds else replace(claim, sometimes=())):
        raise Rejected(unmet)
    if holds:
        require(not certificate.refutations, "it says that the claim holds, and refutes it")
        return validate_defences(claim, certificate.defences, workers or Workers())
    require(not certificate.defences, "it says that the claim fails, and defends it")
    return validate_refutations(claim, certificate.refutations, workers or Workers())
