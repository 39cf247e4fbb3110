"""The twin suite: one run on real values and on terms."""

import pytest

from feint.protocols.catalogue import PROTOCOLS
from feint.sim.primitives import Suite
from feint.sim.suites.concrete import ConcreteSuite, default_group
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin import Twin, TwinSuite, real, terms
from feint.sim.values import Coins, Sort
from support.elections import plan_for, play, real_suite, tally_of


def twin(concrete=ConcreteSuite, symbolic=SymbolicSuite):
    return TwinSuite(concrete(default_group(), b"twin"), symbolic())


def draw(suite, sort, label):
    return suite.fresh(sort, Coins("someone", (label,)))


def posts(run, side=lambda data: data):
    return [(e.step, e.time, side(e.body), side(e.signatures)) for e in run.board.entries]


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_twin_run_is_both_the_real_run_and_the_run_on_terms(protocol):
    plan = plan_for(protocol, "AB")
    suite, symbolic = TwinSuite(real_suite(plan), SymbolicSuite()), SymbolicSuite()
    # The name of the group is among the parameters to which proofs are bound.
    suite.group_name = symbolic.group_name = suite.concrete.group_name
    run = play(plan, suite)
    assert run.outcome.tally == tally_of("AB")
    assert posts(run, real) == posts(play(plan, real_suite(plan)))
    assert posts(run, terms) == posts(play(plan, symbolic))
    assert suite.tests > 50
    assert suite.disagreements == []


def test_every_operation_of_the_interface_is_mirrored():
    for name in Suite.operations:
        assert getattr(TwinSuite, name) is not getattr(Suite, name)


def test_a_twin_is_an_opaque_hashable_value_with_a_sort():
    suite = twin()
    secret = draw(suite, Sort.SCALAR, "x")
    key = suite.public_key(secret)
    assert not isinstance(key, tuple | str | int)
    assert {key, suite.public_key(secret=secret)} == {key}
    assert key.real == suite.concrete.public_key(secret.real)
    assert key.term is suite.symbolic.public_key(secret.term)
    sorts = [value.sort for value in (secret, key, suite.product((key, key)))]
    assert sorts == [Sort.SCALAR, Sort.PUBLIC_KEY, Sort.PUBLIC_KEY]
    with pytest.raises(TypeError, match="argument: 'secret'"):
        suite.public_key(key=secret)


def test_each_verdict_counts_as_a_test_and_no_value_does():
    suite = twin()
    a, b = suite.constant("a"), suite.constant("b")
    assert suite.tests == 0
    assert suite.match((b, a, suite.constant("c")), (a, b)) == (1, 0, None)
    assert suite.equal((a, "text"), (a, "text"))
    assert suite.tests == 4


def test_a_disagreement_is_recorded_and_the_real_answer_is_given():
    suite = twin()
    a, b = suite.constant("a"), suite.constant("b")
    suite.step = "Decr"
    assert suite.match((b, Twin(a.real, b.term)), (a, b)) == (1, 0)
    (found,) = suite.disagreements
    assert (found.operation, found.place, found.real, found.symbolic) == ("match", (1,), 0, 1)
    assert found.step == "Decr"
    assert found.arguments == {"wanted": (b.term, b.term), "table": (a.term, b.term)}
    assert str(found).startswith('0 on real values and 1 on terms: match(wanted=(plain("b")')


@pytest.mark.parametrize("failing", ["concrete", "symbolic"])
def test_a_result_that_only_one_side_has_is_a_disagreement(failing):
    base = ConcreteSuite if failing == "concrete" else SymbolicSuite
    suite = twin(**{failing: type("Shut", (base,), {"unseal": lambda *_: None})})
    key, value = draw(suite, Sort.UNSEALING_KEY, "k"), suite.constant("a")
    sealed = suite.seal(suite.sealing_key(key), Coins("someone", ("r",)), (value,))
    inside = suite.unseal(key, sealed, 1)
    (found,) = suite.disagreements
    if failing == "concrete":
        assert (inside, found.real, found.symbolic) == (None, False, True)
    else:
        assert (real(inside), found.real, found.symbolic) == ((value.real,), True, False)
        assert inside[0].term in suite.symbolic.nonces


def test_lists_of_different_lengths_are_a_disagreement():
    class Short(SymbolicSuite):
        def split(self, coins, needed, count):
            return super().split(coins, needed, count)[1:]

    suite = twin(symbolic=Short)
    assert len(suite.split(Coins("someone", ()), 2, 3)) == 3
    assert [(d.real, d.symbolic) for d in suite.disagreements] == [("3 long", "2 long")]


def test_either_suite_may_be_a_wrapper():
    class Wrapper:
        def __init__(self, inner):
            self.inner, self.used = inner, set()

        def __getattr__(self, name):
            self.used.add(name)
            return getattr(self.inner, name)

    plan = plan_for("lee", "A")
    suite = TwinSuite(Wrapper(real_suite(plan)), Wrapper(SymbolicSuite()))
    assert play(plan, suite).outcome.tally == tally_of("A")
    assert "shuffle" in suite.concrete.used & suite.symbolic.used
