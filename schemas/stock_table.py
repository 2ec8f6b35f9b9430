"""A wave's stock from a table. A row names an aisle and a bay on a grid, and a bin on walkways."""

import logging
from functools import cache, partial
from typing import Any

from ..engine.model import InputError, Layout, StockRow, Zone
from .cells import Marks, as_text, as_whole, is_blank
from .headers import STOCK_MEANINGS
from .locations import LocationPattern
from .tables import Kind, Table
from .text import quoted

_log = logging.getLogger(__name__)

STOCK = Kind(
    ("stock", "inventory", "inventario", "existencias"),
    ("sku", "area", "floor", "aisle", "bay", "location", "quantity"),
    (("sku", "aisle", "bay", "quantity"), ("sku", "location", "quantity")),
    STOCK_MEANINGS,
)


def stock_of(table: Table, layouts: list[Layout], pattern: str | None, decimal: str | None) -> list[StockRow]:
    """Without layouts, a location that nothing says how to read is taken for a bin of the worker's."""
    marks = table.marks(("quantity", "floor", "aisle", "bay"), decimal, whole=True)
    if "location" in table.columns and any(layout.walkways for layout in layouts):
        zones = _walkway_zones(table, layouts, marks)
    elif not (layouts or pattern or {"aisle", "bay"} <= table.columns.keys()):
        zones = _held_zones(table, marks)
    else:
        _check_grids_only(table, layouts)
        return _on_grids(table, layouts, pattern, marks)
    gridded = [index for index, zone in enumerate(zones) if zone is None]
    grids = [layout for layout in layouts if not layout.walkways]
    on_grids = iter(_on_grids(table.only(gridded), grids, pattern, marks) if gridded else ())
    in_bins = table.only([index for index, zone in enumerate(zones) if zone])
    skus, locations = in_bins.read("sku", as_text), in_bins.read("location", as_text)
    rows = zip(skus, in_bins.read("quantity", partial(as_whole, marks=marks)), locations, strict=True)

    def in_bin(zone: Zone) -> StockRow:
        sku, quantity, location = next(rows)
        return StockRow(sku, *zone, quantity=quantity, location=location)

    return [in_bin(zone) if zone else next(on_grids) for zone in zones]


def _walkway_zones(table: Table, layouts: list[Layout], marks: Marks) -> list[Zone | None]:
    """Each row's zone if that has walkways. Where its area and floor leave a choice, its bin decides."""
    absent = [None] * len(table.rows)
    areas = (
        _areas(table, {"area": table.read("area", as_text)}, layouts) if "area" in table.columns else absent
    )
    floors = table.read("floor", partial(as_whole, marks=marks)) if "floor" in table.columns else absent
    locations = table.read("location", lambda cell: "" if is_blank(cell) else as_text(cell))
    bins = {layout.zone: {one.location for one in layout.bins} for layout in layouts if layout.walkways}

    @cache
    def choices(area: str | None, floor: int | None) -> list[Zone]:
        return [one.zone for one in layouts if area in (None, one.area) and floor in (None, one.floor)]

    def zone_of(index: int, area: str | None, floor: int | None, location: str) -> Zone | None:
        zones = choices(area, floor)
        if not zones:
            named = [f"area {quoted(area)}"] if area else []
            named += [] if floor is None else [f"floor {floor}"]
            raise InputError(f"{table.at(index)}: no layout for {', '.join(named)}")
        holding = [zone for zone in zones if zone in bins and (len(zones) == 1 or location in bins[zone])]
        if len(holding) > 1:
            raise InputError(
                f"{table.at(index)}: {quoted(location)} is a bin in {len(holding)} zones: "
                "add columns for the area and the floor"
            )
        if not holding and all(zone in bins for zone in zones):
            raise InputError(f"{table.at(index)}: location {quoted(location)} is no bin of any layout")
        return holding[0] if holding else None

    return list(map(zone_of, range(len(absent)), areas, floors, locations))


def _held_zones(table: Table, marks: Marks) -> list[Zone | None]:
    if not {"area", "floor"} <= table.columns.keys():
        raise InputError(
            f"{table.name}: without --layout, it needs columns for the area and the floor, "
            "or a --location-pattern that gives them"
        )
    _log.warning(
        "%s: its locations are sent as bins on walkways. For a grid, give --location-pattern.", table.name
    )
    return [
        *zip(table.read("area", as_text), table.read("floor", partial(as_whole, marks=marks)), strict=True)
    ]


def _check_grids_only(table: Table, layouts: list[Layout]) -> None:
    if layouts and all(layout.walkways for layout in layouts):
        raise InputError(
            f"{table.name} needs a column for the location, as the layouts have walkways: "
            "add a header, or name it with --column location=HEADER"
        )


def _on_grids(table: Table, layouts: list[Layout], pattern: str | None, marks: Marks) -> list[StockRow]:
    whole = partial(as_whole, marks=marks)
    place: dict[str, list[Any]] = {
        field: table.read(field, as_text if field == "area" else whole)
        for field in ("area", "floor", "aisle", "bay")
        if field in table.columns
    }
    if "location" in table.columns and (pattern or not {"aisle", "bay"} <= set(place)):
        _add_locations(table, pattern, place)
    areas = _areas(table, place, layouts)
    floors = place["floor"] if "floor" in place else _only_floors(table, areas, layouts)
    skus, quantities = table.read("sku", as_text), table.read("quantity", whole)
    return list(map(StockRow, skus, areas, floors, place["aisle"], place["bay"], quantities))


def _add_locations(table: Table, pattern: str | None, place: dict[str, list[Any]]) -> None:
    if not pattern:
        where = table.at(0) if table.rows else table.name
        code = quoted(table.read("location", as_text)[0]) if table.rows else "a code"
        example = "--location-pattern '{area}-{aisle}-{bay}'"
        raise InputError(f"{where}: say how to read {code}, for example with {example}")
    reader = LocationPattern(pattern)
    codes = table.read("location", reader.read)
    for field in reader.fields:
        values = [code[field] for code in codes]
        for index, (own, coded) in enumerate(zip(place.setdefault(field, values), values, strict=True)):
            if own != coded:
                raise InputError(
                    f"{table.at(index)}: the {field} is {own!r}, but the location says {coded!r}"
                )


def _areas(table: Table, place: dict[str, list[Any]], layouts: list[Layout]) -> list[str]:
    """Each row's area as the layouts spell it; or the layouts' only area, if the table names none."""
    known = {layout.area for layout in layouts}
    if "area" not in place:
        if len(known) != 1:
            raise InputError(f"{table.name} needs a column for the area, unless --layout has just one area")
        return [*known] * len(table.rows)
    spelled = {}
    for area in set(place["area"]):
        alike = [name for name in known if name.casefold() == area.casefold()]
        spelled[area] = alike[0] if len(alike) == 1 else area
    return [spelled[area] for area in place["area"]]


def _only_floors(table: Table, areas: list[str], layouts: list[Layout]) -> list[int]:
    only = {}
    for area in dict.fromkeys(areas):
        floors = [layout.floor for layout in layouts if layout.area == area]
        if len(floors) != 1:
            raise InputError(
                f"{table.at(areas.index(area))}: there is no column for the floor, and --layout has "
                f"{len(floors) or 'no'} floors for area {quoted(area)}"
            )
        only[area] = floors[0]
    return [only[area] for area in areas]
