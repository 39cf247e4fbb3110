"""Generated programs are data: read back, refused if they overreach, and blind to the protocol."""

import ast
import json
import random
import re

import pytest

from feint.attacks.search.programs import rebuilt
from feint.files.claims import find_claim
from feint.protocols.catalogue import PROTOCOLS
from feint.sim.errors import InputError
from support.cases import case
from support.cli import ROOT
from support.mutations import mutated_json, with_value

SOURCES = [
    path
    for part in ("search", "tree", "model/free")
    for path in (ROOT / "attacks" / part).rglob("*.py")
]
ACT, PLAN = ("coercers", 0, "acts", 0), ("strategies", 0)


def programs():
    """He looks her vote up, and she sends b for his a."""
    query = {"when": [4, 0, 0], "sender": "observer-0", "step": "Query", "receiver": "counter-0"}
    coercer = {
        "setting": 0,
        "conduct": [["coercer-0 conduct", "a"], ["coercer-0 Vote", 500]],
        "acts": [query | {"recipe": "<item(second(item(x2, 2)), 1)>"}],
        "run": [["voter-1 conduct", "a"], ["voter-2 conduct", "b"]],
    }
    rule = {"slot": 1, "body": '<free.1, "b">', "guards": [[["second(x1)", '"a"']]]}
    plan = {"slots": [["order", "Vote", "counter-0", 0]], "rules": [rule], "secretly": False}
    return {"version": 2, "coercers": [coercer], "strategies": [plan]}


def test_stored_programs_replace_the_claims_own_and_read_as_text():
    claim = rebuilt(find_claim(case("lookup"))(), programs())
    (coercer,), (strategy,) = claim.settings[0].coercers, claim.strategies
    assert "send (Query) to counter-0 with ticket = Tickets.voters[0]" in coercer.text
    assert 'if his Vote.vote = "a", and sends it with serial = fresh1, vote = "b"' in strategy.text


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (("version",), 3, "version"),
        (("extra",), 1, "extra"),
        (("coercers", 0, "setting"), 1, "no setting 1"),
        (("coercers", 0, "listed"), "nobody", "no program called 'nobody'"),
        (("coercers", 0, "conduct"), [["voter-1 conduct", "a"]], "cannot have the conduct"),
        ((*ACT, "sender"), "counter-0", "does not own"),
        ((*ACT, "recipe"), "x1(", "cannot be read"),
        ((*ACT, "recipe"), '<#"counter-0.k">', "its side does not have"),
        (PLAN, "nobody", "no program called 'nobody'"),
        ((*PLAN, "slots"), [["board", "Vote", "voter-1", 0]], "not posted"),
        ((*PLAN, "rules", 0, "slot"), 2, "no order and no letter"),
        ((*PLAN, "rules", 0, "body"), "x2", "does not list"),
        ((*PLAN, "rules", 0, "body"), '<#"coercer-0.serial.0", "b">', "its side does not have"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_malformed_programs_are_refused(path, value, cause):
    data = with_value(programs(), path, value)
    with pytest.raises(InputError, match=f"cannot be used: .*{cause}"):
        rebuilt(find_claim(case("lookup"))(), data)


def test_mutated_programs_are_read_or_refused():
    claim, stream, fates = find_claim(case("lookup"))(), random.Random(1), set()
    for _ in range(300):
        try:
            data = json.loads(mutated_json(json.dumps(programs()), stream))
        except (ValueError, RecursionError):
            continue
        try:
            fates.add(isinstance(data, dict) and bool(rebuilt(claim, data)))
        except InputError:
            fates.add("refused")
    assert {True, "refused"} <= fates


def imports_of(path):
    nodes = ast.walk(ast.parse(path.read_bytes()))
    return {node.module for node in nodes if isinstance(node, ast.ImportFrom)}


def test_the_interpreters_import_nothing_that_searches():
    readers = [p for p in SOURCES if p.parent.name in ("legacy", "free") or p.stem == "programs"]
    used = {name for path in readers for name in imports_of(path)}
    searching = r"\.checker|alternation|synthesis|suspects|walk|quest|covering|cornering"
    assert [name for name in used if re.search(searching, name)] == []


def test_the_search_names_no_protocol_role_or_message():
    names = {"civitas", "lee", "okamoto", "helios", "randomizer", "relay", "administrator"}
    for protocol in PROTOCOLS.values():
        names |= {*protocol.kinds, *(step.name for step in protocol.steps)}
    particular = r"protocols(?!\.common)|claims"
    for path in SOURCES:
        assert not [name for name in imports_of(path) if re.search(particular, name)]
        nodes = list(ast.walk(ast.parse(path.read_bytes())))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        nodes = [node for node in nodes if node not in docstrings]
        texts = [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)]
        assert names.isdisjoint(word for text in texts for word in re.findall(r"\w+", text)), path
