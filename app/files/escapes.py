"""Keeping a name from a user's file from steering the terminal or the page that shows it."""

import re

# Control characters, line and paragraph separators, marks of direction, and what XML forbids.
_STEERING = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]")


def escaped(text: str) -> str:
    """The text on one line, with whatever could act on its surroundings written as an escape."""
    return _STEERING.sub(lambda found: ascii(found[0])[1:-1], text)
