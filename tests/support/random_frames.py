"""Small random frames, drawn from few names so that their messages interact, and near copies."""

import random
import re

from feint.files.frames import THEORIES, theory_named
from feint.symbolic.equivalence.frames import Frame
from feint.symbolic.parser import parse
from feint.symbolic.terms import name, subterms
from feint.symbolic.theories.user import Extension

SECRET = frozenset(map(name, "klrstmnpqz"))

# A capital letter is replaced by one of its alternatives. M is a message. A letter with a digit
# keeps its first expansion, so that one term occurs in several messages.
_ELGAMAL = {
    "R": "r | s | t | r | s | c | r + R | s + R | t + R",
    "P": "a | b | m | n | a | m | P * P",
    "X": "k | l",
    "C": "enc(P, K1, R) | enc(P, K1, R) | enc(P, K1, R) | enc(P, K, R) | reenc(C1, K1, R)",
}
_SHARED = {**_ELGAMAL, "K": "pub(k) | pub(k) * pub(l) | pub(k) * pub(l) | pub(k) * pub(l) * pub(c)"}
_GRAMMARS = {
    "sums": ("civitas", {**_ELGAMAL, "M": "R | R + R | R + R | h(R + R) | P * P | h(P * P) | P"}),
    "ciphertexts": (
        "civitas",
        {
            **_ELGAMAL,
            "K": "pub(k) | pub(k) | pub(l) | pub(c)",
            "M": "C | C | C1 | C1 * C2 | C2 | K1 | K1 | R | R | P | X | P * C | h(C1 * C) | h(C)",
        },
    ),
    "relations": (
        "civitas",
        {
            "R": "r | s | r | s | r + s | c + r | t",
            "P": "a | b | m | m * a",
            "K": "c | c | k",
            "M": "enc(P, K1, R) | enc(P, K1, R) | enc(P, K1, R) | enc(P, K1, R) | R + t | t",
        },
    ),
    "nesting": (
        "civitas",
        {
            **_ELGAMAL,
            "K": "pub(c) | pub(c) | pub(k)",
            "N": "enc(C1, K2, R) | enc(C * P, K2, R) | enc(C1 * C2, K2, R) | enc(C, K1, R)",
            "M": "N | N | N1 | h(N) | h(N1 * N) | C1 | C2 | C * C | P * C | R | P | K",
        },
    ),
    "junk": (
        "civitas",
        {
            **_ELGAMAL,
            "K": "pub(k) | pub(c) | pub(c)",
            "J": "reenc(n, K1, R) | reenc(n, K1, R) | reenc(a, K1, R) | reenc(m * C1, K1, R)",
            "M": "J | J | J | h(J) | n | R | R | R + R | K1 | m * C1 | J * C",
        },
    ),
    "multiples": (
        "civitas",
        {
            "R": "r | r | s | r + s | r + r | r + c",
            "S": "r + r | r + r + r | r + s | s + s | r + r + s | r + s + s",
            "M": "<n, reenc(n, c, R)> | <S, S> | <S, S> | S | reenc(n, c, R) | h(reenc(n, c, R))",
        },
    ),
    "tellers": (
        "civitas",
        {
            **_SHARED,
            "M": "C1 | C1 | C2 | C2 | X | X | pub(X) | K1 | dpart(C1, X) | dpart(C1, X) | P"
            "| petpart(C1, C2, X) | petpart(C1, C2, X) | dpart(C1 * C2, X) | sig(P, X)",
        },
    ),
    "proofs": (
        "civitas",
        {
            **_SHARED,
            "M": "KnowPK(X, pub(X)) | DVRP(z, R, C1, C, K1, pub(l)) | DVRP(z, X, C1, C, K1, pub(l))"
            "| OneOf(R1, enc(P, K1, R1), K1, <a, b>) | ProofDPart(k, dpart(C1, X), pub(k), C1)"
            "| ProofMix(<R1, t>, <C1, C2>, <reenc(C2, K1, t), reenc(C1, K1, R1)>, K1)"
            "| MutKnow(m, P1, r, s, enc(m, K1, r), enc(P1, K1, R), K1) | X | z | R | P",
        },
    ),
    "okamoto": (
        "okamoto",
        {
            "V": "a | b | m",
            "A": "p | p | q | parts(p, q)",
            "R": "r | s | fprime(A1, V1, r, V2) | fprime(A1, V, R, V)",
            "B": "blind(V, t, pub(k)) | blind(V, z, pub(k)) | blind(V, t, pub(l))",
            "M": "tdcom(V1, r, f(A1)) | tdcom(V, R, f(A1)) | R | R | A | f(A) | f(A1) | V | B1"
            "| blsign(B1, k) | sig(V, k) | t | k | pub(k) | enc(V, pub(k), r) | <V, R>",
        },
    ),
    "blinding": (
        "roles",
        {
            **_SHARED,
            "Q": "petblind(C1, C2, z) | petblind(C1, reenc(C1, K1, t), z) | petblind(C1, C2, c)"
            "| petjoin(petblind(C1, reenc(C1, K1, t), z), petblind(C1, reenc(C1, K1, t), c))",
            "M": "<C1, C2> | C1 | Q1 | <Q1, petshare(Q1, k)> | <Q1, petshare(Q1, k)> | X | l | z"
            "| petshare(Q1, X) | k + l | <C1, dpart(C1, X)> | dpart(C1, k + l) | P | pub(X)"
            "| prove_pet_shares(q, X, a, pub(k), <Q1>, <petshare(Q1, k)>) | k + c",
        },
    ),
    "thresholds": (
        "roles",
        {
            "J": "1 | 2 | 3",
            "V": "a | b | m",
            "S": "share(p, 2, J1) + share(q, 2, J1) | share(p, 2, J2) + share(q, 2, J2)"
            "| share(p, 2, 3) + share(q, 2, 3) | share(p, 2, J)",
            "C": "enc(V, pub(share(p, 2, 0) + share(q, 2, 0)), r) | enc(V, pub(share(p, 2, 0)), r)",
            "M": "<C1, dealing(p, 2), dealing(q, 2)> | <C1, dealing(p, 2), dealing(q, 2)> | S | S"
            "| <C1, dpart(C1, S)> | dpart(C1, S) | q | pub(S) | V | h(S)",
        },
    ),
    "envelopes": (
        "roles",
        {
            "V": "a | b | m",
            "X": "k | l",
            "G": "piece(p, 2, 0) | piece(p, 2, 1) | piece(p, 2, 2) | piece(p, 2, 3)",
            "B": "blind(V, t, blindkey(k)) | blind(V, c, blindkey(k))",
            "M": "G | G | f(G) | <f(piece(p, 2, 0)), f(piece(p, 2, 1)), f(G)> | B1 | blsign(B1, X)"
            "| blsig(V, k) | blindkey(k) | t | X | V | sig(V, X) | vk(X) | seal(V, sealkey(X), r)",
        },
    ),
    "rules": (
        "none",
        {
            "A": "k | l | m | a | b",
            "T": "A | A | box(T, A) | box(A, T) | open(A, A) | inv(A) | pub(A) | lock(A, pub(A))",
            "M": "T | T | T1 | box(T1, A) | link(A, A) | jar(A, A)",
        },
    ),
}
_RULES = (
    "open(box(x, y), y) -> x",
    "box(open(x, y), y) -> x",
    "inv(inv(x)) -> x",
    "unlock(lock(x, pub(y)), y) -> x",
    "meet(link(x, y), link(y, z)) -> true",
    "peek(jar(x, y), z) -> x",
)
THEMES = tuple(_GRAMMARS)


def _theory(label):
    extension = Extension(theory_named(label))
    for rule in _RULES if label == "none" else ():
        extension.add_rule(rule)
    return extension.theory()


_THEORIES = {label: _theory(label) for label in THEORIES}


def random_frames(theme, seed):
    """A frame, and a copy of it with one small change."""
    rng = random.Random(f"{theme} {seed}")
    label, grammar = _GRAMMARS[theme]
    theory, fixed = _THEORIES[label], {}

    def expand(found, depth=0):
        if found[0] in fixed:
            return fixed[found[0]]
        options = grammar[found[0][0]].split("|")
        option = rng.choice(options if depth < 4 else options[:1])
        text = re.sub(r"\b[A-Z][0-9]?\b", lambda inner: expand(inner, depth + 1), option)
        return fixed.setdefault(found[0], f"({text})") if found[0][1:] else f"({text})"

    left = [parse(expand(["M"]), theory) for _ in range(rng.randint(2, 6))]
    parts = list(subterms(*left))
    leaves = [part for part in parts if not part.args]
    old = rng.choice(rng.choice([parts, leaves]))
    new = rng.choice([name("z"), name("n"), name("a"), rng.choice(leaves), rng.choice(parts)])
    # The change reaches one message, some of them, or all.
    chance = rng.choice([0, 0.5, 1])
    target = rng.choice([i for i, term in enumerate(left) if old in subterms(term)])

    def changed(term):
        if term is old:
            return new
        return term.symbol(*map(changed, term.args)) if term.args else term

    right = [changed(t) if i == target or rng.random() < chance else t for i, t in enumerate(left)]
    return Frame(theory, left, SECRET), Frame(theory, right, SECRET)
