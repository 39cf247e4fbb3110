"""`feint report`: what the pages say, what may be replaced, and malformed folders."""

import json
import os
import random
import re
import shutil
from collections import Counter

import pytest

from feint import InputError, report, verify
from feint.protocols.catalogue import PROTOCOLS
from feint.sim.channels import kind_of
from support.cli import ROOT, feint
from support.mutations import mutated_json
from support.pages import words

PICTURE = ROOT / "docs" / "attack.svg"


def page_of(folder):
    return report(folder, workers=1).read_text(encoding="utf-8")


def figure(page, name):
    return re.search(rf'<figure data-name="{name}">\s*(<svg.*?</svg>)', page, re.S)[1]


def test_an_election_shows_its_audited_tally_and_fates(made):
    folder = made("election")
    done = feint("report", folder, "--json", "--workers", 1)
    path = folder / "report.html"
    assert (done.code, done.json) == (
        0,
        {"report": str(path), "kinds": ["election"], "valid": True},
    )
    text = words(path.read_text(encoding="utf-8"))
    assert "Canoe 1 (33.3%)" in text
    assert "cast 3 bad proof 0 duplicate 0 invalid credential 0 counted 3" in text
    assert "registration and voting 60.0 min" in text
    assert verify(folder, workers=1).fingerprint in text


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_chart_has_each_step_of_the_board_with_its_count(protocol, tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "records" / protocol, tmp_path / "record")
    *entries, _seal = map(json.loads, (folder / "board.jsonl").read_text().splitlines())
    counts = Counter((entry["step"], kind_of(entry["author"])) for entry in entries)
    expected = [f"({step})" + (f" ×{n}" if n > 1 else "") for (step, _), n in counts.items()]
    unposted = {f"({step.name})" for step in PROTOCOLS[protocol].steps if not step.posted}
    labels = re.findall(r">(\(\w+\)(?: ×\d+)?)</text>", page_of(folder))
    assert sorted(label for label in labels if label not in unposted) == sorted(expected)
    assert unposted - {"(Share)"} <= set(labels)


@pytest.mark.parametrize(
    "alter",
    [
        lambda board: board.replace(b'"block":1,"time":', b'"block":1,"time":1', 1),
        lambda board: board[: board.rindex(b"\n", 0, -1) + 1],
        lambda board: b"\xff not a record\n",
        lambda board: b"",
    ],
    ids=["edited", "no seal", "junk", "empty"],
)
def test_an_altered_record_shows_its_failure_and_no_tally(alter, made):
    folder = made("election")
    (folder / "board.jsonl").write_bytes(alter((folder / "board.jsonl").read_bytes()))
    done = feint("report", folder, "--workers", 1)
    text = words((folder / "report.html").read_text(encoding="utf-8"))
    assert done.code == 1
    assert verify(folder, workers=1).failure.reason in text
    assert "Invalid" in text
    assert "Canoe" not in text


def test_the_page_does_not_grow_with_the_electorate(tmp_path):
    pages = []
    for voters in (4, 40):
        scenario = tmp_path / f"{voters}.toml"
        scenario.write_text(
            'protocol = "civitas"\nauthorities = 1\nblock_size = 2\n'
            f"[voters]\ncounts = {{ A = {voters - 1}, B = 1 }}\n"
        )
        assert feint("run", scenario, "--out", tmp_path / str(voters), "--workers", 1).code == 0
        pages.append(page_of(tmp_path / str(voters)))
    small, large = pages
    assert small.count("<") == large.count("<")
    assert abs(len(large) - len(small)) < 500
    assert len(large) < 100_000


def test_the_readmes_picture_is_what_the_product_draws(made):
    picture = figure(page_of(made("attack")), "attack") + "\n"
    if os.environ.get("REDRAW"):
        PICTURE.write_text(picture, encoding="utf-8")
    assert PICTURE.read_text(encoding="utf-8") == picture, "run this test once with REDRAW=1"
    assert len(picture) < 20_000


def test_a_disagreement_is_shown_at_the_top(made):
    text = words(page_of(made("attack", lambda d: d.update(disagreements=["terms say no"]))))
    assert text.index("do not bear out") < text.index("terms say no") < text.index("The story")


def test_an_unexpected_verdict_is_shown_at_the_top(made):
    folder = made("check", lambda d: d["claims"][1].update(verdict="undecided", condition=None))
    assert "Not as the catalogue expects: okamoto/dishonest-voter" in words(page_of(folder))


def test_the_ideal_protocol_has_one_curve(tmp_path):
    assert feint("delta", "--voters", 5, "--p", "0.3,0.35,0.35", "--out", tmp_path).code == 0
    page = page_of(tmp_path)
    assert page.count("<polyline") == 1
    assert "δ = 0.411" in words(page)


def test_a_folder_with_several_kinds_gets_them_all(made):
    folder = made("check")
    shutil.copy(made("delta") / "delta.json", folder)
    assert feint("report", folder, "--json").json["kinds"] == ["check", "delta"]
    assert (folder / "report.html").read_text(encoding="utf-8").count("<article") == 2


def test_feints_own_page_is_replaced(made):
    folder = made("check")
    before = page_of(folder)
    shutil.copy(made("delta") / "delta.json", folder)
    names = sorted(folder.iterdir())
    assert page_of(folder) != before
    assert sorted(folder.iterdir()) == names


@pytest.mark.parametrize("kind", ["foreign", "empty", "edited", "link", "folder"])
def test_no_other_page_is_replaced(kind, made):
    folder = made("check")
    page, kept = report(folder), folder / "kept.html"
    page.rename(kept)
    if kind == "link":
        page.symlink_to(kept)
    elif kind == "folder":
        page.mkdir()
    else:
        edited = kept.read_bytes().replace(b"<main>", b"<main>My notes")
        page.write_bytes({"foreign": b"<p>Mine</p>", "empty": b"", "edited": edited}[kind])
    before = page.lstat()
    with pytest.raises(InputError, match="move it away"):
        report(folder)
    assert (page.lstat().st_ino, page.lstat().st_size) == (before.st_ino, before.st_size)


@pytest.mark.parametrize(
    ("name", "cause"), [("absent", "no such folder"), ("file", "is a file"), (".", "has none of")]
)
def test_a_folder_with_nothing_to_report_gets_one_error(name, cause, tmp_path):
    (tmp_path / "file").touch()
    done = feint("report", tmp_path / name)
    assert done.code == 2
    assert cause in done.err


def crowded(document):
    first = document["obeys"]["messages"][0]
    document["obeys"]["messages"] = [first | {"sender": f"kind{n}"} for n in range(50)]


@pytest.mark.parametrize(
    ("kind", "change", "cause"),
    [
        ("check", lambda d: d.update(format=2), "upgrade Feint"),
        ("check", lambda d: d.update(kind="delta"), "at kind"),
        ("check", lambda d: d["claims"][1].update(verdict="fine"), "at claims.1.verdict"),
        ("check", lambda d: d.update(claims=d["claims"] * 501), "at most 1000"),
        ("check", lambda d: d.update(padding="x" * 8_000_000), "larger than the limit"),
        ("delta", lambda d: d["result"].update(delta=float("nan")), "at result.delta"),
        ("delta", lambda d: d["curves"]["voters"][0].update(voters=-1), "at curves.voters.0"),
        ("attack", lambda d: d["obeys"].update(messages=d["obeys"]["messages"] * 30), "1,000"),
        ("attack", crowded, "kinds of party"),
    ],
)
def test_a_malformed_document_gets_one_error_and_no_page(kind, change, cause, made):
    folder = made(kind, change)
    done = feint("report", folder)
    assert done.code == 2
    assert f"{kind}.json" in done.err
    assert cause in done.err
    assert not (folder / "report.html").exists()


@pytest.mark.parametrize("count", [25, pytest.param(150, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", ["attack", "search", "check", "delta"])
def test_a_mutated_document_gives_a_page_or_one_error(kind, count, made):
    file, stream, outcomes = made(kind) / f"{kind}.json", random.Random(count), set()
    text = file.read_text(encoding="utf-8")
    for _ in range(count):
        file.write_text(mutated_json(text, stream), encoding="utf-8")
        try:
            outcomes.add(report(file.parent).name)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"report.html", "refused"}
