"""Layouts from a TOML file."""

import os
from difflib import get_close_matches
from typing import Any

import msgspec

from ..engine.model import Cart, Depot, InputError, Layout
from ..engine.validate import check_layouts
from .json_errors import explain_mismatch
from .text import name_of, naming, quoted, read_toml


class _LayoutFile(msgspec.Struct):
    layouts: list[Layout]


def read_layouts(path: str | os.PathLike[str]) -> list[Layout]:
    """The checked layouts of a file with one `[[layouts]]` table a zone, or one zone's keys at its top."""
    path = os.fspath(path)
    document = read_toml(path)
    with naming(name_of(path)):
        if "aisles" in document:
            document = {"layouts": [document]}
        _check_keys(document, _LayoutFile, "the file")
        tables = document.get("layouts")
        if not tables or not isinstance(tables, list):
            raise InputError("it has no [[layouts]] table")
        for row, table in enumerate(tables):
            _check_layout_keys(table, f"layouts[{row}]")
        try:
            layouts = msgspec.convert(document, _LayoutFile, strict=False).layouts
        except msgspec.ValidationError as error:
            raise InputError(explain_mismatch(error, "the file")) from None
        check_layouts(layouts)
    return layouts


def _check_layout_keys(table: Any, where: str) -> None:
    if isinstance(table, dict):
        _check_keys(table, Layout, where)
        _check_keys(table.get("cart"), Cart, f"{where}.cart")
        _check_keys(table.get("depot"), Depot, f"{where}.depot")


def _check_keys(table: Any, kind: type[msgspec.Struct], where: str) -> None:
    """This file is typed by hand, and a misspelt key would quietly leave a default in force."""
    known = kind.__struct_fields__
    for key in table if isinstance(table, dict) else ():
        if key not in known:
            close = get_close_matches(key.lower(), known, 1)
            hint = f"did you mean {close[0]}?" if close else f"its keys are {', '.join(known)}"
            raise InputError(f"{where} has an unknown key {quoted(key)}: {hint}")
