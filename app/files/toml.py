"""Parsing the TOML of scenarios and frame files, with a remedy for each usual mistake."""

import re
import tomllib
from typing import Any

from feint.sim.errors import InputError

# tomllib's time and memory for a dotted key are quadratic in the number of its parts.
_DEEP_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){32}""")
_TOO_DEEP = "this is not TOML that Feint reads: it is nested too deeply; check that it is the file"


def parse_toml(text: str, example: str) -> dict[str, Any]:
    """The table, or an `InputError` that does not name the file. `example` is a good line."""
    if _DEEP_KEY.search(text):
        raise InputError(_TOO_DEEP)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except ValueError as error:
        usual = f"write each key once, with text and unusual keys in quotes, as in {example}"
        remedy = _remedy(text, str(error)) or usual
        raise InputError(f"this is not TOML: {error}; {remedy}") from None


def _remedy(text: str, complaint: str) -> str | None:
    """What most likely mends the line that tomllib complains of."""
    number = re.search(r"line (\d+)", complaint)
    line = text.split("\n")[int(number[1]) - 1 if number else -1]
    if re.search("[“”„‘’]", line):
        return "use straight quotes"
    if re.search(r'\\[^"]', line):
        return "write a path with / in place of \\, and any other \\ twice"
    if re.search(r"[^\S \t]|[\u200b-\u200f\ufeff]", line):
        return "the line holds an invisible character, so type it again"
    return None
