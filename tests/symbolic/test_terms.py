"""Normal forms, hash-consing, and the way from terms to text and back."""

import weakref

import pytest
from hypothesis import given
from hypothesis import strategies as st

from feint.symbolic.errors import ParseError
from feint.symbolic.parser import MAX_NESTING, parse
from feint.symbolic.printer import show
from feint.symbolic.terms import (
    TRUE,
    collect,
    constant,
    fresh,
    name,
    position,
    positions,
    tree_size,
)
from feint.symbolic.theories.algebra import ENC, HASH, PLUS, REENC, TIMES, TUPLE
from feint.symbolic.theories.paper import CIVITAS, NONE, OKAMOTO
from support.theories import ROLES

C = "enc(m, pub(x) * pub(y), r)"
D = "enc(m, pub(x) * pub(y), s)"
OTHER = "enc(n, pub(x) * pub(y), s)"
DEALT = "enc(m, sharekey(dealing(p, 2), 2, 0), r)"
Q = f"petjoin(petblind({C}, {D}, z), petblind({C}, {D}, w))"
UNEQUAL = f"petblind({C}, {OTHER}, z)"

EQUATIONS = [
    (CIVITAS, "a + (b + c)", "(c + a) + b"),
    (CIVITAS, "a + b * c", "(c * b) + a"),
    (CIVITAS, "enc(a, k, r) * u * enc(b, k, s)", "u * enc(b * a, k, s + r)"),
    (CIVITAS, "reenc(enc(a, k, r), k, s)", "enc(a, k, r + s)"),
    (CIVITAS, "reenc(reenc(u, k, r), k, s)", "reenc(u, k, s + r)"),
    (CIVITAS, "dec(enc(a, pub(k), r), first(<k, b>))", "a"),
    (CIVITAS, "unsig(sig(item(<a, b, c>, 3), k))", "c"),
    (CIVITAS, f"distdec(dpart({C}, y), dpart({C}, x))", "m"),
    (CIVITAS, f"distpet(petpart({C}, {D}, y), petpart({C}, {D}, x))", "true"),
    (CIVITAS, "or(a, and(eq(b, b), checksig(sig(m, k), pub(k))))", "true"),
    (CIVITAS, "public(DVRP(d, w, a, b, k, v))", '<"DVRP", a, b, k, v>'),
    (OKAMOTO, "unblind(blsign(blind(m, t, pub(k)), k), t)", "sig(m, k)"),
    (OKAMOTO, "tdcom(w, fprime(a, v, r, w), f(a))", "tdcom(v, r, f(a))"),
    (OKAMOTO, "splitver(f(parts(a, b)), f(a), f(b))", "true"),
    (OKAMOTO, "interpolate(1, piece(p, 2, 1), 3, piece(p, 2, 3))", "piece(p, 2, 0)"),
    (ROLES, "pub(x + y)", "pub(y) * pub(x)"),
    (ROLES, f"dec({C}, x + y)", "m"),
    (ROLES, f"pet({Q}, petshare({Q}, y), petshare({Q}, x))", "true"),
    (ROLES, f"petratio({C}, {OTHER}, <z>, petshare({UNEQUAL}, x + y))", "ratio(m, n)"),
    (
        ROLES,
        f"tcombine({DEALT}, 1, dpart({DEALT}, share(p, 2, 1)), 4, dpart({DEALT}, share(p, 2, 4)))",
        "m",
    ),
]
STUCK = [
    (CIVITAS, "dec(enc(a, pub(k), r), l)"),
    (CIVITAS, "enc(a, k, r) * enc(b, l, s)"),
    (CIVITAS, "reenc(enc(a, k, r), l, s)"),
    (CIVITAS, "first(<a, b, c>)"),
    (CIVITAS, f"distdec(dpart({C}, x), dpart({C}, x))"),
    (CIVITAS, f"distdec(dpart({C}, x), dpart({D}, y))"),
    (CIVITAS, f"distpet(petpart({C}, {OTHER}, x), petpart({C}, {OTHER}, y))"),
    (OKAMOTO, "splitver(f(parts(a, b)), f(b), f(a))"),
    (OKAMOTO, "interpolate(1, piece(p, 2, 1), 1, piece(p, 2, 1))"),
    (ROLES, f"pet({UNEQUAL}, petshare({UNEQUAL}, x + y))"),
    (ROLES, f"tcombine({DEALT}, 1, dpart({DEALT}, share(p, 2, 1)))"),
]
PROOFS = [
    "KnowPK(W, pub(x))",
    "DVRP(d, W, enc(m, k, r), enc(m, k, r + x), k, pub(v))",
    "DVRP(d, W, a, b, k, pub(x))",
    "ProofDPart(W, dpart(c, x), pub(x), c)",
    "ProofPETPart(W, petpart(c, d, x), pub(x), c, d)",
    "OneOf(W, enc(b, k, x), k, <a, b, c>)",
    "MutKnow(m, n, r, W, enc(m, k, r), enc(n, k, x), k)",
    "ProofMix(<r, W>, <a, b>, <reenc(b, k, x), reenc(a, k, r)>, k)",
]


@pytest.mark.parametrize(("theory", "left", "right"), EQUATIONS)
def test_equal_terms_are_one_object(theory, left, right):
    assert parse(left, theory) is parse(right, theory)


@pytest.mark.parametrize(("theory", "text"), STUCK)
def test_an_application_that_fits_no_equation_stays(theory, text):
    head = "*" if text.startswith("enc") else text.partition("(")[0]
    assert parse(text, theory).symbol.name == head


@pytest.mark.parametrize("proof", PROOFS)
def test_a_proof_of_the_paper_needs_its_witness(proof):
    assert parse(f"check({proof.replace('W', 'x')})", CIVITAS) is TRUE
    assert parse(f"check({proof.replace('W', 'y')})", CIVITAS) is not TRUE


def test_the_same_label_gives_different_leaves_of_different_kinds():
    leaves = [TRUE, name("true"), constant("true"), constant("1"), constant(1), name("1")]
    leaves += [position(1), name("x1"), fresh(1), name("_1")]
    assert len({show(leaf) for leaf in leaves}) == len(leaves)
    assert [parse(show(leaf), NONE) for leaf in leaves] == leaves


LEAVES = st.one_of(
    st.text(st.characters(), max_size=6).map(name),
    st.text(st.characters(), max_size=6).map(constant),
    st.integers().map(constant),
    st.sampled_from([TRUE, position(2), fresh(3), name("k"), constant("O'Neil, J.")]),
)


def _compound(terms):
    some = st.lists(terms, min_size=1, max_size=3)
    return st.one_of(
        *[some.map(lambda args, s=symbol: s(*args)) for symbol in (PLUS, TIMES, TUPLE)],
        *[st.builds(symbol, terms, terms, terms) for symbol in (ENC, REENC)],
        st.just(TUPLE()),
    )


@given(st.recursive(LEAVES, _compound, max_leaves=12))
def test_what_is_printed_is_read_back(term):
    assert parse(show(term), CIVITAS) is term


def test_the_text_does_not_depend_on_which_operand_is_older():
    late, early = name("older.z"), name("younger.a")
    assert show(PLUS(late, early), {late: "z", early: "a"}) == "a + z"


def test_an_exponential_or_deep_recipe_is_printed_with_definitions():
    wide = deep = position(1)
    for _ in range(300):
        wide = TUPLE(wide, wide)
    for _ in range(5000):
        deep = HASH(deep)
    assert tree_size(wide) == 2**301 - 1
    assert positions(wide, position(4)) == {1, 4}
    for recipe in (wide, deep):
        assert len(show(recipe)) < 20_000
        assert parse(show(recipe), CIVITAS) is recipe


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("h(a,\n  hh(b))", 2, 3, "no function 'hh'; did you mean 'h'?"),
        ("<a, enc(m, k)>", 1, 5, "enc takes 3 arguments, not 2"),
        ("h(a", 1, 4, "ends too early"),
        ("", 1, 1, "expected a term"),
        ("h(a b)", 1, 5, "unexpected 'b'"),
        ("<a, b)", 1, 6, "unexpected ')'"),
        ("r - s", 1, 3, "unexpected character '-'"),
        ("h($1)", 1, 3, "$1 is not defined"),
        ('"\\q"', 1, 1, "cannot read"),
        ("h(" * 100_000, 1, 2 * MAX_NESTING + 1, "nested at most"),
    ],
    ids=range(10),
)
def test_an_error_gives_its_place_and_cause(text, line, column, cause):
    with pytest.raises(ParseError) as caught:
        parse(text, CIVITAS)
    assert (caught.value.line, caught.value.column) == (line, column)
    assert cause in caught.value.cause


def test_a_sum_cannot_be_doubled_without_end():
    text = "$0 = a; " + "".join(f"${i + 1} = ${i} + ${i}; " for i in range(60)) + "$60"
    with pytest.raises(ParseError, match="operands"):
        parse(text, CIVITAS)


def test_collect_releases_what_is_unreferenced_and_keeps_the_rest():
    kept = parse("enc(kept, k, r) * enc(b, k, s)", CIVITAS)
    dropped = weakref.ref(parse("h(dropped + r)", CIVITAS))
    assert dropped() is not None
    collect()
    assert dropped() is None
    assert parse("enc(b * kept, k, s + r)", CIVITAS) is kept
