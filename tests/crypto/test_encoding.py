"""The encoding, the streams and the transcript."""

import hashlib
from collections import Counter, namedtuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from feint.crypto.encoding import cut, encode, pieces
from feint.crypto.errors import MalformedError
from feint.crypto.randomness import Stream
from feint.crypto.transcript import Transcript

DATA = st.recursive(
    st.binary() | st.text("aé\0€") | st.integers(),
    lambda inner: st.lists(inner, max_size=4).map(tuple),
)


def decode(data):
    """The first item and the rest, read as the documentation describes."""
    tag, length, rest = data[:1], int.from_bytes(data[1:9]), data[9:]
    if tag == b"t":
        items = []
        for _ in range(length):
            item, rest = decode(rest)
            items.append(item)
        return tuple(items), rest
    read = {b"b": bytes, b"s": bytes.decode, b"i": lambda body: int.from_bytes(body, signed=True)}
    return read[tag](rest[:length]), rest[length:]


@given(DATA, st.binary())
def test_an_encoding_can_be_read_back_whatever_follows_it(data, rest):
    assert decode(encode(data) + rest) == (data, rest)


@given(st.lists(DATA, min_size=1, max_size=3))
@settings(max_examples=40)
def test_a_long_list_encodes_as_its_items_do(items):
    for rows in (items * 20, items[:1] * 20, [(b"key", ("text", item)) for item in items * 20]):
        assert decode(encode(rows)) == (tuple(rows), b"")


@pytest.mark.parametrize("odd", [b"", "b", 1, (), (b"a",), (b"a", "b"), (b"a", b"b", b"c")])
def test_one_row_of_another_shape_keeps_its_own(odd):
    rows = (*[(b"a", b"b")] * 20, odd, (b"a", b"b"))
    assert decode(encode(rows)) == (rows, b"")


def test_subclasses_and_messages_encode_as_plain_data():
    class Post:
        def parts(self):
            return b"a", 2

    text, blob = type("Text", (str,), {})("é"), type("Blob", (bytes,), {})(b"a")
    fancy = [text, blob, True, namedtuple("Pair", "a b")(b"a", 2), [b"a", 2], Post()]
    for item, plain in zip(fancy, ["é", b"a", 1, *[(b"a", 2)] * 3], strict=True):
        assert (encode(item), encode([item] * 20)) == (encode(plain), encode((plain,) * 20))


def test_more_texts_than_are_remembered_encode_alike_twice():
    texts = tuple(f"voter-{number}" for number in range(5000))
    assert encode(texts) == encode(texts) and decode(encode(texts[-20:]))[0] == texts[-20:]


def test_lookalikes_encode_differently():
    alike = ["1", b"1", 1, 49, ("1",), (), "", b"", ((),), ("a", "b"), ("ab",), "\ud800", "?"]
    assert len(set(map(encode, alike))) == len(alike)


@pytest.mark.parametrize("data", [None, 1.0, {}, (b"", None), [(b"", bytearray())] * 20])
def test_other_types_have_no_encoding(data):
    with pytest.raises(MalformedError):
        encode(data)


def test_cutting_uses_every_byte():
    assert cut(b"abc", 1, 0, 2) == [b"a", b"", b"bc"]
    assert pieces(b"abcd", 2, 2) == [b"ab", b"cd"]
    for data in (b"abc", b"abcde", "abcd"):
        with pytest.raises(MalformedError):
            pieces(data, 2, 2)


def test_a_child_stream_depends_on_its_path_alone():
    used = Stream(b"seed")
    used.take(5)
    assert used.child("a", 1).take(16) == Stream(b"seed").child("a", 1).take(16)
    paths = [("a", 1), ("a", "1"), ("a1",), ("a", b"1"), ("a",)]
    assert len({used.child(*path).take(16) for path in paths}) == len(paths)


def test_every_order_is_about_equally_likely(stream):
    counts = Counter(tuple(stream.shuffled("abc")) for _ in range(1200))
    assert len(counts) == 6
    assert all(150 < count < 250 for count in counts.values())


def test_a_challenge_is_computed_as_documented(group):
    def sha(*data):
        return hashlib.sha256(encode(data)).digest()

    state = sha("feint/transcript", group.name, "kind", ("election", 1))
    state = sha("message", sha("statement", state, "claim", (b"x", 2)), "first", (b"y",))
    drawn = hashlib.shake_256(b"draw" + (1).to_bytes(8) + sha("challenge", state, "c")).digest(96)
    transcript = Transcript.start(group, "kind", ("election", 1))
    transcript = transcript.statement("claim", b"x", 2).message("first", b"y")
    expected = [int.from_bytes(half) % group.order for half in (drawn[:48], drawn[48:])]
    assert transcript.challenges("c", 2) == expected


def test_nonces_depend_on_the_stream_the_statement_and_the_witness(transcript, stream):
    nonces = [
        transcript.nonces(stream, b"w", 1),
        transcript.nonces(stream, b"v", 1),
        transcript.nonces(Stream(b"other"), b"w", 1),
        transcript.statement("more").nonces(stream, b"w", 1),
    ]
    assert len({nonce for [nonce] in nonces}) == 4
