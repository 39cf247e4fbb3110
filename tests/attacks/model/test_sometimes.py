"""A claim gets no verdict if something that must sometimes happen never does."""

import pytest

import feint
from support.cases import edited

COUNTED = 'counted(facts, "voter-0")'
LATE = 'any(e.time < 300 for e in facts.events("Vote", "voter-1"))'
HIS = 'counted(facts, "voter-1") == "b"'


def asking(folder, *conditions, setting="honest_voters=2,", name="ideal"):
    wanted = "".join(
        f'fm.Sometimes("wish {number}", lambda facts: {condition}), '
        for number, condition in enumerate(conditions)
    )
    changes = ("        gamma=", f"        sometimes=({wanted}),\n        gamma=")
    return edited(folder, name, *changes, "honest_voters=2,", setting)


def checked(file, **options):
    return feint.check(file, **{"deviations": 0, "workers": 1, **options}).claims[0]


def test_what_never_happens_is_named_by_every_command(tmp_path):
    file = asking(tmp_path, f'{COUNTED} == "b"', f'{COUNTED} == "c"')
    results = [checked(file), checked(file, deviations=1)]
    results += [feint.search(file, alpha=alpha, workers=1) for alpha in (False, True)]
    for result in results:
        assert (result.verdict, result.undecided.cause) == ("undecided", "claim")
        assert ("“wish 1”" in result.reason, "wish 0" in result.reason) == (True, False)


def test_a_holds_is_valid_only_while_each_wish_has_a_run(tmp_path):
    file = asking(tmp_path, f'{COUNTED} == "a"', f'{COUNTED} == "b"', f"not {COUNTED}")
    found = checked(file, out=tmp_path / "out")
    assert found.verdict == "holds"
    validation = feint.validate(tmp_path / "out" / found.certificate, asking(tmp_path, "False"))
    assert (validation.valid, "“wish 0”" in validation.reason) == (False, True)


def test_an_attack_stays_valid(tmp_path):
    file = edited(tmp_path, "ideal", "in (None, goal[0])", "== goal[0]")
    found = checked(file, out=tmp_path / "out")
    assert found.verdict == "fails"
    never = 'sometimes=(fm.Sometimes("never", lambda facts: False),), gamma='
    file = edited(tmp_path, "ideal", "in (None, goal[0])", "== goal[0]", "gamma=", never)
    assert feint.validate(tmp_path / "out" / found.certificate, file, workers=1).valid


@pytest.mark.parametrize(
    ("condition", "setting", "happens"),
    [
        (LATE, "honest_voters=1,", False),
        (LATE, "honest_voters=1, lateness=1,", True),
        (HIS, "honest_voters=0,", None),
        (HIS, "honest_voters=0, dishonest_voters=1,", True),
    ],
)
def test_the_runs_are_those_of_the_bounds(condition, setting, happens, tmp_path):
    file = asking(tmp_path, condition, setting=setting, name="ideal_demands")
    if happens is None:
        with pytest.raises(feint.InputError, match="voter-1"):
            checked(file)
    else:
        assert ("wish 0" not in checked(file).reason) == happens
