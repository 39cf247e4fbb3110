"""Drawings. Each carries its own colours, font and background, so it can be saved and used alone.

Text only ever becomes a text node, which the serialiser escapes.
"""

import unicodedata
from xml.etree.ElementTree import Element, SubElement, tostring

from markupsafe import Markup

from feint.files.escapes import escaped

INK, GREY, RULE, PAPER, SHADE = "#1b2430", "#586374", "#ccd3dc", "#ffffff", "#f1f3f6"
RED, BLUE, GREEN, AMBER = "#b3261e", "#1d5fb4", "#17693a", "#7d5200"
TINTS = {RED: "#fde9e7", BLUE: "#e6effb", GREEN: "#e3f4e8", AMBER: "#fff3d1", INK: SHADE}

_FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif"
_NARROW, _BROAD = frozenset("fijlrt .,:;'()|!I"), frozenset("mwMW—@%")


def canvas(width: float, height: float, title: str) -> Element:
    """An empty drawing. The title is for readers who cannot see it."""
    root = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {width:g} {height:g}")
    _set(root, width=width, height=height, font_family=_FONT, font_size=13, fill=INK, role="img")
    _set(root, aria_label=title)
    add(root, "rect", width=width, height=height, rx=8, fill=PAPER)
    return root


def add(parent: Element, tag: str, **attributes: object) -> Element:
    """A new child. `stroke_width` stands for `stroke-width`, and `class_` for `class`."""
    child = SubElement(parent, tag)
    _set(child, **attributes)
    return child


def write(parent: Element, x: float, y: float, text: str, **attributes: object) -> Element:
    """A line of text, with its baseline at `y`."""
    child = add(parent, "text", x=x, y=y, **attributes)
    child.text = visible(text)
    return child


def rule(parent: Element, x1: float, y1: float, x2: float, y2: float, **more: object) -> Element:
    """A straight line, by default a faint one."""
    return add(parent, "line", x1=x1, y1=y1, x2=x2, y2=y2, **{"stroke": RULE, **more})


def markup(root: Element) -> Markup:
    """The drawing, for a template."""
    return Markup(tostring(root, encoding="unicode"))


def visible(text: str) -> str:
    """The text with what XML forbids, or what would reorder its neighbours, written as escapes."""
    return escaped(text).encode(errors="backslashreplace").decode()


def width_of(text: str, size: float) -> float:
    """A little more than the room that the text takes in the drawings' font."""
    return size * sum(map(_ems, visible(text)))


def fitted(text: str, room: float, size: float) -> str:
    """The text, cut with `…` if it needs more room than this."""
    text = visible(text[: int(room)])
    if width_of(text, size) <= room:
        return text
    used = size
    for place, char in enumerate(text):
        used += size * _ems(char)
        if used > room:
            return f"{text[:place]}…"
    return text


def folded(text: str, room: float, size: float, most: int = 4) -> list[str]:
    """The text as at most this many lines."""
    lines: list[str] = []
    for word in text[: int(room) * most].split():
        if lines and (len(lines) == most or width_of(f"{lines[-1]} {word}", size) <= room):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [fitted(line, room, size) for line in lines]


def _ems(char: str) -> float:
    if char in _BROAD or unicodedata.east_asian_width(char) in "WF":
        return 1.0
    return 0.31 if char in _NARROW else 0.72 if char.isupper() else 0.57


def _set(element: Element, **attributes: object) -> None:
    for name, value in attributes.items():
        if value is not None:
            text = f"{round(value, 1):g}" if isinstance(value, float) else visible(str(value))
            element.set(name.rstrip("_").replace("_", "-"), text)
