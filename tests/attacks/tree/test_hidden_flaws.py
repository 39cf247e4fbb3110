"""Flaws that are written to slip past the trees."""

import math
from dataclasses import replace

import pytest

import feint
from feint.attacks.claims import lee
from feint.attacks.claims.catalogue import CLAIMS
from feint.attacks.search.programs import stored_plan, strategy_of
from feint.attacks.search.synthesis import plans_for
from feint.attacks.tree.conducts import environments_of
from feint.files.claims import find_claim
from support.cases import edited
from support.generated import Features, claim_with
from support.generated.desk import Desk
from support.generated.features import DESKS
from support.generated.steps import query
from support.trees import first_tree


class Codes:
    def __init__(self):
        self.known = {"-".join(("x", "y"))}


class Attribute(Desk):
    """The text that opens the votes is in no message and no constant, but in an object."""

    steps = (query("Code", code=str),)

    def serve(self, office, body):
        codes = Codes()
        if body.code in codes.known:
            office.say(*office.ledger())


class Pattern(Desk):
    """It takes a list whose items differ."""

    steps = (query("Marks", marks=tuple[bool, ...]),)

    def serve(self, office, body):
        if body.marks == (True, False):
            office.say(*office.ledger())


def planted(monkeypatch, desk):
    monkeypatch.setitem(DESKS, "planted", desk)
    return claim_with(Features(desks=("planted",), flaw="planted"))


@pytest.mark.parametrize("desk", [Attribute, Pattern])
def test_one_message_is_found(monkeypatch, desk):
    (act,) = first_tree(planted(monkeypatch, desk)).threat.acts
    assert act.step == desk.steps[0].name


def test_a_role_that_asks_for_an_exact_type_is_not_followed(tmp_path):
    exact = "letter.step is VOTE and type(body.vote) is str"
    (result,) = feint.check(
        edited(tmp_path, "ideal", "letter.step is VOTE", exact), workers=1
    ).claims
    assert result.verdict == "undecided"
    assert "ideal.py, line" in result.reason
    assert "isinstance" in result.reason


@pytest.mark.slow
def test_lees_counter_strategy_must_hold_an_order_until_the_polls_open(tmp_path):
    class Hasty(lee.Substitute):
        def on_order(self, letter):
            (super().on_order if self.me.board.of(lee.OPEN) else self.obey)(letter)

    strategy = replace(lee.SUBSTITUTE, forwarder=Hasty)
    claim = replace(CLAIMS["lee-extended/small"], name="hasty/small", strategies=(strategy,))
    (found,) = feint.check(claim, deviations=1, edits=0, out=tmp_path, workers=1).claims
    assert found.verdict == "fails"
    assert any("send (P1a)" in step and "prove_vote" in step for step in found.attack.steps)
    replay = feint.attack(claim, certificate=tmp_path / found.certificate)
    assert (replay.coercer_wins, replay.as_certified) == (True, True)


GLANCE = """    yield from me.next_letter(READ)
    if me.take(COPY):
        me.send(OBSERVER, SHOWN, Shown(suite.constant(votes.get("voter-0", "blank"))))
    return
"""


def test_a_letter_is_found_that_only_a_second_one_makes_a_role_look_for(tmp_path):
    file = edited(
        tmp_path,
        "two_messages",
        *(
            "    me.post(RESULT, Result(totals()))\n",
            "    me.post(RESULT, Result(totals()))\n" + GLANCE,
        ),
        *("    me.send(COUNTER, COPY, Request(tickets.test))\n", ""),
        *("    me.send(COUNTER, READ, Request(tickets.test))\n", ""),
    )
    claim = find_claim(file)()
    setting, coercers = claim.settings[0], claim.settings[0].coercers
    plan = next(plans_for(claim, 0, coercers, environments_of(setting), 1, math.inf))
    strategy = strategy_of(claim, stored_plan(plan), "plan")
    claim = replace(claim, strategies=(strategy,), goals=(claim.aims[0][1],))
    assert not first_tree(claim, 1).threat
    assert [act.step for act in first_tree(claim, 2).threat.acts] == ["Copy", "Read"]
