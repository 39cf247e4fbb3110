"""Symmetric encryption behaves alike on real values and on terms."""

import pytest

import feint.modelling as fm
from feint.sim.suites.concrete import ConcreteSuite, default_group
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin import RealFrame, TwinSuite, symbolic_frame
from feint.sim.values import Coins
from feint.symbolic.parser import parse

symbolic = SymbolicSuite.having(fm.SymmetricEncryption)


def concrete():
    return ConcreteSuite.having(fm.SymmetricEncryption)(default_group(), b"seed")


def twin():
    return TwinSuite(concrete(), symbolic())


def encrypted(suite, purpose="c"):
    key, other = (suite.fresh(fm.SymmetricSort.SYMMETRIC_KEY, Coins("ada", (n,))) for n in "kl")
    values = (suite.constant("a"), other)
    return key, other, values, suite.encrypt_symmetric(key, Coins("ada", (purpose,)), values)


@pytest.mark.parametrize("make", [concrete, symbolic, twin])
def test_it_opens_with_its_key_and_its_count_only(make):
    suite = make()
    key, other, values, ciphertext = encrypted(suite)
    assert suite.equal(suite.decrypt_symmetric(key, ciphertext, 2), values)
    assert not suite.equal(ciphertext, encrypted(suite, "again")[-1])
    junk = suite.fresh(fm.SymmetricSort.SYMMETRIC_CIPHERTEXT, Coins("eve", ("junk",)))
    for given in ((other, ciphertext, 2), (key, ciphertext, 1), (key, junk, 2), (key, "text", 2)):
        assert suite.decrypt_symmetric(*given) is None
    assert not getattr(suite, "disagreements", ())


def test_no_byte_can_be_altered_or_cut_off():
    suite = concrete()
    key, _, _, whole = encrypted(suite)
    for at in range(len(whole)):
        altered = whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]
        assert [suite.decrypt_symmetric(key, own, 2) for own in (altered, whole[:at])] == [None] * 2


def test_reused_coins_do_not_reuse_a_salt():
    suite = concrete()
    key, _, values, first = encrypted(suite)
    assert suite.encrypt_symmetric(key, Coins("ada", ("c",)), values[::-1])[:32] != first[:32]


def test_an_observer_opens_it_on_terms_and_on_real_values():
    suite = twin()
    key, other, _, ciphertext = encrypted(suite)
    view = [ciphertext, key, other]
    frames = symbolic_frame(suite, view, ()), RealFrame(suite, view, ())
    for right, expected in (("x3", True), ("x2", False)):
        test = [parse(side, suite.symbolic.theory) for side in ("second(sdec(x1, x2))", right)]
        assert (frames[0].holds(test), frames[1].holds(*test)) == (expected, expected)
