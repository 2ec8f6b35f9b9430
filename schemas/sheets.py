"""CSV and xlsx files as rows of cells, before any row is known to be the header."""

import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from enum import Enum
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from ..engine.model import InputError
from .text import check_size, name_of, naming, printable, quoted, read_bytes, text_of


class Truth(Enum):
    """A workbook's truth value. A `bool` would pass for a number."""

    FALSE = False
    TRUE = True


Cell = str | float | Truth | None
"""Text as typed, a number or truth value that a workbook stores as one, or None for its dates."""

_DELIMITERS = ",;\t|"
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WIDEST = 1_000


class Sheet(NamedTuple):
    """One way to read a file: a sheet of a workbook, or text split at one delimiter."""

    name: str
    rows: Callable[[int], Iterator[list[Cell]]]
    """The rows after so many. From 0, when the delimiter is still a guess, bad quoting is forgiven."""
    title: str = ""
    delimiter: str = ""


def open_sheets(path: str) -> list[Sheet]:
    """All readings of the file. `book.xlsx#Stock` names one sheet."""
    file, _, title = path.rpartition("#") if "#" in path and not os.path.exists(path) else (path, "", "")
    data, name = read_bytes(file), name_of(file)
    with naming(name):
        if data.startswith(_OLD_EXCEL):
            raise InputError("it is an old .xls workbook, or has a password: save it as plain xlsx or CSV")
        return _workbook(data, name, title) if data.startswith(_ZIP) else _delimited(text_of(data), name)


def _delimited(text: str, name: str) -> list[Sheet]:
    text = text.rstrip("\x1a\0")  # the end marks of old exporters
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} has a NUL byte: it is neither plain text nor an xlsx workbook")
    declared = _DECLARED_DELIMITER.match(text)
    delimiters = declared[1] if declared and declared[1] in _DELIMITERS else _DELIMITERS
    return [Sheet(name, partial(_split, text, mark, name), delimiter=mark) for mark in delimiters]


def _split(text: str, delimiter: str, name: str, skip: int) -> Iterator[list[Cell]]:
    space_after_quote = re.compile(f'" +(?=[{delimiter}\r\n]|$)')
    lines = (
        space_after_quote.sub('"', line) if '" ' in line else line
        for line in map(re.Match.group, re.finditer(r"[^\r\n]*(?:\r\r?\n|\n|\r|$)", text))
    )
    reader = partial(csv.reader, lines, delimiter=delimiter, skipinitialspace=True)
    done = len(list(islice(reader(), skip)))
    try:
        for row in reader(strict=skip > 0):
            done += 1
            yield [*row]
    except csv.Error as error:
        if skip:
            cause = f"a quotation mark is out of place or never closed ({printable(str(error))})"
            raise InputError(f"{name}, row {done + 1}: {cause}") from None


def _workbook(data: bytes, name: str, title: str) -> list[Sheet]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            check_size(sum(member.file_size for member in archive.infolist()))
            sheets = load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise
        raise InputError(_damaged(error)) from None
    if title:
        chosen = [sheet for sheet in sheets if sheet.title.casefold() == title.casefold()]
    else:
        chosen = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    if not chosen:
        titles = ", ".join(quoted(sheet.title) for sheet in sheets)
        raise InputError(f"it has no sheet {quoted(title)}, only {titles}")
    return [
        Sheet(f"{name}, sheet {quoted(sheet.title)}", partial(_cells, sheet, name), sheet.title)
        for sheet in chosen
    ]


def _cells(sheet: Any, name: str, skip: int) -> Iterator[list[Cell]]:
    warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions that it skips
    sheet.reset_dimensions()  # some exporters declare too few rows
    try:
        for row in sheet.iter_rows(min_row=skip + 1):
            yield [_cell(cell) for cell in row[:_WIDEST]]
    except Exception as error:
        raise InputError(f"{name}: {_damaged(error)}") from None


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return Truth(value)
    if not isinstance(value, int | float):
        return None
    if isinstance(value, int) and abs(value) < 1e15 and set(cell.number_format) == {"0"}:
        return f"{value:0{len(cell.number_format)}d}"  # 123 shown as 00123
    return float(value)


def _damaged(error: Exception) -> str:
    return f"it is damaged, or not an xlsx workbook: {printable(str(error))[:120]}"
