"""The JSON files that commands write. Reading one parses data, and never loads or runs code.

A format is declared once, as the type of what is written. Keys that it lacks are passed over.
"""

import json
import math
import os
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import TypeAdapter, ValidationError, create_model

from feint.files.output import write_new
from feint.files.text import read_text
from feint.sim.errors import InputError

MAX_BYTES = 8_000_000
MAX_ITEMS = 1_000

_T = TypeVar("_T")


def parse_json(path: str | os.PathLike[str], text: str, form: type[_T], remedy: str) -> _T:
    """A file's content, or an `InputError` with its first flaw."""
    try:
        return TypeAdapter(form).validate_json(text, strict=True)
    except ValidationError as error:
        flaws = error.errors()
    formats = [flaw["input"] for flaw in flaws if flaw["loc"] == ("format",)]
    if any(type(number) is int and number > 1 for number in formats):
        raise InputError(f"{path}: this Feint reads only format 1; upgrade Feint")
    key = f", at {'.'.join(map(str, flaws[0]['loc']))}"[:200] if flaws[0]["loc"] else ""
    raise InputError(f"{path}{key}: {flaws[0]['msg']}; {remedy}")


def read_document(path: Path, form: type[_T], *, small: bool = True, kind: str = "") -> _T:
    """What `feint KIND --out` wrote to `KIND.json`. In a `small` one no list is long."""
    kind = kind or path.stem
    text, remedy = read_text(path, limit=MAX_BYTES), f"write it again with `feint {kind} --out`"
    literal: Any = Literal[kind]
    heading = create_model("Heading", format=(Literal[1], ...), kind=(literal, ...))
    parse_json(path, text, heading, remedy)
    document = parse_json(path, text, form, remedy)
    parts: list[tuple[str, Any]] = [("", json.loads(text))] * small
    for key, part in parts:
        if isinstance(part, dict | list):
            inner = part.items() if isinstance(part, dict) else enumerate(part)
            parts += [(f"{key}.{name}"[:200], item) for name, item in inner]
        if flaw := _excess(key, part):
            raise InputError(f"{path}, at {key[1:]}: it should be {flaw}; {remedy}")
    return document


def _excess(key: str, part: object) -> str | None:
    # A δ has a choice for each candidate, and one more.
    if isinstance(part, list) and len(part) > MAX_ITEMS + key.startswith(".inputs"):
        return f"a list of at most {MAX_ITEMS} items"
    if isinstance(part, int) and not 0 <= part < 2**53:
        return "a count"
    return "a finite number" if isinstance(part, float) and not math.isfinite(part) else None


def write_document(path: Path, content: Any, form: type[Any]) -> Path:
    """Create `KIND.json`, from a dataclass or a mapping."""
    fields = content if isinstance(content, dict) else asdict(content)
    text = json.dumps({"format": 1, "kind": path.stem, **fields}, indent=2) + "\n"
    return write_new(path, text, partial(read_document, form=form))
