"""Each failing claim of the catalogue fails with no coercer listed, where the trees reach it."""

import time

import pytest

from feint.attacks.claims.catalogue import CLAIMS, FORECASTS
from feint.attacks.search.alternation import Limits
from feint.attacks.search.decision import decide
from support.claims import without_coercers

BEYOND_REACH = (
    "civitas/forbid-registration",
    "civitas/key-before-registration",
    "civitas/unknown-honest-registrar",
    "civitas/without-alpha-4",
    "civitas/as-printed",
)
PATIENCE = 900
FAILING = [name for name, forecast in FORECASTS.items() if forecast.expected == "fails"]


@pytest.mark.proof
@pytest.mark.parametrize("name", [name for name in FAILING if name not in BEYOND_REACH])
def test_the_attack_is_found_with_no_list(name):
    bare = without_coercers(CLAIMS[name])
    limits = Limits(deviations=1, edits=0, deadline=time.time() + PATIENCE)
    assert decide(lambda: bare, None, limits).verdict == "fails"
