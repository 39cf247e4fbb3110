"""Sums, products and ciphertexts as vectors of atoms.

A *place* is a term, the keys of the ciphertexts around it, and whether it is added or multiplied.
enc(a * b, k, r + s) has a and b multiplied under k, and r and s added under k. The map from terms
to vectors is one to one, and turns `+` and `*` into the addition of vectors.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias, TypeVar

from feint.symbolic.terms import Args, Memo, Term
from feint.symbolic.theories.algebra import ENC, PLUS, REENC, TIMES, factors, summands

Place: TypeAlias = tuple[Args, bool, Term]
Vector: TypeAlias = dict[Place, int]

_Option = TypeVar("_Option")


def _vector(place: Place) -> Vector:
    vector: Vector = {}
    todo = [place]
    for keys, added, term in todo:
        for part in summands(term) if added else factors(term):
            if part.symbol is ENC and not added:
                plaintext, key, randomness = part.args
                todo += ((*keys, key), False, plaintext), ((*keys, key), True, randomness)
            else:
                vector[keys, added, part] = vector.get((keys, added, part), 0) + 1
    return vector


VECTOR: dict[Place, Vector] = Memo(_vector)
"""The vector of a term at a place. Callers share it and must not change it."""


def alone(term: Term) -> Place:
    """The place of a sum, a product or a ciphertext that stands by itself."""
    return (), term.symbol is PLUS, term


def effort(places: Iterable[Place]) -> int:
    """The steps that it takes to try every shift of these places."""
    return sum([1 + len(keys) ** 2 // 8 for keys, _, _ in places])


def covers(
    target: Vector,
    options: Sequence[tuple[Place, Sequence[tuple[_Option, Vector]]]],
    spend: Callable[[int], None],
) -> Iterator[tuple[list[_Option], Vector]]:
    """Every multiset of options that fits in the target and uses up the listed places.

    `options` gives, for each place that must be used up, the vectors that hold it. Each answer
    comes with what is left of the target.
    """
    rest = dict(target)
    taken: list[tuple[int, int]] = []
    level = index = 0
    while True:
        while level < len(options) and not rest[options[level][0]]:
            level, index = level + 1, 0
        if level == len(options):
            spend(len(rest))
            yield [options[at][1][i][0] for at, i in taken], {p: n for p, n in rest.items() if n}
        elif index < len(options[level][1]):
            vector = options[level][1][index][1]
            spend(1 + len(vector))
            if all(rest.get(place, 0) >= count for place, count in vector.items()):
                for place, count in vector.items():
                    rest[place] -= count
                taken.append((level, index))
            else:
                index += 1
            continue
        if not taken:
            return
        level, index = taken.pop()
        for place, count in options[level][1][index][1].items():
            rest[place] += count
        index += 1


def spread(vector: Vector) -> list[Place]:
    """Each place as often as the vector holds it."""
    return [place for place, count in vector.items() for _ in range(count)]


def assemble(parts: Sequence[Place], recipes: Mapping[Term, Term]) -> Term | None:
    """A recipe for the term that has these known terms at these places, if the observer has one.

    He cannot put in a plaintext without randomness, nor randomness without either a plaintext or
    a ciphertext to re-encrypt.
    """
    if not parts:
        return None
    if all(added and not keys for keys, added, _ in parts):
        return PLUS(*[recipes[term] for _, _, term in parts])
    terms = [term for keys, _, term in parts if not keys]
    operands = [recipes[term] for term in terms]
    inside: dict[Term, list[Place]] = {}
    for keys, added, term in parts:
        if keys:
            inside.setdefault(keys[0], []).append((keys[1:], added, term))
    for key, inner in inside.items():
        randomness = assemble([part for part in inner if part[1] and not part[0]], recipes)
        plain = [part for part in inner if part[0] or not part[1]]
        if randomness is None:
            return None
        if plaintext := assemble(plain, recipes):
            operands.append(ENC(plaintext, recipes[key], randomness))
            continue
        carriers = [i for i, term in enumerate(terms) if term.symbol is ENC and term.args[1] is key]
        if plain or not carriers:
            return None
        operands[carriers[0]] = REENC(operands[carriers[0]], recipes[key], randomness)
    return TIMES(*operands)
