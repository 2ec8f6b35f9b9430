"""JSON to typed structs: one pass for a clean document, and a second for one that is not UTF-8."""

from collections.abc import Callable
from typing import TypeVar

import msgspec

from ..engine.model import InputError
from .json_errors import explain_mismatch, explain_syntax
from .text import check_size, text_of, unzipped

_T = TypeVar("_T")


def parse_json(data: bytes, decode: Callable[[bytes], _T], whole: str) -> _T:
    """Run a msgspec `decode` on bytes that may be gzipped. `whole` names the document in messages."""
    data = unzipped(data)
    try:
        return _decode_any_encoding(data, decode)
    except msgspec.ValidationError as error:
        raise InputError(explain_mismatch(error, whole)) from None


def _decode_any_encoding(data: bytes, decode: Callable[[bytes], _T]) -> _T:
    try:
        return decode(data)
    except msgspec.ValidationError:
        raise
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        utf8 = data if data.isascii() and b"\0" not in data[:4] else text_of(data).encode()
        if utf8 == data or b"\0" in utf8[:4]:
            raise InputError(explain_syntax(error, utf8)) from None
    check_size(len(utf8))
    return _decode_any_encoding(utf8, decode)
