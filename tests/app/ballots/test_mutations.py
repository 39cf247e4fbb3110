"""A damaged file gives consistent ballots or an `InputError`, and does so quickly."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from feint.sim.errors import InputError
from support.cli import ROOT

SAMPLES = {
    **{
        name: (ROOT / "examples" / name).read_bytes()
        for name in ("club.soi", "outing.blt", "club-form.csv")
    },
    "old": b"2\n1,Oak\n2,Elm\n4,4,3\n2,2,1\n1,{1,2}\n1,1\n",
    "abif": b"{ballotcount: 4}\n=O:[Oak]\n=E:[Elm]\n2: E/5>O/1\n1: O=E\n1: [Oak]/2, E/1\n",
    "ranks": b'Ward,Rank 1,Rank 2,Weight\n1,Oak,"Elm, tall",2\n2,overvote,Oak,1\n2,,Oak|Ash,1\n',
    "cvotes": b"#/Candidates: Oak ; Elm\nOak > Elm * 2\nElm = Oak\n",
    "stv": b"candidate=o Oak\ncandidate=e Elm\nballots=2\n2X o e\ne\nend\n",
    "pabulib": b"META\nkey;value\nvote_type;ordinal\nPROJECTS\nid\n1\nVOTES\nid;vote\n1;1\n",
    "blt as csv": b"2,1\n2,2,1\nCandidate 1,Oak\nCandidate 2,Elm\n",
    "qualtrics": b"ResponseId,Q_1,Q_2\nResponse ID,T - Oak,T - Elm\nR,1,2\nS,2,1\n",
    "dominion": b",T,T\n,Oak,Elm\nCvrNumber,,\n1,0,1\n2,1,0\n",
    "candidates": b"ID;Oak;Elm;Ash\n1;1;2;3\n2;No opinion;1;\n3;1;1;2\n",
}
PIECES = st.binary(max_size=2) | st.sampled_from(
    [bytes([byte]) for byte in b'\n\t ,;:"#{}[]()=>|/-.01x']
    + [b"9" * 13, b"\n0\n", b"\n\n", b"1E+99", b"Total", "²".encode(), "٣".encode(), b"\xff\xfe"]
)
EDITS = st.lists(
    st.tuples(st.integers(0, 999), st.sampled_from([0, 0, 1, 1, 3, 20, 999]), PIECES),
    min_size=1,
    max_size=4,
)
OPTIONS = st.just({}) | st.fixed_dictionaries(
    {},
    optional={
        "columns": st.lists(st.sampled_from(["1", "2", "3", "Oak", ""]), max_size=3),
        "cells": st.sampled_from(["names", "ranks", "scores", "lists", "ticks"]),
        "weight": st.sampled_from(["none", "1", "4"]),
        "candidates": st.sampled_from(["Oak,Elm", "Oak"]),
        "contest": st.sampled_from(["T", "Rank", "("]),
        "header_line": st.integers(0, 3),
        "empty_rows": st.sampled_from(["skip", "abstain"]),
    },
)


def require_read_or_refused(read, data, **options):
    try:
        ballots = read(data, **options)
    except InputError as error:
        assert "ballots.dat" in str(error)
        return
    assert len(set(ballots.candidates)) == len(ballots.candidates) > 0
    assert sum(ballots.tally.values()) + ballots.abstained == len(ballots.votes)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=80)
@given(edits=EDITS, options=OPTIONS)
def test_a_mutated_file_is_read_or_refused(read, name, edits, options):
    data = SAMPLES[name]
    for position, length, piece in edits:
        at = position % (len(data) + 1)
        data = data[:at] + piece + data[at + length :]
    require_read_or_refused(read, data, **options)


@pytest.mark.parametrize("name", ["club.soi", "outing.blt", "old"])
def test_a_file_that_declares_its_end_never_loses_votes_by_being_cut(read, name):
    whole = list(read(SAMPLES[name]).tally.values())
    for end in range(SAMPLES[name].index(b"\n") + 1, len(SAMPLES[name].rstrip())):
        with contextlib.suppress(InputError):
            assert list(read(SAMPLES[name][:end]).tally.values()) == whole


def test_a_preflib_file_cut_inside_its_last_number_passes_for_a_whole_one(read):
    names = "".join(f"# ALTERNATIVE NAME {n}: C{n}\n" for n in range(1, 13))
    whole = f"# NUMBER VOTERS: 3\n{names}3: 12"
    assert (read(whole).votes, read(whole[:-1]).votes) == (("C12",) * 3, ("C1",) * 3)


@pytest.mark.parametrize("length", [60_000, pytest.param(1_000_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", SAMPLES)
def test_long_runs_of_one_character_do_not_hang(read, name, length):
    """A reader that went back over a run would take billions of steps. The shorter fits a cell."""
    lines = SAMPLES[name].split(b"\n")
    for run in (b'"', b"{", b"1", b"1 ", b"a,", b"[", b"a@"):
        for at in (0, len(lines) - 2):
            longer = [*lines[:at], lines[at] + run * length, *lines[at + 1 :]]
            require_read_or_refused(read, b"\n".join(longer))
