"""A quick reading of plain terms, which hold only words, applications and tuples.

Nearly every message is one. Loading the whole grammar costs more than reading a thousand of them.
"""

import re
from collections.abc import Callable

from feint.symbolic.errors import SymbolicError
from feint.symbolic.printer import WORD
from feint.symbolic.terms import Args, Term

MAX_NESTING = 200

_TOKEN = re.compile(rf"({WORD})(\s*\()?|(\S)")


def read_plain(
    text: str, leaf: Callable[[str], Term], apply: Callable[[str, Args], Term]
) -> Term | None:
    """The term, or None if the text is not plain or holds a mistake. `reader` then says which."""
    unclosed: list[tuple[str, str, list[Term]]] = []
    parts: list[Term] = []
    term_is_due = True
    try:
        for word, bracket, mark in _TOKEN.findall(text):
            if term_is_due:
                if word and not bracket:
                    parts.append(leaf(word))
                    term_is_due = False
                elif (word or mark == "<") and len(unclosed) < MAX_NESTING:
                    unclosed.append((word, ")", parts) if word else ("<>", ">", parts))
                    parts = []
                else:
                    return None
            elif unclosed and mark == ",":
                term_is_due = True
            elif unclosed and mark == unclosed[-1][1]:
                label, _, outer = unclosed.pop()
                outer.append(apply(label, tuple(parts)))
                parts = outer
            else:
                return None
    except (SymbolicError, ValueError, RecursionError):
        return None
    return None if unclosed or term_is_due else parts[0]
