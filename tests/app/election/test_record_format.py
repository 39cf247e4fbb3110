"""Records of format 1 stay valid, and a seed goes on giving the same one.

If a change fails these tests, it breaks every record that users hold: it needs a new format.
"""

import pytest

import feint
from support.cli import ROOT

RECORDS = ROOT / "tests" / "records"
TALLY = {"Canoe": 1, "Telescope": 1}
OPTIONS = {
    "civitas": {"group": "modp2048", "tellers": 1},
    "civitas.two-blocks": {"group": "p256", "tellers": 2, "block_size": 1, "noise": (1, 1)},
    "lee": {"group": "modp2048", "tellers": 1},
    "lee.two-of-three": {"group": "p256", "tellers": 3, "threshold": 2},
    "lee-extended": {"group": "p256", "tellers": 1},
    "lee-extended.secp256k1": {"group": "secp256k1", "tellers": 1},
    "okamoto-a": {"group": "modp2048", "tellers": 1},
    "okamoto-b": {"group": "p256", "tellers": 1},
    "okamoto-b.two-of-three": {"group": "p256", "tellers": 3, "threshold": 2},
}


@pytest.fixture(params=OPTIONS)
def record(request):
    return RECORDS / request.param


def test_a_stored_record_verifies(record):
    result = feint.verify(record)
    assert (result.failure, result.protocol, result.tally) == (None, record.stem, TALLY)


def test_its_seed_reproduces_it(record, tmp_path):
    feint.run(record.stem, TALLY, out=tmp_path, seed=1, **OPTIONS[record.name])
    for name in ("election.json", "board.jsonl"):
        assert (tmp_path / name).read_bytes() == (record / name).read_bytes()
