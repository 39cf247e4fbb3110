import codecs
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from feint.files.text import read_decoded, read_text
from feint.sim.errors import InputError

TEXT = "name = “Crème brûlée”\nvotes = 3\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    file = tmp_path_factory.mktemp("text") / "sample.txt"

    def read(data, limit=10_000, reader=read_text):
        file.write_bytes(data)
        return reader(file, limit=limit)

    return read


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_every_way_of_saving_gives_the_same_text(read, encoding, mark, ending):
    assert read((mark + TEXT.replace("\n", ending)).encode(encoding)) == TEXT


def test_a_guessed_encoding_is_reported(read):
    assert read(TEXT.encode("cp1252"), reader=read_decoded) == (TEXT, "Windows-1252")


def test_padding_at_the_end_is_dropped(read):
    assert read(b"a\r\n\x1a\x00") == "a\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04rest", "export it as CSV"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"one line\x00and another", "binary"),
        (bytes(range(1, 32)) * 9, "binary"),
        ("Érable\n".encode() + "Érable\n".encode("cp1252"), "line 2.*mixed encoding"),
        ("Берёза\n".encode("cp1251"), "save it again as UTF-8"),
        (b"a\x81b", "not UTF-8 or Windows-1252"),
        (codecs.BOM_UTF8 + b"caf\xe9", "not UTF-8 text"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
    ],
)
def test_what_is_not_text_is_refused(read, data, cause):
    with pytest.raises(InputError, match=f"sample.txt.*{cause}"):
        read(data)


def test_the_limit_is_exact(read):
    assert read(b"12345", limit=5) == "12345"
    with pytest.raises(InputError, match="limit of 4 bytes"):
        read(b"12345", limit=4)


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="pipes have no path here")
def test_the_limit_holds_for_a_pipe():
    source, sink = os.pipe()
    try:
        os.write(sink, b"x" * 100)
        with pytest.raises(InputError, match="limit of 10 bytes"):
            read_text(f"/dev/fd/{source}", limit=10)
    finally:
        os.close(source)
        os.close(sink)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("absent", "no such file"), (".", "a folder"), ("x" * 5000, "cannot be read")],
    ids=["absent", "folder", "long"],
)
def test_a_path_that_is_no_file_is_refused(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / name, limit=10)


@given(data=st.binary(max_size=40))
def test_any_bytes_give_clean_text_or_an_input_error(read, data):
    try:
        text = read(data)
    except InputError:
        return
    assert not {"\r", "\x00"} & set(text)
