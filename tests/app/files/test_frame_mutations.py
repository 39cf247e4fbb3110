"""A damaged frame file gets a verdict whose test replays, or an `InputError`."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from feint.api.equiv import equiv
from feint.files.frames import read_frames
from feint.sim.errors import InputError
from feint.symbolic.parser import parse
from support.cli import ROOT

SAMPLES = {
    **{path.stem: path.read_text("utf-8") for path in (ROOT / "examples").glob("*.frames.toml")},
    "rules": """theory = "okamoto"
functions = ["g/1", "c/0"]
rules = ["sdec(senc(x, y), y) -> x"]
secret = ["k", "t", "n"]
left = ["senc(<n, 3>, g(c))", "blind(n, t, pub(k))", "tdcom(a, t, f(n))"]
right = ["senc(<k, 3>, g(c))", "blind(n, t, pub(k))", "tdcom(b, t, f(n))"]
""",
}
PIECES = st.sampled_from(
    [
        *"\n ,\"'#\\[]()<>=+*/$;_.-0akr²٣\0",
        *("", "x1", "_1", "true", " -> ", "9" * 30, "h(", " + r", " * a", "item(", '", "', "\\u"),
    ]
)
EDITS = st.lists(
    st.tuples(st.integers(0, 9999), st.sampled_from([0, 0, 1, 1, 4, 30]), PIECES),
    min_size=1,
    max_size=2,
)


@pytest.mark.parametrize("name", sorted(SAMPLES))
@settings(max_examples=150)
@given(edits=EDITS)
def test_a_mutated_file_is_decided_or_refused(tmp_path_factory, name, edits):
    text = "".join(line for line in SAMPLES[name].splitlines(True) if not line.startswith("#"))
    for position, length, piece in edits:
        at = position % (len(text) + 1)
        text = text[:at] + piece + text[at + length :]
    path = tmp_path_factory.getbasetemp() / "mutated.frames.toml"
    path.write_text(text, encoding="utf-8")
    try:
        result = equiv(path)
    except InputError as error:
        assert path.name in str(error)
        return
    if result.verdict == "distinguishable":
        frames = dict(zip(("left", "right"), read_frames(path)[:2], strict=True))
        test = tuple(parse(side, frames["left"].theory) for side in result.test)
        assert [side for side, frame in frames.items() if frame.holds(test)] == [result.holds_in]
