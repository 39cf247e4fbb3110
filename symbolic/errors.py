"""The exceptions of the symbolic layer, and the reasons for an "undecided"."""

import sys
from dataclasses import dataclass, replace
from enum import StrEnum


class Cause(StrEnum):
    """What kind of thing kept a question open."""

    LIMIT = "limit"
    """A larger limit, or a smaller question, may settle it."""
    FRAGMENT = "fragment"
    """The input is outside what the method can decide."""
    CLAIM = "claim"
    """The claim is empty, or breaks a condition of the theory."""
    UNCONFIRMED = "unconfirmed"
    """A search gave an answer that its independent check refused."""


@dataclass(frozen=True)
class Doubt:
    """Why there is no verdict."""

    cause: Cause
    text: str
    limit: str | None = None
    """The name of the limit that was hit. That of an option is the option's."""
    value: int | None = None

    def __str__(self) -> str:
        return self.text

    def amid(self, before: str, after: str = "") -> "Doubt":
        """The same, with more words around it."""
        return replace(self, text=f"{before}{self.text}{after}")


def outside(text: str) -> Doubt:
    """The input is outside the fragment."""
    return Doubt(Cause.FRAGMENT, text)


def over(limit: str, value: int, text: str) -> Doubt:
    """A limit was hit. `{}` in the text stands for its value."""
    return Doubt(Cause.LIMIT, text.replace("{}", f"{value:,}"), limit, value)


def too_deep(what_is: str) -> Doubt:
    """Python's own limit on recursion was hit."""
    return over("nesting", sys.getrecursionlimit(), f"{what_is} nested too deeply")


class SymbolicError(Exception):
    """A term, a rule or a frame cannot be used. The message gives the cause."""


class ParseError(SymbolicError):
    """Some text is not a term or a rule. Lines and columns count from 1."""

    def __init__(self, cause: str, line: int, column: int) -> None:
        super().__init__(f"line {line}, column {column}: {cause}")
        self.cause = cause
        self.line = line
        self.column = column


class Undecided(SymbolicError):
    """A procedure gave up, so its verdict can no longer be "equivalent" or "holds"."""

    def __init__(self, doubt: Doubt) -> None:
        super().__init__(doubt)
        self.doubt = doubt
