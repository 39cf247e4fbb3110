"""The concrete suite keeps the contracts of `Suite`. Tampering with proofs is in tests/crypto."""

import pickle
import subprocess
import sys
from dataclasses import dataclass
from itertools import combinations

import pytest

from feint.crypto import batch, elgamal
from feint.sim.errors import InputError
from feint.sim.primitives.memo import Memo
from feint.sim.suites.concrete import GROUPS, ConcreteSuite
from feint.sim.values import Coins, Message, Sort

CONTEXT = ("election", "prover")
COINS = Coins("party", ())
RUBBISH = (None, 7, "text", (), b"", b"\xff" * 256)


@dataclass(frozen=True)
class Note(Message):
    text: str
    value: bytes


@pytest.fixture(params=GROUPS)
def suite(request):
    return ConcreteSuite(request.param, b"seed")


def scalars(suite, count, purpose="scalar"):
    return tuple(suite.fresh(Sort.SCALAR, COINS.child(purpose, i)) for i in range(count))


def tellers(suite):
    secrets = scalars(suite, 2, "teller")
    return secrets, suite.product(tuple(map(suite.public_key, secrets)))


def encrypted(suite, key, labels):
    randomness = zip(labels, scalars(suite, len(labels)), strict=True)
    return tuple(suite.encrypt(key, suite.constant(label), r) for label, r in randomness)


def test_an_unknown_group_is_an_input_error():
    with pytest.raises(InputError, match="did you mean 'modp2048'"):
        ConcreteSuite("modp2049", b"")


def test_without_petlib_secp256k1_is_the_default():
    script = (
        "import sys; sys.modules['petlib'] = None\n"
        "from feint.sim.suites.concrete import *\n"
        "print(available_groups(), default_group()); ConcreteSuite('p256', b'')"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("('secp256k1', 'p256', 'modp2048') secp256k1\n", "")


def test_a_pickled_suite_draws_the_same_values(suite):
    assert scalars(pickle.loads(pickle.dumps(suite)), 2) == scalars(suite, 2)


@pytest.mark.parametrize("sort", Sort)
def test_fresh_values_are_of_their_sort_and_rubbish_is_not(suite, sort):
    value = suite.fresh(sort, COINS)
    assert suite.is_sort(sort, value)
    assert value == suite.fresh(sort, COINS) != suite.fresh(sort, Coins("other", ()))
    assert not suite.is_sort(sort, value.hex())
    if sort not in (Sort.PROOF, Sort.SEALED):
        assert not any(suite.is_sort(sort, bad) for bad in (b"", value[:-1], value + b"\0"))


def test_a_message_is_the_tuple_of_its_parts(suite):
    note, parts = Note("a", b"b"), ("a", b"b")
    table = ("a", "b"), parts, note, None
    assert suite.match((note, "a", ("a", "b"), None), table) == (1, None, 0, None)
    assert suite.digest(note) == suite.digest(parts) != suite.digest(("a", "b"))
    secret = suite.fresh(Sort.SIGNING_KEY, COINS)
    key, signature = suite.verifying_key(secret), suite.sign(secret, note)
    claims = [(key, parts, signature), (key, "a", signature), (key, parts)]
    claims += [claim for bad in RUBBISH for claim in ((bad, note, signature), (key, note, bad))]
    assert suite.check_signatures(tuple(claims)) == (True,) + (False,) * (len(claims) - 1)


def test_elgamal_keeps_the_equations_of_the_paper(suite):
    (secrets, key), (r, s) = tellers(suite), scalars(suite, 2)
    a, b = suite.constant("a"), suite.constant("b")
    first, second, total = suite.encrypt(key, a, r), suite.encrypt(key, b, s), suite.add((r, s))
    assert suite.reencrypt(key, first, s) == suite.encrypt(key, a, total)
    assert suite.product((first, second)) == suite.encrypt(key, suite.product((a, b)), total)
    assert suite.decrypt(secrets, first) == a != suite.decrypt(secrets[:1], first)
    shares = [suite.decryption_shares(CONTEXT, COINS, x, (first, second))[0] for x in secrets]
    assert suite.combine((first, second), tuple(shares)) == (a, b)


def test_a_wrong_witness_gives_a_proof_that_fails(suite):
    (_, key), (r, s) = tellers(suite), scalars(suite, 2)
    [c], a, b = encrypted(suite, key, "a"), suite.constant("a"), suite.constant("b")
    assert not suite.check_key(CONTEXT, key, suite.prove_key(CONTEXT, COINS, key, r))

    openings = ((a, r),), ((b, r),), ((a, s),), ()
    proofs = [suite.prove_knowledge(CONTEXT, COINS, key, (c,), opening) for opening in openings]
    claims = tuple((CONTEXT, (c,), proof) for proof in proofs)
    assert suite.check_knowledge(key, claims) == (True, False, False, False)

    both, witnesses = ("a", "b"), (("b", r), ("a", r), ("a", s), ("z", r))
    claims = [(CONTEXT, c, suite.prove_vote(CONTEXT, COINS, key, both, c, *w)) for w in witnesses]
    assert suite.check_votes(key, both, tuple(claims)) == (False, True, False, False)
    proof = suite.prove_vote(CONTEXT, COINS, key, (), c, "a", r)
    assert suite.check_votes(key, (), ((CONTEXT, c, proof),)) == (False,)

    statement = key, c, suite.reencrypt(key, c, r), key
    for prove in (suite.prove_reencryption, suite.forge_reencryption):
        proof = prove(CONTEXT, COINS, *statement, s)
        assert not suite.check_reencryption(CONTEXT, *statement, proof)

    statement = c, suite.commit("b", s, key), key
    for vote in "abz":
        proof = suite.prove_opening(CONTEXT, COINS, key, both, statement, (vote, r, s))
        assert suite.check_openings(key, both, ((CONTEXT, statement, proof),)) == (False,)


def test_verdicts_keep_their_places_among_known_new_and_unreadable_claims(suite):
    (_, key), [r] = tellers(suite), scalars(suite, 1)
    [c] = encrypted(suite, key, "a")
    good, known = (
        ((i,), c, suite.prove_vote((i,), COINS, key, ("a",), c, "a", r)) for i in range(2)
    )
    assert suite.check_votes(key, ("a",), (known,)) == (True,)
    claims = (*RUBBISH, known, (CONTEXT, *good[1:])) * 40 + (good,)
    expected = tuple(claim in (good, known) for claim in claims)
    assert suite.check_votes(key, ("a",), claims) == expected


@pytest.mark.parametrize("width", [0, 1, 3])
@pytest.mark.parametrize("order", [(), (0,), (2, 0, 3, 1)])
def test_a_shuffle_moves_whole_rows_in_the_given_order(suite, order, width):
    secrets, key = tellers(suite)
    labels = [[f"{row}.{column}" for column in range(width)] for row in range(len(order))]
    before = tuple(encrypted(suite, key, row) for row in labels)
    after, proof = suite.shuffle(CONTEXT, COINS, key, before, order)
    assert ConcreteSuite(suite.group_name, b"").check_shuffle(CONTEXT, key, before, after, proof)
    for source, row in zip(order, after, strict=True):
        assert [suite.decrypt(secrets, c) for c in row] == list(map(suite.constant, labels[source]))
        assert not set(row) & set(before[source])


def test_the_pet_tells_equal_plaintexts_from_unequal_and_hides_their_ratio(suite):
    secrets, key = tellers(suite)
    (a, also_a, b), [b_like_a] = encrypted(suite, key, "aab"), encrypted(suite, key, "b")
    pairs = (a, also_a), (a, b), (a, a), (a, b_like_a), (a, b)
    blindings = [suite.blind_quotients(CONTEXT, COINS.child(i), pairs) for i in range(2)]
    assert all(suite.check_blinding(CONTEXT, pairs, *blinding) for blinding in blindings)
    joined = suite.join_blindings(pairs, tuple(blinded for blinded, _ in blindings))
    shares = tuple(suite.pet_shares(CONTEXT, COINS, secret, joined)[0] for secret in secrets)
    assert suite.pet_results(pairs, joined, shares) == (True, False, True, False, False)
    unequal = [joined[1], joined[3], joined[4], elgamal.divide(suite.group, a, b)]
    assert len({suite.decrypt(secrets, quotient) for quotient in unequal}) == 4
    for bad in ((), (shares[0], shares[1][1:]), *((shares[0], (x,) * 5) for x in RUBBISH)):
        assert suite.pet_results(pairs, joined, bad) == (False,) * 5
    assert suite.pet_results(pairs[:1], joined, shares) == (False,)


def test_blinding_exponents_that_sum_to_zero_are_refused(suite):
    pairs = (encrypted(suite, tellers(suite)[1], "ab"),)
    [blinded], _ = suite.blind_quotients(CONTEXT, COINS, pairs)
    inverse = elgamal.divide(suite.group, 2 * suite.group.identity, blinded)
    assert suite.join_blindings(pairs, ((blinded,), (inverse,))) is None


def test_a_pet_share_is_not_a_decryption_share(suite):
    [secret], ciphertexts = scalars(suite, 1), (suite.fresh(Sort.CIPHERTEXT, COINS),)
    claim = suite.public_key(secret), ciphertexts
    posted = suite.pet_shares(CONTEXT, COINS, secret, ciphertexts)
    assert suite.check_pet_shares(CONTEXT, *claim, *posted)
    assert not suite.check_decryption_shares(CONTEXT, *claim, *posted)


@pytest.mark.parametrize("threshold", [1, 2, 3])
def test_any_threshold_of_tellers_decrypts_and_fewer_do_not(suite, threshold):
    deals = [suite.deal(CONTEXT, COINS.child(dealer), threshold, 3) for dealer in range(3)]
    dealings = tuple(dealing for dealing, _, _ in deals)
    ciphertexts, shares = encrypted(suite, suite.dealt_key(threshold, dealings), "a"), {}
    for number in (1, 2, 3):
        received = tuple(dealt[number - 1] for _, _, dealt in deals)
        assert suite.check_dealt_share(threshold, dealings[0], number, received[0])
        for bad in (received[1], *RUBBISH):
            assert not suite.check_dealt_share(threshold, dealings[0], number, bad)
        assert not suite.check_dealt_share(threshold, dealings[0], 0, received[0])
        secret = suite.add(received)
        assert suite.dealt_key_share(threshold, dealings, number) == suite.public_key(secret)
        shares[number], _ = suite.decryption_shares(CONTEXT, COINS, secret, ciphertexts)
    for size in (threshold - 1, threshold):
        for numbers in combinations((3, 1, 2), size):
            result = suite.combine_threshold(ciphertexts, {n: shares[n] for n in numbers})
            assert (result == (suite.constant("a"),)) == (size == threshold)


def test_a_blind_signature_survives_sealing_and_nonsense_raises_nothing(suite):
    signer = suite.fresh(Sort.BLIND_SIGNING_KEY, COINS)
    opener = suite.fresh(Sort.UNSEALING_KEY, COINS)
    key, factor = suite.blind_verifying_key(signer), suite.fresh(Sort.BLINDING_FACTOR, COINS)
    sealed = suite.seal(suite.sealing_key(opener), COINS, (suite.blind(key, "data", factor),))
    [blinded] = suite.unseal(opener, sealed, 1)
    signature = suite.unblind(key, suite.blind_sign(signer, blinded), factor)
    claims = ("data", signature), ("other", signature)
    assert suite.check_blind_signatures(key, claims) == (True, False)
    for bad in RUBBISH:
        assert suite.unseal(opener, bad, 1) is None
        nonsense = suite.blind_sign(signer, bad), suite.unblind(key, bad, factor), bad
        assert not any(suite.check_blind_signatures(key, tuple(("data", x) for x in nonsense)))
        assert not any(suite.check_blind_signatures(bad, claims))


@pytest.mark.parametrize(("needed", "count"), [(1, 1), (3, 3), (1, 3), (2, 4)])
def test_any_needed_shares_give_the_trapdoor_that_reopens(suite, needed, count):
    shares = dict(enumerate(suite.split(COINS, needed, count), 1))
    [trapdoor] = {
        suite.trapdoor(needed, count, {number: shares[number] for number in numbers})
        for numbers in combinations(shares, needed)
    }
    key, parts = suite.trapdoor_key(trapdoor), tuple(map(suite.trapdoor_key, shares.values()))
    assert suite.check_split(needed, key, parts)
    assert not any(suite.check_split(wrong, key, parts) for wrong in (0, count + 1))
    for bad in (suite.fresh(Sort.TRAPDOOR_KEY, COINS), *RUBBISH):
        assert not suite.check_split(needed, bad, parts)
        for place in range(count):
            assert not suite.check_split(needed, key, (*parts[:place], bad, *parts[place + 1 :]))
    [r] = scalars(suite, 1)
    reopened = suite.commit("b", suite.reopen(trapdoor, "a", r, "b"), key)
    assert suite.commit("a", r, key) == reopened != suite.commit("b", r, key)


def test_a_public_check_is_computed_once(suite, monkeypatch):
    calls, all_hold = [], batch.all_hold
    monkeypatch.setattr(batch, "all_hold", lambda *given: calls.append(1) or all_hold(*given))
    [secret] = scalars(suite, 1)
    key = suite.public_key(secret)
    proof = suite.prove_key(CONTEXT, COINS, key, secret)
    verdicts = [suite.check_key(context, key, proof) for context in (CONTEXT, ()) * 2]
    assert (verdicts, len(calls)) == ([True, False, True, False], 2)


def test_the_memo_forgets_the_least_recently_used():
    memo = Memo(25_000)
    for key in (b"a", b"b"):
        memo.put(key, (bytes(10_000),))
    memo.get(b"a")
    memo.put(b"c", bytes(10_000))
    memo.put(b"d", bytes(30_000))
    assert [key for key in (b"a", b"b", b"c", b"d") if memo.get(key)] == [b"a", b"c"]
