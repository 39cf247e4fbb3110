"""`feint examples`, and the gallery: each file does all three jobs."""

import ast
import runpy
from pathlib import Path

import pytest

import feint as api
from feint.attacks.search.programs import Cornered, Rival
from feint.attacks.search.suspects import cornering
from feint.attacks.tree.conducts import dictations
from feint.files.claims import find_claim
from support.cli import ROOT, feint

GALLERY = ROOT / "examples" / "gallery"
VOTES = {"Ada": 3, "Bo": 1, "Cy": 0}
VERDICTS = {
    "estonia.py:estonia/revote": "holds",
    "estonia.py:estonia/last-minute": "fails",
    "estonia.py:estonia/product": "fails",
    "foo.py:foo/receipt": "fails",
    "helios_copy.py:helios-copy/unbound": "fails",
    "helios_copy.py:helios-copy/bound": "holds",
    "ranked.py:ranked/pattern": "fails",
    "ranked.py:ranked/first-choices": "holds",
    "selene.py:selene/tracker": "holds",
    "selene.py:selene/collision": "fails",
    "smith_weber.py:smith-weber/square": "fails",
    "smith_weber.py:smith-weber/with-pets": "holds",
}
MARKS = {
    "foo.py:foo/receipt": (),
    "helios_copy.py:helios-copy/unbound": pytest.mark.slow,
}
FILES = sorted(GALLERY.glob("*.py"))


def contents(folder):
    paths = (path for path in folder.rglob("*.*") if "__" not in str(path.relative_to(folder)))
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def test_the_examples_are_copied_whole(tmp_path):
    files = feint("examples", tmp_path / "new" / "e", "--json").json["files"]
    assert contents(tmp_path / "new" / "e") == contents(ROOT / "examples")
    assert len(files) == len(contents(ROOT / "examples"))


@pytest.mark.parametrize("taken", ["club.soi", "gallery/selene.py", "gallery"])
def test_no_example_is_written_if_a_name_is_taken(tmp_path, taken):
    (tmp_path / taken).parent.mkdir(exist_ok=True)
    (tmp_path / taken).write_text("mine")
    done = feint("examples", tmp_path)
    assert (done.code, Path(taken).name in done.err, "--out" in done.err) == (2, True, False)
    assert [path.read_text() for path in tmp_path.rglob("*") if path.is_file()] == ["mine"]


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_a_file_is_short_public_and_names_no_coercer(file):
    text = file.read_text(encoding="utf-8")
    lines = [
        node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Import | ast.ImportFrom)
    ]
    modules = {getattr(line, "module", line.names[0].name) for line in lines}
    assert {name for name in modules if name.startswith("feint")} == {"feint.modelling"}
    assert len(text.splitlines()) <= 200
    claims = runpy.run_path(str(file))["CLAIMS"]
    assert [f"{file.name}:{own.name}" for own in claims] == [n for n in VERDICTS if file.name in n]
    assert not any(setting.coercers for own in claims for setting in own.settings)


@pytest.mark.parametrize("name", VERDICTS)
def test_each_variant_runs_and_is_audited_with_its_file(name, tmp_path):
    assert api.run(str(GALLERY / name), VOTES, out=tmp_path, workers=1).tally == VOTES
    audit = api.verify(tmp_path, protocol=GALLERY / name.partition(":")[0], workers=1)
    assert (audit.valid, audit.tally) == (True, VOTES)


def test_a_file_with_variants_runs_its_first_and_says_so():
    result = api.run(GALLERY / "ranked.py", VOTES, workers=1)
    assert result.protocol == "ranked"
    assert "ranked.py:ranked/first-choices" in result.warnings[0]


@pytest.mark.slow
@pytest.mark.parametrize("name", VERDICTS)
def test_terms_and_real_values_agree(name):
    assert api.compare(str(GALLERY / name), runs=15, seed=100, workers=1).agree


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=MARKS.get(name, pytest.mark.proof)) for name in VERDICTS]
)
def test_a_claim_gets_its_verdict_and_its_replay(name, tmp_path):
    (found,) = api.check(str(GALLERY / name), out=tmp_path, workers=1).claims
    assert (found.verdict, found.covers) == (VERDICTS[name], "all")
    file = GALLERY / name.partition(":")[0]  # The certificate says which of its claims.
    replay = api.attack(str(file), certificate=tmp_path / found.certificate)
    assert (replay.coercer_wins, replay.as_certified) == (found.verdict == "fails", True)


@pytest.mark.slow
def test_no_collision_corners_a_voter_who_can_tell_his_tracker(tmp_path):
    line = "        for voter, tracker in trackers.items():\n"
    text = (GALLERY / "selene.py").read_text(encoding="utf-8")
    known = '        trackers["voter-1"] = suite.digest("his")\n'
    (tmp_path / "known.py").write_text(text.replace(line, known + line), encoding="utf-8")
    claim = find_claim(f"{tmp_path / 'known.py'}:selene/collision")()
    rival = Rival(setting=0, conduct=dictations(claim, claim.settings[0])[0])
    run = tuple((f"voter-{n} conduct", vote) for n, vote in enumerate("abb", 2))
    shown = cornering(claim, rival, 0, Cornered(run=run, edits=1))
    assert (shown.cornered, shown.doubt) == (False, None)
