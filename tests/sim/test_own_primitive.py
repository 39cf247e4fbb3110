"""A primitive is declared once, here, and then runs on every suite and goes through a record."""

import hmac
from dataclasses import dataclass
from enum import auto
from typing import Annotated, Any

import pytest

import feint
import feint.modelling as fm
from feint.attacks.claims.catalogue import CLAIMS
from feint.protocols.catalogue import PROTOCOLS
from feint.sim.suites.concrete import ConcreteSuite, default_group
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin import RealFrame, TwinSuite, symbolic_frame
from feint.sim.values import Coins
from feint.symbolic.parser import parse


class MacSort(fm.Sorts):
    KEY = auto()
    TAG = auto()


Key, Tag = Annotated[Any, MacSort.KEY], Annotated[Any, MacSort.TAG]


class Mac(fm.Primitive):
    forms = {MacSort.KEY: fm.of_size(16), MacSort.TAG: fm.of_size(32)}
    rules = ["genuine(mac(m, k), m, k) -> true"]

    @fm.operation("mac(text, key)")
    def tag(self, key: Key, text: str) -> Tag:
        return hmac.digest(key, text.encode(), "sha256")

    @fm.operation("genuine(tag, text, key)", test=True)
    def check_tag(self, key: Key, text: str, tag: Tag) -> bool:
        return tag == self.tag(key, text)


def concrete():
    return ConcreteSuite.having(Mac)(default_group(), b"seed")


def twin():
    return TwinSuite(concrete(), SymbolicSuite.having(Mac)())


@pytest.mark.parametrize("make", [concrete, SymbolicSuite.having(Mac), twin])
def test_it_runs_on_each_suite(make):
    suite = make()
    key, other = (suite.fresh(MacSort.KEY, Coins("ada", (name,))) for name in "kl")
    tag = suite.tag(key, "a")
    answers = [suite.check_tag(*given, tag=tag) for given in ((key, "a"), (key, "b"), (other, "a"))]
    assert answers == [True, False, False]
    assert suite.is_sort(MacSort.TAG, tag)
    assert not getattr(suite, "disagreements", ())


def test_an_observer_uses_its_rule_on_terms_and_on_real_values():
    suite = twin()
    key = suite.fresh(MacSort.KEY, Coins("ada", ("k",)))
    view = [key, suite.tag(key, "a")]
    frames = symbolic_frame(suite, view, ()), RealFrame(suite, view, ())
    for text, expected in (("a", True), ("b", False)):
        test = [
            parse(side, suite.symbolic.theory) for side in (f'genuine(x2, "{text}", x1)', "true")
        ]
        assert (frames[0].holds(test), frames[1].holds(*test)) == (expected, expected)


@dataclass(frozen=True)
class Tagged(fm.Message):
    key: Key
    vote: str
    tag: Tag


VOTE = fm.Step("Vote", Tagged, "voting", channel=fm.ANONYMOUS, posted=True, repeats=True)


def voter(me):
    def cast(number, ballot):
        key = me.fresh(MacSort.KEY, "key", number)
        me.post(VOTE, Tagged(key, ballot.vote, me.suite.tag(key, ballot.vote)))
        yield from ()

    yield from fm.cast_all(me, VOTE, cast)


def supervisor(me):
    yield from me.sleep_until(me.network.timetable.period)
    me.post(fm.CLOSE, fm.Message())


class Tagging(fm.Protocol):
    name = "tagging"
    steps = (VOTE, fm.CLOSE)
    kinds = ()
    primitives = (Mac,)

    def roles(self, election, block):
        return {fm.SUPERVISOR: supervisor, **dict.fromkeys(election.voters_in(block), voter)}

    def audit(self, me):
        yield from me.read(fm.CLOSE, fm.SUPERVISOR)
        bodies = [entry.body for entry in me.board.of(VOTE)]
        votes = [body.vote for body in bodies if me.suite.check_tag(*body.parts())]
        tally = {name: votes.count(name) for name in me.election.candidates}
        return fm.Outcome(tally, {"counted": len(votes)})


def test_it_goes_through_a_record(tmp_path, monkeypatch):
    monkeypatch.setitem(PROTOCOLS, "tagging", Tagging())
    votes = {"Canoe": 2, "Telescope": 1}
    feint.run("tagging", votes, out=tmp_path, workers=1)
    audit = feint.verify(tmp_path, workers=1)
    assert (audit.failure, audit.tally) == (None, votes)


def test_it_is_compared_on_random_scenarios(monkeypatch):
    monkeypatch.setitem(PROTOCOLS, "tagging", Tagging())
    found = feint.compare("tagging", runs=4, seed=1, workers=1)
    assert found.disagreements == ()
    assert found.by_source["roles"] > 0


def test_an_attack_on_it_is_replayed(monkeypatch):
    setting = fm.Setting(Tagging(), coercers=(), honest_voters=2, parameters={"authorities": 1})
    goal = fm.Aspiration(
        "nobody votes as she does not want",
        lambda facts, goal: all(entry.body.vote == goal[0] for entry in facts.board.of(VOTE)),
    )
    monkeypatch.setitem(
        CLAIMS, "tagging", fm.Claim("tagging", "", (setting,), alpha=(), gamma=goal)
    )
    replay = feint.attack("tagging")
    assert (replay.coercer_wins, replay.as_certified) == (True, True)
    assert replay.tests > 0


@pytest.mark.parametrize(
    ("rule", "term", "said"),
    [
        ("grow(x) -> grow(grow(x))", "grow(text)", r"grow\(x\) -> .*not subterm-convergent"),
        ("open(hide(x)) -> x", "hyde(text)", "did you mean 'hide'"),
        ("open(hide(x)) -> x", "hide(txet)", "txet is no parameter"),
    ],
)
def test_a_faulty_declaration_is_refused(rule, term, said):
    class Faulty(fm.Primitive):
        rules = [rule]

        @fm.operation(term)
        def wrap(self, text: str) -> Tag:
            return b""

    with pytest.raises(feint.InputError, match=said):
        SymbolicSuite.having(Faulty)().wrap("a")
