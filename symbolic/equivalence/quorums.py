"""The sets of shares that the observer can bring together, his own among them.

When an application does not reduce, it remembers how the observer split his part of the secret,
which shares he chose, and in what order. When it reduces, it does not. So a few instances that
must agree stand for all: one share against several, and a sliding window of numbered shares.
"""

from collections.abc import Iterator

from feint.symbolic.equivalence.knowledge import Knowledge
from feint.symbolic.equivalence.linear.homomorphic import Homomorphic
from feint.symbolic.errors import outside
from feint.symbolic.terms import Args, Memo, Symbol, Term, constant, integer
from feint.symbolic.theories.algebra import ENC, PLUS, TUPLE, summands
from feint.symbolic.theories.tellers import (
    COMBINE,
    DEALING,
    DPART,
    PASSES_UNDER,
    PET,
    PETBLIND,
    PETJOIN,
    PETRATIO,
    PETSHARE,
    SHARE,
    TCOMBINE,
    key_share,
    secret_behind,
    threshold_of,
)
from feint.symbolic.theories.trapdoors import INTERPOLATE, PIECE

_KEY_SHARE: dict[tuple[Term, int], Term] = Memo(lambda key: key_share(key[0], constant(key[1])))
_THRESHOLD: dict[Term, int | None] = Memo(threshold_of)


def _windows(knowledge: Knowledge, shares: dict[int, Term], size: int) -> Iterator[Args]:
    """`j1, a1, j2, a2, …` for each run of `size` neighbouring shares."""
    numbers = sorted(shares)
    for start in range(len(numbers) - size + 1 if size > 0 else 0):
        knowledge.spend(size)
        yield tuple([t for j in numbers[start : start + size] for t in (constant(j), shares[j])])


def _by_polynomial(terms: list[Term]) -> dict[tuple[Symbol, Term, Term], dict[int, Term]]:
    """The numbered shares and pieces among the terms' summands."""
    found: dict[tuple[Symbol, Term, Term], dict[int, Term]] = {}
    for term in dict.fromkeys(terms):
        for part in summands(term):
            if part.symbol in (SHARE, PIECE) and (number := integer(part.args[2]) or 0) > 0:
                found.setdefault((part.symbol, part.args[0], part.args[1]), {})[number] = part
    return found


def interpolate(knowledge: Knowledge) -> None:
    """Propose to recover each secret of which the observer holds enough shares."""
    for (_, _, needed), shares in _by_polynomial(knowledge.opaque(SHARE, PIECE)).items():
        for window in _windows(knowledge, shares, integer(needed) or 0):
            knowledge.propose(INTERPOLATE, window)


class Quorums:
    """Proposes distributed decryptions and tests. One instance serves one round of saturation."""

    def __init__(self, knowledge: Knowledge, homomorphic: Homomorphic) -> None:
        self._knowledge = knowledge
        self._homomorphic = homomorphic
        self._splits: dict[tuple[Term, Args], list[Args]] = {}

    def propose(self) -> None:
        """Propose every combination of shares that reduces."""
        knowledge = self._knowledge
        decrypted = self._subjects(DPART)
        for ciphertext, held in decrypted.items():
            for shares in self._complete(DPART, ciphertext, held, secret_behind(ciphertext)):
                knowledge.propose(COMBINE, (ciphertext, *shares))
        self._propose_thresholds(decrypted)

        tested = self._subjects(PETSHARE)
        for quotient, held in tested.items():
            self._propose_ratio(quotient, held)
        for quotient in (*tested, *knowledge.opaque(PETBLIND, PETJOIN)):
            held = tested.get(quotient, [])
            for shares in self._complete(PETSHARE, quotient, held, PASSES_UNDER[quotient]):
                knowledge.propose(PET, (quotient, *shares))

    def check_fragment(self) -> None:
        """Note a gap if the observer can decrypt under a key whose dealings he has not seen."""
        knowledge = self._knowledge
        held = _by_polynomial(knowledge.opaque(SHARE, PLUS))
        for (kind, polynomial, threshold), shares in held.items():
            enough = kind is SHARE and 0 < (integer(threshold) or 0) <= len(shares)
            if enough and DEALING(polynomial, threshold) not in knowledge.recipes:
                knowledge.gap(outside("a threshold of shares is known, but their dealing is not"))

    def _subjects(self, kind: Symbol) -> dict[Term, list[Term]]:
        """For each known term, the secrets behind its opaque shares."""
        subjects: dict[Term, list[Term]] = {}
        for share in self._knowledge.opaque(kind):
            if share.args[0] in self._knowledge.recipes:
                subjects.setdefault(share.args[0], []).append(share.args[1])
        return subjects

    def _complete(
        self, kind: Symbol, subject: Term, held: list[Term], secret: Term | None
    ) -> list[Args]:
        """The full sets of shares, made of opaque ones and the observer's own."""
        if secret is None:
            return []
        key = secret, tuple(held)
        if key not in self._splits:
            self._knowledge.want(secret)
            splits: dict[Args, None] = {}
            for way in self._homomorphic.ways(((), True, secret), held):
                parts = [term for _, _, term in way]
                splits[tuple(parts)] = None
                if own := [part for part in parts if part not in held]:
                    splits[(*[part for part in parts if part in held], PLUS(*own))] = None
            self._splits[key] = list(splits)
        self._knowledge.spend(10 * len(self._splits[key]))
        return [tuple([kind.of[subject, part] for part in split]) for split in self._splits[key]]

    def _propose_ratio(self, quotient: Term, held: list[Term]) -> None:
        blindings = quotient.args if quotient.symbol is PETJOIN else (quotient,)
        pair = blindings[0].args[:2]
        for blinding in blindings:
            if blinding.symbol is not PETBLIND or blinding.args[:2] != pair:
                return
            self._knowledge.want(blinding.args[2])
            if blinding.args[2] not in self._knowledge.recipes:
                return
        exponents = [blinding.args[2] for blinding in blindings]
        for shares in self._complete(PETSHARE, quotient, held, secret_behind(pair[0])):
            for order in (exponents, exponents[1:] + exponents[:1]):
                self._knowledge.propose(PETRATIO, (*pair, TUPLE(*order), *shares))

    def _propose_thresholds(self, decrypted: dict[Term, list[Term]]) -> None:
        knowledge = self._knowledge
        secrets = [secret for held in decrypted.values() for secret in held]
        dealt = _by_polynomial(secrets + knowledge.opaque(SHARE, PLUS))
        for kind, polynomial, threshold in dealt:
            if kind is SHARE:
                knowledge.want(DEALING(polynomial, threshold))
        numbers = sorted({number for shares in dealt.values() for number in shares})
        for ciphertext in (*decrypted, *knowledge.opaque(ENC)) if numbers else ():
            secret = secret_behind(ciphertext)
            if secret and (size := _THRESHOLD[secret]):
                knowledge.spend(len(numbers) * len(summands(secret)))
                shares = {j: DPART.of[ciphertext, _KEY_SHARE[secret, j]] for j in numbers}
                for share in shares.values():
                    knowledge.want(share)
                available = {j: s for j, s in shares.items() if s in knowledge.recipes}
                for window in _windows(knowledge, available, size):
                    knowledge.propose(TCOMBINE, (ciphertext, *window))
