"""Keys, decryption and the plaintext equivalence test as the tellers really run them.

Here `pub` is the exponentiation that it stands for: pub(x + y) = pub(x) * pub(y). A dealer with
the polynomial p and the threshold t publishes dealing(p, t) and hands out share(p, t, j), where
share 0 is the secret. Anyone computes sharekey(dealing(p, t), t, j), which is pub of that share.
"""

from collections.abc import Iterator
from itertools import pairwise

from feint.symbolic.rules import YES, Rule, app, define
from feint.symbolic.terms import TRUE, Args, Equation, Memo, New, Symbol, Term, constant, integer
from feint.symbolic.theories.algebra import ENC, PLUS, REENC, TIMES, TUPLE, factors, summands

DEALING = Symbol("dealing", 2)
SHARE = Symbol("share", 3)
SHAREKEY = Symbol("sharekey", 3)
DPART = Symbol("dpart", 2)
PETBLIND = Symbol("petblind", 3)
PETSHARE = Symbol("petshare", 2)
PETJOIN = Symbol("petjoin", 1, lambda a: None if a[1:] else a[0], variadic=True, unordered=0)

RATIO = Symbol("ratio", 2)
NUMERATOR = Symbol("numerator", 2)
DENOMINATOR = Symbol("denominator", 2)
RULES = define(
    Rule(app(RATIO, "x", "x"), YES),
    Rule(app(NUMERATOR, app(RATIO, "x", "y"), "y"), "x"),
    Rule(app(NUMERATOR, YES, "y"), "y"),
    Rule(app(DENOMINATOR, app(RATIO, "x", "y"), "x"), "y"),
    Rule(app(DENOMINATOR, YES, "x"), "x"),
)


def _public(args: Args) -> Term | None:
    (secret,) = args
    if secret.symbol is PLUS:
        return TIMES.of[tuple([PUB(part) for part in secret.args])]
    if secret.symbol is SHARE:
        polynomial, threshold, number = secret.args
        return SHAREKEY(DEALING(polynomial, threshold), threshold, number)
    return None


def _logarithm(key: Term) -> Term | None:
    parts = []
    for factor in factors(key):
        if factor.symbol is PUB:
            parts.append(factor.args[0])
        elif factor.symbol is SHAREKEY and (dealing := factor.args[0]).symbol is DEALING:
            if dealing.args[1] is not factor.args[1]:
                return None
            parts.append(SHARE(*dealing.args, factor.args[2]))
        else:
            return None
    return PLUS(*parts)


PUB: Symbol = Symbol("pub", 1, _public)
PUB.triggers = {PLUS: lambda total: [(total,)], SHARE: lambda share: [(share,)]}

SECRET_OF: dict[Term, Term | None] = Memo(_logarithm)
"""For a key, the x with pub(x) = key, if there is one."""


def secret_behind(ciphertext: Term) -> Term | None:
    """The secret that decrypts the term, if it is a ciphertext that some secret decrypts."""
    return SECRET_OF[ciphertext.args[1]] if ciphertext.symbol is ENC else None


def _decrypt(args: Args) -> Term | None:
    ciphertext, secret = args
    return ciphertext.args[0] if secret_behind(ciphertext) is secret else None


def _decryption(ciphertext: Term) -> Iterator[Args]:
    if secret := secret_behind(ciphertext):
        yield ciphertext, secret


def _all_shares(kind: Symbol, subject: Term, shares: Args, secret: Term | None) -> bool:
    """Whether these are shares of the subject, made with parts that add up to the secret."""
    for share in shares:
        if share.symbol is not kind or share.args[0] is not subject:
            return False
    return PLUS.of[tuple([share.args[1] for share in shares])] is secret


def _combine(args: Args) -> Term | None:
    ciphertext = args[0]
    complete = _all_shares(DPART, ciphertext, args[1:], secret_behind(ciphertext))
    return ciphertext.args[0] if complete else None


def numbered(args: Args) -> dict[Term, Term] | None:
    """Read `j1, a1, j2, a2, …`. None unless the numbers are positive and ascend."""
    numbers = [integer(arg) or 0 for arg in args[::2]]
    if len(args) % 2 or any(low >= high for low, high in pairwise([0, *numbers])):
        return None
    return dict(zip(args[::2], args[1::2], strict=True))


def threshold_of(secret: Term | None) -> int | None:
    """The threshold, if the term is a sum of secrets that were all dealt with the same one."""
    parts = summands(secret) if secret else ()
    if not parts or any(part.symbol is not SHARE or integer(part.args[2]) != 0 for part in parts):
        return None
    thresholds = {integer(part.args[1]) for part in parts}
    return thresholds.pop() if len(thresholds) == 1 else None


def key_share(secret: Term, number: Term) -> Term:
    """What the teller with this number holds of a sum of dealt secrets."""
    return PLUS(*[SHARE(*part.args[:2], number) for part in summands(secret)])


def _combine_threshold(args: Args) -> Term | None:
    ciphertext, shares = args[0], numbered(args[1:])
    secret = secret_behind(ciphertext)
    if not secret or not shares or threshold_of(secret) != len(shares):
        return None
    for number, share in shares.items():
        if share is not DPART(ciphertext, key_share(secret, number)):
            return None
    return ciphertext.args[0]


def _leaves(term: Term, through: dict[Symbol, slice]) -> Iterator[Term]:
    """The distinct terms reached by descending into the given arguments of the given symbols."""
    seen, stack = {term}, [term]
    while stack:
        part = stack.pop()
        if part.symbol in through:
            below = [arg for arg in part.args[through[part.symbol]] if arg not in seen]
            seen.update(below)
            stack += below
        else:
            yield part


def _passing_secret(quotient: Term) -> Term | None:
    keys = set()
    for leaf in _leaves(quotient, {PETJOIN: slice(None)}):
        if leaf.symbol is not PETBLIND:
            return None
        one, other, _ = leaf.args
        if one.symbol is not ENC or other.symbol is not ENC or one.args[:2] != other.args[:2]:
            return None
        keys.add(one.args[1])
    return SECRET_OF[keys.pop()] if len(keys) == 1 else None


PASSES_UNDER: dict[Term, Term | None] = Memo(_passing_secret)
"""For a blinded quotient of equal plaintexts, the secret that shows them to be equal."""


def _pet(args: Args) -> Term | None:
    secret = PASSES_UNDER[args[0]]
    return TRUE if secret and _all_shares(PETSHARE, args[0], args[1:], secret) else None


def _pet_ratio(args: Args) -> Term | None:
    one, other, exponents = args[:3]
    secret = secret_behind(one)
    if exponents.symbol is not TUPLE or not exponents.args or secret_behind(other) is not secret:
        return None
    quotient = PETJOIN(*[PETBLIND(one, other, exponent) for exponent in exponents.args])
    complete = _all_shares(PETSHARE, quotient, args[3:], secret)
    return RATIO(one.args[0], other.args[0]) if complete else None


def _is_ciphertext(args: Args) -> Term | None:
    leaves = _leaves(args[0], {TIMES: slice(None), REENC: slice(1)})
    return TRUE if all(leaf.symbol is ENC for leaf in leaves) else None


DEC = Symbol("dec", 2, _decrypt)
DEC.triggers = {ENC: _decryption}
ISENC = Symbol("isenc", 1, _is_ciphertext)
ISENC.triggers = dict.fromkeys((ENC, REENC, TIMES), lambda term: [(term,)])

# Which shares the observer can bring together is a search, so `quorums` triggers these.
COMBINE = Symbol("combine", 2, _combine, variadic=True, unordered=1)
TCOMBINE = Symbol("tcombine", 3, _combine_threshold, variadic=True)
PET = Symbol("pet", 2, _pet, variadic=True, unordered=1)
PETRATIO = Symbol("petratio", 4, _pet_ratio, variadic=True, unordered=3)

ZERO = constant(0)


def _ciphertext(new: New, key: Term | None = None, plaintext: Term | None = None) -> Term:
    return ENC(plaintext or new(), key or new(), new())


def _quorum(kind: Symbol, subject: Term, shares: Args, new: New) -> tuple[list[Equation], Term]:
    """That these are shares of the subject, and the key for which they are then complete."""
    secrets = [share.args[1] if share.symbol is kind else new() for share in shares]
    made = [(share, kind(subject, x)) for share, x in zip(shares, secrets, strict=True)]
    return made, PUB(PLUS(*secrets))


def _narrow_combination(args: Args, new: New) -> Iterator[list[Equation]]:
    made, key = _quorum(DPART, args[0], args[1:], new)
    yield [*made, (args[0], _ciphertext(new, key))]


def _narrow_threshold(args: Args, new: New) -> Iterator[list[Equation]]:
    """The dealt secret shows in the ciphertext's key or in a share, or else it is a new one."""
    ciphertext, shares = args[0], numbered(args[1:]) or {}
    held = [share.args[1] for share in shares.values() if share.symbol is DPART]
    dealt = SHARE(new(), constant(len(shares)), ZERO)
    for found in filter(None, (secret_behind(ciphertext), *held, dealt)):
        if all(part.symbol is SHARE for part in summands(found)):
            made = [(s, DPART(ciphertext, key_share(found, j))) for j, s in shares.items()]
            yield [(ciphertext, _ciphertext(new, PUB(key_share(found, ZERO)))), *made]
            return


def _blinded(quotient: Term, key: Term, new: New, equal: bool = True) -> list[Equation]:
    """That the quotient is of ciphertexts under this key, and perhaps of equal plaintexts."""
    found = []
    for leaf in _leaves(quotient, {PETJOIN: slice(None)}):
        plaintext = new() if equal else None
        pair = _ciphertext(new, key, plaintext), _ciphertext(new, key, plaintext)
        found.append((leaf, PETBLIND(*pair, new())))
    return found


def _narrow_pet(args: Args, new: New) -> Iterator[list[Equation]]:
    """A share shows best how many blindings were joined."""
    made, key = _quorum(PETSHARE, args[0], args[1:], new)
    subjects = (share.args[0] for share in args[1:] if share.symbol is PETSHARE)
    joined = next((own for own in subjects if own.symbol is PETJOIN), args[0])
    yield [*made, *_blinded(joined, key, new)]


def _narrow_form(args: Args, new: New) -> Iterator[list[Equation]]:
    leaves = _leaves(args[0], {TIMES: slice(None), REENC: slice(1)})
    yield [(leaf, _ciphertext(new)) for leaf in leaves if leaf.symbol is not ENC]


def _expose_ciphertext(args: Args, new: New) -> Iterator[list[Equation]]:
    """Its key becomes one that has a secret."""
    if not SECRET_OF[args[1]]:
        yield [(args[1], PUB(new()))]


def _expose_blinding(args: Args, new: New) -> Iterator[list[Equation]]:
    yield [(side, _ciphertext(new)) for side in args[:2]]
    yield _blinded(PETBLIND(*args), new(), new)


def _keys_for(secret: Term, new: New) -> tuple[Term, ...]:
    """Any key, that of this secret, and a joint one in which it has a part."""
    return new(), PUB(secret), PUB(PLUS(secret, new()))


def _expose_share(args: Args, new: New) -> Iterator[list[Equation]]:
    """It helps to decrypt something. He may build that himself, so all its parts are asked for."""
    return ([(args[0], _ciphertext(new, key))] for key in _keys_for(args[1], new))


def _expose_test(args: Args, new: New) -> Iterator[list[Equation]]:
    """It helps to show a ratio of plaintexts, or that they are equal."""
    yield _blinded(args[0], new(), new, equal=False)
    yield from (_blinded(args[0], key, new) for key in _keys_for(args[1], new))


DEC.narrow = lambda args, new: [[(args[0], _ciphertext(new, PUB(args[1])))]]
ISENC.narrow, PET.narrow = _narrow_form, _narrow_pet
COMBINE.narrow, TCOMBINE.narrow = _narrow_combination, _narrow_threshold
ENC.expose, PETBLIND.expose = _expose_ciphertext, _expose_blinding
DPART.expose, PETSHARE.expose = _expose_share, _expose_test
DPART.link, PETSHARE.link = ("ciphertext", 0), ("quotient", 0)

PLAINTEXT_TEST = (PETBLIND, PETJOIN, PETSHARE, PET, PETRATIO, RATIO, NUMERATOR, DENOMINATOR)
