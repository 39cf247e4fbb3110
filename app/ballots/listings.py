"""Small formats that declare their candidates, and then list a ranking on each line."""

import csv
import re
from collections.abc import Iterable, Sequence

from feint.ballots.lexical import Line, fold, require_whole, shown, unquote
from feint.ballots.model import BallotError, Ballots, Count, check_candidates, check_declared

CVOTES = r"(?i)^#/ ?(?:candidates|number of seats|implicit ranking|weight allowed) ?:"
STV = r"(?i)^candidate ?=\S* \S|^method ?= ?\w+\n(?:\w+ ?=)"
PABULIB = r"(?i)^META\nkey;value$"

_SETTING = re.compile(r"(#/)? ?([a-z ]+?) ?[:=] ?(.*)", re.IGNORECASE)
_FACTOR = re.compile(r"([*^]) ?([0-9]+)")


class _Declared(Count):
    """Ballots that name declared candidates by a key."""

    def __init__(self) -> None:
        super().__init__()
        self.names: dict[str, str] = {}

    def declare(self, key: str, name: str, line: int) -> None:
        if fold(key) in self.names:
            raise BallotError(f"{shown(key)} is declared twice", "keep one", line)
        self.names[fold(key)] = name
        check_candidates(len(self.names), line)

    def rank(self, groups: Iterable[Iterable[str]], voters: int, line: int) -> None:
        ranking = [[key.strip() for key in group if key.strip()] for group in groups]
        for key in (key for group in ranking for key in group if fold(key) not in self.names):
            raise BallotError(
                f"{shown(key)} is no declared candidate", "declare it above the ballots", line
            )
        self.add([[*map(fold, group)] for group in ranking], voters, line)


def read_cvotes(lines: Sequence[Line]) -> Ballots:
    """`#/Candidates: A ; B`, then `tag || A > B = C ^2 * 4`: four voters, each of weight two."""
    count, weighted = _Declared(), False
    for line, raw in lines:
        if (text := unquote(raw)).startswith("#/") and (setting := _SETTING.fullmatch(text)):
            if fold(setting[2]) == "candidates":
                for name in filter(None, map(str.strip, setting[3].split(";"))):
                    count.declare(name, name, line)
            weighted |= (fold(setting[2]), fold(setting[3])) == ("weightallowed", "true")
        elif text := text.partition("#")[0].rpartition("||")[2].strip():
            voters = 1
            for sign, number in _FACTOR.findall(text):
                factor = require_whole(number, "the number of voters", line)
                voters *= factor if sign == "*" or weighted else 1
            ranking = _FACTOR.sub("", text).replace("/EMPTY_RANKING/", "")
            count.rank((group.split("=") for group in ranking.split(">")), voters, line)
    return count.finish("cvotes", count.names)


def read_stv(lines: Sequence[Line]) -> Ballots:
    """`candidate=KEY Name` and `ballots=N`, then lines such as `2X b a`, and `end`."""
    count, declared, rows = _Declared(), None, 0
    for line, raw in lines:
        text = unquote(raw).partition("#")[0].strip()
        if declared is None:
            key, _, value = (part.strip() for part in text.partition("="))
            if key.lower() == "candidate":
                short, _, name = value.partition(" ")
                count.declare(short, name or short, line)
            elif key.lower() == "ballots":
                declared = require_whole(value, "the number of ballots", line), line
            elif key.lower() in ("order", "withdrawn"):
                raise BallotError(f"`{key}=` of an STV file is not read", "save it as BLT", line)
        elif text.lower() == "end":
            # Programs differ on whether the number counts lines or voters.
            if declared[0] != rows:
                check_declared("ballots", declared[0], count.voters, declared[1])
            return count.finish("stv", count.names)
        elif text:
            keys, rows = text.split(), rows + 1
            times = keys.pop(0)[:-1] if re.fullmatch("[0-9.]+[xX]", keys[0]) else "1"
            voters = require_whole(times, "the number of voters", line)
            count.rank(([key] for key in keys if key != "-"), voters, line)
    raise BallotError(
        "this looks like an STV file, but `ballots=N` or `end` is missing",
        "add it, or fetch the file again if it was cut short",
    )


def read_pabulib(lines: Sequence[Line]) -> Ballots:
    """The tables `META`, `PROJECTS` and `VOTES`. Several approved projects are an overvote."""
    count, meta = _Declared(), dict[str, tuple[str, int]]()
    section, headings = "", list[str]()
    for line, text in lines:
        try:
            (cells,) = csv.reader([text], delimiter=";")
        except csv.Error as error:
            raise BallotError(f"this is not well-formed ({error})", "correct it", line) from None
        row = dict(zip(headings, cells, strict=False))
        if text.upper() in ("META", "PROJECTS", "VOTES"):
            section, headings = text.upper(), []
        elif not headings:
            headings = [cell.lower() for cell in cells]
            if section == "VOTES" and "vote" not in headings:
                raise BallotError("Pabulib's column `vote` is missing", "restore it", line)
        elif section == "META":
            meta[cells[0]] = row.get("value", ""), line
        elif section == "PROJECTS":
            count.declare(cells[0], row.get("name") or cells[0], line)
        else:
            kind, at = meta.get("vote_type", ("", line))
            if kind not in ("ordinal", "approval", "choose-1"):
                raise BallotError(
                    f"Pabulib votes of type {shown(kind)} are not read",
                    "give a file of type ordinal, approval or choose-1",
                    at,
                )
            keys = row.get("vote", "").split(",")
            count.rank([[key] for key in keys] if kind == "ordinal" else [keys], 1, line)
    if "num_votes" in meta:
        number, line = meta["num_votes"]
        check_declared("votes", require_whole(number, "num_votes", line), count.voters, line)
    return count.finish("pabulib", count.names)
