"""Cases that each turn on one part of the procedure, and the edges of the fragment."""

import random
from itertools import combinations, pairwise, product
from math import gcd

import pytest

from feint.symbolic.equivalence import saturation
from feint.symbolic.equivalence.frames import Frame, Verdict, equivalent
from feint.symbolic.equivalence.views import Comparer, View, same_view
from feint.symbolic.errors import SymbolicError, Undecided
from feint.symbolic.parser import parse
from feint.symbolic.terms import name
from feint.symbolic.theories.algebra import ENC, HASH, PLUS, REENC, TIMES, TUPLE
from feint.symbolic.theories.paper import CIVITAS, NONE, OKAMOTO, PUB
from feint.symbolic.theories.user import Extension
from support.theories import ROLES

SECRET = frozenset(map(name, "klmnpqrstz"))
C = "enc(m, pub(k) * pub(l), r)"
D = "enc(n, pub(k) * pub(l), s)"
Q = f"petblind({C}, {D}, z)"
T = "enc(m, pub(share(p, 2, 0)), r)"


def frame(theory, text):
    return Frame(theory, parse(f"<{text}>", theory).args, SECRET)


def decide(theory, left, right):
    frames = frame(theory, left), frame(theory, right)
    result = equivalent(*frames)
    assert equivalent(*reversed(frames)).verdict is result.verdict
    if result.test:
        assert [f.holds(result.test) for f in frames] == [result.holds_in == s for s in SIDES]
    return result


SIDES = ("left", "right")

# A frame, a term that its observer can deduce, and a near one that he cannot.
DEDUCTIONS = [
    (CIVITAS, "r + s, s + t, t", "r + s + s + t + t + a", "r + t"),
    (CIVITAS, "r + r, r + r + r", "r + r + r + r + r", "r"),
    (CIVITAS, "enc(m, k, r), enc(n, k, s)", "enc(m * n, k, r + s)", "enc(m, k, r + a)"),
    (CIVITAS, "enc(m, k, r), k, s + t", "enc(m, k, r + s + t)", "enc(m * a, k, r)"),
    (CIVITAS, "n * enc(m, a, r)", "n * enc(m * b, a, r + c)", "n * enc(m, a, r + c)"),
    (CIVITAS, "reenc(n, a, r), s + t", "reenc(n, a, r + s + t)", "reenc(n, a, s + t)"),
    (CIVITAS, "enc(m, a, r)", "enc(enc(m, a, r + c), b, c)", "enc(enc(m, a, c), b, r + c)"),
    (CIVITAS, f"{C}, dpart({C}, k), l", "m", "r"),
    (CIVITAS, f"dpart({C}, k), dpart({C}, l)", "m", C),
    (OKAMOTO, "blind(m, t, pub(k)), t, k", "m", "n"),
    (OKAMOTO, "piece(p, 2, 1), piece(p, 2, 3)", "piece(p, 2, 0)", "p"),
    (ROLES, f"{C}, k + l", "m", "k"),
    (ROLES, f"{T}, dpart({T}, share(p, 2, 1)), share(p, 2, 3)", "m", "share(p, 2, 0)"),
    (ROLES, f"{C}, {D}, z, n, petshare({Q}, k), l", "m", "k"),
]

DISTINGUISHABLE = [
    (CIVITAS, "enc(m, k, r), enc(m, k, s), enc(n, k, r), enc(n, k, s)", ("n, k, s", "n, k, t")),
    (CIVITAS, "reenc(n, a, r + s), reenc(n, a, r + t), s, t", ("r + t", "z + t")),
    (CIVITAS, "n, reenc(n, a, r), r + s, s", ("r + s", "z + s")),
    (CIVITAS, "n, reenc(n, a, r), r + r, r + r + r", ("reenc(n, a, r)", "m")),
    (CIVITAS, "reenc(n, a, r), reenc(n, a, s), r + r + t, r + s + t", ("n, a, s", "m, a, s")),
    (ROLES, "n, reenc(n, a, r), r + r, s + s + s, r + s + s, s + s", ("reenc(n", "reenc(m")),
    (CIVITAS, "enc(enc(m, a, r), k, s), enc(b, k, s), enc(m, a, r), k", ("b, k, s", "b, k, t")),
    (CIVITAS, f"dpart({C}, k), dpart({C}, l)", (f"dpart({C}, l)", "z")),
    (CIVITAS, "KnowPK(k, pub(k))", ("KnowPK(k", "KnowPK(l")),
    (OKAMOTO, "f(parts(p, q)), p, f(q)", ("f(q)", "f(z)")),
    (OKAMOTO, "piece(p, 2, 1), piece(p, 2, 2), piece(p, 2, 3)", ("p, 2, 3", "q, 2, 3")),
    (ROLES, "enc(m, k, r)", ("enc(m, k, r)", "n")),
    (ROLES, f"petblind({C}, {D}, z), k, l", ("enc(n", "enc(m")),
    (ROLES, f"{C}, dpart({C}, k + l), dpart({C}, k), l", (f"dpart({C}, k),", "z,")),
]

EQUIVALENT = [
    (CIVITAS, "n, reenc(n, a, r), r + r", ("reenc(n, a, r)", "m")),
    (CIVITAS, "n, reenc(n, a, r), r + r, s + s, r + s", ("reenc(n", "reenc(m")),
    (CIVITAS, "enc(m, k, r), enc(n, k, s)", ("enc(n, k, s)", "z")),
    (CIVITAS, "pub(k), reenc(n, pub(k), r), n", ("reenc(n", "reenc(m")),
    (CIVITAS, f"{C}, dpart({C}, k), pub(k), pub(l)", ("enc(m", "enc(a")),
    (OKAMOTO, "enc(m, pub(k), r), pub(k)", ("enc(m, pub(k), r)", "n")),
    (OKAMOTO, "blsign(blind(a, t, pub(k)), k), k", ("blind(a", "blind(b")),
    (ROLES, f"{C}, {D}, {Q}, z, l, pub(k)", ("enc(n", "enc(m")),
    (ROLES, f"{T}, dealing(p, 2), share(p, 2, 1)", ("enc(m", "enc(a")),
]


@pytest.mark.parametrize(("theory", "messages", "within", "beyond"), DEDUCTIONS)
def test_deduction(theory, messages, within, beyond):
    seen = frame(theory, messages)
    assert seen.evaluate(seen.deduce(parse(within, theory))) is parse(within, theory)
    assert seen.deduce(parse(beyond, theory)) is None


@pytest.mark.parametrize(("theory", "messages", "within", "beyond"), DEDUCTIONS)
def test_a_hash_hides_exactly_what_cannot_be_deduced(theory, messages, within, beyond):
    junk = f"{messages}, h(<q, q>)"
    assert decide(theory, f"{messages}, h({within})", junk).verdict is Verdict.DISTINGUISHABLE
    assert decide(theory, f"{messages}, h({beyond})", junk).verdict is Verdict.EQUIVALENT


@pytest.mark.parametrize(
    ("verdict", "theory", "messages", "change"),
    [(Verdict.DISTINGUISHABLE, *case) for case in DISTINGUISHABLE]
    + [(Verdict.EQUIVALENT, *case) for case in EQUIVALENT],
)
def test_one_change(verdict, theory, messages, change):
    assert change[0] in messages
    assert decide(theory, messages, messages.replace(*change)).verdict is verdict


@pytest.mark.parametrize(
    ("theory", "messages", "reason"),
    [
        (ROLES, "share(p, 2, 1) + share(q, 2, 1), share(p, 2, 2) + share(q, 2, 2)", "dealing"),
    ],
)
def test_outside_the_fragment_only_a_replayed_test_decides(theory, messages, reason):
    result = decide(theory, f"{messages}, m", f"{messages}, z")
    assert result.verdict is Verdict.UNDECIDED
    assert reason in result.doubt.text
    assert decide(theory, f"{messages}, a", f"{messages}, b").verdict is Verdict.DISTINGUISHABLE
    with pytest.raises(Undecided):
        frame(theory, messages).deduce(name("z"))


def determinant(rows):
    minors = ([row[:i] + row[i + 1 :] for row in rows[1:]] for i in range(len(rows)))
    return sum((-1) ** i * rows[0][i] * determinant(m) for i, m in enumerate(minors)) if rows else 1


def test_reencryptions_of_junk_meet_just_if_whole_sums_bridge_their_gap():
    """A vector is in a lattice of full rank if it leaves the gcd of the determinants as it is."""
    atoms, (n, m, key), seen = [*map(name, "rstz")], map(name, "nma"), set()

    def index(vectors):
        return gcd(*map(determinant, combinations(vectors, len(atoms))))

    for seed in range(60):
        rng = random.Random(seed)
        vectors = [[rng.randint(1, 5) for _ in atoms] for _ in range(rng.randint(5, 8))]
        gap, *sums = (
            PLUS(*[atom for atom, count in zip(atoms, vector, strict=True) for _ in range(count)])
            for vector in vectors
        )
        meet = index(vectors) == index(vectors[1:]) != 0
        frames = (Frame(CIVITAS, [n, REENC(base, key, gap), *sums], SECRET) for base in (n, m))
        verdict = equivalent(*frames).verdict
        assert verdict is (Verdict.DISTINGUISHABLE if meet else Verdict.EQUIVALENT), seed
        seen.add(verdict)
    assert len(seen) == 2


def test_a_search_that_is_too_long_is_undecided(monkeypatch):
    monkeypatch.setattr(saturation, "MAX_STEPS", 30_000)
    atoms = [name(f"n{i}") for i in range(21)]
    edges = [PLUS(a, b) for i, a in enumerate(atoms) for b in atoms[:i]]
    frames = [Frame(CIVITAS, [*edges, HASH(PLUS(*some))], atoms) for some in (atoms, atoms[2:])]
    result = equivalent(*frames)
    assert result.verdict is Verdict.UNDECIDED
    assert "steps" in result.doubt.text


def test_a_symbol_of_another_theory_is_never_called_equivalent():
    left, right = (Frame(NONE, [TUPLE(name(label))], SECRET) for label in "ab")
    assert equivalent(left, right).verdict is Verdict.UNDECIDED


def test_frames_must_agree_on_what_is_secret():
    left, right = (Frame(NONE, [name("a")], secret) for secret in ((), {name("a")}))
    assert equivalent(left, right).verdict is Verdict.UNDECIDED


@pytest.mark.parametrize("recipe", ["h(k)", "x2", "x0"])
def test_a_recipe_uses_no_secret_and_no_missing_message(recipe):
    with pytest.raises(SymbolicError):
        frame(CIVITAS, "h(k)").evaluate(parse(recipe, CIVITAS))


def test_long_lists_and_long_chains_of_keys_do_not_recurse():
    keys = [name(f"k{i}") for i in range(3000)]
    chain = [ENC(inner, PUB(outer), inner) for outer, inner in pairwise(keys)]
    tally = TIMES(*[ENC(name("a"), name("b"), key) for key in keys])
    left, right = (
        Frame(CIVITAS, [TUPLE(*chain), keys[0], tally, HASH(last)], set(keys))
        for last in (keys[-1], keys[-2])
    )
    assert equivalent(left, right).verdict is Verdict.DISTINGUISHABLE


def extended(base, *rules):
    extension = Extension(base)
    for rule in rules:
        extension.add_rule(rule)
    return extension.theory()


def test_a_rule_joins_several_messages_and_lets_the_observer_fill_the_rest():
    theory = extended(CIVITAS, "pick(one(x, y), two(y, z), <w, h(w)>) -> z")
    seen = frame(theory, "one(m, r + s), two(r + s, n), two(t, z)")
    assert seen.evaluate(seen.deduce(name("n"))) is name("n")
    assert seen.deduce(name("z")) is None


@pytest.mark.parametrize(
    ("rule", "opens", "stuck"),
    [
        ("peek(box(x, y), z) -> x", "box(m, r)", "n"),
        ("peek(box(x, y), <z, w>, z) -> y", "box(m, r)", "n"),
        ("peek(one(x, y), two(y, z, w), v) -> z", "one(m, r), two(r, n, s)", "one(m, r), n"),
    ],
)
def test_a_rule_gives_itself_away_by_ignoring_an_argument(rule, opens, stuck):
    theory = extended(CIVITAS, rule)
    assert decide(theory, opens, stuck).verdict is Verdict.DISTINGUISHABLE
    assert decide(theory, opens, opens.replace("m", "k")).verdict is Verdict.EQUIVALENT


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        (["g(x, y) -> g(y, x)"], "not subterm-convergent"),
        (["g(x) -> y"], "not subterm-convergent"),
        (["g(x) -> g(x)"], "not subterm-convergent"),
        (["g(x) -> g(true)"], "may not terminate"),
        (["x -> true"], "function of your own"),
        (["h(h(x)) -> x"], "function of your own"),
        (["g(x + y) -> x"], r"\+ has equations"),
        (["g(enc(x, y, z)) -> z"], "enc has equations"),
        (["g(x, y) -> x", "g(x, y) -> y"], "rules 1 and 2"),
        (["g(u(x)) -> x", "u(v(x)) -> x"], "not convergent"),
        (["g(x) -> x", "g(x, y) -> x"], "takes 1 argument,"),
    ],
)
def test_other_rules_are_refused_with_the_reason(rules, reason):
    with pytest.raises(SymbolicError, match=reason):
        extended(CIVITAS, *rules)


def test_rules_that_only_seem_to_overlap_are_accepted():
    theory = extended(NONE, "g(x, x) -> true", "g(y, u(y)) -> y")
    assert parse("g(a, u(a))", theory) is name("a")


@pytest.mark.parametrize("place", [0, 1, 255, 256, 257, 299])
def test_one_differing_message_is_found_anywhere_in_a_long_frame(place):
    names = [name(f"n{number}") for number in range(300)]
    changed = [*names[:place], names[place - 1], *names[place + 1 :]]
    secret = set(names)
    result = equivalent(Frame(NONE, names, secret), Frame(NONE, changed, secret))
    assert (result.verdict, result.holds_in) == (Verdict.DISTINGUISHABLE, "right")


def test_a_comparer_answers_as_same_view_does_however_often_it_is_asked():
    a, b = name("a"), name("b")
    secret = {a, b}
    views = [
        View(channels, Frame(NONE, terms, hidden))
        for channels in ("cc", "cd")
        for terms in ((a, a), (b, b), (a, b))
        for hidden in (secret, {a})
    ]
    comparer = Comparer(NONE, secret)
    for left, right in [*product(views, repeat=2)] * 2:
        assert comparer.same_view(left, right).verdict is same_view(left, right).verdict
