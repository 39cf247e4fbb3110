"""The whole grammar of terms, recipes and rules, with the place and cause of each mistake."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Transformer, UnexpectedToken
from lark.lexer import Lexer

from feint.symbolic.errors import ParseError, SymbolicError
from feint.symbolic.plain import MAX_NESTING
from feint.symbolic.printer import WORD

_TOKEN = re.compile(
    rf"""\s*(?:
        (?P<CALL>{WORD})\s*\( | (?P<LEAF>{WORD} | -?[0-9]{{1,100}} | \#?"(?:[^"\\]|\\.)*+")
      | (?P<_COMMA>,) | (?P<_CLOSE>\)) | (?P<LESS><) | (?P<_GREATER>>) | (?P<OPERATOR>[+*])
      | (?P<_OPEN>\() | (?P<_ARROW>->) | (?P<_SEMICOLON>;)
      | (?P<DEFINE>\$[0-9]+)\s*= | (?P<REFERENCE>\$[0-9]+) | (?P<STRAY>\S) | \Z
    )""",
    re.VERBOSE,
)
_DEPTH = {"CALL": 1, "LESS": 1, "_OPEN": 1, "_CLOSE": -1, "_GREATER": -1}
_EXPECTED = {
    "LEAF": "a term",
    "_COMMA": "','",
    "_CLOSE": "')'",
    "_GREATER": "'>'",
    "_ARROW": "'->'",
    "_SEMICOLON": "';'",
}


class _Token:
    """What lark needs of a token, at a fraction of the cost of its own."""

    __slots__ = ("reader", "start", "text", "type", "value")

    def __init__(self, kind: str, text: str, start: int, reader: "Reader") -> None:
        self.type, self.text, self.start, self.reader = kind, text, start, reader
        self.value: Any = None

    def error(self, cause: str) -> ParseError:
        before = self.reader.text[: self.start]
        return ParseError(cause, before.count("\n") + 1, self.start - before.rfind("\n"))

    def apply(self, args: list[Any]) -> Any:
        try:
            return self.reader.apply("<>" if self.type == "LESS" else self.text, tuple(args))
        except (SymbolicError, RecursionError) as error:
            cause = str(error) if isinstance(error, SymbolicError) else "this is nested too deeply"
            raise self.error(cause) from None


class Reader:
    """One text, and the meaning of its leaves and symbols."""

    def __init__(
        self, text: str, leaf: Callable[[str], Any], apply: Callable[[str, tuple[Any, ...]], Any]
    ) -> None:
        self.text, self.leaf, self.apply = text, leaf, apply
        self.definitions: dict[str, Any] = {}

    def _tokens(self, shared_parts: bool) -> Iterator[_Token]:
        depth = 0
        for found in _TOKEN.finditer(self.text):
            kind = found.lastgroup
            if kind is None:
                break
            token = _Token(kind, found[kind], found.start(kind), self)
            if kind == "LEAF":
                try:
                    token.value = self.leaf(token.text)
                except (SymbolicError, ValueError) as error:
                    raise token.error(f"cannot read {token.text[:40]}: {error}") from None
            elif kind in _DEPTH:
                depth += _DEPTH[kind]
                if depth > MAX_NESTING:
                    raise token.error(f"terms may be nested at most {MAX_NESTING} deep")
            elif kind == "STRAY" or (kind in ("DEFINE", "REFERENCE") and not shared_parts):
                raise token.error(f"unexpected character {token.text[0]!r}")
            elif kind == "REFERENCE":
                if token.text not in self.definitions:
                    raise token.error(f"{token.text} is not defined")
                token.type, token.value = "LEAF", self.definitions[token.text]
            yield token
        yield _Token("$END", "", len(self.text.rstrip()), self)

    def read(self, start: str, *, shared_parts: bool = False) -> Any:
        """The text as a `term` or a `rule`. Raises `ParseError`."""
        feed: Callable[[Any], Any] = _parser().parse_interactive("", start).feed_token
        for token in self._tokens(shared_parts):
            try:
                result = feed(token)
            except UnexpectedToken as error:
                raise token.error(_unexpected(token, error.expected)) from None
        return result


def _unexpected(token: _Token, accepted: set[str]) -> str:
    found = f"unexpected {token.text[:40]!r}" if token.text else "the text ends too early"
    wanted = [words for kind, words in _EXPECTED.items() if kind in accepted]
    if "LEAF" not in accepted and "_COMMA" in accepted and "$END" in accepted:
        return f"{found}; is a comma or a bracket missing or misplaced?"
    return f"{found}; expected {' or '.join(wanted) or 'the end of the text'}"


def _value(part: Any) -> Any:
    return part.value if type(part) is _Token else part


class _Builder(Transformer[Any, Any]):
    def call(self, parts: list[Any]) -> Any:
        return parts[0].apply([_value(part) for part in parts[1:]])

    def operation(self, parts: list[Any]) -> Any:
        runs = [[_value(parts[0])]]
        operators = {operator.text: operator for operator in reversed(parts[1::2])}
        for operator, operand in zip(parts[1::2], parts[2::2], strict=True):
            if operator.text == "+":
                runs.append([])
            runs[-1].append(_value(operand))
        products = [operators["*"].apply(run) if run[1:] else run[0] for run in runs]
        return operators["+"].apply(products) if products[1:] else products[0]

    def definition(self, parts: list[Any]) -> None:
        parts[0].reader.definitions[parts[0].text] = _value(parts[1])

    def term(self, parts: list[Any]) -> Any:
        return _value(parts[-1])

    def rule(self, parts: list[Any]) -> Any:
        return _value(parts[0]), _value(parts[1])


class _FedByHand(Lexer):
    """`Reader` feeds the tokens, so lark has none to find."""

    def __init__(self, _: object) -> None:
        pass

    def lex(self, *_: Any) -> Iterator[Any]:
        return iter(())


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(
        grammar, parser="lalr", lexer=_FedByHand, start=["term", "rule"], transformer=_Builder()
    )
