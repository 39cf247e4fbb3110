"""The manual's examples run, its links lead somewhere, and its references are complete."""

import re
import shlex
from dataclasses import fields

import pytest

import feint as api
from feint import modelling
from feint.sim.primitives import Suite
from feint.sim.suites.concrete import default_group
from support.cli import ROOT, feint

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
QUICK = ("README.md", "concepts.md", "ballots.md")
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FOLDERS = "app|attacks|benchmarks|crypto|docs|examples|protocols|sim|symbolic|tests"


def text_of(page):
    return page.read_text(encoding="utf-8")


def section(name, heading):
    return text_of(ROOT / "docs" / name).split(f"\n## {heading}\n")[1].split("\n## ")[0]


def squeezed(text):
    return " ".join(text.split())


def run_session(session):
    """Run each command. What is shown under it, apart from `…`, must be in its output."""
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE):
        program, *arguments = shlex.split(command, comments=True)
        assert program == "feint"
        result = feint(*arguments)
        stated = re.search(r"# exit (\d)$", command)
        assert result.code == (int(stated[1]) if stated else 0), f"{command}\n{result.err}"
        for piece in re.split("[\n…]", shown.replace("p256", default_group())):
            assert squeezed(piece) in squeezed(result.out + result.err), command


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=() if page.name in QUICK else pytest.mark.slow)
        for page in PAGES
        if BLOCK.search(text_of(page))
    ],
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": __name__}
    for kind, source in BLOCK.findall(text_of(page)):
        if kind == "console":
            run_session(source)
        else:
            exec(compile(source, page.name, "exec"), names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_paths_lead_somewhere(page):
    prose = re.sub(r"^```.*?^```", "", text_of(page), flags=re.MULTILINE | re.DOTALL)
    for path in re.findall(rf"`((?:{FOLDERS})/[\w./-]*)`", prose):
        assert (ROOT / path).exists(), path
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([^)]*))?\)", re.sub("`.*?`", "", prose)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target).lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    assert [p.name for p in PAGES[1:] if f"(docs/{p.name})" not in text_of(PAGES[0])] == []


def test_every_public_name_exists_and_is_documented():
    page = section("commands.md", "Python")
    for name in api.__all__:
        assert getattr(api, name).__doc__
        assert re.search(rf"`{name}\b", page), name


def test_every_modelling_name_exists_and_is_documented():
    page = text_of(ROOT / "docs/own-protocol.md")
    assert all(hasattr(modelling, name) for name in modelling.__all__)
    assert [name for name in modelling.__all__ if not re.search(rf"`{name}\b", page)] == []


def test_the_reference_has_each_operation_with_its_arguments():
    reference = section("own-protocol.md", "The suite's operations")
    rows = re.findall(r"^\| `(\w+)\((.*?)\)` \|( ✓)? \|", reference, re.MULTILINE)
    listed = {name: (tuple(given.split(", ")), bool(test)) for name, given, test in rows}
    assert listed == {name: (op.parameters, op.test) for name, op in Suite.operations.items()}
    assert [sort for sort in modelling.Sort if f"`{sort.name}`" not in reference] == []


def test_the_reference_has_each_field_of_a_setting():
    reference = section("own-protocol.md", "The fields of a setting")
    listed = re.findall(r"^\| `(\w+)` \|", reference, re.MULTILINE)
    assert sorted(listed) == sorted(field.name for field in fields(modelling.Setting))
    assert [moment for moment in modelling.Moment if f"`{moment.name}`" not in reference] == []


def test_the_excerpts_are_the_examples_own_lines():
    """A block marked `py` is not run, as it needs the rest of its file. It may be dedented."""
    page, source = text_of(ROOT / "docs/own-protocol.md"), text_of(ROOT / "examples/helios.py")
    excerpts = re.findall(r"^```py\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    assert excerpts
    assert [excerpt for excerpt in excerpts if squeezed(excerpt) not in squeezed(source)] == []
