"""ABIF, the Aggregated Ballot Information Format.

`{key: value}` is metadata, `=Token:[Full name]` declares a candidate, and `12: A > B = C` gives
twelve ballots. A candidate may carry a score, as in `A/5`; scored candidates may be listed in any
order between commas.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from feint.ballots.lexical import Line, fold, require_whole, shown, unquote
from feint.ballots.model import BallotError, Ballots, Count, check_candidates, check_declared

_NAME = r'\[[^\[\]]*+\]|"[^"]*+"|[^\[\]"<>=,;/:#{}]++'
_DECLARATION = re.compile(rf"= ?({_NAME}) ?: ?(\[[^\[\]]*\]|[^\[\]#]+) ?(?:#.*)?")
_BALLOT = re.compile(r"([0-9][0-9.,]*+) ?[:*] ?(.*)")
_ITEM = re.compile(rf" ?({_NAME}) ?(?:/ ?(-?[0-9]{{1,15}}(?:\.[0-9]{{1,15}})?))? ?([>=,]|#.*|$)")
_BALLOT_COUNT = re.compile(r'\{ ?"?ballotcount"? ?: ?"?([0-9]+)"? ?\}')
_TIME_OF_DAY = re.compile(r"[0-9]{1,2}:[0-9]{2}\b")


def is_abif(lines: Sequence[Line]) -> bool:
    """Whether the first line with content, or the next under a title, is ABIF's."""
    texts = [text for line in lines if not (text := unquote(line.text)).startswith(("#", "{"))]
    return any(_DECLARATION.fullmatch(text) for text in texts[:2]) or (
        bool(texts) and bool(_BALLOT.fullmatch(texts[0])) and not _TIME_OF_DAY.match(texts[0])
    )


def read_abif(lines: Sequence[Line]) -> Ballots:
    """Read the file. Declared candidates come first, then the others as they appear."""
    roll, count = _Roll(), Count()
    ballots, declared = [], None
    for line, raw in lines:
        text = unquote(raw)
        if match := _DECLARATION.fullmatch(text):
            roll.declare(_bare(match[1]), _bare(match[2]), line)
        elif match := _BALLOT.fullmatch(text):
            ballots.append((require_whole(match[1], "the number of voters", line), match[2], line))
        elif match := _BALLOT_COUNT.match(text):
            declared = require_whole(match[1], "ballotcount", line), line
        elif not text.startswith(("#", "{")):
            if line != lines[0].number:
                raise BallotError(
                    f"{shown(text)} is not ABIF",
                    "write `VOTERS: A > B` or `=A:[Name]`, or give --header-line N for a table",
                    line,
                )
            count.notes.append(f"skipped the title {shown(text)}")
    listed = len(roll.names)
    for voters, text, line in ballots:
        count.add(_ranking(text, roll, line), voters, line)
    if declared:
        check_declared("ballots", declared[0], count.voters, declared[1])
    if listed and (extra := list(roll.names.values())[listed:]):
        count.notes.append(f"not declared, but read as candidates: {', '.join(extra)}")
    return count.finish("abif", roll.names)


class _Roll:
    """The candidates. A ballot may give a token or a full name, in any case and spacing."""

    def __init__(self) -> None:
        self.names: dict[str, str] = {}
        self._spellings: dict[str, set[str]] = {}

    def declare(self, token: str, name: str, line: int) -> None:
        if self.names.setdefault(token, name or token) != (name or token):
            raise BallotError(f"{shown(token)} is declared twice", "keep one of the lines", line)
        check_candidates(len(self.names), line)
        for spelling in (token, name):
            self._spellings.setdefault(fold(spelling), set()).add(token)

    def token(self, spelling: str, line: int) -> str:
        if spelling in self.names:
            return spelling
        if fold(spelling) not in self._spellings:
            self.declare(spelling, spelling, line)
        token, *others = self._spellings[fold(spelling)]
        if others:
            raise BallotError(
                f"{shown(spelling)} may mean several candidates", "write the declared token", line
            )
        return token


def _bare(name: str) -> str:
    name = name.strip()
    return name[1:-1].strip() if name.startswith("[") else unquote(name)


def _ranking(text: str, roll: _Roll, line: int) -> list[set[str]]:
    """The ballot's groups of equally liked candidates, as far as the first place needs them."""
    if not text or text.startswith("#"):
        return []
    items: list[tuple[str, float | None, str]] = []
    at, link = 0, ">"
    while link in (">", "=", ","):
        match = _ITEM.match(text, at)
        if match is None or not _bare(match[1]):
            raise BallotError(
                f"a candidate is expected at {shown(text[at:])}",
                "write `A > B = C`, with names that hold punctuation in square brackets",
                line,
            )
        score = float(match[2]) if match[2] else None
        items.append((roll.token(_bare(match[1]), line), score, link))
        at, link = match.end(), match[3]
    scores = [score for _, score, _ in items if score is not None]
    if len(scores) == len(items) and not any(scores) and all(i[2] != ">" for i in items[1:]):
        return []
    if any(link == "," for _, _, link in items):
        if len(scores) < len(items):
            raise BallotError(
                "commas give no order", "use `>` and `=`, or score every candidate", line
            )
        best = max(scores)
        return [{token for token, score, _ in items if score == best}]
    if any(later > earlier for earlier, later in pairwise(scores)):
        raise BallotError("the scores contradict the order", "put the highest score first", line)
    groups: list[set[str]] = []
    for token, _, link in items:
        if link == ">":
            groups.append(set())
        groups[-1].add(token)
    return groups
