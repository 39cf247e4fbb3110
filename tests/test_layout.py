"""Which folder may import which."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest

from support.cli import ROOT

MAY_IMPORT = {
    "crypto": set(),
    "symbolic": set(),
    "sim": {"crypto", "symbolic"},
    "protocols": {"sim"},
    "attacks": {"crypto", "symbolic", "sim", "protocols"},
    "app": {"crypto", "symbolic", "sim", "protocols", "attacks"},
}


def imports_in(source, package):
    """The full name of everything that some source imports, at any depth."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def imports_of(folder):
    paths = sorted((ROOT / folder).rglob("*.py"))
    assert paths
    for path in (path.relative_to(ROOT) for path in paths):
        package = ".".join(["feint", *path.parent.parts[folder == "app" :]])
        for name in imports_in((ROOT / path).read_bytes(), package):
            yield str(path), name


def folder_of(name):
    """The folder that holds a module, or None for another project's."""
    top, second, *_ = [*name.split("."), ""]
    if top != "feint":
        return None
    return second if second in MAY_IMPORT else "app"


def test_every_form_of_import_is_seen():
    source = "import os, feint\nfrom feint import sim\ndef f():\n    from ..attacks import x"
    folders = [folder_of(name) for name in imports_in(source, "feint.crypto")]
    assert folders == [None, "app", "sim", "attacks"]


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_those_below_it(folder):
    allowed = {None, folder, *MAY_IMPORT[folder]}
    assert [found for found in imports_of(folder) if folder_of(found[1]) not in allowed] == []


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_no_folder_is_imported_by_its_bare_name(folder):
    assert [found for found in imports_of(folder) if found[1].split(".")[0] in MAY_IMPORT] == []


def test_only_crypto_imports_petlib():
    users = {f for f in MAY_IMPORT for _, name in imports_of(f) if name.split(".")[0] == "petlib"}
    assert users == {"crypto"}


def test_no_role_knows_which_suite_it_has():
    assert [found for found in imports_of("protocols") if ".sim.suites" in found[1]] == []


def module_graph():
    """What each module imports, also inside a function or only for typing."""
    paths = {}
    for folder in MAY_IMPORT:
        for path in (path.relative_to(ROOT) for path in (ROOT / folder).rglob("*.py")):
            parts = ["feint", *path.with_suffix("").parts[folder == "app" :]]
            paths[str(path)] = ".".join(parts).removesuffix(".__init__")
    graph = {module: set() for module in paths.values()}
    for path, name in (found for folder in MAY_IMPORT for found in imports_of(folder)):
        target = name if name in graph else name.rpartition(".")[0]
        graph[paths[path]] |= {target} & graph.keys()
    return graph


def test_no_import_goes_in_a_circle():
    graph = module_graph()
    assert "feint.sim.network" in graph["feint.sim.process"]
    TopologicalSorter(graph).prepare()


def test_a_circle_would_be_seen():
    graph = module_graph()
    graph["feint.sim.network"].add("feint.sim.process")
    with pytest.raises(CycleError):
        TopologicalSorter(graph).prepare()
