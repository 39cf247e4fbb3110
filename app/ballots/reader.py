"""Recognise a ballot file's format from its content, and read it."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from feint.ballots.formats import FORMATS
from feint.ballots.lexical import fold, lines, shown
from feint.ballots.model import MAX_BYTES, MAX_CANDIDATES, MAX_VOTERS, BallotError, Ballots
from feint.ballots.options import Options, names_in, several
from feint.ballots.tables.reader import read_table
from feint.ballots.tables.rows import Text
from feint.ballots.workbook import read_sheet
from feint.files.kinds import Kind, expecting
from feint.files.text import WINDOWS_1252, ZIP, decoded, read_bytes
from feint.sim.errors import InputError

_MAX_LINES = 2 * MAX_VOTERS
_BARE_COUNT = re.compile("[0-9]+[:,]? ?")


def read_ballots(
    path: str | os.PathLike[str],
    *,
    columns: Sequence[str] = (),
    cells: str | None = None,
    weight: str | None = None,
    header_line: int | None = None,
    empty_rows: str | None = None,
    candidates: Sequence[str] = (),
    contest: str | None = None,
    overvote: Sequence[str] = (),
    undervote: Sequence[str] = (),
) -> Ballots:
    """Each voter's first preference in a PrefLib, BLT, ABIF, CSV or Excel file, among others.

    A blank ballot, or a tie or an overvote in first place, abstains. If `candidates` are given,
    any other name is an error. The further options settle what a table leaves open:

    - `columns`: the headings, or positions from 1, of the columns that hold the votes.
    - `cells`: what those hold: `names`, `ranks`, `scores`, `lists` (names in order of
      preference) or `ticks` (names in no order).
    - `weight`: the column that says how many voters a row stands for, or `none`.
    - `header_line`: the line of the headings, or 0 if there are none.
    - `empty_rows`: `skip` them, or count each as a voter who does `abstain`.
    - `contest`: one of several contests, or a sheet of a workbook.
    - `overvote`, `undervote`: the file's own words for these.

    Raises `InputError` if the file is malformed, ambiguous, cut short or beyond the limits.
    """
    words = several(overvote), several(undervote), names_in(candidates)
    options = Options(several(columns), cells, weight, header_line, empty_rows, contest, *words)
    notes: list[str] = []
    with expecting(Kind.BALLOTS, path):
        data = read_bytes(path, limit=MAX_BYTES)
        try:
            if data.startswith(ZIP):
                sheet, named = read_sheet(data, contest, notes)
                ballots = read_table(sheet, replace(options, contest=None) if named else options)
            else:
                text, encoding = decoded(path, data)
                if encoding == WINDOWS_1252:
                    notes.append(
                        f"the file is read as {encoding}; if names look wrong, save it as UTF-8"
                    )
                ballots = _read(text, options)
            ballots = _among(options.candidates, ballots)
        except BallotError as error:
            place = f"{path}, line {error.line}" if error.line else f"{path}"
            raise InputError(f"{place}: {error}") from None
    return replace(ballots, notes=(*notes, *ballots.notes))


def _read(text: str, options: Options) -> Ballots:
    if text.count("\n") > _MAX_LINES:
        raise BallotError(
            f"there are more than the limit of {_MAX_LINES:,} lines", "give a sample of the ballots"
        )
    start = list(islice(lines(text), MAX_CANDIDATES))
    # With `header_line` the user has said that it is a table, whatever it resembles.
    for name, recognise, read, counted in FORMATS if options.header_line is None else ():
        if recognise(start):
            if replace(options, candidates=()) != Options():
                raise BallotError(
                    f"this is {name}, and the options given are for CSV",
                    "leave them out, or add --header-line if it is CSV after all",
                )
            ballots = read(list(lines(text)))
            if counted and _BARE_COUNT.fullmatch(text.rpartition("\n")[2]):
                raise BallotError(
                    "the file ends after a number of voters",
                    "fetch it again if it was cut short, or end the line if they voted blank",
                    text.count("\n") + 1,
                )
            return ballots
    return read_table(Text(text), options)


def _among(candidates: tuple[str, ...], ballots: Ballots) -> Ballots:
    """The ballots in the user's order and spelling of the candidates, if they are given."""
    if not candidates:
        return ballots
    given = {fold(name): name for name in candidates}
    spelling: dict[str | None, str | None] = {}
    for name in ballots.candidates:
        if fold(name) not in given:
            raise BallotError(f"{shown(name)} is not among --candidates", "add it, and each once")
        spelling[name] = given.pop(fold(name))
    return replace(ballots, candidates=candidates, votes=tuple(map(spelling.get, ballots.votes)))
