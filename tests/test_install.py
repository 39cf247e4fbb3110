"""The committed tree, installed outside the checkout as a user would install it."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from feint.sim.suites.concrete import available_groups
from support.cli import ROOT

pytestmark = pytest.mark.slow

TOP_LEVEL = """
from importlib.metadata import files
print(*{path.parts[0] for path in files("feint") if ".." not in path.parts})
"""


def call(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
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


@pytest.mark.parametrize(("extra", "group"), [("", "modp2048"), ("[p256]", "p256")])
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installation_runs_an_election(sources, source, extra, group, tmp_path):
    if group not in available_groups():
        pytest.skip("petlib does not build here")
    call(sys.executable, "-m", "venv", "--without-pip", "venv", cwd=tmp_path)
    scripts = tmp_path / "venv" / ("Scripts" if os.name == "nt" else "bin")
    python, command = shutil.which("python", path=scripts), scripts / "feint"
    pip = (sys.executable, "-m", "pip", "--python", python)
    call(*pip, "install", "--no-compile", f"feint{extra} @ {sources[source]}", cwd=tmp_path)

    names = call(python, "-c", TOP_LEVEL, cwd=tmp_path).stdout.split()
    assert [name for name in names if not name.endswith(".dist-info")] == ["feint"]

    call(command, "examples", ".", cwd=tmp_path)
    assert (tmp_path / "gallery" / "selene.py").exists()
    ran = call(command, "run", "revotes.toml", "--out", "record", "--json", cwd=tmp_path)
    verified = json.loads(call(command, "verify", "record", "--json", cwd=tmp_path).stdout)
    assert json.loads(ran.stdout)["group"] == group
    assert ("modp2048" in ran.stderr) == (group == "modp2048")
    assert verified["tally"] == {"Telescope": 3, "Canoe": 4, "Pizza oven": 1}
