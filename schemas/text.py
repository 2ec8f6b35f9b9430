"""Bytes to text, however an editor or a spreadsheet saved them."""

import codecs
import gzip
import io
import re
import sys
import tomllib
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, BinaryIO

from ..engine.model import InputError
from ..engine.validate import MAX_DECODED_BYTES

STANDARD_STREAM = "-"

_GZIP = b"\x1f\x8b"
_CHUNK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_WESTERN = re.compile(
    rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}"  # accents and signs in UTF-8
    rb"|[\xa1-\xff]{5}"  # a word in another script
    rb"|[\x82\x83].[\x82\x83]"  # kana in Shift JIS
)
"""Bytes that Windows-1252 would accept, and garble."""


def printable(text: str) -> str:
    """The text with line breaks and terminal escapes spelled out."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def quoted(text: str, most: int = 60) -> str:
    """A user's text for a message: in quotes, on one line, and short."""
    return repr(text if len(text) <= most else text[:most] + "...")


def name_of(path: str) -> str:
    return "standard input" if path == STANDARD_STREAM else printable(path)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put a file's name before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def read_bytes(path: str) -> bytes:
    """The content of a file, or of standard input for `-`, unzipped and within the size limit."""
    with naming(name_of(path)):
        try:
            with nullcontext(sys.stdin.buffer) if path == STANDARD_STREAM else open(path, "rb") as file:
                return unzipped(_read_within_limit(file))
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror or error}") from None


def unzipped(data: bytes) -> bytes:
    """The data, inflated if it is gzip. Inflating stops at the size limit."""
    check_size(len(data))
    if not data.startswith(_GZIP):
        return data
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            return _read_within_limit(file)
    except EOFError:
        raise InputError("the gzip data is truncated") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"the gzip data is damaged: {error}") from None


def check_size(size: int) -> None:
    if size > MAX_DECODED_BYTES:
        raise InputError(f"its size passes the limit of {MAX_DECODED_BYTES >> 20} MB decoded")


def _read_within_limit(file: BinaryIO | gzip.GzipFile) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(_CHUNK):
        check_size(content.tell() + len(chunk))
        content.write(chunk)
    return content.getvalue()


def decode_text(data: bytes, name: str) -> str:
    """Read UTF-8, UTF-16 or UTF-32, marked or not, and failing those Windows-1252."""
    with naming(name):
        return text_of(data)


def text_of(data: bytes) -> str:
    encoding = _unicode_encoding(data)
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        if encoding:
            name = encoding.removesuffix("-sig").upper()
            raise InputError(f"it starts as {name} but is damaged or cut at byte {error.start:,}") from None
        first_not_utf8 = error.start
    if not _NOT_WESTERN.search(data):
        try:
            return data.decode("cp1252")
        except UnicodeDecodeError:
            pass
    line = data.count(b"\n", 0, first_not_utf8) + 1
    raise InputError(
        f"line {line} is not UTF-8, and the file is not all Windows-1252 either: save it as UTF-8"
    )


def _unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that the zeros beside a first ASCII letter show."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    zeros = bytes(byte == 0 for byte in data[:4])
    unmarked = {b"\0\1\1\1": "utf-32-le", b"\1\1\1\0": "utf-32-be"}
    return unmarked.get(zeros) or {b"\0\1": "utf-16-le", b"\1\0": "utf-16-be"}.get(zeros[:2])


def read_toml(path: str) -> dict[str, Any]:
    text = decode_text(read_bytes(path), name_of(path))
    try:
        return tomllib.loads(re.sub("\r\n?", "\n", text).replace("\xa0", " "))
    except RecursionError:
        raise InputError(f"{name_of(path)}: the TOML is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{name_of(path)}: not valid TOML: {printable(str(error))}") from None
