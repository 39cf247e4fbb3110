"""A misspelt name in a claim is refused, and never stands for something that does not happen."""

import pytest

from support.cases import case, edited
from support.cli import feint

IN_GAMMA = "return counted(facts, facts.coerced[0]) in (None, goal[0])"
IN_SETTING = "    honest_voters=3,\n"
IN_CLAIM = "        (SETTING,),\n"


def gamma(expression):
    return IN_GAMMA, f"return not {expression}"


def setting(field):
    return IN_SETTING, f"{IN_SETTING}    {field},\n"


@pytest.mark.parametrize(
    ("old", "new", "hint"),
    [
        (*gamma("facts.events('Vote', 'votr-0')"), "did you mean 'voter-0'"),
        (*gamma("facts.noted('countr-0', 'x')"), "did you mean 'counter-0'"),
        (*gamma("facts.noted('counter-0', 'seen')"), "unknown label of a note 'seen'"),
        (*gamma("facts.board.find(RESULT, 'countr-0')"), "did you mean 'counter-0'"),
        (*gamma("facts.board.of(VOTE)"), "unknown step of the board 'Vote'"),
        (*gamma("facts.conduct('voter-0')"), "unknown honest voter 'voter-0'"),
        (*gamma("facts.chosen('voter-1', 'Vtoe')"), "did you mean 'voter-1 Vote'"),
        ('("observer-0",),\n', '("obsrver-0",),\n', "corrupt: unknown authority 'obsrver-0': did"),
        ('corrupt=("observer-0",)', 'corrupt=("observer-1",)', "did you mean 'observer-0'"),
        ('corrupt=("observer-0",)', 'corrupt="observer-0"', "give a tuple"),
        ('corrupt=("observer-0",)', 'corrupt=("voter-1",)', "dishonest_voters"),
        ('("voter", VOTE.name)', '("voter", "Vtoe")', "timing: unknown choice of voter-1 'Vtoe'"),
        ('("voter", VOTE.name)', '("voter", "Result")', "unknown choice of voter-1 'Result'"),
        ('("voter", VOTE.name)', '("voters", VOTE.name)', "did you mean 'voter'"),
        ('("voter", VOTE.name)', "VOTE.name", "is no key"),
        ('{"authorities": 1}', '{"authority": 1}', "did you mean 'authorities'"),
        (*setting("picks={('counter-0', 'coin'): (0, 1)}"), "picks: unknown choice"),
        (*setting("channels={'Vtoe': fm.PUBLIC}"), "channels: unknown step 'Vtoe'"),
        (*setting("deviations={'counter-0': {'Smaple': print}}"), "did you mean 'Sample'"),
        (*setting("deviations={'countr-0': {}}"), "did you mean 'counter-0'"),
        (*setting("programs={'countr-0': counter}"), "did you mean 'counter-0'"),
        ('("coercer-0", "conduct")', '("coercer-0", "condcut")', "did you mean 'conduct'"),
        ('("coercer-0", "conduct")', '("coercr-0", "conduct")', "did you mean 'coercer-0'"),
        ('("coercer-0", VOTE.name)', '("coercer-0", "vote")', "did you mean 'Vote'"),
        ('fm.Cast("a")', 'fm.Cast("A")', "did you mean 'a'"),
        (IN_CLAIM, f"{IN_CLAIM}        goals=(('abstian',),),\n", "did you mean 'abstain'"),
        ("me.send(OBSERVER,", "me.send('obsrver-0',", "unknown receiver 'obsrver-0': did"),
        ('"voting", ("counter",)', '"voting", ("countr",)', "did you mean 'counter'"),
    ],
)
def test_a_misspelt_name_is_refused_with_a_hint(tmp_path, old, new, hint):
    result = feint("check", edited(tmp_path, "first_vote", old, new), "--workers", 1)
    assert (result.code, result.out) == (2, "")
    assert "first_vote.py" in result.err
    assert hint in " ".join(result.err.split())


@pytest.mark.parametrize("command", ["check", "search", "attack"])
def test_a_misspelt_step_in_gamma_is_refused_with_its_line(command):
    result = feint(command, case("typo_event"))
    assert result.code == 2
    assert "line 114: unknown step 'Vtoe': did you mean 'Vote'?" in " ".join(result.err.split())


def test_a_step_that_is_taken_but_not_listed_is_known(tmp_path):
    path = edited(tmp_path, "first_vote", "steps = (VOTE, SAMPLE, ", "steps = (VOTE, ")
    done = feint("check", path, "--deviations", 0, "--workers", 1, "--json")
    assert done.json["claims"][0]["verdict"] == "fails"
