"""Terms and recipes as text that `parser.parse` reads back."""

import json
import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Any, TypeAlias

Term: TypeAlias = Any
"""Terms print themselves through this module, so it cannot import them."""

WORD = r"[^\W\d]\w*(?:\.\w+)*'*"
RESERVED = re.compile(r"true|x[0-9]+|_[0-9]+")

_WORD = re.compile(WORD)
_LONGEST_TREE = 20_000
_DEEPEST_TREE = 80
_LONGEST_REPEAT = 40


def postorder(
    roots: Iterable[Term],
    below: Callable[[Term], Sequence[Term]] = attrgetter("args"),
    stop: Container[Term] = (),
) -> Iterator[Term]:
    """Every distinct subterm once, each after its arguments. Those in `stop` are not entered."""
    seen: set[Term] = set()
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        term, expanded = stack.pop()
        if expanded:
            yield term
        elif term not in seen:
            seen.add(term)
            stack.append((term, True))
            if term not in stop:
                stack.extend([(arg, False) for arg in reversed(below(term))])


def show(term: Term, names: Mapping[Term, str] | None = None) -> str:
    """The term as text. `names` gives other labels to some nonces, for display.

    The text does not depend on the order in which terms were made. A term that is too large or
    too deep to write out starts with definitions: `$1 = …; $2 = …; <$1, $2, $2>`.
    """
    parts = list(postorder((term,)))
    uses = Counter(arg for part in parts for arg in part.args)
    sizes: dict[Term, int] = {}
    for part in parts:
        sizes[part] = min(1 + sum([sizes[arg] for arg in part.args]), _LONGEST_TREE)
    abbreviate = sizes[term] == _LONGEST_TREE

    texts: dict[Term, str] = {}
    depths: dict[Term, int] = {}
    definitions: list[str] = []
    for part in parts:
        text = written(part, texts, names or {})
        depth = 1 + max([depths[arg] for arg in part.args], default=0)
        repeated = abbreviate and uses[part] > 1 and len(text) > _LONGEST_REPEAT
        if part is not term and (repeated or depth >= _DEEPEST_TREE):
            definitions.append(f"${len(definitions) + 1} = {text}")
            text, depth = f"${len(definitions)}", 1
        texts[part], depths[part] = text, depth
    return "; ".join([*definitions, texts[term]])


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=not text.isprintable())


def nonce(word: str) -> str:
    """A name, quoted unless it reads as one."""
    return word if _WORD.fullmatch(word) and not RESERVED.fullmatch(word) else f"#{_quoted(word)}"


def literal(value: str | int) -> str:
    """A constant."""
    return _quoted(value) if isinstance(value, str) else str(value)


def written(
    term: Term, texts: Mapping[Term, str], names: Mapping[Term, str], times: str = "*"
) -> str:
    """A term, given the texts of its arguments."""
    symbol, args = term.symbol, [texts[arg] for arg in term.args]
    if symbol.spell:
        return str(symbol.spell(names.get(term, term.label)))
    if symbol.name in ("+", "*"):
        operands = [f"({texts[a]})" if a.symbol.name == "+" else texts[a] for a in term.args]
        return (" + " if symbol.name == "+" else f" {times} ").join(sorted(operands))
    if symbol.unordered is not None:
        args[symbol.unordered :] = sorted(args[symbol.unordered :])
    return f"<{', '.join(args)}>" if symbol.name == "<>" else f"{symbol.name}({', '.join(args)})"
