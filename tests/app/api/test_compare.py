"""`feint compare`."""

from dataclasses import replace

import pytest

from feint.api import compare as comparing
from feint.api.compare import compare
from feint.attacks.compare.gaps import Shown, rogue_key
from feint.sim.suites.concrete import ConcreteSuite, default_group
from feint.symbolic.equivalence.knowledge import Knowledge
from feint.symbolic.errors import Undecided, outside
from support.cli import feint

LEE = ("compare", "lee", "--runs", 3, "--seed", 1, "--workers", 1)


def test_agreement():
    done, text = feint(*LEE, "--json"), feint(*LEE)
    assert (done.code, done.json["runs"], done.json["disagreements"]) == (0, 3, [])
    assert done.json["tests"] == sum(done.json["by_source"].values()) > 300
    assert (text.code, text.out.splitlines()[-1]) == (0, "In agreement.")
    assert f"{done.json['ill_typed']} more were ill-typed" in text.out


def test_the_result_does_not_depend_on_the_workers():
    assert compare("lee", runs=3, seed=5, workers=2) == compare("lee", runs=3, seed=5, workers=1)


def test_a_seed_that_was_drawn_is_reported():
    drawn = compare("lee", runs=1)
    assert compare("lee", runs=1, seed=drawn.seed) == drawn


def test_a_disagreement_exits_with_1_and_says_how_to_repeat_it(monkeypatch):
    monkeypatch.setattr(ConcreteSuite, "check_dealing", lambda *_: False)
    done, text = feint(*LEE, "--json"), feint(*LEE)
    first = done.json["disagreements"][0]
    assert (done.code, text.code) == (1, 1)
    assert (first["real"], first["symbolic"]) == ("False", "True")
    assert first["recipe"].startswith("check_dealing(")
    assert f"Seed {first['seed']}, at ({first['step']}): check_dealing(" in text.out
    assert "In agreement" not in text.out
    again = text.out.split("To repeat the first: feint ")[1].split()
    assert feint(*again, "--json").json["disagreements"][0] == first


def test_a_view_outside_the_fragment_exits_with_3(monkeypatch):
    def exhausted(*_):
        raise Undecided(outside("too many steps"))

    monkeypatch.setattr(Knowledge, "spend", exhausted)
    done = feint(*LEE)
    assert done.code == 3
    assert "outside the decided fragment" in done.out
    assert "In agreement" not in done.out


def test_gaps():
    done = feint("compare", "--gaps", "--seed", 1, "--json")
    assert (done.code, done.json["group"], done.json["demonstrated"]) == (0, default_group(), True)
    assert len({gap["name"] for gap in done.json["gaps"] if gap["broken"]["holds"]}) == 5


def test_a_gap_that_is_not_as_expected_exits_with_1(monkeypatch):
    def unguarded(setting):
        return replace(rogue_key(setting), stopped=Shown(False, "it went on"))

    monkeypatch.setattr(comparing, "GAPS", (rogue_key, unguarded))
    done = feint("compare", "--gaps")
    assert done.code == 1
    assert "Guard on:  NOT AS EXPECTED: it went on." in done.out
    assert "1 of 2 breaks work" in done.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "name a protocol"),
        (("civitaz",), "did you mean 'civitas'"),
        (("lee", "--runs", 0), "--runs 0: give a number from 1"),
        (("lee", "--group", "p265"), "unknown group"),
        (("lee", "--workers", 0), "--workers 0"),
        (("lee", "--gaps"), "--gaps has its own scenarios"),
    ],
)
def test_bad_input(arguments, message):
    done = feint("compare", *arguments)
    assert (done.code, done.out) == (2, "")
    assert message in done.err
