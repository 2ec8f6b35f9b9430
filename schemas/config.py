"""The solver's options as TOML, as docs/configuration.md describes them."""

import os
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any, TypeVar

import msgspec
import tomli_w
from msgspec.structs import asdict, replace

from ..engine.model import InputError
from ..engine.options import AreaOptions, Options
from .output import write_bytes
from .text import name_of, naming, quoted, read_toml

_S = TypeVar("_S", bound=msgspec.Struct)
_TABLES = ("pace", "thesis")


def read_options(path: str | os.PathLike[str]) -> Options:
    """Read a config file. What it leaves out keeps its default; what an area leaves out is the file's."""
    table = read_toml(os.fspath(path))
    with naming(name_of(os.fspath(path))):
        return _options(table)


def format_options(options: Options) -> str:
    """TOML that `read_options` reads back as these options. Defaults are left out."""
    defaults = asdict(Options())
    table = {
        name: value
        for name, value in asdict(options).items()
        if value != defaults[name] or (name == "thesis" and options.method == "thesis")
    }
    return tomli_w.dumps(_without_none(msgspec.to_builtins(table)))


def write_options(options: Options, path: str | os.PathLike[str]) -> None:
    """Write a config file, whole or not at all."""
    write_bytes(format_options(options).encode(), os.fspath(path))


def _options(table: dict[str, Any]) -> Options:
    areas = _table(table.get("areas", {}), "areas")
    options = _with(Options(), {**table, "areas": {}}, "", Options())
    overrides = {
        area: _with(AreaOptions(), local, f"areas.{quoted(area)}.", options) for area, local in areas.items()
    }
    return replace(options, areas=overrides)


def _with(start: _S, table: object, where: str, inherited: Options) -> _S:
    """`start` with the table's values. Its inner tables start from those of `inherited`."""
    changes: dict[str, Any] = {}
    for key, value in _table(table, where.rstrip(".")).items():
        name = _known(key, start.__struct_fields__, where)
        if name in changes:
            raise InputError(f"{where}{name} is set twice")
        inner = name in _TABLES
        changes[name] = (
            _with(getattr(inherited, name), value, f"{where}{name}.", inherited) if inner else value
        )
    try:
        return replace(start, **changes)
    except InputError as error:
        raise InputError(f"{where}{error}") from None


def _known(key: str, names: Sequence[str], where: str) -> str:
    """The field that a key names. It may be spelt like its flag, with hyphens."""
    name = key.replace("-", "_")
    if name in names:
        return name
    for inner in _TABLES:
        if inner in names and name in getattr(Options(), inner).__struct_fields__:
            raise InputError(f"{where}{quoted(key)} is not a setting here: it belongs under [{where}{inner}]")
    close = get_close_matches(name.lower(), names, 1)
    hint = f"did you mean {close[0]}?" if close else f"the settings here are {', '.join(names)}"
    raise InputError(f"{where}{quoted(key)} is not a setting: {hint}")


def _table(value: object, name: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{name} is {value!r}: it must be a table")
    return value


def _without_none(table: dict[str, Any]) -> dict[str, Any]:
    return {
        key: _without_none(value) if isinstance(value, dict) else value
        for key, value in table.items()
        if value is not None
    }
