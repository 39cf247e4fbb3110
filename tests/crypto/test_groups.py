"""The groups: their laws, their encodings, their parameters and hashing into them."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

from feint.crypto.errors import MalformedError
from feint.crypto.groups import GROUPS, load_group, modp, petlib_fault
from feint.crypto.groups.hashing import expand_message
from feint.crypto.groups.portable_p256 import PortableP256

# The field, and a and b in y² = x³ + ax + b.
CURVES = {
    "p256": (
        2**256 - 2**224 + 2**192 + 2**96 - 1,
        -3,
        0x5AC635D8AA3A93E7B3EBBD55769886BC651D06B0CC53B0F63BCE3C3E27D2604B,
    ),
    "secp256k1": (2**256 - 2**32 - 977, 0, 7),
}
PORTABLE = PortableP256()


@pytest.fixture(params=[*GROUPS, "portable"])
def group(request):
    return PORTABLE if request.param == "portable" else load_group(request.param)


def impostors(group):
    """Bytes that are nearly an element."""
    g = group.generator
    found = [b"", b"\0", g[:-1], g + b"\0", g[:-1] + bytes([g[-1] ^ 1]), b"\xff" * len(g), "g"]
    if group.name in CURVES:
        (p, a, b), parity = CURVES[group.name], g[-1] & 1
        x = next(x for x in range(9) if pow(x**3 + a * x + b, (p - 1) // 2, p) == 1)
        y = pow(x**3 + a * x + b, (p + 1) // 4, p).to_bytes(32)
        group.require([b"\x04" + x.to_bytes(32) + y])
        unreduced = b"\x04" + (x + p).to_bytes(32) + y
        compressed, hybrid = bytes([2 + parity]) + g[1:33], bytes([6 + parity]) + g[1:]
        return [*found, unreduced, compressed, hybrid, b"\x04" + bytes(64), b"\0" + g[1:]]
    p = modp.MODULUS
    return found + [x.to_bytes(256) for x in (0, p - 1, p, p + 1, p - int.from_bytes(g))]


def test_the_generator_has_the_stated_order(group):
    g = group.generator
    assert g != group.identity
    assert group.product([group.power(g, group.order - 1), g]) == group.identity


@pytest.mark.parametrize("count", [0, 1, 2, 11, 12, 128, 129, 520])
def test_a_multi_exponentiation_adds_up_the_logarithms(group, stream, count):
    logs, exponents = group.random_scalars(stream, count), group.random_scalars(stream, count)
    bases = [group.power(group.generator, log) for log in logs]
    total = sum(log * exponent for log, exponent in zip(logs, exponents, strict=True))
    assert group.multiexp(zip(bases, exponents, strict=True)) == group.power(group.generator, total)


@pytest.mark.parametrize("repeats", [1, 7, 260])
def test_special_bases_and_exponents(group, elements, repeats):
    [h], g, one = elements(1), group.generator, group.identity
    cancelling = [(h, 5), (h, -5), (h, 0), (h, group.order), (one, 9), (one, 1), (g, 1), (g, -1)]
    assert group.multiexp(cancelling * repeats) == one
    assert group.multiexp([(h, 3), (h, 3)] * repeats) == group.power(h, 6 * repeats)
    assert group.product([h, h, one], [g]) == group.multiexp([(h, 2), (g, -1)])
    assert group.product([]) == group.product([h], [h]) == group.power(one, 3) == one


def test_exponents_of_every_length_and_sign_go_into_one_product(group, stream):
    logs, draws = [2, 3, -3, 5] * 130, group.random_scalars(stream, 520)
    exponents = [(draw >> at % 257) * (-1) ** (at // 3) for at, draw in enumerate(draws)]
    bases = {log: group.power(group.generator, log) for log in {*logs}}
    total = sum(log * exponent for log, exponent in zip(logs, exponents, strict=True))
    terms = zip(map(bases.get, logs), exponents, strict=True)
    assert group.multiexp(terms) == group.power(group.generator, total)


@pytest.mark.skipif(petlib_fault() is not None, reason="it compares with petlib")
def test_the_back_ends_of_p256_give_the_same_bytes(stream):
    scalars = [0, 1, 2, -1, -2, *PORTABLE.random_scalars(stream, 20)]

    def results(group):
        bases = [group.hash_to_element(bytes([at]), b"x") for at in range(len(scalars))]
        powers = [group.power(b, x) for b in (group.generator, bases[0]) for x in scalars]
        product = group.multiexp(zip(bases, scalars, strict=True))
        return bases, powers, product, group.product(powers, bases)

    assert type(load_group("p256")) is not PortableP256
    assert results(PORTABLE) == results(load_group("p256"))


def test_no_operation_accepts_an_impostor(group):
    operations = [
        lambda x: group.require([x]),
        lambda x: group.power(x, 0),
        lambda x: group.product([x]),
        lambda x: group.product([group.generator, x]),
        lambda x: group.product([], [x]),
        lambda x: group.expect(x, group.uses_worth_a_table),
        *(lambda x, e=e: group.multiexp([(x, e)]) for e in (0, 1, 2)),
    ]
    for impostor in impostors(group):
        for operation in operations:
            with pytest.raises(MalformedError):
                operation(impostor)


def test_a_scalar_must_be_reduced(group):
    assert group.scalar(group.encode_scalars([-1])) == group.order - 1
    for data in (group.order.to_bytes(32), bytes(31), bytes(33)):
        with pytest.raises(MalformedError):
            group.scalar(data)


def test_tables_change_no_result(group, stream, elements):
    """Five bases, so that the first table is dropped again."""
    bases, exponents = elements(5), [0, 1, -1, *group.random_scalars(stream, 2)]

    def results():
        powers = [group.power(base, x) for base in [group.generator, *bases] for x in exponents]
        return powers, group.multiexp(zip(bases, exponents, strict=True))

    plain = results()
    for base in bases:
        group.expect(base, group.uses_worth_a_table)
    assert results() == plain


def test_threads_do_not_disturb_each_other(group, stream, elements):
    jobs = [list(zip(elements(20), group.random_scalars(stream, 20), strict=True)) for _ in "abcd"]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(group.multiexp, jobs * 5)) == list(map(group.multiexp, jobs)) * 5


@pytest.mark.parametrize("name", GROUPS)
def test_a_group_pickles_by_name(name):
    assert pickle.loads(pickle.dumps(load_group(name))) is load_group(name)


def test_hashes_are_distinct_elements(group):
    hashed = [group.hash_to_element(*pair) for pair in [(b"a", b"x"), (b"b", b"x"), (b"a", b"y")]]
    type(group)().require(hashed)
    assert len({*hashed, group.identity, group.generator}) == 5


def test_the_modp_parameters_come_from_their_seed():
    assert modp.derive_parameters(modp.SEED) == (modp.MODULUS, modp.ORDER)
    assert (modp.MODULUS.bit_length(), modp.ORDER.bit_length()) == (2048, 256)
    assert pow(int.from_bytes(load_group("modp2048").generator), modp.ORDER, modp.MODULUS) == 1


def test_expand_message_matches_rfc_9380(shared):
    vectors = json.loads(
        (shared / "vectors/rfc9380_expand_message_xmd_SHA256_38.json").read_bytes()
    )
    assert vectors["tests"]
    for case in vectors["tests"]:
        length = int(case["len_in_bytes"], 16)
        output = expand_message(case["msg"].encode(), vectors["DST"].encode(), length)
        assert output.hex() == case["uniform_bytes"]


@pytest.mark.parametrize(("name", "suite"), [("p256", "P256"), ("secp256k1", "secp256k1")])
def test_hash_to_curve_matches_rfc_9380(shared, name, suite):
    file = shared / f"vectors/rfc9380_{suite}_XMD_SHA-256_SSWU_RO.json"
    vectors = json.loads(file.read_bytes())
    assert vectors["vectors"]
    for case in vectors["vectors"]:
        point = load_group(name).hash_to_element(case["msg"].encode(), vectors["dst"].encode())
        assert point.hex() == "04" + case["P"]["x"][2:] + case["P"]["y"][2:]
