"""The two files of a record, damaged or malformed: a verdict or a message, and never valid."""

import json
import random
import shutil

import pytest

import feint
from feint.election.runner import run_plan
from support.elections import entries_of, plan_for, rewrite

ODD = [None, True, -1, 1.5, 2**70, "", "\ud800", [], [[]], [1, 2], {}, {"teller": 0}]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("record")
    run_plan(plan_for("civitas", "AB", authorities=1), folder)
    return folder


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "record")


def verifies(folder):
    try:
        return feint.verify(folder).valid
    except feint.InputError:
        return False


@pytest.mark.parametrize("name", ["election.json", "board.jsonl"])
def test_no_damaged_file_verifies(folder, name):
    path, choose = folder / name, random.Random(3)
    data = path.read_bytes()
    assert verifies(folder)
    for _ in range(150):
        start = choose.randrange(len(data))
        end = start + choose.choice([0, 1, 1, 5, 300, len(data)])
        patch = choose.choice([b"", b"\n", b" ", b"0", b'"', b"[" * 5000, choose.randbytes(1)])
        damaged = data[:start] + patch + data[end:]
        path.write_bytes(damaged)
        assert verifies(folder) == (damaged == data), (start, end, patch)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda lines: lines[:-1], "no seal"),
        (lambda lines: [], "no seal"),
        (lambda lines: [*lines, b"\n"], "follows the seal"),
        (lambda lines: [*lines[:3], *lines[4:]], "stands in its place"),
        (lambda lines: [*lines[:-1], lines[-1][:-1]], "chain breaks"),
    ],
)
def test_lines_lost_or_added(folder, change, reason):
    path = folder / "board.jsonl"
    path.write_bytes(b"".join(change(path.read_bytes().splitlines(keepends=True))))
    assert reason in feint.verify(folder).failure.reason


def test_an_entry_of_another_form_is_refused_at_its_line(folder):
    entries = entries_of(folder)
    entry = entries[1]
    key = entry["body"]["key"]
    forms = [entry | {field: odd} for field in entry for odd in ODD]
    forms += [
        entry | {"body": entry["body"] | {"key": odd}} for odd in [*ODD, key + "=", " " + key]
    ]
    forms += [
        entry | {"more": 1},
        entry | {"body": entry["body"] | {"more": 1}},
        entry | {"body": dict(reversed(entry["body"].items()))},
        entry | {"step": "Reg1", "body": {}},
        entry | {"step": "Nothing"},
        entry | {"block": 1},
    ]
    for form in forms:
        rewrite(folder, [entries[0], form, *entries[2:]])
        assert feint.verify(folder).failure.entry == 2, form


def test_no_other_parameters_verify_even_under_a_new_seal(folder):
    path, entries = folder / "election.json", entries_of(folder)
    document = json.loads(path.read_text())
    changes = [{key: odd} for key in document for odd in ODD]
    changes += [{"candidates": ["B", "A", "C"]}, {"voters": 3}, {"duplicates": "first"}]
    for change in changes:
        path.write_text(json.dumps(document | change))
        try:
            rewrite(folder, entries)
        except feint.InputError as error:
            assert str(path) in str(error)
        assert not verifies(folder), change


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "its format is 2.*upgrade"),
        ('"format": 1', '"format": true', "'format' has the wrong form"),
        ('"voters": 2', '"voters": 2, "voters": 2', "occurs twice"),
        ('"voters": 2', '"voters": 1000000000000', "must be from 0 to 10,000,000"),
        ('"voters"', '"electors"', "'electors' is unknown"),
        ('"A"', '"\\ud800"', "'candidates' has the wrong form"),
        ('"A"', '"B"', "same name"),
        ('"group": "', '"group": "x', "unknown group"),
        ('"board"', '"broad"', "exactly the election's authorities"),
        ('"A"', "[" * 100_000, "not valid JSON"),
        ('"A"', " " * 5_000_000, "larger than"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_parameters_are_bad_input(folder, old, new, message):
    path = folder / "election.json"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(feint.InputError, match=rf"election\.json.*{message}"):
        feint.verify(folder)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-8-sig"])
def test_parameters_have_one_encoding(folder, encoding):
    path = folder / "election.json"
    path.write_bytes(path.read_text().encode(encoding))
    with pytest.raises(feint.InputError, match=r"election\.json is not (UTF-8|valid JSON)"):
        feint.verify(folder)


@pytest.mark.parametrize("name", ["election.json", "board.jsonl"])
def test_a_folder_without_both_files_is_no_record(folder, name):
    (folder / name).unlink()
    with pytest.raises(feint.InputError, match=f"has no {name}"):
        feint.verify(folder)
