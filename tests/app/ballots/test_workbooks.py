"""Excel workbooks, as forms and spreadsheets save them."""

import csv
import io
import json
import zipfile
from datetime import datetime

import pytest
from openpyxl import Workbook

from feint.ballots import workbook
from feint.sim.errors import InputError

NOW = datetime(2025, 1, 2, 9, 30)


def saved(**sheets):
    book, file = Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title.startswith("_") else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def test_microsoft_forms(read):
    rows = [
        ["ID", "Start time", "Completion time", "Email", "Name", "Order these"],
        [1, NOW, NOW, "anonymous", None, "Elm;Oak;"],
        [2, NOW, NOW, "anonymous", None, None],
        [3, NOW, NOW, "anonymous", None, "Oak;Elm;"],
    ]
    assert read(saved(Form=rows, _ids=[["a1b2"]])).votes == ("Elm", None, "Oak")


def test_numbers_under_a_title(read):
    rows = [["Trees"], [], ["Timestamp", "Rank [Oak]", "Rank [Elm]"], [NOW, 2.0, 1], [NOW, 1]]
    assert read(saved(Notes=[["Hello"]], **{"Form Responses 1": rows})).votes == ("Elm", "Oak")


def test_an_error_names_the_sheets_row(read):
    rows = [["Vote", "Comments"], ["Oak", "two\nlines"], ["OV"]]
    with pytest.raises(InputError, match="line 3: 'OV'"):
        read(saved(Form=rows))


def test_one_of_several_sheets_is_named_as_a_contest(read):
    data = saved(Tree=[["Vote"], ["Oak, red"]], Bird=[["Vote"], ["Jay"]])
    with pytest.raises(InputError, match=r"'Tree', 'Bird'.*--contest"):
        read(data)
    assert read(data, contest="tree").votes == ("Oak, red",)


def test_the_limit_is_applied_before_anything_is_unpacked(read, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_BYTES", 10_000)
    monkeypatch.setattr(zipfile.ZipFile, "open", None)
    with pytest.raises(InputError, match="unpacked, this is over the limit"):
        read(BOMB)


BOMB = zipped({"[Content_Types].xml": " " * 10_001})


def with_entity():
    """A workbook that would be sound if its entity were expanded."""
    with zipfile.ZipFile(io.BytesIO(saved(Form=[["Vote"], ["Oak"]]))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    (name,) = (name for name, content in parts.items() if b"Oak" in content)
    parts[name] = b'<!DOCTYPE a [<!ENTITY b "Oak">]>' + parts[name].replace(b"Oak", b"&b;")
    return zipped(parts)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (saved(), "no ballots"),
        (saved(Form=[["Vote"], ["Oak"]])[:-100], "damaged"),
        (with_entity(), "damaged"),
        (zipped({"mimetype": "spreadsheet"}), "OpenDocument"),
        (zipped({"votes.csv": "Vote\nOak"}), "zip archive.*unpack"),
    ],
    ids=["empty", "cut short", "entities", "ods", "zip"],
)
def test_other_archives_are_refused(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)


@pytest.mark.parametrize(
    "name", ["kubernetes_2024_steering_elekto", "alaska_2024_house_partial_rctab"]
)
def test_a_real_table_reads_the_same_from_a_workbook(shared, read, name):
    rows = csv.reader((shared / f"ballots/{name}.csv").read_text("utf-8").splitlines())
    data = saved(Votes=[[int(cell) if cell.isdigit() else cell for cell in row] for row in rows])
    want = json.loads((shared / "ballots/expected.json").read_text("utf-8"))[f"{name}.csv"]
    assert read(data).tally == dict(zip(want["candidates"], want["first_preferences"], strict=True))
