"""Texts that would pass for candidates, and exports that would pass for a plain table.

In the tables of cases, `¶` ends a line and `-` among the votes abstains.
"""

import json
import re

import pytest

from feint.ballots import read_ballots
from feint.sim.errors import InputError
from support.cli import feint

TREES = ["Oak", "Elm", "Ash"]


def ranks(odd, first="Oak", second="Elm"):
    """The third ballot starts with an odd cell."""
    return f'Rank 1,Rank 2¶{first},{second}¶{second},{first}¶"{odd}",{second}¶{first},'


def listed(*lines):
    return "¶".join(lines)


QUALTRICS = listed(
    "StartDate,Status,Progress,ResponseId,Q2_1,Q2_2,Q3_TEXT",
    "Start Date,Response Type,Progress,Response ID,Trees - best first - Oak,"
    "Trees - best first - Elm,Why",
    "2025-01-01,IP Address,100,R_1,2,1,shade",
    "2025-01-01,Survey Preview,100,R_2,1,2,",
    "2025-01-02,IP Address,40,R_3,,,",
    "2025-01-02,IP Address,100,R_4,1,2,",
)
DOMINION = listed(
    "Town,5.2,,,,,,",
    ",,Tree (Number of positions=1; Number of ranks=2),Tree (Number of ranks=2),"
    "Tree (Number of ranks=2),Tree (Number of ranks=2),Bird (Vote For=1),Bird (Vote For=1)",
    ",,Oak(1),Elm(1),Oak(2),Elm(2),Jay,Owl",
    "CvrNumber,BallotType,,,,,,",
    '="1",A,0,1,1,0,,',
    '="2",B,0,0,1,0,0,1',
    '="3",C,,,,,1,1',
)


def clear_ballot(*rows):
    marks = [(at, name, rank) for at, name in enumerate(TREES[:2]) for rank in (1, 2)]
    headings = [f"Choice_{a}_1:Tree:{r}:Number of Winners 1:{name}:NON" for a, name, r in marks]
    return listed(",".join(["BallotID", "Status", *headings]), *rows)


UNDERSTOOD = {
    **{
        f"overvote as {cell}": (ranks(cell), "Oak Elm - Oak")
        for cell in (
            *("Oak¶Elm", "Elm\r\nOak\r\n", "[OVER-VOTE]", "overvote (2)", "OverVoted", "*spoiled*"),
            *("frozenset({'Oak', 'Elm'})", '{""Elm"", ""Oak""}', "['Oak', 'Elm']"),
        )
    },
    **{
        f"skipped rank as {cell}": (ranks(cell), "Oak Elm Elm Oak")
        for cell in ("<under_vote>", "__SKIPPED__", "None", "<NA>", "frozenset()", "{'~'}", "[]")
    },
    "a set of one": (ranks("frozenset({'Oak'})"), "Oak Elm Oak Oak"),
    "rankings with spaces": ("Vote¶Oak Elm Ash¶Elm Ash Oak¶Oak Ash Elm", "Oak Elm Oak"),
    "rankings with arrows": ("ID,Vote¶1,Oak -> Elm¶2,Elm -> Oak¶3,Elm", "Oak Elm Elm"),
    "rankings in lines": ('ID,Vote¶1,"Oak¶Elm"¶2,"Elm¶Oak"', "Oak Elm"),
    "flags": ("Oak,Elm,is_valid,numOvervotes¶1,2,1,0¶2,1,1,0", "Oak Elm"),
    "true and false": ("Oak,Elm,Late¶1,2,TRUE¶2,1,FALSE", "Oak Elm"),
    "one race of BetterVoting's": (
        "ballot_id,Tree!!Oak,Tree!!Elm,Tree!!overvote_rank¶x,1,2,¶y,1,1,1¶z,,1,",
        "Oak - Elm",
    ),
    "counts with a times sign": ("Oak,Elm¶2×1,2¶2,1", "Oak Oak Elm"),
    "counts with spaces": ("Oak;Elm¶2 x 2;1¶1 x 1;2", "Elm Elm Oak"),
    "counts with a colon": ("Count: Oak,Elm¶2: 1,2¶1:2,1", "Oak Oak Elm"),
    "weights with a colon": ("Trees¶weight:Oak,Elm¶1:2,1¶2:1,2", "Elm Oak Oak"),
    "Qualtrics without its IDs": (QUALTRICS, "Elm - Oak"),
    "Qualtrics with long dashes": (QUALTRICS.replace(" - ", " – "), "Elm - Oak"),
    "Qualtrics with one choice": (
        'StartDate,Q1¶Start Date,Which tree¶"{""ImportId"":""s""}",q¶2025-01-01,Oak¶2025-01-02,Elm',
        "Oak Elm",
    ),
    "Dominion under no title": (
        listed(",Tree (Vote For=1),Tree (Vote For=1)", ",Oak,Elm", "CvrNumber,,", "1,0,1", "2,1,1"),
        "Elm -",
    ),
    "Clear Ballot": (clear_ballot("a,0,0,1,1,0", "b,0,1,0,1,0", "c,0,0,1,0,0"), "Elm - Oak"),
    "Clear Ballot under a title": ("Town¶" + clear_ballot("a,0,1,0,0,1", "b,0,0,0,0,0"), "Oak -"),
    "CVotes with tags and weights": (
        "#/Candidates: Oak;Elm¶#/Weight Allowed: true¶a, b || Elm>Oak ^2 # c¶/EMPTY_RANKING/",
        "Elm Elm -",
    ),
    "CVotes without weights": ("#/Number of Seats: 1¶#/candidates: Oak; Elm¶Oak ^9 *2", "Oak Oak"),
    "STV with counts": ("candidate=a Oak¶candidate=b Elm¶ballots=3¶2X b a¶a¶end", "Elm Elm Oak"),
    "STV with blanks": ("# x¶seats=1¶Candidate=o Oak¶ballots=2¶-¶o # y¶END", "- Oak"),
    "Pabulib's approvals": (
        "META¶key;value¶vote_type;approval¶PROJECTS¶project_id;name¶7;Oak¶8;Elm¶VOTES¶"
        "voter_id;age;vote¶1;30;8¶2;40;7,8",
        "Elm -",
    ),
    "Pabulib without names": (
        "META¶key;value¶vote_type;ordinal¶PROJECTS¶project_id;cost¶Oak;1¶Elm;2¶VOTES¶"
        "voter_id;vote¶1;Elm,Oak¶2;",
        "Elm -",
    ),
    "BLT with names in comments": ("2 1¶1 2 0¶0¶# Candidate 1: Oak¶# Candidate 2: Elm¶T", "Elm"),
    "BLT with names above": ('# 1. Oak¶# 2. Elm¶2 1¶1 1 2 0¶0¶"T"', "Oak"),
    "BLT with comments after names": ("2 1¶1 2 0¶0¶Oak # tall¶Elm # old¶T", "Elm"),
    "BLT as CSV": ("2,1¶2,2,1¶1,1¶Candidate 1,Oak,Wood¶Candidate 2,Elm,Wood¶T", "Elm Elm Oak"),
    "BLT as CSV, all quoted": ('"1","1",""¶"1","1",""¶"Candidate 1","Oak","x"', "Oak"),
    "BLT as CSV, semicolons": ('2;1;¶1;1;2¶"Candidate 1";"Oak";x¶"Candidate 2";"Elm";y', "Oak"),
}

# The file, what its refusal says, the options that it suggests, and the votes once they are given.
OPEN = {
    **{
        f"joined as {cell}": (
            ranks(cell),
            "line 4.*--cells ticks",
            {"cells": "ticks"},
            "Oak Elm - Oak",
        )
        for cell in ("Oak/Elm", "Oak \\ Elm", "Elm + Oak", "Oak & Elm", "Oak and Elm", "Oak Elm")
    },
    **{
        f"own word {cell}": (ranks(cell), "line 4.*--overvote", {"overvote": cell}, "Oak Elm - Oak")
        for cell in ("O.V.", "ovr", "MULTI", "???", "-1")
    },
    "own word for a skipped rank": (
        ranks("UV"),
        "--undervote 'UV'",
        {"undervote": ["uv"]},
        "Oak Elm Elm Oak",
    ),
    "own word beside the candidates": (
        ranks("OV"),
        "--candidates",
        {"candidates": TREES},
        "Oak Elm - Oak",
    ),
    "initials": (ranks("OV"), "--cells names", {"cells": "names"}, "Oak Elm OV Oak"),
    "a joint ticket": (
        ranks("Oak/Elm"),
        "--cells names",
        {"cells": "names"},
        "Oak Elm Oak/Elm Oak",
    ),
    "an equation": (ranks("E=mc2"), "syntax", {"candidates": "Oak,Elm,E=mc2"}, "Oak Elm E=mc2 Oak"),
    "partial rankings with spaces": (
        "Vote¶Oak Elm¶Elm Oak Ash¶Ash",
        "--cells lists",
        {"cells": "lists"},
        "Oak Elm Ash",
    ),
    "a program's lists": (
        "Vote¶\"['Oak', 'Elm']\"¶['Elm']",
        "--cells lists",
        {"cells": "lists"},
        "Oak Elm",
    ),
    "the lowest number for all the rest": (
        "Oak,Elm,Ash¶1,1,3¶3,1,1¶1,2,3¶3,2,1¶2,3,1¶2,1,3",
        "highest number is best",
        {"cells": "scores"},
        "Ash Oak Ash Oak Elm Ash",
    ),
    "points from the top down": (
        "Oak,Elm,Ash¶3,2,¶,3,¶1,2,3¶3,2,1¶2,3,1¶2,1,3",
        "highest number is best",
        {"cells": "scores"},
        "Oak Elm Ash Oak Elm Ash",
    ),
    **{
        f"two contests as {form}": (
            ",".join(form.format(*pair) for pair in [("Tree", "Oak"), ("Tree", "Elm")])
            + ","
            + ",".join(form.format(*pair) for pair in [("Tree bird", "Jay"), ("Tree bird", "Owl")])
            + "¶1,2,2,1¶2,1,1,2¶,1,,",
            "--contest",
            {"contest": "tree"},
            "Oak Elm Elm",
        )
        for form in ("{}!!{}", "{} [{}]", "{}: {}", "{} - {}", "{}_{}", "{1} ({0})")
    },
    "two contests with no labels": (
        "Oak,Elm,Jay,Owl¶1,2,2,1¶2,1,1,2",
        "line 2.*second contest.*--column",
        {"columns": ["Jay", "Owl"]},
        "Owl Jay",
    ),
    "two contests of ranks": (
        "ID,Tree rank 1,Tree rank 2,Bird rank 1¶1,,Elm,Jay¶2,Oak,Elm,Owl",
        "--contest",
        {"contest": "Tree"},
        "Elm Oak",
    ),
    "two contests in rows": (
        "Contest,Vote¶Tree,Oak¶Bird,Jay¶Tree,Elm",
        "--contest",
        {"contest": "Tree"},
        "Oak Elm",
    ),
    "Dominion's ranks": (DOMINION, "--contest", {"contest": "Tree"}, "Elm Oak"),
    "Dominion's second contest": (DOMINION, "--contest", {"contest": "Bird"}, "Owl -"),
    "a column of status": (
        "Oak,Elm,Status¶1,2,3¶2,1,3",
        "'Status' may be a fact.*--candidates",
        {"candidates": "Oak, Elm"},
        "Oak Elm",
    ),
    "a party called Progress": (
        "Oak,Progress¶1,2¶2,1",
        "--candidates",
        {"candidates": ["Oak", "Progress"]},
        "Oak Progress",
    ),
    **{
        f"a count called {name}": (
            f"Vote,{name}¶Oak,2¶Elm,1",
            "--weight",
            {"weight": name},
            "Oak Oak Elm",
        )
        for name in ("Number", "#", "Stimmen")
    },
    "a count before ranks": ("No,Oak,Elm¶2,1,2¶1,2,1", "--weight", {"weight": "No"}, "Oak Oak Elm"),
    "no two agree": (
        "Tree?¶" + "¶".join("abcdefgh"),
        "--column",
        {"columns": "1"},
        "a b c d e f g h",
    ),
}

REFUSED = {
    "a count before a name": ("Vote¶2X Oak¶Oak¶Elm", "line 2.*with a count"),
    "a count after a name": ("Vote¶Oak *3¶Elm *2", "with a count"),
    "a second line": (ranks("Oak¶withdrawn"), "line 4.*one name"),
    "a name in bold": (ranks("**Oak**"), "line 4.*marks around"),
    "an object": (ranks("{name: Oak}"), "line 4.*syntax"),
    "a code among full names": (ranks("XX", "Red Oak", "Dutch Elm"), "line 4.*--overvote 'XX'"),
    "a name that is not declared": ("#/Candidates: Oak¶Oak > Fir", "line 2.*'Fir'"),
    "an STV file cut short": ("candidate=a Oak¶ballots=2¶a", "STV file.*`end`"),
    "VoteKit's scores": ("VoteKit ScoreProfile¶Candidates¶(Oak:O),(Elm:E)", "VoteKit"),
    "VoteKit from a spreadsheet": ('"VoteKit RankProfile",,¶Candidates,,', "VoteKit"),
    "ChoicePlus": ('.TITLE "Trees"¶.CANDIDATE C01, "Oak"¶0001) C01', "ChoicePlus"),
    "Debian's sheet": ("Option 1----->: Oak¶V: 12- ab3¶V: 21- cd4", "Debian"),
    "Markdown": ("| Oak | Elm |¶|---|---|¶| 1 | 2 |", "Markdown"),
    "YAML": ("ballots:¶- Oak¶- Elm", "YAML"),
    "SQL": ("INSERT INTO votes VALUES ('Oak');¶INSERT INTO votes VALUES ('Elm');", "SQL"),
}


def votes(names):
    return tuple(None if name == "-" else name for name in names.split())


@pytest.mark.parametrize(("text", "expected"), UNDERSTOOD.values(), ids=UNDERSTOOD)
def test_it_is_understood(read, text, expected):
    ballots = read(text.replace("¶", "\n"))
    assert ballots.votes == votes(expected)
    assert set(ballots.candidates) <= set(TREES)


@pytest.mark.parametrize(("text", "message", "options", "expected"), OPEN.values(), ids=OPEN)
def test_the_option_that_a_refusal_suggests_works(read, text, message, options, expected):
    text = text.replace("¶", "\n")
    with pytest.raises(InputError, match=message):
        read(text)
    assert read(text, **options).votes == votes(expected)


@pytest.mark.parametrize(("text", "message"), REFUSED.values(), ids=REFUSED)
def test_it_is_refused_for_its_true_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text.replace("¶", "\n"))


@pytest.mark.parametrize(
    "names",
    [
        ("Biden/Harris", "Trump/Pence", "Jo Jorgensen"),
        ("Smith, John", "Smith, Jane", "Smith"),
        ("J. R. Ewing", "AC/DC", "Abba"),
        ("Fish and chips", "Fish", "Mac & cheese"),
        ("Plan A", "Plan B", "None"),
        ("<18", "18-65", "65+"),
        ("Red Oak", "Dutch Elm", "UWI"),
        ("1. Oak", "2. Elm", "2001: A Space Odyssey"),
        ("Oak (Wood)", "Elm (Wood)", "O'Hara-Ash"),
    ],
)
def test_real_names_need_no_option(read, names):
    text = "ID,Vote\n" + "".join(f'{at},"{name}"\n' for at, name in enumerate(names * 2))
    assert read(text).tally == dict.fromkeys(names, 2)


@pytest.mark.parametrize(
    ("names", "party"),
    [(('Oak "Wood"', 'Elm ""'), "Oak (Wood)"), (('"Oak" Wood', '"Elm"'), "Oak (Wood)")],
)
def test_a_party_in_blt_follows_the_name(read, names, party):
    assert read("\n".join(("2 1", "1 1 0", "0", *names, "Trees"))).candidates == (party, "Elm")


@pytest.mark.parametrize(
    "text", ["Vote¶oak¶Elm", "Elm,Oak¶2,1¶1,2", "2 1¶1 1 0¶1 2 0¶0¶Oak¶Elm¶Trees", "1:Oak¶1:Elm"]
)
def test_the_users_candidates_give_the_order_and_admit_no_other(read, text):
    text = text.replace("¶", "\n")
    assert [*read(text, candidates="Ash,Elm,OAK").tally.items()] == [
        ("Ash", 0),
        ("Elm", 1),
        ("OAK", 1),
    ]
    with pytest.raises(InputError, match=r"'Elm'.*--candidates"):
        read(text, candidates=["Oak", "Ash"])


@pytest.mark.parametrize(("rows", "cells"), [("5,0,3\n0,3,5", "scores"), ("x,,\n,,x", None)])
def test_a_column_is_not_dropped_because_the_user_forgot_it(read, rows, cells):
    with pytest.raises(InputError, match="'Ash' is not among --candidates"):
        read(f"Oak,Elm,Ash\n{rows}", candidates="Oak,Elm", cells=cells)


def test_a_users_candidate_may_have_any_name(read):
    text = 'Rank 1,Rank 2\n"Oak, red",Blank\nBlank,\n"Oak, red/Blank",\n'
    for names in (["Oak, red", "Blank"], "Oak, red; Blank", '"Oak, red", Blank'):
        assert read(text, candidates=names).votes == ("Oak, red", "Blank", None)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"contest": "Tre"}, "did you mean 'Tree'"),
        ({"candidates": "Oak,oak"}, "given twice"),
        ({"candidates": ","}, "empty"),
        ({"candidates": '"Oak'}, "quote"),
    ],
)
def test_a_wrong_option_is_named(read, options, message):
    with pytest.raises(InputError, match=message):
        read("Tree [Oak],Tree [Elm]\n1,2\n", **options)


def test_the_commands_and_scenarios_pass_the_options_on(tmp_path):
    (tmp_path / "v.csv").write_text("Contest,Vote\nT,Oak\nT,both\nT,pass\nB,Jay\nT,Oak\nT,Elm\n")
    options = "--contest T --candidates Oak,Elm,Ash --overvote both --undervote pass --json"
    run = ("run", "lee", "--tellers", 1, "--workers", 1, "--ballots")
    for command in (("ballots",), run):
        done = feint(*command, tmp_path / "v.csv", *options.split()).json
        assert (done["tally"], done["abstained"]) == ({"Oak": 2, "Elm": 1, "Ash": 0}, 2)
    (tmp_path / "s.toml").write_text(
        'protocol = "lee"\n[voters]\nfile = "v.csv"\ncontest = "T"\n'
        'candidates = ["Oak", "Elm"]\novervote = ["both"]\nundervote = ["pass"]\n'
    )
    assert feint("run", tmp_path / "s.toml", "--json").json["tally"] == {"Oak": 2, "Elm": 1}


def test_each_reported_file_gives_its_values_or_its_true_cause(shared):
    folder = shared / "ballots" / "misread"
    answers = {
        "slash-overvote.csv": ("--cells ticks", {"cells": "ticks"}),
        "own-overvote-label.csv": ("--overvote 'OV'", {"overvote": "OV"}),
        "higher-is-better.csv": ("--cells scores", {"cells": "scores"}),
        "weights.csv": ("--cells scores", {"cells": "scores"}),
        "two-races.csv": ("contests.*--contest", None),
        "votekit-profile.csv": ("VoteKit", None),
    }
    for name, want in json.loads((folder / "expected.json").read_text()).items():
        message, options = answers.get(name, (None, {}))
        if message:
            assert want["may_refuse"]
            with pytest.raises(InputError, match=message):
                read_ballots(folder / name)
        if options is not None:
            got, want = read_ballots(folder / name, **options), want.get("with_options", want)
            tally = {re.sub(r" \(.*\)$", "", own): count for own, count in got.tally.items()}
            found = {"ballots": len(got.votes), "abstained": got.abstained, "tally": tally}
            assert found == {key: want[key] for key in found}, name
