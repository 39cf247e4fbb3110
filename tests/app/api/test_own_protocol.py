"""A user's protocol file is run, audited, compared and reported on."""

import json
from pathlib import Path

import pytest

import feint as api
from support.cases import CASES, case, edited
from support.cli import ROOT, feint

HELIOS = ROOT / "tests/first_release/claims/helios.py"
CLUB = ROOT / "examples/club.soi"
VOTES = {"Ada": 2, "Bo": 1, "Cy": 0}


def parameters(folder):
    return json.loads((folder / "election.json").read_text())


def refused(*arguments):
    result = feint(*arguments)
    assert (result.code, result.out) == (2, "")
    return " ".join(result.err.split())


@pytest.fixture(scope="module")
def record(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own") / "record"
    assert api.run(HELIOS, VOTES, out=folder, seed=1).tally == VOTES
    return folder


@pytest.mark.parametrize("file", sorted(CASES.glob("*.py")), ids=lambda file: file.stem)
def test_each_case_runs_and_verifies(file, tmp_path):
    ran = api.run(file, VOTES, out=tmp_path / "r", seed=1)
    audit = api.verify(tmp_path / "r", protocol=file, fingerprint=ran.fingerprint)
    assert (ran.tally, audit.tally, ran.warnings) == (VOTES, VOTES, ())


def test_the_commands_take_the_file(record):
    ran = feint("run", case("ideal"), "--ballots", CLUB, "--json").json
    assert (ran["protocol"], ran["tally"]) == ("ideal", api.read_ballots(CLUB).tally)
    audit = feint("verify", record, "--protocol", HELIOS, "--json").json
    assert (audit["valid"], audit["protocol"], audit["tally"]) == (True, "helios", VOTES)
    assert feint("report", record, "--protocol", HELIOS).code == 0
    page = (record / "report.html").read_text(encoding="utf-8")
    assert "Election with helios" in page
    assert page.index("(Ballot)") < page.index("(Shuffle)") < page.index("(Decr)")
    compared = feint("compare", HELIOS, "--runs", 3, "--seed", 1, "--workers", 1, "--json")
    assert (compared.code, compared.json["disagreements"]) == (0, [])
    assert compared.json["tests"] > 100


def test_the_authorities_are_the_settings_unless_given(record, tmp_path):
    assert parameters(record)["authorities"] == {"teller": 2}
    api.run(HELIOS, {"Ada": 1}, tellers=1, out=tmp_path / "r")
    assert parameters(tmp_path / "r")["authorities"] == {"teller": 1}


def test_an_interrupted_run_resumes_with_the_same_file_only(tmp_path):
    def interrupt(doing, done, total):
        if doing == "tallying" or done == 2:
            raise KeyboardInterrupt

    file, options = edited(tmp_path, "helios_no_demands"), {"seed": 1, "out": tmp_path / "r"}
    with pytest.raises(KeyboardInterrupt):
        api.run(file, VOTES, progress=interrupt, **options)
    edited(tmp_path, "helios_no_demands", "CLAIMS = [", "CLAIMS = [  # edited")
    with pytest.raises(api.InputError, match="differs from this one in: protocol"):
        api.run(file, VOTES, resume=True, **options)
    resumed = api.run(edited(tmp_path, "helios_no_demands"), VOTES, resume=True, **options)
    assert resumed.fingerprint == api.run(file, VOTES, seed=1, out=tmp_path / "whole").fingerprint
    assert [phase.name for phase in resumed.phases[-3:]] == ["voting", "mixing", "decryption"]


def test_a_scenario_names_a_file_and_cheats_at_its_steps(tmp_path):
    edited(tmp_path, "helios_no_demands")
    (tmp_path / "s.toml").write_text(
        'protocol = "helios_no_demands.py"\n[voters]\ncounts = { A = 2 }\n'
        '[[faults]]\naction = "cheat"\nname = "bad-proof"\nparty = "teller-1"\nstep = "Shuffle"\n'
    )
    ran = api.run(tmp_path / "s.toml", out=tmp_path / "r")
    audit = api.verify(tmp_path / "r", protocol=tmp_path / "helios_no_demands.py")
    assert (ran.failure.author, ran.failure.step) == ("teller-1", "Shuffle")
    assert audit.failure == ran.failure
    assert parameters(tmp_path / "r")["authorities"] == {"teller": 2}


@pytest.mark.parametrize("command", ["verify", "report"])
def test_a_record_needs_its_own_protocol(record, command):
    assert "--protocol FILE.py" in refused(command, record)
    assert "gives a user's 'ideal'" in refused(command, record, "--protocol", case("ideal"))


def test_a_record_that_names_a_file_does_not_load_it(record, tmp_path):
    (tmp_path / "trap.py").write_text(f"open({str(tmp_path / 'sprung')!r}, 'w')")
    (tmp_path / "board.jsonl").touch()
    for name in (str(tmp_path / "trap.py"), f"own:{tmp_path / 'trap.py'}"):
        (tmp_path / "election.json").write_text(json.dumps(parameters(record) | {"protocol": name}))
        refused("verify", tmp_path)
    assert not (tmp_path / "sprung").exists()


def test_a_users_protocol_does_not_pass_for_a_built_in_one(tmp_path):
    file, folder = edited(tmp_path, "ideal", 'name = "ideal"', 'name = "lee"'), tmp_path / "r"
    assert api.run(file, VOTES, out=folder).protocol == "own:lee"
    assert api.verify(folder, protocol=file).protocol == "own:lee"
    assert "is not built in" in refused("verify", folder)
    assert "gives the built-in 'lee'" in refused("verify", folder, "--protocol", "lee")
    assert "is the built-in" in refused("verify", ROOT / "tests/records/lee", "--protocol", file)


def test_a_file_about_a_built_in_protocol_gives_its_record(tmp_path):
    file, options = HELIOS.with_name("small_lee.py"), {"tellers": 1, "seed": 1}
    ours = api.run("lee-extended", {"A": 1}, out=tmp_path / "ours", **options)
    theirs = api.run(file, {"A": 1}, out=tmp_path / "theirs", **options)
    assert theirs.fingerprint == ours.fingerprint


def test_claims_with_several_protocols_need_a_choice(tmp_path):
    file = Path(edited(tmp_path, "ideal"))
    file.write_text(
        file.read_text(encoding="utf-8")
        + "from dataclasses import replace\n"
        + "class Other(Ideal):\n    name = 'other'\n"
        + "OTHER = replace(SETTING, protocol=Other())\n"
        + "CLAIMS.append(replace(CLAIMS[0], name='second', settings=(OTHER,)))\n"
        + "CLAIMS.append(replace(CLAIMS[0], name='both', settings=(SETTING, OTHER)))\n",
        encoding="utf-8",
    )
    assert "several protocols, ideal in ideal/free-vote and other" in refused("compare", file)
    assert "settings of both have several" in refused("compare", f"{file}:both")
    assert api.run(f"{file}:second", VOTES).protocol == "other"


def test_a_role_that_looks_inside_a_term_is_named_and_leaves_nothing(tmp_path):
    file = edited(tmp_path, "ideal", "Vote(serial, ballot", "Vote(serial.args or serial, ballot")
    for command in (("run", file, "--ballots", CLUB, "--out", tmp_path / "r"), ("compare", file)):
        message = refused(*command)
        assert "cannot run on real values" in message
        assert "ideal.py, line 41: AttributeError" in message
    assert sorted(path.name for path in tmp_path.rglob("*") if path.is_file()) == ["ideal.py"]


def test_an_operation_with_no_real_code_is_named(tmp_path):
    primitive = (
        "class Hash(fm.Primitive):\n    functions = ['h/1']\n    @fm.operation('h(text)')\n"
        "    def hashed(self, text: str) -> Annotated[Any, fm.Sort.DIGEST]: ...\n"
        "class Ideal(fm.Protocol):\n    primitives = (Hash,)"
    )
    file = edited(tmp_path, "ideal", "class Ideal(fm.Protocol):", primitive)
    assert "Hash.hashed has no real code" in refused("run", file, "--ballots", CLUB)


def test_a_post_that_no_record_can_hold_is_named(tmp_path):
    file = edited(tmp_path, "ideal", "counts: tuple[int, ...]", "counts: Any")
    assert api.run(file, VOTES).tally == VOTES
    assert "Result.counts" in refused("run", file, "--ballots", CLUB, "--out", tmp_path / "r")
    assert not any((tmp_path / "r").iterdir())


def test_a_role_that_a_cheat_breaks_on_terms_too_is_no_disagreement(tmp_path):
    check = "assert ballot.vote in me.election.candidates\n        serial = me.fresh"
    file = edited(tmp_path, "ideal", "serial = me.fresh", check)
    message = refused("compare", file, "--seed", 1, "--workers", 1)
    assert "raise on terms too, in the run of --seed" in message
    assert "line 40: AssertionError" in message
