"""Recipes on real values."""

from dataclasses import replace

import pytest

from feint.protocols.catalogue import PROTOCOLS
from feint.sim.suites.concrete import ConcreteSuite, default_group
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin import IllTyped, RealFrame, Twin, TwinSuite, symbolic_frame
from feint.sim.suites.twin.meanings import meanings_of
from feint.sim.suites.twin.values import _side
from feint.sim.trace import Trace
from feint.sim.values import Coins, Sort
from feint.symbolic.errors import SymbolicError
from feint.symbolic.parser import parse
from feint.symbolic.terms import TRUE, position
from feint.symbolic.theories.algebra import HASH
from support.elections import plan_for, play, real_suite
from support.theories import ROLES


@pytest.fixture(scope="module")
def suite():
    return TwinSuite(ConcreteSuite(default_group(), b"recipes"), SymbolicSuite())


def answers(suite, view, equation, own=()):
    """Whether an equation holds on real values, and on terms."""
    test = tuple(parse(side, ROLES) for side in equation.split(" = "))
    return RealFrame(suite, view, own).holds(*test), symbolic_frame(suite, view, own).holds(test)


def ballot(suite):
    """A key, a ciphertext of "a", and the randomness of that."""
    x, r = (suite.fresh(Sort.SCALAR, Coins(owner, ("r",))) for owner in ("teller", "voter"))
    key = suite.public_key(x)
    return [key, suite.encrypt(key, suite.constant("a"), r), r]


def test_every_symbol_of_the_theory_has_a_meaning():
    assert ROLES.symbols.keys() == meanings_of(SymbolicSuite).keys()


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_all_that_saturation_derives_is_well_typed_and_holds(protocol):
    plan, trace = plan_for(protocol, "AB", authorities=3 if protocol == "okamoto-b" else 2), Trace()
    suite = TwinSuite(real_suite(plan), SymbolicSuite())
    play(plan, suite, trace=trace)
    everyone = {event.sender for event in trace.events}
    authorities = {name for name in everyone if not name.startswith("voter")}
    for own in (set(), {"voter-0", "teller-1", "prc-0", "prc-1"}, authorities, everyone):
        view = trace.view(own)
        tests = symbolic_frame(suite, view, own).tests()
        # No term of the view is left to read.
        blank = _side(lambda value: replace(value, term=TRUE), tuple(view))
        frame = RealFrame(suite, blank, own)
        assert len(tests) > 100
        assert [test for test in tests if frame.holds(*test) is not True] == []


@pytest.mark.parametrize(
    ("equation", "holds"),
    [
        ('enc(plain("a"), x1, x3) = x2', True),
        ('enc(plain("b"), x1, x3) = x2', False),
        ("reenc(x2, x1, _1) * x2 = reenc(x2 * x2, x1, _1)", True),
        ("reenc(x2, x1, _1) * x2 = reenc(x2 * x2, x1, _2)", False),
        ("dec(enc(_1 * _2, pub(_3), x3), _3) = _2 * _1", True),
        ("isenc(x2) = true", True),
        ("h(<x1, 1, _1>) = h(<x1, 1, _1>)", True),
        ("<x1, x2> = <x1, x2, x3>", False),
        ("x1 = x3", False),
        ('check_key(prove_key(_1, x3, <"c">, pub(x3)), <"c">, pub(x3)) = true', True),
        ('check_key(prove_key(_1, x3, <"c">, x1), <"c">, x1) = true', False),
        ("check_key(_1, <>, x1) = check_key(_2, <>, x1)", False),
        ('tdcom("b", fprime(x3, "a", x3, "b"), f(x3)) = tdcom("a", x3, f(x3))', True),
        ("numerator(ratio(dec(x2, x3), _1), _1) = dec(x2, x3)", True),
    ],
)
def test_both_sides_give_one_answer(suite, equation, holds):
    assert answers(suite, ballot(suite), equation) == (holds, holds)


def test_the_answer_comes_from_the_bytes_and_not_from_the_term(suite):
    key, ciphertext, r = ballot(suite)
    other = suite.encrypt(key, suite.constant("b"), r)
    view = [key, Twin(other.real, ciphertext.term, ciphertext.sort), r]
    assert answers(suite, view, 'enc(plain("a"), x1, x3) = x2') == (False, True)


@pytest.mark.parametrize(
    "recipe",
    [
        "enc(x2, x1, x3)",
        "x1 + x3",
        "x1 * x2",
        "first(x1)",
        "pub(h(x1))",
        "h(true)",
        "share(_1, 0, 1)",
    ],
)
def test_an_ill_typed_recipe_has_no_answer(suite, recipe):
    frame, recipe = RealFrame(suite, ballot(suite), ()), parse(recipe, ROLES)
    assert frame.holds(recipe, position(1)) is None
    assert frame.holds(position(1), HASH(recipe)) is None
    with pytest.raises(IllTyped):
        frame.evaluate(recipe)


def test_only_the_observers_own_nonces_can_be_used(suite):
    key, ciphertext, r = ballot(suite)
    test = ROLES.symbols["enc"](suite.constant("a").term, position(1), r.term), position(2)
    assert RealFrame(suite, [key, ciphertext], {"voter"}).holds(*test) is True
    with pytest.raises(SymbolicError, match="cannot use the secret"):
        RealFrame(suite, [key, ciphertext], {"teller"}).holds(*test)
    with pytest.raises(SymbolicError, match="there is no x2"):
        RealFrame(suite, [key], {"voter"}).holds(*test)


def test_a_ciphertext_that_the_observer_made_up_can_be_rebuilt_from_his_nonces(suite):
    junk = suite.fresh(Sort.CIPHERTEXT, Coins("cheat", ("junk",)))
    assert RealFrame(suite, [junk], {"cheat"}).holds(junk.term, position(1)) is True


def test_a_deep_recipe_does_not_overflow_the_stack(suite):
    recipe = position(1)
    for _ in range(5_000):
        recipe = HASH(recipe)
    assert RealFrame(suite, ballot(suite), ()).holds(recipe, HASH(recipe)) is False


@pytest.mark.parametrize(
    "equation",
    [
        "pub(x3) = f(x3)",
        "splitver(f(parts(x3, _1)), f(_1), f(x3)) = true",
        'dpart(x2, _1) = dpart(enc(plain("b"), x1, x3), _1)',
        "petblind(x2, x2, _1) = petblind(x2, x2, _2)",
        "ratio(_1 * _3, _2 * _3) = ratio(_1, _2)",
        "share(_1, 1, 1) = share(_1, 1, 2)",
        "enc(_1, x1, _3) * enc(_2, pub(_4), _5) = enc(_2, x1, _3) * enc(_1, pub(_4), _5)",
    ],
)
def test_the_documented_equations_of_the_group_that_terms_lack(suite, equation):
    assert answers(suite, ballot(suite), equation) == (True, False)
