"""Exports whose headings or cells are rewritten, so that they read as a plain table.

Each is a function from the filled rows to a `Plain` table, or to None if it is not that export.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from feint.ballots.lexical import fold, shown, tidy
from feint.ballots.model import BallotError
from feint.ballots.tables import vocabulary
from feint.ballots.tables.rows import Row

_TITLE_ROWS = 6
_QUALTRICS = re.compile(
    "startdate|enddate|status|ipaddress|progress|duration.*|finished|recordeddate|responseid|"
    "recipient.*|externalreference|location.*|distributionchannel|userlanguage|.*_text|.*_do(_.*)?"
)
_NO_VOTER = ("1", "8", "9", "12", "17", "surveypreview", "surveytest", "spam", "offlinepreview")
_CLEAR_BALLOT = re.compile(r"Choice_\w+:(.*):([0-9]{1,3}):Number of Winners \d+:([^:]*)(?::.*)?")
_DOMINION_RANK = re.compile(r"(.*?) ?\(([0-9]{1,3})\)")
_COUNTED = re.compile(r"([0-9]{1,12}) ?([xX×*:]) ?([-0-9.]{0,9})")


class Plain(NamedTuple):
    """The headings and the ballots, and what `--cells` would say of them."""

    name: str
    rows: list[Row]
    cells: str | None = None


def plain_table(rows: list[Row], notes: list[str]) -> Plain | None:
    """The table in an export that is recognised, perhaps under a title."""
    for start in range(min(_TITLE_ROWS, len(rows) - 1)):
        for export in _EXPORTS:
            if found := export(rows[start:], notes):
                notes.append(f"the table is read as {found.name}")
                return found
    return None


def _qualtrics(rows: list[Row], notes: list[str]) -> Plain | None:
    """A row of codes, one of questions and perhaps one of `ImportId`s. Previews are no voters."""
    codes, labels, *body = rows
    keys = [fold(code) for code in codes.cells]
    imported = bool(body) and body[0].cell(0).startswith('{"ImportId"')
    if not imported and not ("responseid" in keys and "responseid" in map(fold, labels.cells)):
        return None
    asked = [at for at, key in enumerate(keys) if key and not _QUALTRICS.fullmatch(key)]
    texts = {at: re.sub(" [–—] ", " - ", tidy(labels.cell(at))) for at in asked}
    questions = {at: re.sub(r"[_ .-]?[^_ .-]*$", "", codes.cell(at)[:200], count=1) for at in asked}
    headings = []
    for at in asked:
        question, label = questions[at], texts[at]
        items = [texts[other] for other in asked if questions[other] == question]
        start = "".join(label.rpartition(" - ")[:2]) if question else ""
        while not all(item.startswith(start) for item in items):
            start = "".join(start[:-3].rpartition(" - ")[:2])
        grid = f"{start[:-3].replace('[', '(')} [{label[len(start) :]}]"
        headings.append(grid if start else label or codes.cell(at))
    body = body[imported:]
    status = keys.index("status") if "status" in keys else len(keys)
    real = [row for row in body if fold(row.cell(status)) not in _NO_VOTER]
    if len(real) < len(body):
        notes.append(f"skipped previews, tests and spam: {len(body) - len(real):,}")
    kept = [Row(row.line, (f"R{row.line}", *map(row.cell, asked))) for row in real]
    return Plain("Qualtrics' export", [Row(labels.line, ("Response ID", *headings)), *kept])


def _dominion(rows: list[Row], notes: list[str]) -> Plain | None:
    """A row of contests, one of candidates, and one with `CvrNumber`."""
    keys = [*map(fold, rows[2].cells)] if len(rows) > 2 else []
    if "cvrnumber" not in keys or any(row.cell(keys.index("cvrnumber")) for row in rows[:2]):
        return None
    marks = {}
    for at, contest in enumerate(rows[0].cells):
        if (name := rows[1].cell(at)) not in ("", contest):
            ranked = _DOMINION_RANK.fullmatch(name) if "rank" in contest.lower() else None
            contest = re.sub(r" ?\((?:Vote For|Number of).*", "", contest)
            marks[at] = (contest, ranked[1], int(ranked[2])) if ranked else (contest, name, 1)
    return Plain("Dominion's cast vote record", _ranked(rows[2:], marks), "ranks")


def _clear_ballot(rows: list[Row], notes: list[str]) -> Plain | None:
    """A column for each candidate at each rank."""
    matches = enumerate(map(_CLEAR_BALLOT.fullmatch, (cell[:500] for cell in rows[0].cells)))
    marks = {at: (match[1], match[3], int(match[2])) for at, match in matches if match}
    return (
        Plain("Clear Ballot's cast vote record", _ranked(rows, marks), "ranks") if marks else None
    )


def _ranked(rows: list[Row], marks: dict[int, tuple[str, str, int]]) -> list[Row]:
    """From columns of 0 and 1 for a contest, a candidate and a rank, each candidate's best rank."""
    names = list(dict.fromkeys(mark[:2] for mark in marks.values()))
    headings = [f"{contest.replace('[', '(')} [{name}]" for contest, name in names]
    table = [Row(rows[0].line, ("Ballot ID", *headings))]
    for row in rows[1:]:
        best: dict[tuple[str, str], int] = {}
        for at, (contest, name, rank) in marks.items():
            if (mark := row.cell(at).partition(" (")[0]) not in ("", "0", "1"):
                raise BallotError(
                    f"{shown(row.cell(at))} for {shown(name)} is no mark", "write 0 or 1", row.line
                )
            if mark == "1":
                best[contest, name] = min(rank, best.get((contest, name), rank))
        # A ballot that lacks a contest has empty cells there, and not zeros.
        asked = {mark[0] for at, mark in marks.items() if row.cell(at)}
        cells = [str(best.get(key, vocabulary.ABSENT * (key[0] not in asked))) for key in names]
        table.append(Row(row.line, (f"B{row.line}", *cells)))
    return table


def _counted(rows: list[Row], notes: list[str]) -> Plain | None:
    """A number of voters before a row's first number: CIVS's `5X1`, or `6:5` under `Weight:Ada`."""
    header, *body = rows
    label, colon, name = header.cell(0).partition(":")
    labelled = bool(colon) and vocabulary.is_weight(label)
    matches = [_COUNTED.fullmatch(row.cell(0)) for row in body]
    if not labelled and (
        sum(map(bool, header.cells)) < 2
        or not any(match and match[2] != ":" for match in matches[:1000])
        or vocabulary.is_bookkeeping(header.cell(0))
        or any(re.match("[0-9]", cell) for cell in header.cells)
        or not all(re.match("[-0-9]|$", row.cell(1)) for row in body[:1000])
    ):
        return None
    table = [
        Row(header.line, ("Count", name.strip() if labelled else header.cell(0), *header.cells[1:]))
    ]
    for row, match in zip(body, matches, strict=True):
        first = (match[1], match[3]) if match else ("1", row.cell(0))
        table.append(Row(row.line, (*first, *row.cells[1:])))
    return Plain("one with a number of voters before each ballot", table)


_EXPORTS: Sequence[Callable[[list[Row], list[str]], Plain | None]] = (
    _qualtrics,
    _dominion,
    _clear_ballot,
    _counted,
)
