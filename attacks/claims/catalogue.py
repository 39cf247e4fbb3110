"""The built-in claims, with what the paper says of each and what Feint has found.

The verdicts here are only compared with computed ones. The checker is never handed them.
"""

from typing import NamedTuple

from feint.attacks.claims import lee, okamoto
from feint.attacks.claims.civitas import claims as civitas
from feint.attacks.model.claim import Claim
from feint.sim.errors import unknown
from feint.symbolic.coercion import Verdict

CLAIMS: dict[str, Claim] = {c.name: c for c in (*civitas.CLAIMS, *lee.CLAIMS, *okamoto.CLAIMS)}


class Forecast(NamedTuple):
    """The verdicts on record for a claim. The paper's is None if it is silent or only suggests."""

    paper: Verdict | None
    expected: Verdict


_HOLDS, _FAILS = Forecast(Verdict.HOLDS, Verdict.HOLDS), Forecast(Verdict.FAILS, Verdict.FAILS)
_CORRECTED = Forecast(Verdict.HOLDS, Verdict.FAILS)

FORECASTS = {
    "civitas/restricted": _HOLDS,
    "civitas/small": _HOLDS,
    "civitas/honest-registrars": _HOLDS,
    "civitas/block-coercer": _HOLDS,
    "civitas/receipt-free": _HOLDS,
    "civitas/two-voters": _HOLDS,
    "civitas/noise": _HOLDS,
    "civitas/noise-no-abstainer": Forecast(None, Verdict.FAILS),
    "civitas/forbid-registration": _FAILS,
    "civitas/key-before-registration": _FAILS,
    "civitas/unknown-honest-registrar": _FAILS,
    **{f"civitas/without-alpha-{number}": _FAILS for number in (1, 2, 3, 4)},
    "civitas/as-printed": _CORRECTED,
    "civitas/ordered-channel": _CORRECTED,
    "lee/abstention": _FAILS,
    "lee/marked-ballot": _FAILS,
    "lee/honest-tellers": Forecast(None, Verdict.FAILS),
    "lee-extended/abstention": _FAILS,
    "lee-extended/theorem": _HOLDS,
    "lee-extended/small": _HOLDS,
    "lee-extended/as-printed": _CORRECTED,
    "okamoto/dishonest-voter": _FAILS,
    "okamoto/abstention": _FAILS,
    "okamoto/dishonest-prc-a": _FAILS,
    "okamoto/dishonest-prc-b": Forecast(None, Verdict.HOLDS),
    "okamoto/share-rotation-a": _FAILS,
    "okamoto/share-rotation-b": _FAILS,
    "okamoto/single-voter": _HOLDS,
    "okamoto/small": _HOLDS,
    "okamoto/as-printed": _CORRECTED,
}


def claim_named(name: str) -> Claim:
    """The built-in claim with this name, or an `InputError` with a suggestion."""
    if name not in CLAIMS:
        raise unknown("claim", name, CLAIMS)
    return CLAIMS[name]
