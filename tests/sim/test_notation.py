"""The paper's notation."""

import pytest

from feint.protocols.catalogue import PROTOCOLS
from feint.sim.board import Post
from feint.sim.notation import Notation, party
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.trace import Trace
from feint.sim.values import Coins, Message, Sort
from feint.symbolic.parser import parse
from feint.symbolic.printer import show
from feint.symbolic.theories.algebra import HASH, TUPLE
from support.elections import plan_for, play


def nonce(suite, owner, *purpose):
    return suite.fresh(Sort.SCALAR, Coins(owner, purpose))


def notated(plan):
    suite, trace = SymbolicSuite(), Trace()
    play(plan, suite, trace=trace)
    notation = Notation(suite)
    notation.abbreviate(event.body for event in trace.events)
    return notation, trace, suite


@pytest.mark.parametrize(
    ("owner", "purpose", "label"),
    [
        ("registrar-0", ("s", 0), "s_00"),
        ("registrar-0", ("r", 1), "r_10"),
        ("registrar-2", ("s", 11), "s_11.2"),
        ("teller-0", ("x",), "x_0"),
        ("teller-0", ("k",), "k_T0"),
        ("issuer", ("k", "voter-3"), "k_3"),
        ("randomizer-1", ("beta", 0), "β_10"),
        ("commission", ("x",), "x_T"),
    ],
)
def test_a_nonce_is_named_by_its_role(owner, purpose, label):
    suite = SymbolicSuite()
    value = nonce(suite, owner, *purpose)
    assert Notation(suite).show(value) == label


def test_nonces_that_would_share_a_name_get_longer_ones():
    suite = SymbolicSuite()
    rivals = nonce(suite, "registrar-0", "r", 1), nonce(suite, "voter-1", "r", 0)
    notation = Notation(suite)
    assert notation.show(rivals) == "<r_R0.1, r_v1.0>"
    late = [nonce(suite, "voter-1", "r", "", 0), nonce(suite, "voter-1", "r", "-", 0)]
    assert len({notation.show(each) for each in (*rivals, *late)}) == 4


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_no_two_things_in_a_run_share_a_name(protocol):
    notation, _, suite = notated(plan_for(protocol, "AB-" * 4))
    labels = [*notation.names.values(), *notation.abbreviations.values()]
    assert notation.names.keys() == suite.nonces.keys()
    assert len(set(labels)) == len(labels)
    assert all(
        parse(show(n, notation.names), suite.theory).label == notation.names[n]
        for n in suite.nonces
    )


def test_the_key_and_the_public_shares_are_abbreviated():
    notation, trace, _ = notated(plan_for("civitas", "A"))
    reply = next(e.body for e in trace.events if (e.step, e.sender) == ("Reg2", "registrar-1"))
    assert notation.show(reply) == (
        "<s_01, r_01 + w_01, DVRP(0, w_01; K, S_01, enc(s_01, K, r_01 + w_01), pub(k_0))>"
    )
    assert list(notation.definitions(reply).items()) == [
        ("K", "pub(x_0) × pub(x_1)"),
        ("S_01", "enc(s_01, K, r_01)"),
    ]


def test_a_post_is_shown_as_signed_only_if_its_signature_is_on_its_body():
    suite = SymbolicSuite()
    key, notation = nonce(suite, "board", "k"), Notation(suite)
    signed = Post("board", Message(), (suite.sign(key, ("header", Message())),))
    replayed = Post("board", Message(), (suite.sign(key, ("header", 1)),))
    assert notation.show(signed) == "sig(<>, k_B)"
    assert notation.show(replayed) == '<"board", <>, <sig(<"header", 1>, k_B)>>'


def test_a_limit_bounds_the_text_of_an_exponential_term():
    suite = SymbolicSuite()
    term = nonce(suite, "teller-0", "x")
    for _ in range(3_000):
        term = HASH(TUPLE(term, term))
    assert Notation(suite).show(term, 10) == "h(<h(<h(<…"


def test_parties():
    names = ("voter-12", "registrar-0", "board", "", "coercer")
    assert list(map(party, names)) == ["v_12", "R_0", "B", "?", "coercer"]
