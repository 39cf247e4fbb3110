"""The sigma engine and batch verification."""

import pytest

from feint.crypto import batch, sigma
from feint.crypto.errors import MalformedError
from feint.crypto.proofs import know_key


def holds(transcript, clauses, proof):
    return batch.all_hold(transcript.group, sigma.checks(transcript, clauses, proof))


def test_an_or_is_proved_by_its_one_true_clause(group, transcript, stream, elements):
    g, (h, divisor, other) = group.generator, elements(3)
    image = group.multiexp([(g, 3), (h, 4), (divisor, 1)])
    equations = [
        sigma.Equation(image, [(g, 0), (h, 1)], divisor),
        sigma.Equation(group.power(h, 3), [(h, 0)]),
    ]
    true, false = sigma.Clause(2, equations), sigma.Clause(2, [sigma.Equation(other, [(g, 1)])])
    for place in range(3):
        clauses = [true if index == place else false for index in range(3)]
        for known in range(3):
            proof = sigma.prove(transcript, stream, clauses, [3, 4], known)
            assert holds(transcript, clauses, proof) == (known == place)


def test_an_and_needs_one_secret_to_fit_every_equation(group, transcript, stream, elements):
    bases = elements(2)
    equations = [sigma.Equation(group.power(b, 5 + i), [(b, 0)]) for i, b in enumerate(bases)]
    clauses = [sigma.Clause(1, equations)]
    for witness in (5, 6):
        assert not holds(transcript, clauses, sigma.prove(transcript, stream, clauses, [witness]))


def test_a_simulation_fits_its_own_challenge_but_is_no_proof(group, transcript, elements):
    [key] = elements(1)
    clause = know_key.clause(group, key)
    [commitment] = sigma.simulate(group, clause.equations, 7, [11])
    assert group.power(group.generator, 11) == group.multiexp([(commitment, 1), (key, 7)])
    assert not holds(transcript, [clause], commitment + group.encode_scalars([11]))


def test_a_statement_chosen_after_the_challenge_fails(group, transcript, elements):
    """Solving g^s = T · y^c for y gives a key of unknown secret, if c does not depend on y."""
    commitment, decoy = elements(2)
    proof = commitment + group.encode_scalars([11])
    [check] = know_key.checks(transcript, decoy, proof)
    inverse = pow(-dict(check)[decoy], -1, group.order)
    key = group.multiexp([(group.generator, 11 * inverse), (commitment, -inverse)])
    assert batch.all_hold(group, [[(key if base == decoy else base, e) for base, e in check]])
    assert not batch.all_hold(group, know_key.checks(transcript, key, proof))


def test_an_or_of_nothing_has_no_proof(transcript):
    with pytest.raises(MalformedError):
        sigma.checks(transcript, [], b"")


def key_proofs(transcript, stream, errors):
    """The checks of Schnorr proofs whose responses are off by these errors."""
    group, found = transcript.group, []
    for secret, error in enumerate(errors, 2):
        key = group.power(group.generator, secret)
        proof = know_key.prove(transcript, stream, key, secret)
        response = group.encode_scalars([group.scalar(proof[-32:]) + error])
        found.append(know_key.checks(transcript, key, proof[:-32] + response))
    return found


@pytest.mark.parametrize("culprits", [(), (0,), (31, 32), (34,)])
def test_a_batch_names_its_culprits(group, transcript, stream, culprits):
    proofs = key_proofs(transcript, stream, [place in culprits for place in range(35)])
    assert batch.verdicts(group, proofs) == [place not in culprits for place in range(35)]


def test_errors_that_cancel_without_weights_are_both_found(group, transcript, stream):
    proofs = key_proofs(transcript, stream, [0, 1, 0, -1])
    unweighted = [term for proof in proofs for check in proof for term in check]
    assert group.multiexp(unweighted) == group.identity
    assert batch.verdicts(group, proofs) == [True, False, True, False]
    assert not batch.all_hold(group, proofs[1] + proofs[3])


@pytest.mark.parametrize("errors", [[1, 0, 0], [1, -1, 0], [1, 0, -1], [0, 0, 1]])
def test_the_first_check_hides_nothing_for_having_no_weight(group, transcript, stream, errors):
    proofs = key_proofs(transcript, stream, errors)
    assert not batch.all_hold(group, [check for proof in proofs for check in proof])


def test_a_non_element_fails_only_its_own_proof(group, transcript, stream):
    """Even with an exponent of zero, which would hide it from the product."""
    first, last = key_proofs(transcript, stream, [0, 0])
    bad = [[(b"\x04" * group.element_size, 0)]]
    assert batch.verdicts(group, [first, bad, last]) == [True, False, True]
