"""The committed tree, installed outside the checkout as a user would install it."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from feint.crypto.groups import petlib_fault
from support.cli import ROOT

pytestmark = pytest.mark.slow

TOP_LEVEL = """
from importlib.metadata import files
print(*{path.parts[0] for path in files("feint") if ".." not in path.parts})
"""


def call(*command, cwd, code=0):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == code, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """The URLs of a clone and of a wheel built from it."""
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("this is not a git checkout")
    folder = tmp_path_factory.mktemp("sources")
    call("git", "clone", "--quiet", ROOT, "clone", cwd=folder)
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "./clone", cwd=folder)
    (wheel,) = folder.glob("feint-*.whl")
    # An older pip takes a named requirement's git URL only if it has a host.
    clone = (folder / "clone").as_uri().replace("file://", "git+file://localhost", 1)
    return {"wheel": wheel.as_uri(), "git": clone}


def installed(folder, *requirement):
    """The interpreter and the command of a new environment."""
    call(sys.executable, "-m", "venv", "--without-pip", "venv", cwd=folder)
    scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    python = shutil.which("python", path=scripts)
    pip = (sys.executable, "-m", "pip", "--python", python)
    call(*pip, "install", "--no-compile", *requirement, cwd=folder)
    names = call(python, "-c", TOP_LEVEL, cwd=folder).stdout.split()
    assert [name for name in names if not name.endswith(".dist-info")] == ["feint"]
    return python, scripts / "feint"


@pytest.mark.parametrize(
    ("source", "extra", "group"),
    [("git", "", "secp256k1"), ("git", "[p256]", "p256"), ("wheel", "[p256]", "p256")],
)
def test_an_installation_runs_an_election(sources, source, extra, group, tmp_path):
    if extra and petlib_fault():
        pytest.skip("petlib does not build here")
    _, command = installed(tmp_path, f"feint{extra} @ {sources[source]}")
    call(command, "examples", ".", cwd=tmp_path)
    assert (tmp_path / "gallery" / "selene.py").exists()
    ran = call(command, "run", "revotes.toml", "--out", "record", "--json", cwd=tmp_path)
    verified = json.loads(call(command, "verify", "record", "--json", cwd=tmp_path).stdout)
    assert (json.loads(ran.stdout)["group"], "note:" in ran.stderr) == (group, False)
    assert verified["tally"] == {"Telescope": 3, "Canoe": 4, "Pizza oven": 1}


def test_wheels_alone_run_the_readme_and_verify_p256(sources, tmp_path):
    python, command = installed(tmp_path, "--only-binary", ":all:", f"feint @ {sources['wheel']}")
    absent = "import importlib.util as u; print(u.find_spec('petlib'))"
    assert call(python, "-c", absent, cwd=tmp_path).stdout == "None\n"
    call(command, "examples", "examples", cwd=tmp_path)

    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    lines = re.findall(r"^\$ feint (.*?)(?:  # exit (\d))?$", readme, re.MULTILINE)
    assert lines
    for line, code in lines:
        call(command, *shlex.split(line), cwd=tmp_path, code=int(code or 0))
    assert '"secp256k1"' in (tmp_path / "record" / "election.json").read_text()

    stored = sorted((ROOT / "tests" / "first_release" / "records").glob("*.p256"))
    assert stored
    for record in stored:
        assert json.loads(call(command, "verify", record, "--json", cwd=tmp_path).stdout)["valid"]
