"""The near misses in the observer's own view, which no role need ever test.

A term that he cannot build may become equal to another, become his, reduce, be opened, or come to
fit another. What he builds himself from holes shows him nothing.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations_with_replacement, permutations

from feint.symbolic.equivalence.frames import Frame
from feint.symbolic.rules import Apply, instantiate, match, subpatterns, variables
from feint.symbolic.terms import HAS_HOLE, Equation, New, Symbol, Term, open_parts, subterms
from feint.symbolic.theories.algebra import ENC, REENC, TIMES, TUPLE, summands
from feint.symbolic.theories.powers import EXP, HEADS, SCALED
from feint.symbolic.theory import Theory


def _foreign(frame: Frame) -> list[Term]:
    """The subterms with holes that he does not build."""
    saturation = frame.saturation
    return [
        term
        for term in open_parts(*frame.terms)
        if term.args and not (saturation.builds(term) or (saturation.has(term) and _is_tuple(term)))
    ]


def _is_tuple(term: Term) -> bool:
    return term.symbol is TUPLE


def _alike(frame: Frame, heads: set[Symbol]) -> list[Term]:
    builds = frame.saturation.builds
    return [term for term in subterms(*frame.terms) if term.symbol in heads and not builds(term)]


def coincidences(frame: Frame, new: New) -> Iterator[list[Equation]]:
    """Two terms that he cannot build are the same."""
    foreign = [term for term in _foreign(frame) if not _is_tuple(term)]
    heads = {term.symbol for term in foreign}
    others = _alike(frame, heads.union(*[HEADS.get(head, ()) for head in heads]))
    for place, term in enumerate(foreign):
        for other in others:
            same = other.symbol is term.symbol and other not in foreign[: place + 1]
            if same or other.symbol in HEADS.get(term.symbol, ()):
                yield [(term, other)]
    # Tuples that he lacks may be secrets themselves, such as keys.
    tuples = [term for term in _foreign(frame) if _is_tuple(term)]
    for other in _alike(frame, {TUPLE}) if tuples else ():
        if not frame.saturation.has(other):
            yield from ([(term, other)] for term in tuples if term is not other)


def reductions(frame: Frame, new: New) -> Iterator[list[Equation]]:
    """An application that is stuck in a message reduces."""
    for term in _foreign(frame):
        if term.symbol.narrow and not term.symbol.recurs:
            yield from term.symbol.narrow(term.args, new)


def openings(frame: Frame, new: New) -> Iterator[list[Equation]]:
    """A term takes the form on which some rule or check of his works."""
    theory = frame.theory
    patterns = [
        part
        for rule in theory.rules
        for arg in rule.left.args
        for part in subpatterns(arg)
        if isinstance(part, Apply) and not part.symbol.recurs
    ]
    for term in _foreign(frame):
        if term.symbol.expose:
            yield from term.symbol.expose(term.args, new)
        for pattern in patterns:
            if pattern.symbol is term.symbol and not match(pattern.args, term.args, {}):
                yield [(term, instantiate(pattern, {key: new() for key in variables(pattern)}))]
        for symbol, trigger in theory.triggers.get(term.symbol, ()):
            for args in trigger(term):
                if symbol.narrow and symbol(*args).symbol is symbol:
                    yield from symbol.narrow(args, new)


def links(frame: Frame, new: New) -> Iterator[list[Equation]]:
    """Two terms that he cannot build come to share a key, or a subject."""
    for term in _foreign(frame):
        name, place = term.symbol.link or ("", 0)
        if name and (own := term.args[place]).flags & HAS_HOLE:
            heads = {s for s in frame.theory.members if s.link == (name, place)}
            others = dict.fromkeys(other.args[place] for other in _alike(frame, heads))
            yield from ([(own, other)] for other in others if other is not own)


def joins(frame: Frame, new: New) -> Iterator[list[Equation]]:
    """Two terms that each fit a part of a rule come to fit it together."""
    foreign = _foreign(frame)
    for one, other in _parts_apart(frame.theory):
        for term in foreign:
            if not match((one,), (term,), bound := dict[str, Term]()):
                continue
            for partner in _alike(frame, {other.symbol}):
                if match((other,), (partner,), theirs := dict[str, Term]()):
                    pairs = ((value, theirs.get(key, value)) for key, value in bound.items())
                    equations = [pair for pair in pairs if pair[0] is not pair[1]]
                    if equations and all((a.flags | b.flags) & HAS_HOLE for a, b in equations):
                        yield equations


@lru_cache(maxsize=16)
def _parts_apart(theory: Theory) -> list[tuple[Apply, Apply]]:
    """Pairs of subpatterns of one rule that share a variable, where neither holds the other."""
    pairs = []
    for rule in theory.rules:
        parts = [p for arg in rule.left.args for p in subpatterns(arg) if isinstance(p, Apply)]
        for one, other in permutations(dict.fromkeys(parts), 2):
            nested = one in subpatterns(other) or other in subpatterns(one)
            if {*variables(one)} & {*variables(other)} and not nested:
                pairs.append((one, other))
    return pairs


def products(frame: Frame, new: New) -> Iterator[list[Equation]]:
    """A power that he cannot build is a product of others, or of ciphertexts that were raised."""
    for power in (term for term in _foreign(frame) if term.symbol is EXP):
        base, exponent = power.args
        seen = [term for term in subterms(*frame.terms) if term is not power]
        bases = [own.args[0] for own in seen if own.symbol is EXP and own.args[1] is exponent]
        known = [own for own in seen if own.symbol is TIMES and {*own.args} & {*bases}]
        yield from ([(base, own)] for own in known)
        for two in combinations_with_replacement(bases + known, 2):
            yield [(base, TIMES(*two))]
        raised = [own for own in seen if own.symbol in (ENC, REENC) and _is_under(own, exponent)]
        yield from ([(power, TIMES(*two))] for two in combinations_with_replacement(raised, 2))


def _is_under(ciphertext: Term, exponent: Term) -> bool:
    parts = summands(ciphertext.args[2])
    return any(own.symbol is SCALED and own.args[1] is exponent for own in parts)


def acquisitions(frame: Frame) -> list[Term]:
    """The terms that he lacks, and might have: those with holes, and those like an opaque one."""
    saturation = frame.saturation
    heads = {s for s, held in saturation.opaque.items() if any(t.flags & HAS_HOLE for t, _ in held)}
    terms = dict.fromkeys((*_foreign(frame), *_alike(frame, heads)))
    return [term for term in terms if not (_is_tuple(term) or saturation.has(term))]


KINDS = (coincidences, reductions, openings, links, joins, products)
