"""The one place where a user's file becomes text."""

import codecs
import os
import re
from pathlib import Path
from typing import NamedTuple

from feint.sim.errors import InputError

WINDOWS_1252 = "Windows-1252"
ZIP = b"PK\x03\x04"

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32-LE",
    codecs.BOM_UTF32_BE: "UTF-32-BE",
    codecs.BOM_UTF16_LE: "UTF-16-LE",
    codecs.BOM_UTF16_BE: "UTF-16-BE",
    codecs.BOM_UTF8: "UTF-8",
}
# Without a mark: which bytes of a code unit are zero when it holds an ASCII character.
_ZERO_BYTES = {
    "UTF-32-LE": (False, True, True, True),
    "UTF-32-BE": (True, True, True, False),
    "UTF-16-LE": (False, True),
    "UTF-16-BE": (True, False),
}
_SIGNATURES = {
    ZIP: "a workbook or a zip archive; export it as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "an Office document such as .xls; export it as CSV or plain text",
    b"\x1f\x8b": "a gzip archive; unpack it first",
    b"SQLite format": "an SQLite database; export the table as CSV",
    b"PAR1\x15": "a Parquet file; export it as CSV",
    b"%PDF-": "a PDF document; give a plain text file",
}
_CONTROL = re.compile("[\x01-\x08\x0e-\x1f]")
# Western names have accents here and there; whole words of such bytes are another code page.
_OTHER_SCRIPT = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}")
_SAMPLE = 4096
_CHUNK = 65536


class Decoded(NamedTuple):
    """A file's text, and the encoding that it was read in."""

    text: str
    encoding: str


def read_text(path: str | os.PathLike[str], *, limit: int) -> str:
    """The text of a file of at most `limit` bytes, with line feeds and no byte-order mark.

    UTF-8, UTF-16 and UTF-32 are recognised; other Western text is taken for Windows-1252.
    Raises `InputError` if the file is missing, unreadable, too large or not text.
    """
    return read_decoded(path, limit=limit).text


def read_decoded(path: str | os.PathLike[str], *, limit: int) -> Decoded:
    """`read_text`, for a caller who tells the user when the encoding was a guess."""
    return decoded(path, read_bytes(path, limit=limit))


def decoded(path: str | os.PathLike[str], data: bytes) -> Decoded:
    """The text in the bytes of a file."""
    file = Path(path)
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"{file}: this is {kind}")
    text, encoding = _decode(file, data)
    # DOS ends a file with Ctrl-Z, and some programs pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    sample = text[:_SAMPLE]
    if "\x00" in text or len(_CONTROL.findall(sample)) > 8 + len(sample) // 4:
        raise InputError(f"{file}: this is binary data; give a plain text file, saved as UTF-8")
    # A Windows program that writes CRLF in text mode leaves CR CR LF.
    for ending in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(ending, "\n")
    return Decoded(text, encoding)


def read_bytes(path: str | os.PathLike[str], *, limit: int) -> bytes:
    """The bytes of a file, for a caller who also reads something other than text."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError(f"{file}: this is a folder; name a file in it")
        # A pipe reports no size, so the read is bounded as well.
        if file.stat().st_size <= limit:
            data = bytearray()
            with file.open("rb") as stream:
                while chunk := stream.read(min(_CHUNK, limit + 1 - len(data))):
                    data += chunk
            if len(data) <= limit:
                return bytes(data)
    except FileNotFoundError:
        raise InputError(f"{file}: no such file; check the path") from None
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(
            f"{file}: cannot be read ({cause}); check the path and its permissions"
        ) from None
    raise InputError(f"{file}: larger than the limit of {limit:,} bytes; give a smaller file")


def _decode(file: Path, data: bytes) -> Decoded:
    marked = _evident_encoding(data)
    encoding = marked or "UTF-8"
    try:
        return Decoded(data.decode(encoding), encoding)
    except UnicodeDecodeError as error:
        position = error.start
    # Where UTF-8 and a code page are mixed, one name could be read in two ways.
    if not marked and not _mostly_utf8(data) and not _OTHER_SCRIPT.search(data):
        try:
            return Decoded(data.decode(WINDOWS_1252), WINDOWS_1252)
        except UnicodeDecodeError as error:
            position, encoding = error.start, f"UTF-8 or {WINDOWS_1252}"
    line = data.count(b"\n", 0, position) + 1
    raise InputError(
        f"{file}, line {line}: this is not {encoding} text (the file is binary, cut short, or in "
        "another or a mixed encoding); save it again as UTF-8"
    )


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    for encoding, zeros in _ZERO_BYTES.items():
        width = len(zeros)
        units = [data[at : at + width] for at in range(0, min(len(data), _SAMPLE), width)]
        if 2 * sum(tuple(byte == 0 for byte in unit) == zeros for unit in units) > len(units):
            return encoding
    return None


def _mostly_utf8(data: bytes) -> bool:
    """Whether well-formed multi-byte characters are too common to be a code page's accidents."""
    valid = data.decode("UTF-8", errors="ignore")
    stray = len(data) - len(valid.encode())
    wide = len(valid) - len(valid.encode("ascii", errors="ignore"))
    return 20 * wide > stray
