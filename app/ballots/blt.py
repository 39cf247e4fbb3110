"""BLT, the format of OpaVote, OpenSTV and the Scottish councils.

A file has `CANDIDATES SEATS`, the withdrawn candidates as negative numbers, a line
`WEIGHT FIRST SECOND ... 0` for each ballot, a line `0`, the candidates' names, and a title.
`-` is a skipped rank and `1=2` a tie. A ballot must end on its own line: read as a stream of
numbers, one that had lost its `0` would swallow the next.
"""

import re
from collections.abc import Sequence

from feint.ballots.lexical import Line, require_whole, shown, unquote
from feint.ballots.model import (
    MAX_CANDIDATES,
    BallotError,
    Ballots,
    Count,
    check_candidates,
    check_declared,
)

_HEADER = re.compile(r"([0-9]+)( ?[,;] ?| )[0-9]+((?:[ ,;]+-[0-9]+)*)")
_BALLOT = re.compile(r"[^ ,;]+[ ,;].+[ ,;]0")
_END = re.compile(r'0(?: ?(".*))?')
_ID = re.compile(r"\([^()]*\)[ ,;]*")
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"[ ,;]*')
_WITHDRAWN = re.compile(r"-[0-9].*|\[withdrawn (.*)\]")
_PARTY_AFTER = re.compile(r'([^"#]++)"([^"]*+)"|"([^"]*+)" ([^"#]++)')
_NAME_IN_COMMENT = re.compile(
    r"# ?(?:alternative name|candidate)? ?([0-9]{1,4}) ?[:.)=] ?(.+)", re.I
)
_NAME_IN_TABLE = re.compile(r'"? ?Candidate [0-9]{1,4} ?"? ?[,;]')
_TITLE_LINES = 5


def is_blt(lines: Sequence[Line]) -> bool:
    """Whether a file that starts so has a BLT header, perhaps under a title."""
    return _header(lines) is not None


def read_blt(lines: Sequence[Line]) -> Ballots:
    """Read a file for which `is_blt` holds. Withdrawn candidates stay listed, with no votes."""
    found = _header(lines)
    assert found is not None
    start, header = found
    size = require_whole(header[1], "the number of candidates", lines[start].number)
    check_candidates(size, lines[start].number)
    separator = re.compile(" " if header[2] == " " else "[ ,;]+")
    count = Count()
    if titles := [line for line in lines[:start] if _bare(line.text)]:
        count.notes.append(f"skipped the title {shown(titles[0].text)}")
    withdrawn = _listed(header[3], size, lines[start].number)
    ballots, rest = _split(lines[start + 1 :])
    commented = _commented_names(lines, size) if len(rest) < size or size == 1 else []
    for line, text in ballots:
        if match := _WITHDRAWN.fullmatch(text):
            if count.voters:
                raise BallotError(
                    "a negative number follows the first ballot",
                    "list withdrawn candidates right after the header",
                    line,
                )
            withdrawn |= _listed(match[1] or text, size, line)
        elif not text.startswith("[tie "):
            weight, ranks = _ballot(text, separator, line)
            groups = [
                {_candidate(label, size, line) for label in rank.split("=")} - withdrawn
                for rank in ranks
                if rank != "-"
            ]
            count.add(groups, weight, line)
    names = dict(enumerate(commented or _names(rest, size, count.notes), start=1))
    if withdrawn:
        listed = ", ".join(names[number] for number in sorted(withdrawn))
        count.notes.append(f"withdrawn, so passed over on every ballot: {listed}")
    return count.finish("blt", names)


def is_blt_table(lines: Sequence[Line]) -> bool:
    """Whether this is the form of the Scottish councils' archive: `CANDIDATES,SEATS`, ballots."""
    numbers = [re.fullmatch("[0-9]+(?: [0-9]+)*", _spaced(line.text)) for line in lines]
    named = all(numbers) and len(lines) > MAX_CANDIDATES // 2
    named = named or any(_NAME_IN_TABLE.match(line.text) for line in lines)
    return named and bool(_HEADER.fullmatch(_spaced(lines[0].text))) and all(numbers[:2])


def read_blt_table(lines: Sequence[Line]) -> Ballots:
    """Its ballots have no closing `0`, and a name is `"Candidate 1","Name","Party"`."""
    first = next((at for at, line in enumerate(lines) if _NAME_IN_TABLE.match(line.text)), None)
    if first is None:
        raise BallotError(
            "this looks like BLT as CSV, but no line `Candidate 1,NAME` follows the ballots",
            "add the names, or give --header-line if it is a plain table",
        )
    ballots = [Line(at, _spaced(text) + " 0") for at, text in lines[1:first]]
    names = []
    for at, text in lines[first:]:
        if label := _NAME_IN_TABLE.match(text):
            rest = text[label.end() :].strip()
            quoted = _QUOTED.match(rest)
            names.append(Line(at, f'"{quoted[1] if quoted else rest.split(label[0][-1])[0]}"'))
    header, end = Line(1, _spaced(lines[0].text)), lines[first].number
    size = require_whole(header.text.split()[0], "the number of candidates", lines[0].number)
    check_declared("candidates", size, len(names), lines[0].number)
    return read_blt([header, *ballots, Line(end, "0"), *names, Line(end, "title")])


def _spaced(text: str) -> str:
    """A row of numbers, with single spaces for its separators and quotes."""
    return re.sub('[ ,;"]+', " ", text).strip()


def _commented_names(lines: Sequence[Line], size: int) -> list[str]:
    """The names, if comments such as `# ALTERNATIVE NAME 1: Ada` give them all."""
    matches = (_NAME_IN_COMMENT.fullmatch(unquote(line.text)) for line in lines)
    names = {int(match[1]): unquote(match[2]) for match in matches if match}
    numbers = range(1, size + 1)
    return [names[number] for number in numbers] if names.keys() == set(numbers) else []


def _bare(text: str) -> str:
    """A line of numbers without its comment, or the quotes that a spreadsheet put round it."""
    return unquote(text).partition("#")[0].strip()


def _header(lines: Sequence[Line]) -> tuple[int, re.Match[str]] | None:
    texts = [(at, text) for at, line in enumerate(lines) if (text := _bare(line.text))]
    for position, (at, text) in enumerate(texts[:_TITLE_LINES]):
        if header := _HEADER.fullmatch(text):
            after = [text for _, text in texts[position + 1 :]]
            # Two numbers alone could also be a row of a table.
            confirmed = any(map(_BALLOT.fullmatch, after[:20]))
            if confirmed or (position == 0 and header[2] == " "):
                return at, header
            break
        if _BALLOT.fullmatch(text):
            break
    return None


def _split(lines: Sequence[Line]) -> tuple[list[Line], list[Line]]:
    """The lines before the `0` that ends the ballots, and those after it."""
    ballots: list[Line] = []
    for at, (number, raw) in enumerate(lines):
        text = _bare(raw)
        if end := _END.fullmatch(raw) or _END.fullmatch(text):
            rest = [Line(number, end[1] or ""), *lines[at + 1 :]]
            return ballots, [line for line in rest if line.text and line.text[0] != "#"]
        if text:
            ballots.append(Line(number, text))
    raise BallotError(
        "this looks like BLT, but no line `0` ends the ballots",
        "add it before the names, or fetch the file again if it was cut short",
    )


def _ballot(text: str, separator: re.Pattern[str], line: int) -> tuple[int, list[str]]:
    identifier = _ID.match(text)
    numbers = text[identifier.end() :] if identifier else text
    tokens = separator.split(numbers.replace(" =", "=").replace("= ", "="))
    if len(tokens) < 2 or tokens[-1] != "0":
        raise BallotError(
            f"{shown(text)} is not a ballot", "write `WEIGHT FIRST SECOND ... 0` on one line", line
        )
    weight = require_whole(tokens[0], "the ballot's weight", line)
    if identifier and weight != 1:
        # Some programs write a weight of 1 after an ID, and others none.
        raise BallotError(
            f"the {weight} after the ballot's ID may be a weight or a first preference",
            "remove the IDs, and start each ballot with its weight",
            line,
        )
    return weight, tokens[1:-1]


def _listed(text: str, size: int, line: int) -> set[int]:
    labels = [label for label in re.split("[ ,;]+", text) if label]
    if len({label.startswith("-") for label in labels}) > 1:
        raise BallotError(
            f"{shown(text)} is neither a ballot nor a list of withdrawn candidates",
            "give ballots a positive weight, and withdrawn candidates a minus sign each",
            line,
        )
    return {_candidate(label.removeprefix("-"), size, line) for label in labels}


def _candidate(label: str, size: int, line: int) -> int:
    number = require_whole(label, "a candidate's number", line)
    if not 1 <= number <= size:
        raise BallotError(
            f"there is no candidate {number}: the header declares {size}",
            "correct the number, and keep each ballot on a line of its own",
            line,
        )
    return number


def _names(lines: Sequence[Line], size: int, notes: list[str]) -> list[str]:
    """The names: one a line, with or without a party after it, or several on a line."""
    if stray := next((line for line in lines if re.fullmatch("[0-9 =-]* 0|0", line.text)), None):
        raise BallotError(
            "ballots go on after a line `0`", "keep one such line, after the last", stray.number
        )
    parts = [_strings(line) for line in lines]
    strings = [string for part in parts for string in part]
    if len(strings) > size + 1 and len(parts) >= size and len(parts[0]) < max(size, 3):
        strings = [name + "".join(f" ({p})" for p in party if p) for name, *party in parts]
    if not size <= len(strings) <= size + 3:
        raise BallotError(
            f"the header declares {size} candidates, but {len(strings)} names and titles follow "
            "the ballots",
            "end the file with one name a line and then the title",
            lines[0].number if lines else None,
        )
    if len(strings) == size:
        notes.append(f"there is no title: {shown(strings[-1])} is read as the last candidate")
    elif len(strings) > size + 1:
        notes.append(f"{shown(strings[size])} and what follows it are read as the title")
    return [name or f"Candidate {at}" for at, name in enumerate(strings[:size], start=1)]


def _strings(line: Line) -> list[str]:
    text, at, found = line.text, 0, []
    # A spreadsheet saves the line `"Name" "Party"` as one cell, with its quotes doubled.
    if text.startswith('"""') and text.endswith('"""') and _QUOTED.fullmatch(text):
        text = text[1:-1].replace('""', '"')
    if '""' in text and _QUOTED.fullmatch(text) and _PARTY_AFTER.fullmatch(unquote(text)):
        text = unquote(text)
    if party := _PARTY_AFTER.fullmatch(text.partition(" #")[0]):
        name, of = (part.strip(" ,;") for part in party.groups() if part is not None)
        return [f"{name} ({of})" if of else name]
    while match := _QUOTED.match(text, at):
        found.append(unquote(match[0].rstrip(" ,;")))
        at = match.end()
    if found and text[at : at + 1] in ("", "#"):
        return found
    if text.startswith('"') and text.count('"') % 2:
        raise BallotError(
            "a quote is not closed",
            "close it, or fetch the file again if it was cut short",
            line.number,
        )
    if text.startswith('""') and text.endswith('""') and text.strip('"'):
        return [text.strip('"').strip()]
    if text.startswith("“") and text.endswith("”"):
        return [text[1:-1]]
    return [unquote(text.partition(" # ")[0])]
