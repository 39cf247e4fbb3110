"""The programs that version 0.1 stored are data: read back, bounded, and run on any suite."""

import json
from dataclasses import replace

import pytest

from feint.attacks.claims.catalogue import CLAIMS
from feint.attacks.model.claim import OBEY, Moment
from feint.attacks.model.dummy import SAYS
from feint.attacks.model.play import Runner, VoterProgram
from feint.attacks.search.legacy.moves import (
    Casting,
    Delay,
    Drop,
    Programs,
    Repeat,
    Replace,
    Reroute,
    Timing,
)
from feint.attacks.search.legacy.programs import Scheme, stored
from feint.attacks.search.legacy.recipes import Apply, Fresh, Items, Plain, Seen
from feint.attacks.search.programs import rebuilt
from feint.sim.errors import InputError
from feint.sim.suites.concrete import ConcreteSuite, default_group
from support.claims import changed
from support.cli import ROOT
from support.mutations import with_value

CLAIM = changed(CLAIMS["lee-extended/theorem"], coercers=(), lateness=0, honest_voters=2)
CLAIM = replace(CLAIM, settings=CLAIM.settings[:1], strategies=())
SETTING = CLAIM.settings[0]
DEMAND = (
    Casting(party="coercer-0", casts=(("a", True),)),
    Timing(party="coercer-0", step="P1a", at=int(Moment.COERCER)),
)
CROWD = {("voter-2", "conduct"): "a", ("voter-3", "conduct"): "b"}
POST = {"party": "coercer-0", "step": "P3"}
FOUND = ROOT / "tests" / "first_release" / "outputs" / "search-small-lee" / "certificate.json"


def substitute():
    """The counter-strategy that version 0.1 found, with its forged DVRP."""
    found = Programs.model_validate_json(json.dumps(json.loads(FOUND.read_bytes())["programs"]))
    return found.moves[found.strategies[0][0]]


def programs():
    return json.loads(json.dumps(stored([Scheme(0, (DEMAND,))], [(substitute(),)])))


def played(*rules):
    claim = rebuilt(CLAIM, stored([Scheme(0, (DEMAND, rules))], []))
    return Runner(SETTING, claim.settings[0].coercers[0]).play(VoterProgram(OBEY, ()), CROWD)


def test_stored_programs_replace_the_claims_own_and_read_as_text():
    claim = rebuilt(CLAIMS["lee-extended/theorem"], programs())
    (coercer,), (strategy,) = claim.settings[0].coercers, claim.strategies
    assert "casts a ballot for a" in coercer.text
    assert "encrypt(Open[supervisor].key, constant(goal), fresh alpha)" in strategy.text


def test_a_counter_strategy_runs_on_real_values_and_says_what_it_does():
    claim, group = rebuilt(CLAIM, programs()), default_group()
    runner = Runner(SETTING, claim.settings[0].coercers[0], ConcreteSuite(group, b"seed"), group)
    run = runner.play(VoterProgram(claim.strategies[0], ("b",)), CROWD)
    assert run.run.outcome.tally == {"a": 1, "b": 2}
    said = [note.value for note in run.trace.notes if note.label == SAYS]
    assert any("forge_reencryption" in sentence for sentence in said)
    assert "runs the voter's check_reencryption, which passes" in said


@pytest.mark.parametrize(
    ("rule", "counted", "duplicates"),
    [
        (Drop(**POST), 2, 0),
        (Repeat(**POST), 3, 1),
        (Delay(**POST, until=750), 3, 0),
        (Delay(**POST, until=1000), 2, 0),
        (Replace(**POST, path=("signature",), by=Fresh(sort="SIGNATURE", purpose=())), 2, 0),
    ],
)
def test_each_kind_of_deviation_has_its_effect(rule, counted, duplicates):
    fates = played(rule).run.outcome.fates
    assert (fates["counted"], fates["duplicate"]) == (counted, duplicates)


def test_a_rerouted_letter_comes_from_the_other_party():
    run = played(Reroute(**POST, through="coercer"))
    assert [e.sender for e in run.trace.events if e.step == "P3"] == [
        "coercer",
        "voter-2",
        "voter-3",
    ]


def test_a_replacement_waits_for_what_it_reads():
    theirs = Seen(step="P3", sender=None, receiver="board")
    posts = played(Replace(**POST, path=(), by=theirs)).network.board.of(
        SETTING.protocol.step("P3")
    )
    assert [entry.author for entry in posts] == ["voter-2", "voter-3", "voter-0"]
    assert posts[2].body == posts[0].body


def test_a_recipe_cannot_read_what_the_coercer_does_not_see():
    private = Seen(step="P2", sender="randomizer-2", receiver="voter-2", path=("ballot",))
    run = played(Replace(**POST, path=(), by=private))
    assert [e.sender for e in run.trace.events if e.step == "P3"] == ["voter-2", "voter-3"]


@pytest.mark.parametrize(
    "recipe",
    [Plain(value=1), Items(items=()), Apply(operation="combine", items=(Plain(value=1),) * 2)],
)
def test_an_ill_formed_value_is_an_input_error(recipe):
    with pytest.raises(InputError, match="form"):
        played(Replace(**POST, path=("ciphertext",), by=recipe))


def nested(depth):
    recipe = {"kind": "plain", "value": 0}
    for _ in range(depth):
        recipe = {"kind": "items", "items": [recipe]}
    return recipe


def apply(operation, count=1):
    return {"kind": "apply", "operation": operation, "items": [nested(0)] * count}


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (("format",), 2, "format"),
        (("extra",), 1, "extra"),
        (("moves",), object(), "not plain data"),
        (("moves",), ["x" * 4_000_000], "characters"),
        (("coercers", 0, "setting"), 1, "no setting 1"),
        (("coercers", 0, "moves"), [9], "no move 9"),
        (("coercers", 0, "moves"), [0] * 9, "at most 8"),
        (("coercers", 0, "moves"), [1], "cannot make a move"),
        (("strategies", 0), [0], "only the coercer"),
        (("moves", 0, 0, "party"), "voter-2", "voter-2"),
        (("moves", 0, 1, "step"), "conduct", "no step"),
        (("moves", 0, 1, "at"), 10**9, "less than"),
        (("moves", 1, 0, "party"), "randomizer-0", "not coerced"),
        (("moves", 1, 0, "kind"), "exec", "exec"),
        (("moves", 1, 0, "by"), apply("__class__"), "no operation"),
        (("moves", 1, 0, "by"), apply("fresh", 2), "no operation"),
        (("moves", 1, 0, "by"), apply("encrypt"), "takes 1"),
        (("moves", 1, 0, "by"), {"kind": "plain", "value": 10**9}, "value"),
        (("moves", 1, 0, "by"), {"kind": "fresh", "sort": "mro", "purpose": []}, "no sort"),
        (("moves", 1, 0, "by"), nested(300), "recursion|plain data"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_malformed_programs_are_refused(path, value, cause):
    data = with_value(programs(), path, value)
    with pytest.raises(InputError, match=f"cannot be used: .*({cause})"):
        rebuilt(CLAIM, data)


def test_a_path_reaches_only_the_fields_of_a_message():
    seen = Seen(step="Open", sender="supervisor", receiver="board", path=("__class__",))
    assert played(Replace(**POST, path=("ciphertext",), by=seen)).run.outcome.fates["counted"] == 2
