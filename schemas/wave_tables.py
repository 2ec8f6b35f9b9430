"""A wave from a warehouse's own tables of orders, stock and products."""

import logging
import re
from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import msgspec

from ..engine.model import InputError, Layout, OrderLine, Product, StockRow, Wave
from ..engine.validate import check_wave
from .cells import Marks, as_number, as_text, as_whole, is_blank, marks_of
from .headers import STOCK_MEANINGS, UNITS, fold, stated_headers
from .identity import derived_wave_id
from .locations import LocationPattern
from .sheets import Cell
from .tables import Kind, Table, read_table
from .text import quoted
from .wave_json import check_without_layouts

_log = logging.getLogger(__name__)

_KINDS = {
    "orders": Kind(
        ("orders", "pedidos", "ordenes"), ("order_id", "sku", "quantity"), (("order_id", "sku"),), {}
    ),
    "stock": Kind(
        ("stock", "inventory", "inventario", "existencias"),
        ("sku", "area", "floor", "aisle", "bay", "location", "quantity"),
        (("sku", "aisle", "bay", "quantity"), ("sku", "location", "quantity")),
        STOCK_MEANINGS,
    ),
    "products": Kind(
        ("products", "productos", "items", "articulos"),
        ("sku", *UNITS),
        (("sku", "weight", "volume"), ("sku", "weight", "length", "width", "height")),
        {},
    ),
}
_NUMERIC = ("quantity", "floor", "aisle", "bay", *UNITS)
_WHOLE_WITH_POINT = re.compile(r"\d+\.0")
_LIKE_QUANTITY = re.compile("qty|qnt|quant|cant|units|unidades|uds|pcs|pieces|piezas")


class Reading(NamedTuple):
    """What the user has said of the tables, as the flags of the same names do."""

    location_pattern: str | None = None
    columns: Sequence[str] = ()
    decimal: str | None = None
    need_layouts: bool = True


def read_tables(orders: str, stock: str, products: str, layouts: list[Layout], reading: Reading) -> Wave:
    """A checked wave, whose id is a digest of its content."""
    stated = stated_headers(reading.columns)
    paths = {"orders": orders, "stock": stock, "products": products}
    tables = {name: read_table(path, _KINDS[name], stated) for name, path in paths.items()}
    _check_stated_headers(reading.columns, tables)
    wave = Wave(
        "unnamed",
        _orders(tables["orders"], reading),
        _products(tables["products"], reading),
        _stock(tables["stock"], layouts, reading),
        layouts,
    )
    try:
        (check_wave if reading.need_layouts else check_without_layouts)(wave)
    except InputError as error:
        raise InputError(_in_terms_of_files(str(error), tables)) from None
    _warn_of_oddities(wave, tables)
    return msgspec.structs.replace(wave, wave_id=derived_wave_id(wave))


def _check_stated_headers(flags: Sequence[str], tables: dict[str, Table]) -> None:
    used = {fold(column.header) for table in tables.values() for column in table.columns.values()}
    for flag in flags:
        if fold(flag.partition("=")[2]) not in used:
            raise InputError(f"--column {quoted(flag)}: no table with that field has that header")


def _marks(table: Table, decimal: str | None, *, whole: bool) -> Marks:
    """In a comma-separated file a weight of 1.234 has a decimal point, but a count of 1.000 is in doubt."""
    if decimal:
        return Marks("." if decimal == "point" else ",", grouping=True, stated=True)
    numbers = (column.cells for field, column in table.columns.items() if field in _NUMERIC)
    shown = marks_of(set(chain.from_iterable(numbers)))
    return shown or Marks("." if table.delimiter == "," and not whole else "")


def _orders(table: Table, reading: Reading) -> list[OrderLine]:
    columns: list[list[Any]] = [table.read("order_id", as_text), table.read("sku", as_text)]
    if "quantity" in table.columns:
        marks = _marks(table, reading.decimal, whole=True)
        columns.append(table.read("quantity", partial(as_whole, marks=marks)))
    elif like := [header for header in table.unused_headers if _LIKE_QUANTITY.search(fold(header))]:
        raise InputError(
            f"{table.name}: {quoted(like[0])} may be the quantity: "
            f"say so with --column {quoted(f'quantity={like[0]}')}, or else rename it"
        )
    elif table.unused_headers:
        _log.warning("%s has no column known as the quantity, so each row is one unit", table.name)
    return list(map(OrderLine, *columns))


def _products(table: Table, reading: Reading) -> list[Product]:
    marks = _marks(table, reading.decimal, whole=False)
    _check_units(table)

    def measure(field: str, cell: Cell) -> float | None:
        if field != "weight" and is_blank(cell):
            return None
        factor = UNITS[field][table.columns[field].unit]
        number = as_number(cell, marks)
        return number if factor == 1 else float(f"{number * factor:.15g}")

    columns: list[list[Any]] = [
        table.read(field, partial(measure, field)) if field in table.columns else [None] * len(table.rows)
        for field in UNITS
    ]
    return list(map(Product, table.read("sku", as_text), *columns))


def _check_units(table: Table) -> None:
    bare = {field: column for field, column in table.columns.items() if field in UNITS and not column.unit}
    if bare:
        choices = "; ".join(
            f"{quoted(column.header)} may be in {', '.join(UNITS[field])}" for field, column in bare.items()
        )
        flags = " ".join(
            f"--column {quoted(f'{field}_{next(iter(UNITS[field]))}={column.header}')}"
            for field, column in bare.items()
        )
        raise InputError(
            f"{table.name}, header row: no unit is given ({choices}): put it in the header, or say, "
            f"for example, {flags}"
        )


def _stock(table: Table, layouts: list[Layout], reading: Reading) -> list[StockRow]:
    whole = partial(as_whole, marks=_marks(table, reading.decimal, whole=True))
    place: dict[str, list[Any]] = {
        field: table.read(field, as_text if field == "area" else whole)
        for field in ("area", "floor", "aisle", "bay")
        if field in table.columns
    }
    if "location" in table.columns and (reading.location_pattern or not {"aisle", "bay"} <= set(place)):
        _add_locations(table, reading.location_pattern, place)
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


def _in_terms_of_files(message: str, tables: dict[str, Table]) -> str:
    """`stock[12].bay is 99` becomes `stock.csv, row 14: bay is 99`."""
    found = re.match(r"(orders|stock|products)(?:\[(\d+)\])?([.: ]) ?(.*)", message)
    if not found:
        return message
    table = tables[found[1]]
    cause = re.sub(
        r"repeats products\[(\d+)\](?= with another size or weight$)",
        lambda first: f"repeats row {table.rows[int(first[1])]}",
        found[4],
    )
    where = table.at(int(found[2])) if found[2] else table.name
    return f"{where}: {'it ' if found[3] == ' ' else ''}{cause}"


def _warn_of_oddities(wave: Wave, tables: dict[str, Table]) -> None:
    """Legal, but likelier a slip in the export: an empty table, or a code that was respelled."""
    for table in tables.values():
        if not table.rows:
            _log.warning("%s has a header but no rows", table.name)
    for field in ("order_id", "sku") if wave.orders else ():
        if all(_WHOLE_WITH_POINT.fullmatch(getattr(line, field)) for line in wave.orders):
            _log.warning(
                "%s: %s is %s, and every other ends in .0 too. They are kept as written: "
                "if the export added the .0, export that column as text.",
                *(tables["orders"].at(0), field, quoted(getattr(wave.orders[0], field))),
            )
    for name, rows in (("products", wave.products), ("stock", wave.stock)):
        known = {row.sku for row in rows}
        strays = [(index, line.sku) for index, line in enumerate(wave.orders) if line.sku not in known]
        loosely = {_loosely(sku): sku for sku in sorted(known)} if strays else {}
        for index, sku in strays:
            if near := loosely.get(_loosely(sku)):
                _log.warning(
                    "%s: SKU %s is not in %s, but %s is. They count as two SKUs.",
                    *(tables["orders"].at(index), quoted(sku), tables[name].name, quoted(near)),
                )
                break


def _loosely(sku: str) -> str:
    return fold(sku.removesuffix(".0")).lstrip("0")
