"""Filling holes from a view."""

from feint.sim.suites.symbolic import SymbolicSuite
from feint.symbolic.equivalence.frames import Frame
from feint.symbolic.solving import views
from feint.symbolic.solving.deduction import Solver
from feint.symbolic.solving.unification import Unifier
from feint.symbolic.terms import TRUE, VALUE, constant, filled, hole, name, position
from feint.symbolic.theories.algebra import ENC, PLUS
from feint.symbolic.theories.tellers import PET, PETBLIND, PETJOIN, PETSHARE, PUB, TCOMBINE

X, Y = hole(VALUE, 1), hole(VALUE, 2)
K, M, R, W = SECRET = tuple(map(name, "kmrw"))


def solutions(view, equation, scope=None):
    def frame(length):
        return Frame(SymbolicSuite().theory, view[:length], set(SECRET))

    scopes = dict.fromkeys((X, Y), len(view) if scope is None else scope)
    return list(Solver(frame, scopes).solutions([equation]))


def test_a_hole_gets_only_what_had_been_seen_when_it_was_left():
    assert solutions([K, M], (X, M)) == [{X: position(2)}]
    assert solutions([K, M], (X, M), scope=1) == []


def test_a_ciphertext_of_a_secret_is_one_that_was_seen():
    assert {X: position(1)} in solutions([ENC(M, K, R)], (X, ENC(M, K, R)))
    assert solutions([ENC(M, K, R)], (X, ENC(M, K, W))) == []


def test_a_sum_that_could_take_in_a_seen_sum_for_ever_has_an_end():
    assert solutions([PLUS(R, W)], (X, PLUS(R, Y))) == []
    assert solutions([PLUS(R, W), W], (X, PLUS(R, Y)))


def test_only_an_acquisition_shows_that_a_reencryption_could_be_his():
    """A desk encrypts his text. A hidden ciphertext has that randomness, plus a part he knows."""
    vote = constant("a")
    view = [K, W, ENC(X, K, R), PUB(ENC(vote, K, PLUS(R, W)))]

    def frame(length):
        return Frame(SymbolicSuite().theory, view[:length], set(SECRET))

    def found(equations, wanted=None):
        return list(Solver(frame, {X: 2}).solutions(equations, wanted))

    others = [own for kind in views.KINDS for own in kind(frame(4), Solver(frame, {}).new)]
    assert not any({X: vote} in found(own) for own in others)
    assert any({X: vote} in found([], (term, 4)) for term in views.acquisitions(frame(4)))


def test_holes_that_repeat_in_a_sum_have_an_end():
    z = hole(VALUE, 3)
    (same,) = Unifier().unify([(PLUS(X, X), PLUS(Y, Y))], {})
    assert filled(X, same) is filled(Y, same)
    ways = list(Unifier().unify([equation := (PLUS(X, X), PLUS(Y, z))], {}))
    assert all(filled(equation[0], own) is filled(equation[1], own) for own in ways)
    assert len(ways) == 5


def test_a_test_passes_for_the_join_of_which_a_share_was_seen():
    pair = ENC(M, PUB(K), R), ENC(M, PUB(K), W)
    joined = PETJOIN(PETBLIND(*pair, R), PETBLIND(*pair, W))
    assert {X: position(1)} in solutions([joined], (PET(X, PETSHARE(joined, K)), TRUE))


def test_a_threshold_decryption_of_holes_alone_may_give_a_plaintext_of_his():
    opened = TCOMBINE(X, constant(1), Y)
    (recipes, *_) = solutions([], (opened, constant("a")))
    assert filled(opened, recipes) is constant("a")
