"""The symbolic suite keeps the suite's rules, and its terms show what real values would."""

from dataclasses import dataclass

import pytest

from feint.sim.suites.symbolic import SymbolicSuite
from feint.sim.values import Coins, Message, Sort
from feint.symbolic.equivalence.frames import Frame, Verdict, equivalent
from feint.symbolic.parser import parse
from feint.symbolic.printer import show
from feint.symbolic.terms import TRUE, collect

S = SymbolicSuite()
HERE = ("election", 1)
VOTES = ("A", "B")


def coins(*purpose, owner="honest"):
    return Coins(owner, purpose)


def nonce(*purpose, owner="honest"):
    return S.fresh(Sort.SCALAR, coins(*purpose, owner=owner))


SECRETS = nonce("x", 0), nonce("x", 1)
KEY = S.product(tuple(map(S.public_key, SECRETS)))
A, B = map(S.constant, VOTES)


def encrypted(plaintext, label, key=KEY):
    return S.encrypt(key, plaintext, nonce("r", label))


def frame(*data):
    secret = {term for term, named in S.nonces.items() if named.owner == "honest"}
    return Frame(S.theory, map(S.term, data), secret)


def alike(one, other):
    verdict = equivalent(frame(*one), frame(*other)).verdict
    assert verdict is not Verdict.UNDECIDED
    return verdict is Verdict.EQUIVALENT


def pet(pairs, owners=("honest", "coercer")):
    """The blindings, their join, and each teller's shares."""
    blinded = tuple(S.blind_quotients(HERE, coins("z", owner=o), pairs)[0] for o in owners)
    joined = S.join_blindings(pairs, blinded)
    shares = tuple(S.pet_shares(HERE, coins("pet"), x, joined)[0] for x in SECRETS)
    return blinded, joined, shares


def test_different_coins_give_different_nonces_and_no_constant_is_one():
    purposes = [(), (1,), ("1",), ("a.b",), ("a", "b"), ('"1"',), ("",), (-1,), ("-1",)]
    named = [Coins("true", purpose) for purpose in purposes] + [Coins("true.a", ("b",))]
    nonces = [S.fresh(Sort.SCALAR, each) for each in named]
    assert [S.nonces[each] for each in nonces] == named
    terms = [*nonces, TRUE, S.constant("true"), S.term("true"), S.constant("O'Neil, J."), S.term(1)]
    assert S.match(tuple(terms), tuple(terms)) == tuple(range(len(terms)))
    assert [parse(show(term), S.theory) for term in terms] == terms


def test_a_message_is_the_tuple_of_its_parts_and_shows_them_all():
    @dataclass(frozen=True)
    class Note(Message):
        text: str
        values: tuple

    note = Note("hello", (SECRETS[0], (3, SECRETS[1])))
    assert S.equal(note, ("hello", note.values))
    assert not S.equal(note, ("hello", SECRETS[0], (3, SECRETS[1])))
    assert all(frame(note).deduce(secret) for secret in SECRETS)


def test_results_keep_their_identity_across_a_collection():
    rows = ((encrypted(A, 0),), (encrypted(B, 1),))
    before = S.shuffle(HERE, coins("mix"), KEY, rows, (1, 0))
    collect()
    assert S.shuffle(HERE, coins("mix"), KEY, rows, (1, 0)) == before


def test_products_and_reencryptions_decrypt_as_real_ones_do():
    mixed = S.reencrypt(KEY, S.product((encrypted(A, 0), encrypted(B, 1))), nonce("w"))
    shares = tuple(S.decryption_shares(HERE, coins(), x, (mixed,))[0] for x in SECRETS)
    assert S.decrypt(SECRETS, mixed) is S.product((B, A))
    assert S.combine((mixed,), shares) == (S.product((B, A)),)
    assert S.combine((mixed,), shares[:1]) != (S.product((B, A)),)
    assert S.product((S.public_key(SECRETS[0]),)) is S.public_key(SECRETS[0])


def test_only_ciphertexts_pass_for_ciphertexts():
    junk = S.fresh(Sort.CIPHERTEXT, coins("junk"))
    passing = [junk, S.reencrypt(KEY, junk, nonce("w")), S.product((junk, encrypted(A, 0)))]
    failing = [nonce("n"), S.reencrypt(KEY, nonce("n"), nonce("w")), "text", (junk,)]
    assert all(S.is_sort(Sort.CIPHERTEXT, value) for value in passing)
    assert not any(S.is_sort(Sort.CIPHERTEXT, value) for value in failing)


def checks():
    """Each test of the suite, with arguments that pass it."""
    x, r, w, own = SECRETS[0], nonce("r", 0), nonce("w"), coins("own")
    c, y = encrypted(A, 0), S.public_key(x)
    d = S.reencrypt(KEY, c, w)
    pairs, rows = ((c, d),), ((c, d), (d, c))
    _, joined, shares = pet(pairs)
    dealing, dealt, points = S.deal(HERE, own, 2, 3)
    g, pieces = S.trapdoor_key(x), S.split(own, 2, 3)
    opened = (c, S.commit("A", w, g), g)
    blind_key = S.blind_verifying_key(x)
    blind_signature = S.unblind(blind_key, S.blind_sign(x, S.blind(blind_key, "m", r)), r)
    return {
        "signature": (
            lambda *claim: S.check_signatures((claim,))[0],
            (S.verifying_key(x), "m", S.sign(x, "m")),
        ),
        "key": (S.check_key, (HERE, y, S.prove_key(HERE, own, y, x))),
        "knowledge": (
            lambda key, *claim: S.check_knowledge(key, (claim,))[0],
            (KEY, HERE, (c,), S.prove_knowledge(HERE, own, KEY, (c,), ((A, r),))),
        ),
        "vote": (
            lambda key, votes, *claim: S.check_votes(key, votes, (claim,))[0],
            (KEY, VOTES, HERE, c, S.prove_vote(HERE, own, KEY, VOTES, c, "A", r)),
        ),
        "dvrp": (
            S.check_reencryption,
            (HERE, KEY, c, d, y, S.prove_reencryption(HERE, own, KEY, c, d, y, w)),
        ),
        "shuffle": (S.check_shuffle, (HERE, KEY, rows, *S.shuffle(HERE, own, KEY, rows, (1, 0)))),
        "decryption": (
            S.check_decryption_shares,
            (HERE, y, (c,), *S.decryption_shares(HERE, own, x, (c,))),
        ),
        "blinding": (S.check_blinding, (HERE, pairs, *S.blind_quotients(HERE, own, pairs))),
        "pet shares": (S.check_pet_shares, (HERE, y, joined, *S.pet_shares(HERE, own, x, joined))),
        "pet": (lambda *rest: S.pet_results(pairs, *rest)[0], (joined, shares)),
        "dealing": (S.check_dealing, (HERE, 2, dealing, dealt)),
        "share": (lambda *a: S.check_dealt_share(2, a[0], 3, a[1]), (dealing, points[2])),
        "seal": (lambda *a: S.unseal(*a, 1) == (r,), (x, S.seal(S.sealing_key(x), own, (r,)))),
        "blind signature": (
            lambda key, *claim: S.check_blind_signatures(key, (claim,))[0],
            (blind_key, "m", blind_signature),
        ),
        "split": (
            lambda *rest: S.check_split(2, *rest),
            (
                S.trapdoor_key(S.trapdoor(2, 3, {3: pieces[2], 1: pieces[0]})),
                tuple(map(S.trapdoor_key, pieces)),
            ),
        ),
        "opening": (
            lambda key, votes, *claim: S.check_openings(key, votes, (claim,))[0],
            (KEY, VOTES, HERE, opened, S.prove_opening(HERE, own, KEY, VOTES, opened, ("A", r, w))),
        ),
    }


@pytest.mark.parametrize("label", checks())
def test_a_test_fails_quietly_when_any_argument_is_replaced(label):
    check, args = checks()[label]
    assert check(*args)
    for index in range(len(args)):
        for junk in (nonce("junk"), "text", 7, (), (nonce("junk"),), ((), ()), Message()):
            assert not check(*args[:index], junk, *args[index + 1 :])


def test_a_wrong_witness_gives_a_proof_that_fails():
    c, own, wrong = encrypted(A, 0), coins("own"), nonce("wrong")
    y, d = S.public_key(wrong), encrypted(B, 1)
    assert not S.check_key(HERE, KEY, S.prove_key(HERE, own, KEY, wrong))
    proof = S.prove_vote(HERE, own, KEY, ("B",), c, "A", nonce("r", 0))
    assert S.check_votes(KEY, ("B",), ((HERE, c, proof),)) == (False,)
    for prove, passes in ((S.prove_reencryption, False), (S.forge_reencryption, True)):
        proof = prove(HERE, own, KEY, c, d, y, wrong)
        assert S.check_reencryption(HERE, KEY, c, d, y, proof) is passes


def test_a_forged_dvrp_looks_true_even_with_the_verifiers_secret():
    share, fake, voter, w = (nonce(label) for label in ("s", "fake", "voter", "w"))
    public, verifier = encrypted(share, 0), S.public_key(voter)
    total = S.add((nonce("r", 0), w))

    def handed_over(plaintext, prove, witness):
        after = S.encrypt(KEY, plaintext, total)
        proof = prove(HERE, coins("dvrp"), KEY, public, after, verifier, witness)
        return KEY, public, voter, plaintext, total, proof

    true = handed_over(share, S.prove_reencryption, w)
    assert alike(true, handed_over(fake, S.forge_reencryption, voter))
    assert not alike(true, handed_over(fake, S.prove_reencryption, w))
    assert not alike(*[(*handed_over(s, S.forge_reencryption, voter), w) for s in (share, fake)])


def test_a_pet_tells_its_result_in_the_last_round_and_nothing_else():
    def rounds(plaintext, *owners):
        pairs = ((encrypted(A, 0), encrypted(plaintext, 1)),)
        blinded, _, shares = pet(pairs, *owners)
        return KEY, SECRETS[1], pairs, blinded, shares[0]

    other = S.constant("C")
    assert alike(rounds(A)[:-1], rounds(B)[:-1])
    assert not alike(rounds(A), rounds(B))
    assert alike(rounds(B), rounds(other))
    colluding = ("coercer", "accomplice")
    assert not alike(rounds(B, colluding), rounds(other, colluding))


@pytest.mark.parametrize("threshold", [1, 2, 3])
def test_exactly_a_threshold_of_tellers_can_decrypt(threshold):
    deals = [S.deal(HERE, coins("deal", i), threshold, 3) for i in range(3)]
    dealings = tuple(dealing for dealing, _, _ in deals)
    secrets = {j: S.add(tuple(shares[j - 1] for _, _, shares in deals)) for j in (3, 1, 2)}
    c = encrypted(nonce("m"), 0, S.dealt_key(threshold, dealings))
    quorum = list(secrets)[:threshold]
    shares = {j: S.decryption_shares(HERE, coins(), secrets[j], (c,))[0] for j in quorum}
    assert all(
        S.public_key(secrets[j]) is S.dealt_key_share(threshold, dealings, j) for j in quorum
    )
    assert S.combine_threshold((c,), shares) == (nonce("m"),)
    assert frame(dealings, c, *[secrets[j] for j in quorum]).deduce(nonce("m"))
    assert not frame(dealings, c, *[secrets[j] for j in quorum[1:]]).deduce(nonce("m"))
    assert (len(set(secrets.values())) == 1) == (threshold == 1)


@pytest.mark.parametrize(("needed", "count"), [(1, 1), (1, 3), (2, 3), (3, 3)])
def test_a_forged_opening_looks_true_even_with_the_trapdoor(needed, count):
    shares, r = S.split(coins("split"), needed, count), nonce("r")
    trapdoor = S.trapdoor(needed, count, dict(list(enumerate(shares, 1))[-needed:]))
    key, parts = S.trapdoor_key(trapdoor), tuple(map(S.trapdoor_key, shares))
    forged = S.reopen(trapdoor, "B", r, "A")
    assert S.check_split(needed, key, parts)
    assert S.commit("A", forged, key) is S.commit("B", r, key)
    obeying = (S.commit("A", r, key), r, shares)
    assert alike(obeying, (S.commit("B", r, key), forged, shares))
    assert not alike(obeying, (S.commit("B", r, key), r, shares))
    assert not frame(key, parts, shares[: needed - 1]).deduce(trapdoor)


def test_a_mix_of_many_rows_does_not_recurse():
    rows = tuple((encrypted(A, index),) for index in range(1200))
    after, proof = S.shuffle(HERE, coins("long"), KEY, rows, tuple(reversed(range(len(rows)))))
    assert S.check_shuffle(HERE, KEY, rows, after, proof)
    assert not alike((KEY, rows, after, proof), (KEY, rows, after[::-1], proof))
