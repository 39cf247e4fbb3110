"""The templates, and what is done to every value on its way into one."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from feint.reports.svg import visible

_LONGEST_TEXT = 2_000


@cache
def templates() -> Environment:
    """The environment of `templates/`."""
    return Environment(
        loader=PackageLoader("feint.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def _shown(value: object) -> object:
    """No text from a file is endless or has controls."""
    if isinstance(value, Markup) or not isinstance(value, str):
        return f"{value:,}" if type(value) is int else value
    return visible(value[:_LONGEST_TEXT]) + ("…" if len(value) > _LONGEST_TEXT else "")
