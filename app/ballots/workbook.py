"""The sheets of an `.xlsx` workbook, as rows of text."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from feint.ballots.lexical import fold, shown
from feint.ballots.model import MAX_BYTES, BallotError
from feint.ballots.tables.rows import MAX_ROWS, Sheet

_MAX_PARTS = 10_000
_OTHERS = {
    "mimetype": "an OpenDocument file",
    "xl/workbook.bin": "a binary Excel workbook",
    "Index/Document.iwa": "a Numbers spreadsheet",
    "word/document.xml": "a Word document",
}


def read_sheet(data: bytes, wanted: str | None, notes: list[str]) -> tuple[Sheet, bool]:
    """The sheet called `wanted`, or a form's, or the only one with cells, and whether it was the former."""
    try:
        _check_archive(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions.
            return _chosen(data, wanted, notes)
    except (BallotError, MemoryError):
        raise
    except Exception as error:  # The library has no one type for a damaged file.
        cause = shown(f"{type(error).__name__}: {error}")
        raise BallotError(
            f"this workbook or zip archive is damaged ({cause})", "fetch or save it again"
        ) from None


def _check_archive(data: bytes) -> None:
    """No part unpacks to more than its declared size, so the limit can be applied first."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts, names = archive.infolist(), set(archive.namelist())
    if len(parts) > _MAX_PARTS or sum(part.file_size for part in parts) > MAX_BYTES:
        raise BallotError(
            f"unpacked, this is over the limit of {MAX_BYTES:,} bytes or {_MAX_PARTS:,} parts",
            "export the sheet as CSV",
        )
    for name in _OTHERS.keys() & names:
        raise BallotError(f"this is {_OTHERS[name]}", "save the ballots as .xlsx or CSV")
    if "[Content_Types].xml" not in names:
        raise BallotError("this is a zip archive, and no workbook", "unpack it")


def _chosen(data: bytes, wanted: str | None, notes: list[str]) -> tuple[Sheet, bool]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        if wanted and fold(sheet.title) == fold(wanted):
            return Sheet(_records(sheet)), True
    shown_sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    filled = [sheet for sheet in shown_sheets if any(any(row) for _, row in _records(sheet))]
    forms = [sheet for sheet in filled if fold(sheet.title).startswith("formresponses")]
    filled = forms if len(forms) == 1 else filled
    if len(filled) > 1:
        titles = ", ".join(shown(sheet.title) for sheet in filled[:12])
        raise BallotError(f"there are several sheets: {titles}", "name one with --contest NAME")
    if len(book.worksheets) > 1 and filled:
        notes.append(f"the sheet {shown(filled[0].title)} is read; --contest NAME picks another")
    return Sheet(_records(filled[0]) if filled else ()), False


def _records(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # Some programs declare a wrong size.
    for number, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        if number > MAX_ROWS:
            raise BallotError(f"a sheet has over {MAX_ROWS:,} rows", "export it as CSV")
        yield number, [*map(_text, row)]


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
