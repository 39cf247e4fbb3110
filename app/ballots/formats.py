"""The formats that are no tables: how each is recognised, and how it is read or what to do."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from feint.ballots import abif, blt, listings, preflib
from feint.ballots.lexical import Line, unquote
from feint.ballots.model import BallotError, Ballots

_START = 30
_AS_TABLE = "export the ballots as CSV, with a row for each voter"


class Format(NamedTuple):
    """`recognise` is given the first lines, and `read` all of them."""

    name: str
    recognise: Callable[[Sequence[Line]], bool]
    read: Callable[[Sequence[Line]], Ballots]
    counted: bool = False
    """A line starts with its number of voters, and may be cut short after it."""


def _having(pattern: str) -> Callable[[Sequence[Line]], bool]:
    """Whether the pattern is in the first lines, which it sees without quotes around them."""

    def recognise(lines: Sequence[Line]) -> bool:
        start = "\n".join(unquote(line.text[:200]) for line in lines[:_START])
        return bool(re.search(pattern, start, re.MULTILINE))

    return recognise


def _refused(name: str, pattern: str, way_out: str = _AS_TABLE) -> Format:
    def read(lines: Sequence[Line]) -> Ballots:
        raise BallotError(f"this looks like {name}, which Feint does not read", way_out)

    return Format(name, _having(pattern), read)


FORMATS = (
    Format("PrefLib", preflib.is_old, preflib.read_old, counted=True),
    Format("BLT", blt.is_blt, blt.read_blt),
    Format("BLT as CSV", blt.is_blt_table, blt.read_blt_table),
    Format("PrefLib", preflib.is_current, preflib.read_current, counted=True),
    Format("the Condorcet Election Format", _having(listings.CVOTES), listings.read_cvotes),
    Format("an STV file", _having(listings.STV), listings.read_stv),
    Format("Pabulib", _having(listings.PABULIB), listings.read_pabulib),
    Format("ABIF", abif.is_abif, abif.read_abif, counted=True),
    _refused(
        "a profile saved by VoteKit",
        r"\AVoteKit \w*Profile",
        "write its ballots as CSV, with the columns `Rank 1`, `Rank 2`, ... and `Weight`",
    ),
    _refused("JSON, XML or HTML", r'\A(?:<[?!a-zA-Z]|\{ ?"|\[ ?[{\[]|[{\[]$)'),
    _refused("Rich Text", r"\A\{\\rtf", "save it as plain text"),
    _refused("a ChoicePlus Pro file", r"^\.(?:CANDIDATE|TITLE|ELECT|BALLOT)|^\d+(?:-\d+)*\) ?C\d"),
    _refused("a tally sheet of Debian's", r"^V: [-0-9A-Z]+ ", "take its PrefLib version"),
    _refused("ARFF", r"(?i)^@(?:relation|attribute) "),
    _refused("an SQL dump", r"(?i)^(?:create table|insert into) \S+ ?(?:\(|values)"),
    _refused("YAML", r"\A---\n[\w-]+:|^(?:ballots|votes|candidates):\n- "),
    _refused("a LaTeX table", r"\\begin\{tabular"),
    _refused("a Markdown table", r"^\|? ?:?-{3,}:? ?\|[-:| ]*$", "delete its line of dashes"),
)
