"""The quick reading of plain terms agrees with the whole grammar."""

from itertools import product

import pytest

from feint.symbolic import parser
from feint.symbolic.errors import ParseError
from feint.symbolic.theories.paper import CIVITAS

TOKENS = ("a", " x1", "h(", "pub (", "<", "(", ",", ")", ">", "+", "7")
LONGER = (
    "<enc(v, pub(sk), r.0), sig(<a, b'>, k)>",
    "\n h( true ,\ta ) ",
    "<a, b,>",
    "<a, h(b>)",
    "h(a) h(b)",
    "h(a), b",
    "pub(a, b)",
    "nothing(a)",
    "h(é, _1)",
    "h(a.)",
    "h(a -> b)",
    *("h(" * depth + "a" + ")" * depth for depth in (parser.MAX_NESTING, parser.MAX_NESTING + 1)),
)


def outcome(text, recipe):
    try:
        return parser.parse(text, CIVITAS, recipe=recipe)
    except ParseError as error:
        return str(error)


@pytest.mark.parametrize("recipe", [False, True])
def test_both_readings_give_one_term_or_one_error(recipe, monkeypatch):
    short = ("".join(tokens) for count in range(4) for tokens in product(TOKENS, repeat=count))
    texts = [*short, *LONGER]
    quick = [outcome(text, recipe) for text in texts]
    monkeypatch.setattr(parser, "read_plain", lambda *_: None)
    assert quick == [outcome(text, recipe) for text in texts]
