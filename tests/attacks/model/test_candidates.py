"""A setting has any candidates, and its conducts and its claim's goals follow from them."""

import runpy
from dataclasses import replace

import pytest

import feint
import feint.modelling as fm
from support.cases import case, edited

THREE = ("x", "y", "z")
CLAIM = runpy.run_path(case("ideal"))["CLAIMS"][0]
SETTING = CLAIM.settings[0]


def checked(folder, name, setting, *changes):
    file = edited(folder, name, "honest_voters=2,", setting, *changes)
    return feint.check(file, deviations=0, out=folder / "out", workers=1).claims[0], file


def test_conducts_and_goals_follow_the_candidates_also_in_a_copy():
    assert SETTING.conducts == {"a": (fm.Cast("a"),), "b": (fm.Cast("b"),), "abstain": ()}
    three = replace(SETTING, candidates=THREE)
    assert three.conducts == {**{name: (fm.Cast(name),) for name in THREE}, "abstain": ()}
    assert sorted(goal for _, goal in replace(CLAIM, settings=(three,)).aims) == [*zip(THREE)]


def test_conducts_that_are_given_stay():
    own = replace(SETTING, conducts={"x": (fm.Cast("x"),)})
    assert list(replace(own, candidates=THREE).conducts) == ["x"]


def test_a_flaw_that_only_the_third_candidate_has_is_found_and_replayed(tmp_path):
    three = 'honest_voters=1, candidates=("a", "b", "c"),'
    changes = ("in (None, goal[0])", 'in (None, goal[0]) and goal[0] != "c"')
    found, file = checked(tmp_path, "ideal", three, *changes)
    assert (found.verdict, found.bounds.goals) == ("fails", ("c", "b", "a"))
    assert "candidates: a, b, c" in found.bounds.settings[0]
    assert feint.attack(file, certificate=tmp_path / "out" / found.certificate).as_certified


def test_a_certificate_for_two_candidates_does_not_serve_for_three(tmp_path):
    found, _ = checked(tmp_path, "ideal", "honest_voters=2,")
    assert found.verdict == "holds"
    file = edited(tmp_path, "ideal", "honest_voters=2,", 'honest_voters=2, candidates=(*"abc",),')
    validation = feint.validate(tmp_path / "out" / found.certificate, file, workers=1)
    assert (validation.valid, "each goal" in validation.reason) == (False, True)


def test_settings_with_other_candidates_get_no_verdict(tmp_path):
    more = '(SETTING, fm.Setting(Ideal(), (), 2, candidates=("a", "b", "c"))),'
    found, _ = checked(tmp_path, "ideal", "honest_voters=2,", "(SETTING,),", more)
    assert found.undecided.text == "the settings differ in their candidates"


@pytest.mark.parametrize(
    ("candidates", "said"),
    [
        ('"ab"', "give a tuple of names"),
        ('("a", "abstain")', "names a conduct"),
        ('("a", "a")', "the same name"),
        ("()", "the number of candidates is 0"),
        ('("A", "B")', "unknown candidate 'a'"),
    ],
)
def test_faulty_candidates_are_refused(candidates, said, tmp_path):
    with pytest.raises(feint.InputError, match=said):
        checked(tmp_path, "ideal", f"honest_voters=2, candidates={candidates},")
