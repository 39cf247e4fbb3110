"""Runs in the paper's notation: parties, nonces named by their role, and abbreviations.

The text is for reading, and leaves out what the paper does: a proof's coins and context, and the
header under a post's signature. To print a term so that it parses back, give `Notation.names` to
the printer's `show`.
"""

import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator

from feint.sim.board import Post
from feint.sim.channels import NOBODY
from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.suites.twin.values import terms
from feint.sim.values import Coins, Data, Message
from feint.symbolic.printer import postorder, written
from feint.symbolic.terms import CONSTANT, Args, Term
from feint.symbolic.theories.algebra import ENC, PLAIN
from feint.symbolic.theories.proofs import ProofSystem

_PARTIES = {
    "voter": "v",
    "registrar": "R",
    "box": "X",
    "teller": "T",
    "relay": "N",
    "mixer": "M",
    "randomizer": "D",
    "prc": "R",
    "board": "B",
    "supervisor": "S",
    "issuer": "I",
    "administrator": "A",
    "commission": "T",
}
_STEMS = {
    "alpha": "α",
    "beta": "β",
    "delta": "δ",
    "rho": "ρ",
    "alpha part": "α",
    "alpha polynomial": "p",
    "p polynomial": "p",
    "seal seal": "e",
    "invalid": "z",
    "Mix row": "m",
    "Mix1 row": "m1",
    "Mix2 row": "m2",
    "Blind1 exponent": "z1",
    "Blind2 exponent": "z2",
}
_NUMBERED = re.compile(r"([a-z]+)-([0-9]+)")
_ELECTION_ID = re.compile(r"[0-9a-f]{64}")
_WORTH_A_NAME = 15
"""A recurring subterm is abbreviated if its text is longer than this."""


def party(name: str) -> str:
    """`R_0` for `registrar-0`, and `?` for the sender of an anonymous message."""
    if (numbered := _NUMBERED.fullmatch(name)) and numbered[1] in _PARTIES:
        return f"{_PARTIES[numbered[1]]}_{numbered[2]}"
    return "?" if name == NOBODY else _PARTIES.get(name, name)


def _labels(coins: Coins) -> Iterator[str]:
    """Names for a nonce, from the paper's short one to one that spells out its owner."""
    words, numbers, holder = [], [], coins.owner
    for label in coins.purpose:
        if isinstance(label, int):
            numbers.append(str(label))
        elif _NUMBERED.fullmatch(label):
            holder = label
        else:
            words.append(label)
    stem = re.sub(r"\W", "", _STEMS.get(" ".join(words), "".join(words))) or "n"
    symbol = re.sub(r"\W|_", "", party(holder))
    numbered = _NUMBERED.fullmatch(holder)
    if numbered and (numbered[1] == "voter" or stem not in ("k", "sk")):
        # The paper puts the voter's index first, and that is the registrar's last label.
        own = [numbered[2]]
        indices = numbers + own if numbered[1] == "registrar" else own + numbers
        yield f"{stem}_{('.' if any(index[1:] for index in indices) else '').join(indices)}"
    yield f"{stem}_{'.'.join([symbol, *numbers])}"
    yield ".".join([re.sub(r"\W", "", str(label)) for label in (*coins.purpose, coins.owner)])


class Notation:
    """The names of one run. Make it after the run, and show it the messages with `abbreviate`.

    Wherever data is asked for, terms and twin values do alike.
    """

    def __init__(self, suite: SymbolicSuite) -> None:
        self._suite = suite
        functions = (f for base in type(suite).__mro__ for f in vars(base).get("functions", ()))
        self._proofs = {f.prove: f for f in functions if isinstance(f, ProofSystem)}
        self.names: dict[Term, str] = {}
        """A label for each nonce. No two are the same."""
        self.abbreviations: dict[Term, str] = {}
        self._taken = {"K", "id"}
        self._counts: Counter[str] = Counter()
        self._name_nonces()

    def abbreviate(self, messages: Iterable[Data]) -> None:
        """Name the election key K, each S_ij, and every long subterm that occurs twice."""
        self._name_nonces()
        roots = [self._displayed(terms(message)) for message in messages]
        parts = self._visible(roots, stop=self.abbreviations)
        uses = Counter([*roots, *(arg for part in parts for arg in self._shown_args(part))])
        keys = Counter(part.args[1] for part in parts if part.symbol is ENC and part.args[1].args)
        if keys and "K" not in self.abbreviations.values():
            self.abbreviations[keys.most_common(1)[0][0]] = "K"
        texts = dict(self.abbreviations)
        for part in parts:
            if part not in texts:
                texts[part] = self._text(part, texts)
                long = uses[part] > 1 and len(texts[part]) > _WORTH_A_NAME
                if label := self._public_share(part) or (long and part.args and self._next(part)):
                    texts[part] = self.abbreviations[part] = self._claim(label)

    def show(self, data: Data, limit: int | None = None) -> str:
        """The data as text, cut with `…` to at most `limit` characters."""
        self._name_nonces()
        root = self._displayed(terms(data))
        return _cut(self.abbreviations.get(root) or self._spelled_out(root, limit), limit)

    def definitions(self, data: Data, limit: int | None = None) -> dict[str, str]:
        """What each abbreviation behind the data stands for. Each follows those that it uses."""
        return {
            self.abbreviations[part]: self._spelled_out(part, limit)
            for part in self._visible([self._displayed(terms(data))])
            if part in self.abbreviations
        }

    def _name_nonces(self) -> None:
        """A short label that two new nonces would share goes to neither."""
        if len(self.names) == len(self._suite.nonces):
            return
        new = {n: list(_labels(c)) for n, c in self._suite.nonces.items() if n not in self.names}
        wanted = Counter(label for labels in new.values() for label in set(labels))
        for nonce in sorted(new, key=lambda nonce: str(nonce.label)):
            free = (x for x in new[nonce] if wanted[x] == 1 and x not in self._taken)
            self.names[nonce] = self._claim(next(free, new[nonce][-1]))

    def _claim(self, label: str) -> str:
        while label in self._taken:
            label += "'"
        self._taken.add(label)
        return label

    def _next(self, term: Term) -> str:
        letter = self._suite.gathered("letters").get(term.symbol.name, "u")
        letter = "P" if term.symbol in self._proofs else letter
        self._counts[letter] += 1
        return f"{letter}{self._counts[letter]}"

    def _public_share(self, term: Term) -> str | None:
        """S_ij for enc(s_ij, K, r_ij)."""
        if term.symbol is ENC:
            share, _, randomness = (self.names.get(arg, "") for arg in term.args)
            if share.startswith("s_") and randomness == f"r{share[1:]}":
                return f"S{share[1:]}"
        return None

    def _displayed(self, data: Data) -> Term:
        """The term to print: a post is its signed body, and a message of one part that part."""
        if isinstance(data, Post):
            body, signed = self._displayed(data.body), self._suite.term(data.body)
            if not data.signatures:
                return body
            first: Term = data.signatures[0]
            if (
                not data.signatures[1:]
                and first.symbol.name == "sig"
                and first.args[0].args[-1:] == (signed,)
            ):
                return first.symbol(body, first.args[1])
        elif isinstance(data, Message) and len(data.parts()) == 1:
            return self._suite.term(data.parts()[0])
        return self._suite.term(data)

    def _spelled_out(self, root: Term, limit: int | None) -> str:
        texts: dict[Term, str] = {}
        for part in self._visible(self._shown_args(root), stop=self.abbreviations):
            texts[part] = self.abbreviations.get(part) or _cut(self._text(part, texts), limit)
        return _cut(self._text(root, texts), limit)

    def _text(self, term: Term, texts: dict[Term, str]) -> str:
        if term.symbol is CONSTANT and _ELECTION_ID.fullmatch(str(term.label)):
            return "id"
        if term.symbol is PLAIN and term.args[0].symbol is CONSTANT:
            return texts[term.args[0]]
        if proof := self._proofs.get(term.symbol):
            args, private = [texts[arg] for arg in self._shown_args(term)], proof.witness
            return f"{proof.shown}({', '.join(args[:private])}; {', '.join(args[private:])})"
        return written(term, texts, self.names, "×")

    def _shown_args(self, term: Term) -> Args:
        if term.symbol not in self._proofs:
            return term.args
        context = 1 + self._proofs[term.symbol].witness
        return (*term.args[1:context], *term.args[context + 1 :])

    def _visible(self, roots: Iterable[Term], stop: Container[Term] = ()) -> list[Term]:
        return list(postorder(roots, self._shown_args, stop))


def _cut(text: str, limit: int | None) -> str:
    return text if limit is None or len(text) <= limit else f"{text[: max(0, limit - 1)]}…"
