"""A folder of each kind, as the commands write them."""

import json
import shutil
from functools import cache

import pytest

from feint import SearchResult, attack
from feint.attacks.search.findings import Attack, CounterStrategy, SearchBounds
from feint.files.json import write_document
from support.cases import case
from support.cli import ROOT, feint

HOSTILE = "</script><img src=x onerror=alert(1)>"


def ballots(folder):
    file = folder.with_suffix(".blt")
    file.write_text(f'2 1\n2 1 0\n1 2 0\n0\n"{HOSTILE}"\n"Canoe"\n"Outing"\n')
    return file


def election(folder):
    options = ("--tellers", 2, "--workers", 1, "--seed", 1)
    assert (
        feint("run", "civitas", "--ballots", ballots(folder), "--out", folder, *options).code == 0
    )


def halted(folder):
    scenario = ROOT / "examples" / "cheating-mixer.toml"
    assert feint("run", scenario, "--out", folder, "--workers", 1).code == 1


def delta(folder):
    options = ("--protocol", "civitas", "--noise", "0..5", "--voters", 40, "--no-abstention")
    done = feint("delta", "--ballots", ballots(folder), "--target", 0.5, "--out", folder, *options)
    assert done.code == 0


def check(folder):
    claims = ("okamoto/as-printed", "okamoto/dishonest-voter")
    assert feint("check", *claims, "--workers", 1, "--out", folder).code == 0


def search(folder):
    """No one search gives every part that a result can have, as this does."""
    found = Attack(
        ("he casts no ballot",), 0, "b", ("she forges",), "iii", "she misses it", "he has"
    )
    result = SearchResult(
        "lee/abstention",
        "fails",
        "The attack beats them.",
        SearchBounds(edits=2, counter_strategies=1234, finished=True),
        found,
        (found,),
        CounterStrategy(("she lies",), 1),
        (("someone abstains",), ()),
    )
    write_document(folder / "search.json", result, SearchResult)


def generated(folder):
    assert feint("check", case("helios_no_demands"), "--workers", 1, "--out", folder).code == 1


MAKERS = {
    "generated": generated,
    "search": search,
    "election": election,
    "halted": halted,
    "delta": delta,
    "check": check,
    "attack": lambda folder: attack("lee/marked-ballot", out=folder, seed=1),
}


@pytest.fixture(scope="session")
def _originals(tmp_path_factory):
    @cache
    def original(kind):
        folder = tmp_path_factory.mktemp("made") / kind
        MAKERS[kind](folder)
        return folder

    return original


@pytest.fixture
def made(_originals, tmp_path):
    """Gives a folder of one kind. `change` is applied to its document."""

    def copy(kind, change=None):
        folder = shutil.copytree(_originals(kind), tmp_path / kind)
        if change:
            document = json.loads((folder / f"{kind}.json").read_bytes())
            (folder / f"{kind}.json").write_text(json.dumps(change(document) or document))
        return folder

    return copy


@pytest.fixture
def hostile():
    """A candidate's name that would run as a script if it were taken for markup."""
    return HOSTILE
