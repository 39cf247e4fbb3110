"""The functions take a protocol or a claim as an object, also one of a script or a notebook."""

import pickle
import runpy
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import pytest

import feint
import feint.modelling as fm
from feint.sim.executor.jobs import pack
from feint.sim.executor.parcels import Parcel
from support.cases import case

VOTES = {"Ada": 2, "Bo": 1}
SCRIPT = """
import os
import feint

def counter(me, honest=counter):
    open(f"{os.getpid()}.pid", "w").close()
    return honest(me)

def outsiders():
    found = [name for name in os.listdir() if name.endswith(".pid")]
    for name in found:
        os.remove(name)
    return set(found) - {f"{os.getpid()}.pid"}

spread = feint.compare(SETTING.protocol, runs=2, seed=1, workers=2)
assert outsiders() and spread == feint.compare(SETTING.protocol, runs=2, seed=1, workers=1)
spread = feint.check(CLAIMS, deviations=0, workers=2)
assert outsiders() and spread == feint.check(CLAIMS, deviations=0, workers=1)
"""


@pytest.fixture(scope="module")
def claim():
    return runpy.run_path(case("receipt"))["CLAIMS"][0]


def test_a_claim_runs_as_its_file_does(claim, tmp_path):
    ran = feint.run(claim, VOTES, seed=1, out=tmp_path / "object")
    filed = feint.run(case("receipt"), VOTES, seed=1, out=tmp_path / "file")
    assert (ran.tally, ran.fingerprint) == (VOTES, filed.fingerprint)
    assert feint.verify(tmp_path / "file", protocol=claim.settings[0].protocol).tally == VOTES


def test_a_claim_is_the_users_whatever_its_name():
    (claim,) = runpy.run_path(case("open_board"))["CLAIMS"]
    claim = replace(claim, name="lee/marked-ballot")
    (result,) = feint.check(claim, deviations=0, workers=1).claims
    assert (result.verdict, result.paper, result.expected) == ("fails", None, None)
    assert feint.attack(claim, seed=1).coercer_wins
    assert feint.search(claim, deviations=0, edits=0, workers=1).verdict == "fails"


def test_what_is_no_protocol_or_no_claim_is_refused(claim):
    protocol = claim.settings[0].protocol
    for function in (feint.check, feint.search, feint.attack):
        with pytest.raises(feint.InputError, match="give a Claim that has it in a Setting"):
            function(protocol)
    with pytest.raises(feint.InputError, match="is a class: give an instance"):
        feint.run(type(protocol), VOTES)
    with pytest.raises(feint.InputError, match="7 is no protocol"):
        feint.compare(7)
    with pytest.raises(feint.InputError, match="7 is no claim"):
        feint.check([7])


def test_a_parcel_keeps_the_identity_of_steps(claim):
    original = claim.settings[0].protocol
    copy = pickle.loads(pickle.dumps(Parcel(original))).content
    assert copy is not original
    assert fm.CLOSE in copy.steps
    assert feint.run(copy, VOTES, seed=1) == feint.run(original, VOTES, seed=1)


def test_a_job_with_a_parcel_that_cannot_travel_stays_here():
    assert pack(print, Parcel(threading.Lock())) == b""


def test_the_objects_of_a_script_reach_the_workers(tmp_path):
    script = Path(case("open_board")).read_text(encoding="utf-8") + SCRIPT
    (tmp_path / "script.py").write_text(script, encoding="utf-8")
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr.decode()) == (0, "")
