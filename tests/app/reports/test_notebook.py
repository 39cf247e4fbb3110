"""What a notebook shows of a result."""

import pickle
import re
from dataclasses import asdict, replace

import feint
from feint.attacks.compare.runs import Mismatch
from support.cases import case
from support.cli import ROOT


def rows(result):
    found = re.findall(r"<tr>(.*?)</tr>", result._repr_html_())
    return [re.findall(r"<t[dh][^>]*>(.*?)</t[dh]>", row) for row in found]


def test_an_election_shows_its_tally_and_names_stay_text(tmp_path):
    ran = feint.run(case("ideal"), {"<script>": 2, "Bo": 1}, out=tmp_path / "r")
    table = [["Candidate", "Votes"], ["&lt;script&gt;", "2"], ["Bo", "1"]]
    assert rows(ran) == rows(feint.verify(tmp_path / "r", protocol=case("ideal"))) == table
    halted = replace(ran, tally=None, failure=feint.Failure(3, "counter-0", "Result", "it lied"))
    assert rows(halted) == []
    assert "counter-0 at (Result): it lied" in halted._repr_html_()


def test_a_comparison_shows_its_tests_and_any_disagreement():
    result = feint.compare(case("ideal"), runs=1, seed=1)
    assert rows(result)[-1] == ["all", str(result.tests)]
    differing = replace(result, disagreements=(Mismatch(1234, "roles", "Vote", "x1", "1", "0"),))
    assert rows(differing)[-1] == ["1234", "Vote", "x1", "1", "0"]
    assert "In disagreement" in differing._repr_html_()


def test_an_attack_shows_as_its_chart_which_is_no_part_of_its_data():
    result = feint.attack(case("open_board"), seed=1)
    html = result._repr_html_()
    assert all(text in html for text in ("<svg", "If she resists", "(Vote)", "coercer wins"))
    assert "_replay" not in asdict(result)
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_claim_that_fails_shows_its_verdict_and_its_attack(tmp_path):
    file = case("open_board")
    checked = feint.check(file, deviations=0, workers=1, out=tmp_path)
    searched = feint.search(file, deviations=0, edits=0, workers=1)
    for result in (checked, checked.claims[0], searched):
        assert any(cell.startswith("fails") for cell in rows(result)[1])
        assert "<svg" in result._repr_html_()
    validation = feint.validate(tmp_path / checked.claims[0].certificate, file, workers=1)
    assert rows(validation)[1][1:3] == ["fails", "yes"]


def test_frames_show_the_test_that_tells_them_apart():
    result = feint.equiv(ROOT / "examples/receipt.frames.toml")
    assert rows(result)[1][2] == result.holds_in
