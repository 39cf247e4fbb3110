"""A free message is composed on real values as it is on terms, whatever its recipe applies."""

import pytest

import feint
from support.generated.features import DESKS

QUICK = {"password": "h(", "spoilt": " * enc(", "motion": "sig(", "witness": "withholds"}
SLOW = {
    "flag": "flag = 7",
    "trial": ".proof",
    "hashing": "plain(",
    "unlisted": "reenc(",
    "backup": "pub(fresh",
    "escrow": "sealkey(fresh",
    "coins": "r = fresh",
    "alarm": ".signatures[0]",
}


def desk(name):
    return f"Features(desks=({name!r},), flaw={name!r}, mixes={DESKS[name].needs_mix})"


@pytest.mark.parametrize(
    ("features", "said"),
    [
        *(pytest.param(desk(name), said, id=name) for name, said in QUICK.items()),
        *(pytest.param(desk(n), said, id=n, marks=pytest.mark.slow) for n, said in SLOW.items()),
        pytest.param("Features('proved', flaw='lax')", "orders her to send", id="false proof"),
    ],
)
def test_the_attack_wins_on_real_values(features, said, tmp_path):
    file = tmp_path / "own.py"
    file.write_text(f"from support.generated import *\nCLAIMS = [claim_with({features})]\n")
    (claim,) = feint.check(str(file), edits=0, out=tmp_path, workers=1).claims
    assert said in " ".join(claim.attack.steps)
    replay = feint.attack(str(file), certificate=tmp_path / claim.certificate)
    assert (replay.coercer_wins, replay.as_certified, replay.disagreements) == (True, True, ())
