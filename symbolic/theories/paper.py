"""The paper's own symbols: its theory E with the seven proofs, and Okamoto's blind signatures.

Source: Küsters and Truderung, "An Epistemic Approach to Coercion-Resistance for Electronic Voting
Protocols", the appendices on Civitas and on Okamoto's protocol.
"""

from collections import Counter
from collections.abc import Callable, Iterator

from feint.symbolic.rules import YES, Rule, app, define
from feint.symbolic.terms import TRUE, Args, Symbol, Term, constant
from feint.symbolic.theories import trapdoors
from feint.symbolic.theories.algebra import (
    ENC,
    FIRST,
    HASH,
    ITEM,
    PLUS,
    REENC,
    SECOND,
    TIMES,
    TUPLE,
    factors,
)
from feint.symbolic.theory import Theory

PUB = Symbol("pub", 1)
SIG = Symbol("sig", 2)
CHECKSIG = Symbol("checksig", 2)
UNSIG = Symbol("unsig", 1)
SIGNATURE_RULES = define(
    Rule(app(CHECKSIG, app(SIG, "m", "k"), app(PUB, "k")), YES),
    Rule(app(UNSIG, app(SIG, "m", "k")), "m"),
)

EQ, AND, OR = Symbol("eq", 2), Symbol("and", 2), Symbol("or", 2)
LOGIC_RULES = define(
    Rule(app(EQ, "x", "x"), YES),
    Rule(app(AND, YES, YES), YES),
    Rule(app(OR, YES, "x"), YES),
    Rule(app(OR, "x", YES), YES),
)

BLIND = Symbol("blind", 3)
BLSIGN = Symbol("blsign", 2)
UNBLIND = Symbol("unblind", 2)
BLIND_RULES = define(
    Rule(
        app(UNBLIND, app(BLSIGN, app(BLIND, "m", "t", app(PUB, "k")), "k"), "t"),
        app(SIG, "m", "k"),
    )
)


def _secrets(ciphertext: Term) -> list[Term]:
    """The x_i, if the term is a ciphertext under the product of the pub(x_i)."""
    keys = factors(ciphertext.args[1]) if ciphertext.symbol is ENC else ()
    return [key.args[0] for key in keys] if all(key.symbol is PUB for key in keys) else []


def _decryption(ciphertext: Term) -> Iterator[Args]:
    if len(secrets := _secrets(ciphertext)) == 1:
        yield ciphertext, secrets[0]


def _quorum(kind: Symbol, *ciphertexts: Term) -> Iterator[Args]:
    """Every teller's share, in two orders.

    A stuck application depends on the order of its shares and one that reduces does not. So the
    test that a rotation changes nothing stands for all orders.
    """
    if shares := [kind(*ciphertexts, secret) for secret in _secrets(ciphertexts[0])]:
        yield tuple(shares)
        yield *shares[1:], shares[0]


def _is_quorum(kind: Symbol, shares: Args) -> bool:
    if shares[0].symbol is not kind:
        return False
    return Counter(next(_quorum(kind, *shares[0].args[:-1]), ())) == Counter(shares)


def _distdec(shares: Args) -> Term | None:
    return shares[0].args[0].args[0] if _is_quorum(DPART, shares) else None


def _distpet(shares: Args) -> Term | None:
    if not _is_quorum(PETPART, shares):
        return None
    one, other, _ = shares[0].args
    return TRUE if other.symbol is ENC and one.args[:2] == other.args[:2] else None


DEC = Symbol("dec", 2, lambda a: a[0].args[0] if a in _decryption(a[0]) else None)
DEC.triggers = {ENC: _decryption}
DPART = Symbol("dpart", 2)
DISTDEC = Symbol("distdec", 1, _distdec, variadic=True)
DISTDEC.triggers = {
    DPART: lambda share: _quorum(DPART, share.args[0]),
    ENC: lambda c: _quorum(DPART, c) if c.args[1].symbol is TIMES else (),
}
PETPART = Symbol("petpart", 3)
DISTPET = Symbol("distpet", 1, _distpet, variadic=True)
DISTPET.triggers = {PETPART: lambda share: _quorum(PETPART, *share.args[:2])}


def _one_of(randomness: Term, ciphertext: Term, key: Term, votes: Term) -> bool:
    return votes.symbol is TUPLE and any(
        ENC(vote, key, randomness) is ciphertext for vote in votes.args
    )


def _mix(randomness: Term, before: Term, after: Term, key: Term) -> bool:
    """Some permutation fits exactly when the two lists are equal as multisets."""
    lists = (randomness, before, after)
    if any(row.symbol is not TUPLE or len(row.args) != len(before.args) for row in lists):
        return False
    mixed = (REENC(c, key, r) for c, r in zip(before.args, randomness.args, strict=True))
    return Counter(mixed) == Counter(after.args)


def _mutual(m: Term, m2: Term, r: Term, r2: Term, c: Term, c2: Term, key: Term) -> bool:
    return ENC(m, key, r) is c and ENC(m2, key, r2) is c2


# For each proof, the number of its private arguments and its formula over all arguments.
_PROOFS: dict[Symbol, tuple[int, Callable[..., bool]]] = {
    Symbol("KnowPK", 2): (1, lambda x, y: PUB(x) is y),
    Symbol("DVRP", 6): (2, lambda _, x, m, m2, k, kv: REENC(m, k, x) is m2 or PUB(x) is kv),
    Symbol("ProofDPart", 4): (1, lambda x, p, y, c: DPART(c, x) is p and PUB(x) is y),
    Symbol("ProofPETPart", 5): (1, lambda x, p, y, c, c2: PETPART(c, c2, x) is p and PUB(x) is y),
    Symbol("OneOf", 4): (1, _one_of),
    Symbol("MutKnow", 7): (4, _mutual),
    Symbol("ProofMix", 4): (1, _mix),
}


def _public(args: Args) -> Term | None:
    (proof,) = args
    if proof.symbol not in _PROOFS:
        return None
    return TUPLE(constant(proof.symbol.name), *proof.args[_PROOFS[proof.symbol][0] :])


def _check(args: Args) -> Term | None:
    (proof,) = args
    return TRUE if proof.symbol in _PROOFS and _PROOFS[proof.symbol][1](*proof.args) else None


PUBLIC = Symbol("public", 1, _public)
CHECK = Symbol("check", 1, _check)
PUBLIC.triggers = CHECK.triggers = dict.fromkeys(_PROOFS, lambda proof: [(proof,)])

_COMMON = (TUPLE, ITEM, FIRST, SECOND, HASH, ENC, PUB, SIG, CHECKSIG, UNSIG, DEC)
_TELLERS = (DPART, DISTDEC, PETPART, DISTPET)

NONE = Theory("none", ())
CIVITAS = Theory(
    "civitas",
    (*_COMMON, PLUS, TIMES, REENC, *_TELLERS, EQ, AND, OR, PUBLIC, CHECK, *_PROOFS),
    (*SIGNATURE_RULES, *LOGIC_RULES),
)
OKAMOTO = Theory(
    "okamoto",
    (*_COMMON, BLIND, BLSIGN, UNBLIND, *trapdoors.SYMBOLS),
    (*SIGNATURE_RULES, *BLIND_RULES, *trapdoors.RULES),
)
