"""Recognise a ballot file's format from its content, and read it."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice

from feint.ballots import abif, blt, preflib
from feint.ballots.lexical import Line, lines
from feint.ballots.model import MAX_BYTES, MAX_CANDIDATES, MAX_VOTERS, BallotError, Ballots
from feint.ballots.tables.reader import Options, read_table
from feint.files.kinds import Kind, expecting
from feint.files.text import WINDOWS_1252, read_decoded
from feint.sim.errors import InputError

_MAX_LINES = 2 * MAX_VOTERS
_BARE_COUNT = re.compile("[0-9]+[:,]? ?")
_MARKUP = re.compile(r'<|\{"|\[\{|[{\[]$')
_FORMATS: tuple[
    tuple[str, Callable[[Sequence[Line]], bool], Callable[[Sequence[Line]], Ballots]], ...
] = (
    ("PrefLib", preflib.is_current, preflib.read_current),
    ("PrefLib", preflib.is_old, preflib.read_old),
    ("BLT", blt.is_blt, blt.read_blt),
    ("ABIF", abif.is_abif, abif.read_abif),
)


def read_ballots(
    path: str | os.PathLike[str],
    *,
    columns: Sequence[str] = (),
    cells: str | None = None,
    weight: str | None = None,
    header_line: int | None = None,
    empty_rows: str | None = None,
) -> Ballots:
    """Each voter's first preference in a PrefLib, BLT, ABIF or CSV file.

    A blank ballot, or a tie or an overvote in first place, abstains. The options settle what a
    CSV file leaves open:

    - `columns`: the headings, or positions from 1, of the columns that hold the votes.
    - `cells`: what those hold: `names`, `ranks`, `scores`, `lists` (names in order of
      preference) or `ticks` (names in no order).
    - `weight`: the column that says how many voters a row stands for, or `none`.
    - `header_line`: the line of the headings, or 0 if there are none.
    - `empty_rows`: `skip` them, or count each as a voter who does `abstain`.

    Raises `InputError` if the file is malformed, ambiguous, cut short or beyond the limits.
    """
    named = (columns,) if isinstance(columns, str) else tuple(columns)
    options = Options(named, cells, weight, header_line, empty_rows)
    with expecting(Kind.BALLOTS, path):
        text, encoding = read_decoded(path, limit=MAX_BYTES)
        try:
            ballots = _read(text, options)
        except BallotError as error:
            place = f"{path}, line {error.line}" if error.line else f"{path}"
            raise InputError(f"{place}: {error}") from None
    if encoding == WINDOWS_1252:
        note = f"the file is read as {encoding}; if names look wrong, save it as UTF-8"
        return replace(ballots, notes=(note, *ballots.notes))
    return ballots


def _read(text: str, options: Options) -> Ballots:
    if text.count("\n") > _MAX_LINES:
        raise BallotError(
            f"there are more than the limit of {_MAX_LINES:,} lines", "give a sample of the ballots"
        )
    start = list(islice(lines(text), MAX_CANDIDATES))
    if start and _MARKUP.match(start[0].text) and not abif.is_abif(start):
        raise BallotError("this looks like JSON, XML or HTML", "export the ballots as CSV")
    # With `header_line` the user has said that it is a table, whatever it resembles.
    for name, recognise, read in _FORMATS if options.header_line is None else ():
        if recognise(start):
            if options != Options():
                raise BallotError(
                    f"this is {name}, and the options given are for CSV",
                    "leave them out, or add --header-line if it is CSV after all",
                )
            ballots = read(list(lines(text)))
            if name != "BLT" and _BARE_COUNT.fullmatch(text.rpartition("\n")[2]):
                raise BallotError(
                    "the file ends after a number of voters",
                    "fetch it again if it was cut short, or end the line if they voted blank",
                    text.count("\n") + 1,
                )
            return ballots
    return read_table(text, options)
