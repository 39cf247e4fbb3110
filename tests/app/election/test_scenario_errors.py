"""A bad scenario gets one message with the file, the key, the cause and the remedy."""

import random
import re

import pytest

from feint.election.scenarios import read_scenario
from feint.sim.errors import InputError
from support import cli
from support.elections import play

CIVITAS, LEE, OKAMOTO = (f'protocol = "{name}"\n' for name in ("civitas", "lee", "okamoto-a"))
VOTERS = "[voters]\ncounts = { Canoe = 2, Telescope = 1 }\n"
BASE = CIVITAS + VOTERS


def fault(action="cheat", party="teller-1", step="Mix1", more=""):
    return f'[[faults]]\naction = "{action}"\nparty = "{party}"\nstep = "{step}"\n{more}\n'


CASES = [
    ("", "protocol: this key is missing"),
    ("protocol = civitas", r"not TOML.*line 1.*in quotes"),
    ("protocol = “civitas”", "straight quotes"),
    (CIVITAS + '[voters]\nfile = "data\\club.soi"', "with / in place of"),
    ('protocol = "civitsa"', "did you mean 'civitas'"),
    ("format = 2\nnovelty = 1", "its format is 2.*upgrade Feint"),
    ('format = "1"', "format: write 1"),
    (CIVITAS, "voters are missing"),
    ("blocksize = 3\n" + BASE, "unknown key 'blocksize': did you mean 'block_size'"),
    (BASE + "seed = 3", "voters: 'seed' is a top-level key"),
    (BASE + "[network]\nlatency = [1, 2]", "network: .*did you mean 'latency_ms'"),
    (BASE + "[network]\nlatency_ms = [2, 1]", "network, latency_ms: give the least and the most"),
    (BASE + "[network]\ndeadline_ms = 0", "deadline_ms: .*greater than or equal to 1"),
    ('seed = "3"\n' + BASE, "seed: this must be a whole number"),
    ("seed = true\n" + BASE, "seed: this must be a whole number"),
    ('group = "p265"\n' + BASE, "did you mean 'p256'"),
    ('duplicates = "lsat"\n' + BASE, "did you mean 'last'"),
    ("authorities = 33\n" + BASE, "from 1 to 32"),
    ("authorities = { tellers = 2 }\n" + BASE, "did you mean 'teller'"),
    ("authorities = { mixer = 2 }\n" + BASE, "unknown kind of authority in civitas 'mixer'"),
    ("threshold = 2\n" + BASE, "leave out the threshold"),
    ("block_size = 2\n" + LEE + VOTERS, "leave out the block size"),
    ("noise = [0, 0]\n" + LEE + VOTERS, "noise: lee has no credentials"),
    (LEE + VOTERS + '[[invalid_credentials]]\ncount = 1\nvote = "Canoe"', "has no credentials"),
    ('duplicates = "last"\n' + OKAMOTO + VOTERS, "signs once"),
    ('candidates = ["Canoe", "Telescopes"]\n' + BASE, "did you mean 'Telescopes'"),
    ("candidates = []\n" + BASE, "candidates: the list is empty"),
    (CIVITAS + '[voters]\ncounts = { Canoe = 1, "canoe " = 1 }', "are one name"),
    (CIVITAS + '[voters]\ncounts = { " " = 1 }', "blank"),
    (CIVITAS + "[voters]\ncounts = { A = -1 }", "voters, counts, A: .*greater than or equal to 0"),
    (CIVITAS + "[voters]\ncounts = { A = 1000000000000 }", "less than or equal to 10000000"),
    (CIVITAS + "[voters]\ncounts = { A = 9000000, B = 9000000 }", "limit of 10,000,000 voters"),
    (CIVITAS + "[voters]", "give one of"),
    (BASE + 'file = "x.soi"', "'counts' does not go with 'file'"),
    (BASE + "total = 3", "'total' does not go with 'counts'"),
    (CIVITAS + '[voters]\nfile = "x.soi"', r"voters: .*x\.soi: no such file"),
    (CIVITAS + "[voters]\ndistribution = { A = 1 }", "add 'total'"),
    (CIVITAS + "[voters]\ntotal = 3\ndistribution = { A = 0.5 }", "add up to 0.5"),
    (CIVITAS + "[voters]\ntotal = 3\ndistribution = { A = nan }", "distribution, A"),
    (BASE + '[revotes]\ncount = 1\nvote = "Canoe"', r"revotes: .*\[\[two brackets\]\]"),
    (BASE + '[[revotes]]\ncount = 1\nvote = "Kanoe"', "revotes #1: .*did you mean 'Canoe'"),
    (BASE + '[[revotes]]\nvote = "Canoe"', "give 'voters'"),
    (BASE + "[[invalid_votes]]\nvoters = [3]", "no voter 3"),
    (BASE + "[[invalid_votes]]\nvoters = [1, 1]", "listed twice"),
    (BASE + "[[invalid_votes]]\nvoters = [1]\ncount = 1", "'count' does not go with 'voters'"),
    (BASE + "[[invalid_votes]]\ncount = 4", "only 3 voters"),
    (BASE + "[[invalid_votes]]\ncount = 100001", "limit of 100,000"),
    (BASE + fault() + fault("crahs"), "faults #2: .*did you mean 'crash'"),
    (BASE + fault(step="mix1"), "did you mean 'Mix1'"),
    (BASE + fault(party="teler-1"), "did you mean 'teller-1'"),
    (BASE + fault(party="teller-01"), "unknown party"),
    (BASE + fault(party="teller-3"), "there is no teller-3"),
    (BASE + fault(party="voter-3", step="Vote"), "there is no voter-3"),
    (BASE + fault(party="noise", step="Vote"), "unknown party 'noise'"),
    (BASE + fault(party="box-0"), r"box-0 never sends \(Mix1\)"),
    (BASE + fault(more='name = "swap"'), "unknown cheat 'swap'"),
    (BASE + fault(more='nmae = "drop"'), "faults #1: .*did you mean 'name'"),
    (BASE + fault("crash", more='name = "drop"'), "'name' does not go with the action 'crash'"),
    (BASE + fault("delay"), "needs 'delay_ms'"),
    (BASE + '[[faults]]\naction = "crash"\nstep = "Mix1"', "needs a 'party'"),
    (BASE + fault() + fault("crash", "teller"), r"teller-1 already has a fault at \(Mix1\)"),
    (CIVITAS + "[voters]\ncounts = { A = 10001 }\n" + fault("crash", "voter", "Vote"), "limit"),
    ("a = " + "[" * 50_000, "nested|not TOML"),
    ("a" + ".a" * 400_000 + " = 1", "nested"),
    ("seed = " + "9" * 5000, "not TOML"),
    ("#" * 1_000_001, "larger than the limit"),
]


@pytest.mark.parametrize(("text", "message"), CASES, ids=[message for _, message in CASES])
def test_the_message(text, message, tmp_path):
    path = tmp_path / "scenario.toml"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"^{re.escape(str(path))}: .*(?:{message})"):
        read_scenario(path, None, {})


def test_faults_are_checked_against_the_options_given(tmp_path):
    path = tmp_path / "scenario.toml"
    path.write_text(BASE + fault("crash", "teller-3"))
    halted = cli.feint("run", path, "--tellers", 4, "--json")
    assert (halted.code, halted.json["failure"]["author"]) == (1, "teller-3")
    path.write_text(BASE + fault("crash", "teller-2"))
    refused = cli.feint("run", path, "--tellers", 2)
    assert (refused.code, refused.out) == (2, "")
    assert "there is no teller-2" in " ".join(refused.err.split())


@pytest.mark.parametrize("name", ["revotes", "cheating-mixer", "failing-tellers", "bad-network"])
def test_a_mutated_scenario_is_refused_or_runs(name, tmp_path):
    examples, choose = cli.ROOT / "examples", random.Random(4)
    (tmp_path / "club.soi").write_bytes((examples / "club.soi").read_bytes())
    text = re.sub("#.*", "", (examples / f"{name}.toml").read_text(encoding="utf-8"))
    tokens = re.findall(r'"[^"]*"|\w+|.', text, re.DOTALL)
    odd = ["", "0", "1", "-1", "0.5", "inf", "true", '""', "[]", "{}", "[[1]]", "2020-01-01"]
    odd += ["99999999999999999999", '"\\u0000"', '"voter"', '"board"', "\n", "\x1b", "."]
    path, ran = tmp_path / "scenario.toml", 0
    words = [at for at, token in enumerate(tokens) if token.strip(" \n=,")]
    for _ in range(250):
        at = choose.choice(words)
        other = choose.choice(odd) if choose.random() < 0.7 else tokens[choose.choice(words)]
        path.write_text("".join([*tokens[:at], other, *tokens[at + 1 :]]), encoding="utf-8")
        try:
            plan = read_scenario(path, None, {"seed": 1})
        except InputError as error:
            assert str(error).startswith(str(path))
        else:
            play(plan)
            ran += 1
    assert ran
