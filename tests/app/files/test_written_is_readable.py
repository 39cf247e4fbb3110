"""Whatever is written can be read. The readers' limits are lowered, to keep the files small."""

import io
import json
from dataclasses import replace

import pytest

import feint
from feint.attacks.search.legacy import programs
from feint.election.records import lines, parameters, reader
from feint.election.records.writer import RecordWriter
from feint.election.runner import run_plan
from feint.files import certificates
from feint.files import json as documents
from feint.reports import attack
from support import cli
from support.cli import ROOT
from support.elections import plan_for, tally_of

PLAN = plan_for("civitas", "AB", authorities=1)
STORED = ROOT / "tests" / "first_release" / "outputs"


@pytest.mark.parametrize("limit", [1, 75, 1000])
def test_a_line_longer_than_the_reader_holds_at_once(limit, tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "MAX_LINE_BYTES", limit)
    run_plan(PLAN, tmp_path, workers=1)
    board = (tmp_path / "board.jsonl").read_bytes()
    assert max(map(len, board.splitlines())) > 1500
    assert feint.verify(tmp_path, workers=1).tally == tally_of("AB")
    (tmp_path / "board.jsonl").write_bytes(board.replace(b'"vote_proof":"', b'"vote_proof":"A'))
    failure = feint.verify(tmp_path, workers=1).failure
    assert failure.step == "Contents" and "chain breaks" in failure.reason


@pytest.mark.parametrize("ending", [b"", b"\n", b',"hash":"%b"}\n' % (b"0" * 64), bytes(10**4)])
def test_a_long_line_that_is_not_in_the_chain_is_never_held(ending):
    start = b'{"entry":1,"block":1,"time":0,"author":"","step":"P3","body":'
    assert len(lines.read_line(io.BytesIO(start + b"x" * 10**5 + ending), bytes(32), 500)) < 1000


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"candidates": ("A", "B", "C" * 5000)}, "larger than 5,000 bytes"),
        ({"candidates": ("A", "B", "\udce9")}, "'candidates' has the wrong form"),
        ({"block_size": True}, "'block_size' has the wrong form"),
    ],
)
def test_parameters_that_could_not_be_read_are_refused_at_once(
    change, cause, tmp_path, monkeypatch
):
    monkeypatch.setattr(parameters, "MAX_BYTES", 5000)
    with pytest.raises(feint.InputError, match=cause):
        run_plan(replace(PLAN, **change), tmp_path / "record", workers=1)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "change",
    [{"time": 2**53}, {"time": -1}, {"author": "v" * 41}, {"author": "é"}, {"step": "P 3"}],
)
def test_a_heading_that_could_not_be_read_is_not_written(change, tmp_path):
    election, _ = parameters.read_election(ROOT / "tests/records/lee")
    usual = {"block": 1, "time": 2**53 - 1, "author": "v" * 40, "step": "P3", "body": {}}
    good, bad = (
        json.dumps(e, separators=(",", ":"))[1:-1].encode() for e in (usual, usual | change)
    )
    writer = RecordWriter(tmp_path, election)
    with pytest.raises(feint.InputError, match="cannot hold the post"):
        writer.append([good, bad])
    writer.close()
    assert (tmp_path / "board.jsonl").read_bytes().count(b"\n") == 1


DELTA = ("delta", "--voters", 3, "--p", "0.2,0.4,0.4")
CHECK = ("check", "okamoto/as-printed", "--workers", 1)
ATTACK = ("attack", "lee/marked-ballot", "--certificate", STORED / "attack" / "certificate.json")


@pytest.mark.parametrize(
    ("command", "module", "limit", "file"),
    [
        (DELTA, documents, "MAX_BYTES", "delta.json"),
        (CHECK, documents, "MAX_BYTES", "check.json"),
        (CHECK, certificates, "MAX_BYTES", "okamoto_as-printed.json"),
        (ATTACK, attack, "MAX_MESSAGES", "attack.json"),
    ],
    ids=["delta", "check", "certificate", "attack"],
)
def test_a_document_past_a_limit_is_not_kept(command, module, limit, file, tmp_path, monkeypatch):
    monkeypatch.setattr(module, limit, 7)
    done = cli.feint(*command, "--out", tmp_path)
    assert (done.code, list(tmp_path.rglob(file))) == (2, [])
    assert file in done.err and " 7 " in done.err and "not kept" in " ".join(done.err.split())


def test_generated_programs_past_their_limit_are_not_kept(tmp_path, monkeypatch):
    found = certificates.read_certificate(STORED / "search-helios" / "certificate.json")
    monkeypatch.setattr(programs, "MAX_CHARACTERS", 100)
    with pytest.raises(feint.InputError, match="more than 100 characters"):
        certificates.write_certificate(tmp_path / "certificate.json", found)
    assert list(tmp_path.iterdir()) == []
