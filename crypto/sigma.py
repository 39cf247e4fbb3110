"""Proofs of knowledge for an OR of ANDs of linear equations in the exponent.

    PK{ w : clause_1(w) ∨ … ∨ clause_k(w) },  each clause a list of  image / divisor = ∏ base^w[i]

Sources: Maurer, "Unifying zero-knowledge proofs of knowledge", 2009; Cramer, Damgård and
Schoenmakers, "Proofs of partial knowledge", 1994, for the OR.

A proof is the commitments of all equations, the challenges of all clauses but the last, and the
responses of all clauses. It carries its commitments so that it can be checked in a batch.
"""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from feint.crypto.batch import Check
from feint.crypto.encoding import cut, pieces
from feint.crypto.errors import MalformedError
from feint.crypto.groups import SCALAR_SIZE, Element, Group
from feint.crypto.randomness import Stream
from feint.crypto.transcript import Transcript


class Equation(NamedTuple):
    """image / divisor = ∏ base^w[i], over the pairs (base, i) in `terms`."""

    image: Element
    terms: Sequence[tuple[Element, int]]
    divisor: Element | None = None


class Clause(NamedTuple):
    """Equations that all hold for one list of `secrets` scalars."""

    secrets: int
    equations: Sequence[Equation]


class Answer(NamedTuple):
    """A proof's part for one clause: a commitment an equation, and a response a secret."""

    commitments: Sequence[Element]
    challenge: int
    responses: Sequence[int]


def commit(group: Group, equations: Sequence[Equation], nonces: Sequence[int]) -> list[Element]:
    """The first message for some equations. Each is independent of the others."""
    return [
        group.power(terms[0][0], nonces[terms[0][1]])
        if len(terms) == 1
        else group.multiexp([(base, nonces[index]) for base, index in terms])
        for _, terms, _ in equations
    ]


def simulate(
    group: Group, equations: Sequence[Equation], challenge: int, responses: Sequence[int]
) -> list[Element]:
    """The first message that makes this challenge and these responses pass, with no witness."""
    return [group.multiexp(_answered(equation, challenge, responses)) for equation in equations]


def prove(
    transcript: Transcript,
    stream: Stream,
    clauses: Sequence[Clause],
    witness: Sequence[int],
    known: int = 0,
) -> bytes:
    """Prove the OR of the clauses with a witness for clause `known`, and simulate the others."""
    group = transcript.group
    transcript = _with_relation(transcript, clauses)
    needed = sum(1 + clause.secrets for clause in clauses)
    draws = iter(transcript.nonces(stream, group.encode_scalars([known, *witness]), needed))
    challenges = [next(draws) for _ in clauses]
    responses = [[next(draws) for _ in range(clause.secrets)] for clause in clauses]
    commitments = b"".join(
        commitment
        for place, clause in enumerate(clauses)
        for commitment in (
            commit(group, clause.equations, responses[place])
            if place == known
            else simulate(group, clause.equations, challenges[place], responses[place])
        )
    )
    challenges[known] += _challenge(transcript, commitments) - sum(challenges)
    own = challenges[known] % group.order
    responses[known] = [k + own * w for k, w in zip(responses[known], witness, strict=True)]
    flat = [response for clause in responses for response in clause]
    return commitments + group.encode_scalars(challenges[:-1] + flat)


def checks(transcript: Transcript, clauses: Sequence[Clause], proof: bytes) -> list[Check]:
    """What must hold for the proof to be valid. Raises `MalformedError` if it cannot be read."""
    return checks_of(clauses, answers(transcript, clauses, proof))


def answers(transcript: Transcript, clauses: Sequence[Clause], proof: bytes) -> list[Answer]:
    """The proof, read clause by clause, with the challenge that the transcript gives.

    Nothing is verified yet. It is for a verifier who knows a cheaper form of the equations.
    """
    if not clauses:
        raise MalformedError("an OR of no clauses has no proof")
    group = transcript.group
    equations = sum(len(clause.equations) for clause in clauses)
    scalars = sum(1 + clause.secrets for clause in clauses) - 1
    head, tail = cut(proof, equations * group.element_size, scalars * SCALAR_SIZE)
    commitments = iter(pieces(head, group.element_size, equations))
    numbers = iter(group.scalars(tail, scalars))
    challenges = list(islice(numbers, len(clauses) - 1))
    challenges.append(_challenge(_with_relation(transcript, clauses), head) - sum(challenges))
    return [
        Answer(list(islice(commitments, len(own))), challenge, list(islice(numbers, secrets)))
        for (secrets, own), challenge in zip(clauses, challenges, strict=True)
    ]


def checks_of(clauses: Sequence[Clause], given: Sequence[Answer]) -> list[Check]:
    """What must hold for each answer to satisfy its clause."""
    return [
        [*_answered(equation, challenge, responses), (commitment, -1)]
        for clause, (commitments, challenge, responses) in zip(clauses, given, strict=True)
        for equation, commitment in zip(clause.equations, commitments, strict=True)
    ]


def _answered(
    equation: Equation, challenge: int, responses: Sequence[int]
) -> list[tuple[Element, int]]:
    """The powers whose product is the commitment: ∏ base^response · (image / divisor)^−c."""
    image, terms, divisor = equation
    powers = [(base, responses[index]) for base, index in terms]
    powers.append((image, -challenge))
    if divisor is not None:
        powers.append((divisor, challenge))
    return powers


def _challenge(transcript: Transcript, commitments: bytes) -> int:
    return transcript.message("commitments", commitments).challenge("sigma")


def _with_relation(transcript: Transcript, clauses: Sequence[Clause]) -> Transcript:
    """Hash the relation itself, so that no caller can leave a part of it unbound.

    Elements have one length, and a check with any other fails, so they need no framing.
    """
    identity = transcript.group.identity
    described = []
    for clause in clauses:
        fields: list[bytes] = []
        for image, terms, divisor in clause.equations:
            fields += (image, identity if divisor is None else divisor, len(terms).to_bytes(4))
            for base, index in terms:
                fields += (base, index.to_bytes(4))
        described.append((clause.secrets, b"".join(fields)))
    return transcript.statement("relation", *described)
