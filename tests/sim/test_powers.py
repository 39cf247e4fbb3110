"""Exponentiation: its equations on real values and on terms, and what an observer makes of them."""

import pytest

import feint.modelling as fm
from feint.sim.suites.concrete import ConcreteSuite, default_group
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin import RealFrame, TwinSuite, symbolic_frame
from feint.sim.values import Coins
from feint.symbolic.equivalence.frames import Frame, equivalent
from feint.symbolic.parser import parse
from feint.symbolic.solving import views
from feint.symbolic.solving.deduction import Solver
from feint.symbolic.solving.unification import Unifier
from feint.symbolic.terms import CIPHERTEXT, VALUE, hole, name, position
from feint.symbolic.theories.algebra import ENC, TIMES
from feint.symbolic.theories.powers import EXP

symbolic = SymbolicSuite.having(fm.Exponentiation)
THEORY = symbolic().theory
X = hole(VALUE, 1)
M, N, Z = SECRET = tuple(map(name, "mnz"))


def frame(*terms):
    return Frame(THEORY, terms, SECRET)


def test_powers_go_through_products_and_ciphertexts_on_both_sides():
    concrete = ConcreteSuite.having(fm.Exponentiation)(default_group(), b"seed")
    suite = TwinSuite(concrete, symbolic())
    m, n = (suite.fresh(fm.Sort.PLAINTEXT, Coins("ada", (own,))) for own in "mn")
    x, r, s, z = (suite.fresh(fm.Sort.SCALAR, Coins("ada", (own,))) for own in "xrsz")
    whole = suite.power(suite.product((m, n)), z)
    assert suite.equal(whole, suite.product((suite.power(m, z), suite.power(n, z))))
    assert not suite.equal(whole, suite.power(m, z))
    key = suite.public_key(x)
    raised = suite.ciphertext_power(
        suite.product((suite.encrypt(key, m, r), suite.encrypt(key, n, s))), z
    )
    assert suite.equal(suite.decrypt((x,), raised), whole)
    assert not suite.disagreements

    view = [m, n, key, r, s, z, raised]
    test = "x7", "enc(exp(x1 * x2, x6), x3, scaled(x4, x6) + scaled(x5, x6))"
    recipes = tuple(parse(side, suite.symbolic.theory, recipe=True) for side in test)
    assert symbolic_frame(suite, view, ()).holds(recipes)
    assert RealFrame(suite, view, ()).holds(*recipes)


@pytest.mark.parametrize(
    ("left", "right", "verdict"),
    [
        ((EXP(M, Z), EXP(TIMES(M, M), Z)), (EXP(M, Z), EXP(N, Z)), "distinguishable"),
        ((M, N, EXP(M, Z)), (M, N, EXP(N, Z)), "equivalent"),
        ((M, Z, EXP(M, Z)), (M, Z, N), "distinguishable"),
        # Only a test that raises the whole product tells these apart, and none is generated.
        ((TIMES(M, N), Z, EXP(TIMES(M, N), Z)), (TIMES(M, N), Z, EXP(M, Z)), "undecided"),
    ],
)
def test_an_observer_compares_powers(left, right, verdict):
    assert equivalent(frame(*left), frame(*right)).verdict == verdict


def test_a_free_base_is_tried_as_the_square_of_one_whose_power_he_sees():
    view = (M, EXP(M, Z), EXP(X, Z))
    solver = Solver(lambda length: frame(*view[:length]), {X: 1})
    equations = list(views.products(frame(*view), solver.new))
    found = [filling for own in equations for filling in solver.solutions(own)]
    assert found == [{X: TIMES(position(1), position(1))}]


def test_a_power_equals_a_product_if_its_base_is_one():
    solver = Solver(lambda length: frame(M, N), {X: 2})
    found = solver.solutions([(EXP(X, Z), TIMES(EXP(M, Z), EXP(N, Z)))])
    assert {X: TIMES(position(1), position(2))} in found
    assert not list(solver.solutions([(EXP(X, Z), TIMES(EXP(X, Z), EXP(X, Z)))]))


C, D = (ENC(plaintext, name("k"), name(f"r{at}")) for at, plaintext in enumerate((M, N)))
CUBE = TIMES(M, M, M)


@pytest.mark.parametrize(
    ("known", "seen", "wanted"),
    [
        ((C,), (EXP(C, Z),), position(1)),
        ((CUBE,), (EXP(M, Z),), position(1)),
        ((CUBE, N), (EXP(M, Z), EXP(N, Z)), TIMES(position(1), position(2))),
        ((C, D), (EXP(C, Z), EXP(D, Z)), TIMES(position(1), position(2))),
    ],
)
def test_a_free_base_is_tried_as_a_ciphertext_or_product_that_he_has_seen(known, seen, wanted):
    view = (*known, *seen, EXP(X, Z))
    solver = Solver(lambda length: frame(*view[:length]), {X: len(known)})
    equations = [own for kind in views.KINDS for own in kind(frame(*view), solver.new)]
    assert {X: wanted} in [filling for own in equations for filling in solver.solutions(own)]


def test_the_powers_of_free_ciphertexts_multiply_to_a_ciphertext():
    x, y = hole(CIPHERTEXT, 1), hole(CIPHERTEXT, 2)
    for free, wanted in (((x, y), (C, D)), ((x, x), (C, C))):
        found = Unifier().unify([(EXP(TIMES(*free), Z), EXP(TIMES(*wanted), Z))], {})
        assert wanted in [tuple(values[own] for own in free) for values in found]
