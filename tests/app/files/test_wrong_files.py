"""A path that a command cannot use gets one error, before any work is done."""

import errno
import io
import os
from pathlib import Path

import pytest

from feint.election.records.lines import read_line
from support.cli import ROOT, feint

EXAMPLES, RECORD = ROOT / "examples", ROOT / "tests/records/lee"
READERS = ["ballots", "run", "verify", "equiv", "check --certificate", "attack"]
BELONGINGS = [
    (RECORD, "verify"),
    (RECORD / "board.jsonl", "verify"),
    (RECORD / "election.json", "verify"),
    (ROOT / "tests/certificates/lee_marked-ballot.json", "check --certificate"),
    (EXAMPLES / "cheating-mixer.toml", "run"),
    (EXAMPLES / "receipt.frames.toml", "equiv"),
    (EXAMPLES / "club.soi", "ballots"),
]
WRITERS = [
    ("run", EXAMPLES / "revotes.toml"),
    ("check", "lee/marked-ballot"),
    ("attack", "lee/marked-ballot"),
    ("delta", "--voters", 5, "--p", "0.5,0.5"),
]


def refusal(*arguments):
    done = feint(*arguments)
    (error,) = [line for line in done.err.splitlines() if not line.startswith("note:")]
    assert (done.code, done.out) == (2, "")
    return error


@pytest.mark.parametrize("command", READERS)
def test_a_file_for_another_command_gets_that_command_s_name(command):
    for path, right in BELONGINGS:
        if right != command:
            assert f"`feint {right}`" in refusal(*command.split(), path)


def test_results_are_sent_to_report_and_a_record_s_file_to_its_folder(tmp_path):
    feint(*WRITERS[-1], "--out", tmp_path)
    assert "give it to `feint report`" in refusal("verify", tmp_path)
    assert "its folder to `feint report`" in refusal("ballots", tmp_path / "delta.json")
    assert "its folder to `feint verify`" in refusal("verify", RECORD / "board.jsonl")


def test_ballots_are_read_whatever_their_name(tmp_path):
    (tmp_path / "votes.py").write_text("2: theory = protocol\n1: theory\n")
    assert feint("ballots", tmp_path / "votes.py", "--json").json["ballots"] == 3


@pytest.mark.parametrize("command", [*READERS, "report"])
def test_what_is_empty_missing_or_too_deep_is_refused(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texts = {"empty": "", "lists": "a=" + "[" * 200_000, "keys": "a." * 200_000 + "a=1"}
    for name, text in texts.items():
        Path(name).write_text(text)
    Path("folder").mkdir()
    for name in (*texts, "folder", "missing", "x" * 300, "x" * 300 + ".py"):
        assert name[:100] in refusal(*command.split(), name)


def test_a_board_that_is_none_is_not_read_to_its_end():
    entry = (RECORD / "board.jsonl").read_bytes().splitlines(keepends=True)[0]
    board = io.BytesIO(entry + bytes(1_000_000))
    assert read_line(board, b"", 2**30) == entry
    assert len(read_line(board, b"", 2**30)) < 1_000


def test_indented_json_is_not_taken_for_a_table(tmp_path):
    (tmp_path / "votes").write_text('[\n  "Ada",\n  "Ada",\n  "Grace"\n]\n')
    assert "looks like JSON" in refusal("ballots", tmp_path / "votes")


@pytest.mark.parametrize("command", WRITERS, ids=lambda command: command[0])
def test_an_unusable_out_is_refused(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("file").touch()
    Path("loop").symlink_to("loop")
    assert "this is a file" in refusal(*command, "--out", "file/new")
    assert "a broken link" in refusal(*command, "--out", "loop")
    assert "choose another --out" in refusal(*command, "--out", "x" * 300)

    # Permissions do not bind the superuser, as whom tests often run.
    def denied(dir):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr("feint.files.output.TemporaryFile", denied)
    assert "cannot write in new: Permission denied" in refusal(*command, "--out", "new")
    assert sorted(os.listdir()) == ["file", "loop"]
