"""What the coercer learns by running the public audit on his view.

The audit is a program over the board, which he sees, so two runs with equivalent views give the
same PET results and the same decrypted votes. These are kept in two forms: in order, and with the
rows of the honest mixes made anonymous, which no choice of permutations can change.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, cast

from feint.sim.board import Entry
from feint.sim.channels import Letter
from feint.sim.election import AUDITOR, Outcome
from feint.sim.execution import Run, audit
from feint.sim.network import Network
from feint.sim.primitives import Suite
from feint.sim.process import Party
from feint.sim.protocol import Protocol
from feint.sim.values import Ciphertexts, Context, Pairs, Plaintext, Rows, Verdicts

Row = tuple[str, int]
"""A mix's step, and a place in the list that its last mixer put out."""


class Disclosure(NamedTuple):
    """One list of tests or decryptions."""

    subjects: tuple[Ciphertexts, ...]
    results: tuple[int, ...]
    """Of a PET 0 or 1. Of a decryption 1 if it names no candidate, and 2 on for the candidates."""


class Listener:
    """The auditor's suite: it passes every call on, and logs what is mixed and disclosed."""

    def __init__(self, suite: Suite) -> None:
        self._suite = suite
        self._candidates: tuple[str, ...] = ()
        self.mixed: dict[str, Rows] = {}
        self.disclosures: list[Disclosure] = []

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._suite, name)
        if callable(found):
            vars(self)[name] = found
        return found

    def auditor(self, network: Network) -> Party:
        """The auditor's handle."""
        party = Party(network, AUDITOR)
        party.suite = self.listening_for(network.election.candidates)
        return party

    def listening_for(self, candidates: tuple[str, ...]) -> Suite:
        """This, as a suite."""
        self._candidates = candidates
        return cast(Suite, self)

    def observation(self, outcome: Outcome | None, honest_steps: Collection[str]) -> "Observation":
        """What it has logged, where the mixes of these steps have an honest link."""
        mixed = {step: rows for step, rows in self.mixed.items() if step in honest_steps}
        return Observation(outcome, self.disclosures, mixed)

    def check_shuffle(
        self, context: Context, key: Any, before: Rows, after: Rows, proof: Any
    ) -> bool:
        """As `Suite.check_shuffle`. The context names the step, as `Party.context` has it."""
        self.mixed[str(context[2])] = after
        return self._suite.check_shuffle(context, key, before, after, proof)

    def pet_results(self, pairs: Pairs, joined: Any, shares: Any) -> Verdicts:
        """As `Suite.pet_results`."""
        results = self._suite.pet_results(pairs, joined, shares)
        self.disclosures.append(Disclosure(pairs, results))
        return results

    def combine(self, ciphertexts: Ciphertexts, shares: Any) -> tuple[Plaintext, ...]:
        """As `Suite.combine`."""
        return self._decrypted(ciphertexts, self._suite.combine(ciphertexts, shares))

    def combine_threshold(self, ciphertexts: Ciphertexts, shares: Any) -> tuple[Plaintext, ...]:
        """As `Suite.combine_threshold`."""
        return self._decrypted(ciphertexts, self._suite.combine_threshold(ciphertexts, shares))

    def _decrypted(self, ciphertexts: Ciphertexts, plain: tuple[Plaintext, ...]) -> tuple[Any, ...]:
        places = self._suite.match(plain, tuple(map(self._suite.constant, self._candidates)))
        results = tuple([1 if place is None else 2 + place for place in places])
        self.disclosures.append(Disclosure(tuple([(c,) for c in ciphertexts]), results))
        return plain


@dataclass(frozen=True)
class Observation:
    """The results of the coercer's audit."""

    outcome: Outcome | None
    disclosures: Sequence[Disclosure]
    mixed: Mapping[str, Rows]
    """By step, the output of each chain of mixes that has an honest link."""

    @property
    def exact(self) -> tuple[tuple[int, ...], ...]:
        """Every result, in order."""
        return tuple([disclosure.results for disclosure in self.disclosures])

    @cached_property
    def anonymous(self) -> tuple[Any, ...]:
        """The results, as far as they do not depend on how the honest mixes permute."""
        lists = [
            tuple(sorted(d.results))
            if any(c in self._rows for c in (d.subjects or [()])[0])
            else d.results
            for d in self.disclosures
        ]
        return (*lists, tuple(sorted(self._colours.values())))

    def canonical_orders(self) -> dict[str, tuple[int, ...]]:
        """For each mix, its rows sorted by what was disclosed about them.

        Two runs with the same anonymous results usually have the same exact ones once each is
        mixed in this order. That is the matching which replaces a search among permutations.
        """
        ranks = dict(self._unmixed)
        orders = {}
        for step, rows in self.mixed.items():
            keys = [
                (
                    self._colours[step, place],
                    sorted(ranks.get(other, -1) for _, _, other in self._links[step, place]),
                )
                for place in range(len(rows))
            ]
            orders[step] = order = tuple(sorted(range(len(rows)), key=keys.__getitem__))
            ranks |= {(step, place): rank for rank, place in enumerate(order)}
        return orders

    @cached_property
    def _rows(self) -> dict[Any, Row]:
        return {
            ciphertext: (step, place)
            for step, rows in self.mixed.items()
            for place, row in enumerate(rows)
            for ciphertext in row
        }

    @cached_property
    def _unmixed(self) -> dict[Any, int]:
        """The subjects that are no mixed rows, numbered as they first occur."""
        subjects = (c for d in self.disclosures for subject in d.subjects for c in subject)
        unmixed = dict.fromkeys(c for c in subjects if c not in self._rows)
        return {ciphertext: rank for rank, ciphertext in enumerate(unmixed)}

    @cached_property
    def _links(self) -> dict[Row, list[tuple[int, int, Any]]]:
        """For each row its positive results: the list's number, the result, the other subject."""
        links: dict[Row, list[tuple[int, int, Any]]] = {
            (step, place): [] for step, rows in self.mixed.items() for place in range(len(rows))
        }
        for number, (subjects, results) in enumerate(self.disclosures):
            for subject, result in zip(subjects, results, strict=True):
                if result:
                    ends = [self._rows.get(ciphertext, ciphertext) for ciphertext in subject]
                    for end, other in zip(ends, reversed(ends), strict=True):
                        if end in links:
                            links[end].append((number, int(result), other))
        return links

    @cached_property
    def _colours(self) -> dict[Row, tuple[Any, ...]]:
        """A row's own results, and those of the rows or the ranks of all that it is linked to."""
        own: dict[Any, tuple[Any, ...]] = {
            row: (row[0], *sorted(link[:2] for link in links)) for row, links in self._links.items()
        }
        own |= {ciphertext: ("", rank) for ciphertext, rank in self._unmixed.items()}
        return {
            row: (own[row], tuple(sorted(own[link[2]] for link in links)))
            for row, links in self._links.items()
        }


def observe(
    protocol: Protocol,
    network: Network,
    run: Run,
    listener: Listener,
    intended: Mapping[tuple[str, str], Letter],
    honest_steps: Collection[str],
) -> Observation:
    """The observation of a run whose auditor used the listener.

    If the coercer halted the election by spoiling a post, he still knows what the post should
    have been, and audits a private board that has it.
    """
    fault, election = run.fault, network.election
    letter = intended.get((fault.author, fault.step)) if fault else None
    if fault and letter:
        post, entries = letter.body, network.board.entries
        private = [entry for entry in entries if entry.number != fault.entry]
        own = Entry(
            len(entries) + 1, network.now, letter.step, post.author, post.body, post.signatures
        )
        listener = Listener(network.suite)
        run = audit(
            protocol, election, listener.listening_for(election.candidates), 1, [*private, own]
        )
    return listener.observation(run.outcome, honest_steps)


def counts_of(outcome: Outcome | None) -> dict[str, int]:
    """An audit's figures by name: the ballots of each fate, then the votes of each candidate."""
    if not outcome:
        return {"halted": 1}
    fates = {f"fate:{fate}": count for fate, count in outcome.fates.items()}
    return {"halted": 0, **fates, **{f"votes:{name}": n for name, n in outcome.tally.items()}}


def describe_counts(counts: Mapping[str, int]) -> str:
    """Such figures in words."""

    def describe(name: str, count: int) -> str:
        kind, _, which = name.partition(":")
        number = f"exactly {count}" if count else "no"
        plural = "s" * (count > 1)
        if kind == "halted":
            return "a halted election" if count else "a finished election"
        if kind == "votes":
            return f"{number} vote{plural} for {which}"
        return f"{number} ballot{plural} with the fate “{which}”"

    return " and ".join(describe(name, count) for name, count in counts.items())
