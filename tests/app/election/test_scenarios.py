"""What a scenario file comes to."""

import pickle
import re
from collections import Counter

import pytest

import feint
from feint.attacks.cheats import Cheat, Crash
from feint.election.scenarios import read_scenario
from feint.protocols.catalogue import PROTOCOLS
from feint.sim.channels import kind_of
from feint.sim.choices import Cast, Mishap, Timetable
from feint.sim.trace import TIMER, Trace
from support import cli
from support.elections import plan_for, play

EXAMPLES = cli.ROOT / "examples"
VOTERS = "[voters]\ncounts = { A = 2, B = 1 }\n"


@pytest.fixture
def read(tmp_path):
    def read(text, ballots=None, protocol="civitas", encoding="utf-8", **overrides):
        path = tmp_path / "scenario.toml"
        path.write_bytes(f'protocol = "{protocol}"\n{text}'.encode(encoding))
        return read_scenario(path, ballots, overrides)

    return read


def votes_of(plan):
    return ["".join(cast.vote for cast in conduct) for conduct in plan.conducts]


@pytest.mark.parametrize(
    ("name", "tally", "fates"),
    [
        ("revotes", [3, 4, 1], {"duplicate": 2}),
        ("failing-tellers", [13, 10, 7], {"counted": 30}),
        ("bad-network", [8, 1, 1], {"unopened": 1, "counted": 10}),
        ("cheating-mixer", None, {}),
    ],
)
def test_the_examples_do_what_they_say(name, tally, fates, tmp_path):
    ran = cli.feint("run", EXAMPLES / f"{name}.toml", "--out", tmp_path, "--json")
    audit = feint.verify(tmp_path)
    assert ran.code == (0 if tally else 1)
    assert ran.json["tally"] == audit.tally
    assert (audit.tally and list(audit.tally.values())) == tally
    assert fates.items() <= audit.fates.items()


def test_every_scenario_in_the_docs_runs(tmp_path):
    page = (cli.ROOT / "docs" / "elections.md").read_text(encoding="utf-8")
    scenarios = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    assert scenarios
    for text in scenarios:
        (tmp_path / "scenario.toml").write_text(text, encoding="utf-8")
        assert feint.run(tmp_path / "scenario.toml").failure is None


def test_counts_keep_their_order_and_abstainers_come_last(read):
    plan = read('candidates = ["C", "B", "A"]\n' + VOTERS + "abstainers = 1")
    assert (plan.candidates, votes_of(plan)) == (("C", "B", "A"), ["A", "A", "B", ""])


def test_a_distribution_follows_the_seed(read):
    text = "[voters]\ntotal = 4000\ndistribution = { A = 0.7, B = 0, C = 0.1 }\nabstention = 0.2"
    plan = read("seed = 1\n" + text)
    assert plan == read(text, seed=1) != read(text, seed=2)
    assert votes_of(read("seed = 2\n" + text, seed=1)) == votes_of(plan)
    assert votes_of(read(text)) != votes_of(read(text))
    shares = {vote: count / 4000 for vote, count in Counter(votes_of(plan)).items()}
    assert shares == pytest.approx({"A": 0.7, "C": 0.1, "": 0.2}, abs=0.03)


def test_a_ballot_file_is_found_beside_the_scenario_and_takes_options(read, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "form.csv").write_text("Lunch,Outing\nSoup,Zoo\nStew,Zoo\nSoup,Pier\n")
    plan = read('[voters]\nfile = "data/form.csv"\ncolumns = "Outing"')
    assert votes_of(plan) == ["Zoo", "Zoo", "Pier"]


def test_what_the_ballot_reader_assumed_reaches_the_user(read, tmp_path):
    (tmp_path / "form.csv").write_bytes("Vote\nCafé\nZoo\n".encode("cp1252"))
    read('authorities = 1\n[voters]\nfile = "form.csv"')
    assert any("Windows-1252" in text for text in feint.run(tmp_path / "scenario.toml").warnings)


def test_a_voters_ballots_are_the_invalid_ones_then_her_own_then_her_revotes(read):
    tables = [("revotes", "B"), ("invalid_credentials", "B"), ("invalid_credentials", "A")]
    plan = read(VOTERS + "".join(f'[[{key}]]\nvoters = [0]\nvote = "{v}"\n' for key, v in tables))
    assert plan.conducts[0] == (Cast("B", False), Cast("A", False), Cast("A"), Cast("B"))
    assert votes_of(plan)[1:] == ["A", "B"]


def test_a_count_draws_that_many_different_voters(read):
    text = '[voters]\ncounts = { A = 6 }\n[[revotes]]\ncount = 4\nvote = "A"'
    drawn = {tuple(votes_of(read(text, seed=seed))) for seed in range(12)}
    assert all(sorted(votes) == ["A"] * 2 + ["AA"] * 4 for votes in drawn)
    assert len(drawn) > 4


def test_an_invalid_vote_names_no_candidate_whatever_they_are_called(read):
    text = '[voters]\ncounts = { "no candidate" = 2 }\n[[invalid_votes]]\nvoters = [1]'
    outcome = play(read(text, protocol="lee")).outcome
    assert (outcome.tally, outcome.fates["invalid vote"]) == ({"no candidate": 1}, 1)


def test_settings_and_their_overrides(read):
    text = (
        'block_size = 5\nduplicates = "none"\nnoise = [1, 2]\n'
        "authorities = { each = 1, teller = 4 }\n"
        "network = { latency_ms = [1, 5000], deadline_ms = 900_000 }\n" + VOTERS
    )
    plan = read(text)
    assert (plan.block_size, plan.duplicates, plan.noise) == (5, "none", (1, 2))
    assert plan.authorities == {"registrar": 1, "box": 1, "teller": 4}
    assert (plan.latency, plan.timetable) == ((1, 5000), Timetable(900_000, 50_000))
    plan = read(text, (("X",), ("X", None)), authorities=2, block_size=1)
    assert (plan.authorities, plan.block_size, plan.noise) == (2, 1, (1, 2))
    assert (plan.candidates, votes_of(plan)) == (("X",), ["X", ""])


def test_faults_become_deviations_and_mishaps(read):
    plan = read(
        """faults = [
        { action = "crash", party = "box", step = "Comm1" },
        { action = "cheat", party = "teller-0", step = "Mix1", field = "proof" },
        { action = "cheat", party = ["registrar-1"], step = "Reg2", to = "voter-2" },
        { action = "lose", step = "Vote", to = ["relay-0", "relay-1"] },
        { action = "delay", step = "Reg1", party = ["voter", "voter-1"], delay_ms = 9 },
        ]\n"""
        + VOTERS,
        authorities=2,
    )
    assert plan.deviations == {
        "box-0": {"Comm1": Crash()},
        "box-1": {"Comm1": Crash()},
        "teller-0": {"Mix1": Cheat("alter", ("proof",))},
        "registrar-1": {"Reg2": Cheat("alter", None, ("voter-2",))},
    }
    assert plan.mishaps == (
        Mishap("Vote", None, "relay-0"),
        Mishap("Vote", None, "relay-1"),
        Mishap("Reg1", "voter", None, 9),
    )
    assert pickle.loads(pickle.dumps(plan)) == plan


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_fault_may_name_exactly_those_who_send_and_receive_a_step(read, protocol):
    noisy, trace = protocol == "civitas", Trace()
    play(plan_for(protocol, "A", noise=(noisy, noisy)), trace=trace)
    events = [event for event in trace.events if event.step != TIMER]
    kinds = {kind_of(party) for event in events for party in (event.sender, event.receiver)}
    for key, end in (("party", "sender"), ("to", "receiver")):
        seen = {(event.step, kind_of(getattr(event, end))) for event in events}
        for step in {event.step for event in events}:
            for kind in kinds:
                fault = f'[[faults]]\naction = "lose"\nstep = "{step}"\n{key} = "{kind}"'
                text = "noise = [1, 1]\n" * noisy + VOTERS + fault
                if (step, kind) in seen:
                    assert read(text, protocol=protocol).mishaps
                else:
                    with pytest.raises(feint.InputError, match="never"):
                        read(text, protocol=protocol)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(read, encoding):
    plan = read('\r\n[voters]\r\ncounts = { "Café" = 1 }\r\n', encoding=encoding)
    assert votes_of(plan) == ["Café"]
    assert bool(plan.notes) == (encoding == "cp1252")


def test_composed_and_decomposed_accents_are_one_name(read):
    text = 'candidates = ["Caf\u00e9"]\nvoters.counts = { "Cafe\u0301" = 1 }\n'
    plan = read(text + '[[revotes]]\ncount = 1\nvote = "Cafe\u0301"')
    assert plan.conducts == [(Cast("Caf\u00e9"), Cast("Caf\u00e9"))]
