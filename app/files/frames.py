"""Frame files: two lists of messages in TOML."""

import os
import re
from collections.abc import Callable, Collection, Iterator
from functools import cache
from typing import TypeVar

from feint.files.kinds import Kind, expecting
from feint.files.text import read_text
from feint.files.toml import parse_toml
from feint.sim.errors import InputError, unknown
from feint.symbolic.equivalence.frames import Frame
from feint.symbolic.errors import ParseError, SymbolicError
from feint.symbolic.parser import parse
from feint.symbolic.terms import NAME, Term
from feint.symbolic.theories.paper import CIVITAS, NONE, OKAMOTO
from feint.symbolic.theories.user import Extension
from feint.symbolic.theory import Theory

MAX_BYTES = 4_000_000
THEORIES = ("civitas", "okamoto", "roles", "none")

_EXAMPLES = {
    "theory": '"civitas"',
    "functions": '["g/1"]',
    "rules": '["sdec(senc(x, y), y) -> x"]',
    "secret": '["k", "r"]',
    "left": '["pub(k)", "enc(a, pub(k), r)"]',
    "right": '["pub(k)", "enc(b, pub(k), r)"]',
}
_OPTIONAL = ("functions", "rules")

_STRING = r'''"""(?:[^\\]|\\.)*?"{3,5}|'{3}.*?'{3,5}|"(?:[^"\\]|\\.)*+"|'[^']*+\''''
_TOML_TOKEN = re.compile(rf"#[^\n]*|(?P<word>{_STRING}|[\w-]+)(?P<key>[ \t]*=)?", re.DOTALL)
_TOML_CHARACTER = re.compile(r"(?:\\[ \t]*\n\s*)*(\\u.{4}|\\U.{8}|\\.|.)", re.DOTALL)

_Item = TypeVar("_Item")


def theory_named(name: str) -> Theory:
    """One of `THEORIES`."""
    if name != "roles":
        return next(theory for theory in (CIVITAS, OKAMOTO, NONE) if theory.name == name)
    from feint.sim.suites.symbolic import theory_of

    return theory_of()


def read_frames(path: str | os.PathLike[str]) -> tuple[Frame, Frame, Collection[Term]]:
    """A file's left and right frame, and its secrets. Raises `InputError` as `equiv` does."""
    with expecting(Kind.FRAMES, path):
        return _FrameFile(path).read()


class _FrameFile:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = os.fspath(path)
        self._text = read_text(path, limit=MAX_BYTES)
        try:
            self._table = parse_toml(self._text, f"left = {_EXAMPLES['left']}")
        except InputError as error:
            raise InputError(f"{self._path}: {error}") from None

    def read(self) -> tuple[Frame, Frame, dict[Term, None]]:
        self._check_keys()
        extension = Extension(theory_named(self._table["theory"]))
        self._each("functions", extension.declare)
        self._each("rules", extension.add_rule)
        try:
            theory = extension.theory()
        except SymbolicError as error:
            raise self._error("rules", str(error)) from None

        @cache
        def message(text: str) -> Term:
            return parse(text, theory, recipe=False)

        def secret(text: str) -> Term:
            if (term := message(text)).symbol is not NAME:
                raise SymbolicError(f"only a name can be secret, as in {_EXAMPLES['secret']}")
            return term

        secrets = dict.fromkeys(self._each("secret", secret))
        left, right = self._each("left", message), self._each("right", message)
        if len(left) != len(right):
            raise self._error(
                "right",
                f"the frames differ in length: left has {len(left):,} and right has "
                f"{len(right):,}; give both the same number of messages",
            )
        return Frame(theory, left, secrets), Frame(theory, right, secrets), secrets

    def _check_keys(self) -> None:
        for key, value in self._table.items():
            if key not in _EXAMPLES:
                raise self._error(key, str(unknown("key", key, _EXAMPLES)))
            strings = [value] if key == "theory" else value
            if not isinstance(strings, list) or not all(isinstance(s, str) for s in strings):
                kind = "a string" if key == "theory" else "a list of strings"
                raise self._error(key, f"this must be {kind}, as in {key} = {_EXAMPLES[key]}")
        for key, example in _EXAMPLES.items():
            if key not in self._table and key not in _OPTIONAL:
                raise InputError(
                    f"{self._path}: the key {key!r} is missing; add one such as {key} = {example}"
                )
        if self._table["theory"] not in THEORIES:
            raise self._error("theory", str(unknown("theory", self._table["theory"], THEORIES)))

    def _each(self, key: str, read: Callable[[str], _Item]) -> list[_Item]:
        items = []
        for index, text in enumerate(self._table.get(key, ())):
            try:
                items.append(read(text))
            except ParseError as error:
                lines = text.split("\n")[: error.line - 1]
                offset = sum(len(line) + 1 for line in lines) + error.column - 1
                raise self._error(key, error.cause, index, offset) from None
            except SymbolicError as error:
                raise self._error(key, str(error), index) from None
        return items

    def _error(self, key: str, cause: str, index: int | None = None, offset: int = 0) -> InputError:
        """The error for a key, or for a character of one of its strings."""
        where = key[:40] if index is None else f"{key}, item {index + 1}"
        tokens = list(self._tokens_of(key))
        place = 0 if index is None else index + 1
        if place >= len(tokens):
            return InputError(f"{self._path}: {where}: {cause}")
        token = tokens[place]
        at = token.start() + (0 if index is None else _raw_offset(token["word"], offset))
        line, column = self._text.count("\n", 0, at) + 1, at - self._text.rfind("\n", 0, at)
        return InputError(f"{self._path}, line {line}, column {column}: {where}: {cause}")

    def _tokens_of(self, key: str) -> Iterator[re.Match[str]]:
        """The key and then its strings in the text, since tomllib keeps no positions."""
        inside = False
        for token in _TOML_TOKEN.finditer(self._text):
            if token["key"]:
                inside = token["word"].strip("\"'") == key
            if inside and token["word"]:
                yield token


def _raw_offset(literal: str, offset: int) -> int:
    """Where a character of a TOML string stands in its literal, with its quotes and escapes."""
    start = 1 if literal[:3] not in ('"""', "'''") else 4 if literal[3] == "\n" else 3
    if literal[0] == "'":
        return start + offset
    starts = [found.start(1) for found in _TOML_CHARACTER.finditer(literal, start)]
    return starts[min(offset, len(starts) - 1)]
