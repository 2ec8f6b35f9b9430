"""Layouts from a TOML file, and from the tables of walkways and bins that it names."""

import os
import re
from contextlib import suppress
from typing import Any, TypeVar

import msgspec
from msgspec.structs import replace

from ..engine.model import InputError, Layout
from ..engine.validate import check_layouts
from .floor_tables import KINDS, read_floor_table
from .json_errors import explain_mismatch
from .layout_keys import ZONE_KEYS, FileKeys, check_keys, check_zone_keys
from .tables import Table
from .text import name_of, naming, quoted, read_toml
from .wave_rows import layout_fields

_S = TypeVar("_S", bound=msgspec.Struct)
_Tables = dict[str, Table]
"""The tables that were read, each by the place that it fills, such as `layouts[0].bins`."""
_ROW = re.compile(r"(layouts\[\d+\]\.)?(walkways|bins)\[(\d+)\](\.?)")


def read_layouts(path: str | os.PathLike[str]) -> list[Layout]:
    """The checked layouts of a file with one `[[layouts]]` table a zone, or one zone's keys at its top."""
    path = os.fspath(path)
    document = read_toml(path)
    tables: _Tables = {}
    with naming(name_of(path)):
        zones = enumerate(_zones(document))
        layouts = [_layout(zone, f"layouts[{row}]", path, tables) for row, zone in zones]
        try:
            check_layouts(layouts)
        except InputError as error:
            raise InputError(_in_terms_of_files(str(error), tables)) from None
    return layouts


def layout_paths(path: str | None) -> list[str]:
    """A layout file and the tables that it names, as far as they can be told without using it up."""
    paths = [] if path is None else [path]
    if path and os.path.isfile(path):
        with suppress(InputError):
            names = [zone.get(name) for zone in _zones(read_toml(path)) for name in KINDS]
            paths += [_beside(path, name) for name in names if isinstance(name, str)]
    return paths


def _zones(document: dict[str, Any]) -> list[dict[str, Any]]:
    if "layouts" not in document and document.keys() & ZONE_KEYS:
        return [document]
    check_keys(document, ("layouts",), "the file")
    zones = document.get("layouts")
    if not (zones and isinstance(zones, list) and all(isinstance(zone, dict) for zone in zones)):
        raise InputError("it has no [[layouts]] table")
    return zones


def _beside(path: str, name: str) -> str:
    return os.path.join(os.path.dirname(path) or (os.curdir if name == "-" else ""), name)


def _layout(zone: dict[str, Any], where: str, path: str, tables: _Tables) -> Layout:
    check_zone_keys(zone, where)
    keys = _converted(zone, FileKeys, where)
    metres, unit = keys.metres(where), keys.unit or (None if keys.scale else "m")
    for name in KINDS:
        if isinstance(zone.get(name), str):
            table, zone[name] = read_floor_table(
                _beside(path, zone[name]), name, keys.columns, keys.decimal, unit
            )
            if not table.rows:
                raise InputError(f"{table.name} has a header but no rows")
            tables[f"{where}.{name}"] = table
    if "walkways" in zone:
        _take_named_ends(zone, where, tables)
    layout = _converted(zone, Layout, where)
    try:
        layout_fields(zone)
    except InputError as error:
        raise InputError(f"{where}.{error}") from None
    layout = replace(layout, aisle_directions=keys.aisle_directions(layout, where))
    return layout if metres == 1 else _in_metres(layout, metres)


def _converted(zone: dict[str, Any], kind: type[_S], where: str) -> _S:
    try:
        return msgspec.convert(zone, kind, strict=False)
    except msgspec.ValidationError as error:
        raise InputError(f"{where}.{explain_mismatch(error, 'it')}") from None


def _take_named_ends(zone: dict[str, Any], where: str, tables: _Tables) -> None:
    """A start or finish may be the code of a row among the bins, which then is no bin."""
    codes = {end: zone[end] for end in ("start", "finish") if isinstance(zone.get(end), str)}
    if not codes:
        return
    bins = zone["bins"] if isinstance(zone.get("bins"), list) else []
    locations = [row.get("location") if isinstance(row, dict) else None for row in bins]
    for end, code in codes.items():
        if (count := locations.count(code)) != 1:
            raise InputError(
                f"{where}.{end} is {quoted(code)}, which {count or 'no'} bins have as their location"
            )
        zone[end] = bins[locations.index(code)]
    kept = [index for index, location in enumerate(locations) if location not in codes.values()]
    zone["bins"] = [bins[index] for index in kept]
    if table := tables.get(f"{where}.bins"):
        tables[f"{where}.bins"] = table.only(kept)


def _in_metres(layout: Layout, metres: float) -> Layout:
    def scaled(shape: _S, names: tuple[str, ...] = ("x", "y")) -> _S:
        return replace(shape, **{name: round(getattr(shape, name) * metres, 9) for name in names})

    return replace(
        layout,
        walkways=tuple(scaled(walkway, ("x1", "y1", "x2", "y2")) for walkway in layout.walkways),
        bins=tuple(map(scaled, layout.bins)),
        start=layout.start and scaled(layout.start),
        finish=layout.finish and scaled(layout.finish),
    )


def _in_terms_of_files(message: str, tables: _Tables) -> str:
    """`layouts[0].bins[12].x is nan` becomes `bins.csv, row 14: x is nan`."""
    zone = re.match(r"layouts\[\d+\]\.|", message)

    def place(found: re.Match[str]) -> str:
        table = tables.get((found[1] or (zone[0] if zone else "")) + found[2])
        if table is None or int(found[3]) >= len(table.rows):
            return found[0]
        return table.at(int(found[3])) + (": " if found[4] else "")

    return _ROW.sub(place, message)
