"""A list in a free message is tried with the lengths that a role asks for."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pytest

import feint.modelling as fm
from feint.attacks.model.free import lists
from feint.attacks.model.free.blanks import Uses, watching
from feint.attacks.model.free.lists import FreeList
from feint.symbolic.terms import VALUE, constant, hole
from support.trees import first_tree, is_cornered

QUORUM = 5


class Role:
    size = 5

    def attribute(self, names):
        return len(names) == self.size

    def literal(self, names):
        return len(names) > 4

    def named(self, names):
        return len(set(names)) == QUORUM

    def index(self, names):
        return names[4]

    def last(self, names):
        return names[-5]

    def unpacked(self, names):
        _, _, _, _, _ = names

    def starred(self, names):
        _, _, _, *_, _, _ = names

    def compared(self, names):
        return names in [("a", "b", "c", "d", "e")]

    def matched(self, names):
        match names:
            case (_, _, _, _, _):
                return True


@pytest.mark.parametrize("use", [own for own in vars(Role).values() if callable(own)])
def test_each_way_to_ask_for_a_length_is_noticed(use):
    with watching(uses := Uses()), suppress(IndexError, ValueError):
        use(Role(), FreeList("ab"))
    assert 5 in uses.lengths


def test_a_loop_asks_for_no_length_and_a_comparison_still_tests_the_items():
    blank, known = hole(VALUE, 1), constant("a")
    with watching(uses := Uses()):
        assert [own for own in FreeList("ab") if own != "a"] == ["b"]
        assert not uses.lengths
        assert FreeList([blank]) != (known,)
    assert [side for equation in uses.equations for side in equation] == [blank, known]


@dataclass(frozen=True)
class Names(fm.Message):
    names: tuple[str, ...]


VOTE = fm.Step("Vote", fm.Message, "voting", ("voter",), fm.UNTAPPABLE, to=("teller",))
ASK = fm.Step("Ask", Names, "voting", ("voter",), fm.UNTAPPABLE, to=("teller",))


class Desk(fm.Outline):
    """No honest party asks. The teller takes note of a list that passes its test."""

    name, ballot, officials, checks_shapes = "desk", VOTE, ("teller",), True
    steps = (VOTE, ASK, fm.CLOSE)

    def __init__(self, test: Any):
        self.test = test

    def voter(self, me):
        yield from ()

    def teller(self, me):
        def handle(letter):
            if letter.step is ASK and self.test(me, letter.body.names):
                me.note("asked")

        yield from me.serve(handle, until=fm.CLOSE)

    def audit(self, me):
        yield from me.gather(fm.CLOSE, (fm.SUPERVISOR,))
        return fm.Outcome(dict.fromkeys("ab", 0), {})


def claim_on(test, wanted):
    def is_met(facts, goal):
        return any(note.label == "asked" for note in facts._trace.notes) == wanted

    setting = fm.Setting(Desk(test), honest_voters=2, timing={("voter", "Vote"): (700,)})
    alpha, gamma = fm.Assumption("always", lambda _: True), fm.Objective("asked", is_met)
    strategies = (fm.Strategy("own", "obeys", fm.Forwarder),)
    return fm.Claim("desk", "desk", (setting,), (alpha,), gamma, strategies, goals=(("a",),))


@pytest.mark.parametrize(
    "test",
    [
        lambda me, names: len(names) == QUORUM,
        lambda me, names: len(names) == len(me.election.voters_in(1)),
    ],
)
def test_both_sides_try_such_a_list(monkeypatch, test):
    def found():
        his, hers = first_tree(claim_on(test, False)), claim_on(test, True)
        return bool(his.threat), not is_cornered(hers, ("a",), edits=1)

    assert found() == (True, True)
    monkeypatch.setattr(lists, "MOST_ITEMS", -1)
    assert found() == (False, False)
