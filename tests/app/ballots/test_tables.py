"""CSV. In the tables of cases, `/` ends a line and `-` among the votes abstains."""

import pytest

from feint.sim.errors import InputError
from support.cli import ROOT, feint

CLEAR = {
    "one column": ("Vote/Oak/Elm/Oak", "Oak Elm Oak"),
    "no heading": ("Oak/Elm/Oak", "Oak Elm Oak"),
    "quoted blank ballot": ("Vote/Oak/blank/Abstain/Elm", "Oak - - Elm"),
    "title over one column": ("Club vote 2025//Which tree?/Oak/Elm/Oak", "Oak Elm Oak"),
    "title with a comma": ("Trees, spring/ID,Choice/1,Oak/2,Elm/3,Oak", "Oak Elm Oak"),
    "a first ballot that sounds like a heading": (
        "Favourite/Choice1/Choice2/Choice2",
        "Choice1 Choice2 Choice2",
    ),
    "case and spacing": ("Vote/Oak/ oak /Elm/O AK./Oak", "Oak Oak Elm Oak Oak"),
    "Google form": (
        "Timestamp,Email Address,Lunch,Comments/2025-01-01 9:00,a@x.test,Oak,"
        '"one,/two"/2025-01-01 9:05,b@x.test,,/2025-01-01 9:07,c@x.test,Elm,',
        "Oak - Elm",
    ),
    "Microsoft ranking": (
        "ID,Start time,Completion time,Email,Name,Order these/"
        "1,9:00,9:01,anonymous,,Oak;Elm;Ash;/2,9:02,9:03,anonymous,,Ash;Oak;Elm;",
        "Oak Ash",
    ),
    "Google grid of candidates": (
        "Timestamp,Rank them [Oak],Rank them [Elm],Rank them [Ash]/"
        "9:00,2nd choice,1st choice,/9:01,,Third choice,Second choice/9:02,1st choice,,",
        "Elm Ash Oak",
    ),
    "Google grid of ranks": (
        "Timestamp,Trees [Second choice],Trees [First choice]/9:00,Oak,Elm/9:01,Oak,",
        "Elm Oak",
    ),
    "ranks": (
        "rank1,rank2,rank3/undervote,Oak,Elm/overvote,Oak,/Elm,Elm,Oak/Oak|Elm,Ash,/Oak/,,Ash",
        "Oak - Elm - Oak Ash",
    ),
    "ten ranks": (
        ",".join(f"Choice {n}" for n in (10, *range(1, 10))) + "/Oak,,Elm,,,,,,,",
        "Elm",
    ),
    "coded ranks": ("Rank 1,Rank 2/12,7/7.0,12/,7", "12 7 7"),
    "weights": ("Precinct;1st;2nd;Count/1;Oak;Elm;2/2;Elm;;1/2;Ash;;0", "Oak Oak Elm"),
    "a tally": ("Candidate,Votes/Oak,2/Elm,1/Total,3", "Oak Oak Elm"),
    "separator hint": ("sep=;/ID;Vote/1;Oak/2;Elm", "Oak Elm"),
    "joined exports": ("ID,Vote/1,Oak/ID,Vote/2,Elm", "Oak Elm"),
    "inline rankings": ("Ballot/Oak>Elm/Elm=Oak>Ash/Ash>Oak", "Oak - Ash"),
    "candidates": ("Voter ID,Oak,Elm,Ash/1,1,2,3/2,,1,/3,1,1,2/4,,,/5,3,,2", "Oak Elm - - Ash"),
    "candidates, precinct, weight": (
        "Precinct,Oak,Elm,weight/1,1,2,2/2,2,1,1/1,2,1,1",
        "Oak Oak Elm Elm",
    ),
    "unnamed index": (",Oak,Elm/0,1,2/1,2,1", "Oak Elm"),
    "ticks": ("Oak,Elm,Ash/x,,/,X,/x,x,", "Oak Elm -"),
    "empty rows": ("ID,Vote/1,Oak/,//2,Elm/,", "Oak Elm"),
}

# The file, the option that its refusal names, and the votes once that is given.
OPEN = {
    "scores": ("Oak,Elm/5,0/2,9/0,0", "--cells scores", {"cells": "scores"}, "Oak Elm -"),
    "scores in the range of ranks": (
        "Oak,Elm,Ash/3,2,2/2,3,2/1,2,3",
        "--cells scores",
        {"cells": "scores"},
        "Oak Elm Ash",
    ),
    "scores by heading": (
        "Rate [Oak],Rate [Elm]/1,2/2,1",
        "--cells scores",
        {"cells": "scores"},
        "Elm Oak",
    ),
    "decimal commas": ("Oak;Elm/1,5;1,25/0,5;2", "--cells scores", {"cells": "scores"}, "Oak Elm"),
    "zero for unranked": (
        "Oak,Elm,Ash/0,1,0/1,2,3",
        "--cells ranks",
        {"cells": "ranks"},
        "Elm Oak",
    ),
    "two questions": (
        "Tree,Bird/Oak,Jay/Elm,Jay",
        "--column",
        {"columns": ["tree"]},
        "Oak Elm",
    ),
    "two contests": (
        "Tree rank 1,Tree rank 2,Bird rank 1/Oak,Elm,Jay",
        "--column",
        {"columns": ["2", "1"]},
        "Oak",
    ),
    "a candidate called Ward": (
        "Oak,Ward,Elm/1,2,3/2,1,3/3,2,1",
        "--column",
        {"columns": ["Oak", "Ward", "Elm"]},
        "Oak Ward Elm",
    ),
    "a number that is no rank": (
        "Year,Oak,Elm/1,1,2/2,2,1/1,2,1/2,1,2",
        "--column",
        {"columns": ["Oak", "Elm"]},
        "Oak Elm Elm Oak",
    ),
    "heading or ballot": ("Ash/Oak/Oak", "--header-line", {"header_line": 0}, "Ash Oak Oak"),
    "a ballot that sounds like a heading": (
        "OptionA/OptionB/OptionB",
        "--header-line",
        {"header_line": 0},
        "OptionA OptionB OptionB",
    ),
    "no headings": ("Oak,Elm/Elm,Oak/Oak,", "--header-line", {"header_line": 0}, "Oak Elm Oak"),
    "two rows of headings": (
        "Code,Q1/Start Date,Which tree/2025-01-01,Oak/2025-01-02,Elm",
        "--header-line",
        {"header_line": 2},
        "Oak Elm",
    ),
    "perhaps weights": ("Vote,Shares/Oak,2/Elm,1", "--weight", {"weight": "Shares"}, "Oak Oak Elm"),
    "no weights": ("Vote,n/Oak,2/Elm,1", "--weight none", {"weight": "none"}, "Oak Elm"),
    "yes and no": ("ID,Oak,Elm/1,Yes,No/2,No,No", "--cells ticks", {"cells": "ticks"}, "Oak -"),
    "two motions": ("Oak,Elm/Yes,No/No,Yes", "--column", {"columns": ["Elm"]}, "No Yes"),
    "checkboxes": ('Vote/Oak/"Oak, Elm"/Elm', "--cells", {"cells": "ticks"}, "Oak - Elm"),
    "partial rankings": (
        "ID,Vote/1,Oak;Elm/2,Elm",
        "--cells lists",
        {"cells": "lists"},
        "Oak Elm",
    ),
    "codes or ranks": ("Choice 1,Choice 2/2,1/1,2", "--cells names", {"cells": "names"}, "2 1"),
    "blank ballot or spacing": (
        "rank1,rank2/Oak,/,/Elm,Oak",
        "--empty-rows abstain",
        {"empty_rows": "abstain"},
        "Oak - Elm",
    ),
}

BROKEN = {
    "unquoted comma": ("ID,Vote/1,Elm/2,Oak, red/3,Elm", "line 3: the row has more cells"),
    "comma into an empty cell": ("ID,Vote,Note/1,Elm,/2,Oak, red,/3,Elm,", "line 3: the row has"),
    "open quote": ('ID,Vote/1,"Oak/2,Elm/3,Elm', "line 2: this is not well-formed"),
    "cut short": ("Oak,Elm,Ash/1,2,3/3,2,1/2,1,3/2", "line 5: the file ends in the middle"),
    "word among ranks": ("Oak,Elm/1,2/top,2", "line 3: 'top' under 'Oak'"),
    "fractional weight": ("Vote,Weight/Oak,0.5", "line 2: the weight"),
    "thousands or decimals": ("Vote,Weight/Oak,1.000", "line 2: the weight"),
    "spreadsheet error": ("Vote/Oak/#REF!", "line 3: #REF!"),
    "row per preference": ("Voter,Candidate,Rank/1,Oak,1/1,Elm,2", "a row for each preference"),
    "several contests": ("Contest,Vote/Tree,Oak/Bird,Jay/Tree,Elm", "several contests"),
    "remark": ("ID,Vote/1,Oak/2,Elm/Exported today,", "line 4: .* may be a remark"),
    "one candidate twice": ("Oak,oak/1,2", "both for 'oak'"),
    "too many names": ("Vote/" + "/".join(f"tree {n}" for n in range(1001)), "1,000 candidates"),
    "too wide": ("," * 2000 + "x", "2,000 columns"),
}


def votes(names):
    return tuple(None if name == "-" else name for name in names.split())


@pytest.mark.parametrize(("text", "expected"), CLEAR.values(), ids=CLEAR)
def test_a_clear_table_needs_no_option(read, text, expected):
    assert read(text.replace("/", "\n")).votes == votes(expected)


@pytest.mark.parametrize(("text", "option", "options", "expected"), OPEN.values(), ids=OPEN)
def test_a_refusal_names_the_option_that_settles_it(read, text, option, options, expected):
    text = text.replace("/", "\n")
    with pytest.raises(InputError, match=option):
        read(text)
    assert read(text, **options).votes == votes(expected)


@pytest.mark.parametrize(("text", "message"), BROKEN.values(), ids=BROKEN)
def test_a_broken_table_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text.replace("/", "\n"))


def test_commas_under_a_lone_heading_belong_to_the_names(read):
    assert read("Vote\nOak, red\nOak, white\nOak, red\n").tally == {"Oak, red": 2, "Oak, white": 1}


def test_candidates_found_in_cells_are_sorted_and_include_later_ranks(read):
    ballots = read("rank1,rank2\nPlan 10,elm\nPlan 2,Oak\n")
    assert ballots.candidates == ("elm", "Oak", "Plan 2", "Plan 10")


def test_assumptions_are_noted(read):
    notes = " ".join(read("Trees\nE-mail,Oak,Érable\na,1,2\na,2,1\n".encode("cp1252")).notes)
    for assumed in ("Windows-1252", "'Trees'", "read as ranks", "--cells scores", "repeat a value"):
        assert assumed in notes


def test_mistyped_options_get_a_suggestion(read):
    with pytest.raises(InputError, match="did you mean 'Tree'"):
        read("Tree,Bird\nOak,Jay\n", columns=["Tre"])
    with pytest.raises(InputError, match="did you mean 'scores'"):
        read("Oak,Elm\n1,2\n", cells="score")


def test_the_command_passes_its_options_on(tmp_path):
    file = tmp_path / "scores.csv"
    file.write_text("Spring\nOak,Elm,Age,n\n0,5,40,2\n,,,\n3,1,50,1\n")
    refused = feint("ballots", file)
    assert (refused.code, refused.out) == (2, "")
    options = "--column Oak --column Elm --cells scores --weight n --header-line 2"
    done = feint("ballots", file, *options.split(), "--empty-rows", "abstain", "--json")
    assert (done.json["tally"], done.json["abstained"]) == ({"Oak": 1, "Elm": 2}, 1)
    assert "note: numbers are read as scores" in done.err


@pytest.mark.parametrize(
    ("name", "summary"),
    [
        ("club.soi", "30, of which 0"),
        ("club-form.csv", "10, of which 1"),
        ("outing.blt", "13, of which 2"),
    ],
)
def test_the_examples_are_read(name, summary):
    assert summary in feint("ballots", ROOT / "examples" / name).out
