"""A petlib that is installed and does not work costs speed and one line, and nothing else."""

import json

import pytest

from feint.crypto.groups import petlib_fault
from support.cli import ROOT, feint
from support.spread import ballot_file, python

VOTES = {"Ada": 1, "Bo": 1}
NOISE = """
import ctypes, os, sys
def noise():
    print("from Python"); print("from Python", file=sys.stderr)
    sys.__stdout__.write("buffered in Python"); os.write(1, b"raw"); os.write(2, b"raw\\n")
    ctypes.CDLL(None).printf(b"buffered in C")
"""
# The real bindings, with one function replaced.
ALTERED = """
from importlib.machinery import PathFinder
__path__ = PathFinder.find_spec("petlib", sys.path[1:]).submodule_search_locations
from petlib import bindings
real = bindings._C
class Altered:
    def __getattr__(self, name):
        return (lambda *args: {1}) if name == "{0}" else getattr(real, name)
bindings._C = Altered()
"""
FAILS_ON_IMPORT = {
    "prints and raises": "noise(); raise OSError('libssl.so.1.1:\\nno such file')",
    "exits": "sys.exit(1)",
    "lacks a module": "import petlib_needs_this",
}
FAILS_ON_USE = {
    "raises": ALTERED.format("EC_POINTs_mul", "1 / 0"),
    "reports a failure": ALTERED.format("EC_GROUP_precompute_mult", "0"),
    "computes wrongly": ALTERED.format("EC_POINT_invert", "1"),
    "prints": ALTERED.format("EC_POINT_add", "noise() or real.EC_POINT_add(*args)"),
}
needs_petlib = pytest.mark.skipif(petlib_fault() is not None, reason="it alters petlib")


@pytest.fixture
def feint_with(tmp_path):
    """Run the command in a folder whose petlib, which has this code, hides the real one."""

    def run(code, *arguments):
        (tmp_path / "petlib").mkdir(exist_ok=True)
        (tmp_path / "petlib" / "__init__.py").write_text(NOISE + code)
        with python("-m", "feint", *arguments, "--json", cwd=tmp_path) as process:
            out, err = process.communicate()
        return process.returncode, out, err

    return run


@pytest.fixture
def election(tmp_path):
    return "run", "lee", "--tellers", 1, "--ballots", ballot_file(tmp_path, VOTES)


@pytest.mark.parametrize(
    "code",
    [pytest.param(code, id=how) for how, code in FAILS_ON_IMPORT.items()]
    + [pytest.param(code, id=how, marks=needs_petlib) for how, code in FAILS_ON_USE.items()],
)
def test_another_group_stands_in(feint_with, election, code):
    status, out, err = feint_with(code, *election)
    assert (status, json.loads(out)["group"], json.loads(out)["tally"]) == (0, "secp256k1", VOTES)
    (line,) = err.splitlines()
    assert "secp256k1" in line and "installed but broken" in line


@needs_petlib
def test_one_that_only_prints_on_import_is_used(feint_with, election):
    status, out, err = feint_with("noise()" + ALTERED.format("nothing", "0"), *election)
    assert (status, json.loads(out)["group"], err) == (0, "p256", "")


def test_where_p256_is_required_the_other_back_end_does_the_same(feint_with, election):
    broken, asked = (
        FAILS_ON_IMPORT["prints and raises"],
        (*election, "--group", "p256", "--seed", 1),
    )
    status, out, err = feint_with(broken, *asked, "--out", "slow")
    (line,) = err.splitlines()
    assert "slower here, since petlib is installed but broken (OSError: libssl.so.1.1: no" in line
    usual = feint(*asked, "--out", election[-1].parent / "usual", "--json").json
    assert (status, json.loads(out)["fingerprint"]) == (0, usual["fingerprint"])

    status, out, _ = feint_with(broken, "verify", ROOT / "tests/records/civitas.two-blocks")
    assert (status, json.loads(out)["valid"]) == (0, True)
