"""`feint equiv`, and the frame files that it reads."""

import re

import pytest

from feint.api.equiv import equiv
from feint.files.frames import MAX_BYTES, read_frames
from feint.symbolic.parser import parse
from support.cli import ROOT, feint

GOOD = """theory = "civitas"
secret = ["k", "r"]
left = ["pub(k)", "enc(a, pub(k), r)"]
right = [
  "pub(k)",  # the "key" = public
  "enc(b, pub(k), r)",
]
"""


@pytest.fixture
def written(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "frames.toml"
        path.write_bytes(text.encode(encoding))
        return path

    return write


def test_every_reference_file_gets_the_verdict_in_its_header(shared):
    paths = sorted((shared / "frames").glob("*.toml"))
    assert paths
    for path in paths:
        expected = re.search(r"verdict: (\w+)", path.read_text(encoding="utf-8"))[1]
        done = feint("equiv", path, "--json")
        assert (done.json["verdict"], done.code) == (expected, expected != "equivalent"), path
        if expected == "distinguishable":
            frames = dict(zip(("left", "right"), read_frames(path)[:2], strict=True))
            test = tuple(parse(text, frames["left"].theory) for text in done.json["test"])
            assert [side for side, f in frames.items() if f.holds(test)] == [done.json["holds_in"]]


def test_the_examples():
    receipt = feint("equiv", ROOT / "examples/receipt.frames.toml")
    assert (receipt.code, receipt.err) == (1, "")
    assert "left frame only\n  enc(alice, x1, x4) = x2\n" in receipt.out
    fake = feint("equiv", ROOT / "examples/fake-credential.frames.toml", "--json")
    assert (fake.code, fake.json, fake.err) == (0, {"verdict": "equivalent"}, "")


def test_the_file_in_the_documentation(written):
    page = (ROOT / "docs/symbolic.md").read_text(encoding="utf-8")
    text, output = re.search(r"```toml\n(.*?)```.*?```\n\$[^\n]*\n(.*?)```", page, re.S).groups()
    assert feint("equiv", written(text)).out == output


def test_outside_the_fragment_the_exit_code_is_3(written):
    sums = ", ".join(f'"share(p, 2, {j}) + share(q, 2, {j})"' for j in (1, 2))
    left, right = (f'[{sums}, "{last}"]' for last in "st")
    text = f'theory = "roles"\nsecret = ["p", "q", "s", "t"]\nleft = {left}\nright = {right}'
    done = feint("equiv", written(text), "--json")
    assert (done.code, done.json["verdict"]) == (3, "undecided")
    assert done.json["reason"] in feint("equiv", written(text)).out


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_read(written, encoding):
    assert equiv(written(GOOD.replace("\n", "\r\n"), encoding)).verdict == "equivalent"


def test_a_secret_that_occurs_nowhere_gets_a_warning(written):
    done = feint("equiv", written(GOOD.replace('"r"]', '"rr"]')))
    assert done.code == 1
    assert "in neither frame: rr" in done.err


def test_a_name_like_a_message_is_quoted_in_the_test(written):
    assert '#"x1"' in equiv(written('theory="none"\nsecret=[]\nleft=["x1"]\nright=["x2"]')).test


def test_a_declared_function_is_free_and_a_declared_constant_is_public(written):
    text = 'theory="none"\nfunctions=["g/1", "c/0"]\nsecret=["n"]\nleft=["g(c)"]\nright=["g(n)"]'
    assert set(equiv(written(text)).test) == {"g(c())", "x1"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("enc(b, pub", "enc(b, pup", "line 6, column 11: right, item 2: the theory civitas has no"),
        ("enc(b, pub", "enc(\\u0062, pup", "line 6, column 16"),
        ('"enc(b, pub(k), r)"', "'''\nenc(b,\n  pub(), r)'''", "line 8, column 3: right, item 2"),
        ("enc(a, pub(k), r)", "enc(a, k)", "line 3, column 20: left, item 2: enc takes 3 arg"),
        ('"pub(k)", "enc(a', '"enc(a', "left has 1 and right has 2"),
        ("enc(a, pub(k), r)", "h(" * 5000 + "a" + ")" * 5000, "nested at most"),
        ('"civitas"', '"Civitas"', "did you mean 'civitas'?"),
        ('"civitas"', '"okamoto"\nfunctions = ["dec/2"]', "dec/2 exists already"),
        ('"civitas"', '"civitas"\nfunctions = ["g"]', 'such as "g/1"'),
        ('"civitas"', '"civitas"\nrules = ["g(x) -> h(x)"]', "line 2, column 11: rules, item 1"),
        ('"civitas"', '"civitas"\nrules = ["g(x) -> x", "g(x) -> true"]', "not convergent"),
        ("secret", "secrets", "line 2, column 1: secrets: unknown key 'secrets': did you mean"),
        ('secret = ["k", "r"]', "", "'secret' is missing"),
        ('["k", "r"]', '"k"', "must be a list of strings"),
        ('["k", "r"]', '["k", "h(r)"]', "only a name can be secret"),
        ('["k", "r"]', "[k, r]", "not TOML"),
        ('["k", "r"]', "[" * 5000, "not TOML"),
        ("theory", "#" * MAX_BYTES + "\ntheory", "larger than the limit"),
    ],
    ids=range(18),
)
def test_bad_input_gets_one_message_with_its_place(written, old, new, message):
    path = written(GOOD.replace(old, new))
    done = feint("equiv", path)
    assert (done.code, done.out, done.err.count("\n")) == (2, "", 1)
    assert str(path) in done.err
    assert message in done.err
