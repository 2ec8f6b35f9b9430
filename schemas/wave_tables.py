"""A wave from a warehouse's own tables of orders, stock and products."""

import logging
import re
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import msgspec

from ..engine.model import Cart, InputError, Layout, OrderLine, Product, StockRow, Wave
from ..engine.validate import check_wave
from .cells import as_text, as_whole
from .headers import fold, stated_headers
from .identity import derived_wave_id
from .product_table import limited_measures, limits_in_words, products_of, read_product_table
from .stock_table import STOCK, stock_of
from .tables import Kind, Table, read_table
from .text import quoted
from .wave_json import check_without_layouts

_log = logging.getLogger(__name__)

_ORDERS = Kind(("orders", "pedidos", "ordenes"), ("order_id", "sku", "quantity"), (("order_id", "sku"),), {})
_WHOLE_WITH_POINT = re.compile(r"\d+\.0")
_LIKE_QUANTITY = re.compile("qty|qnt|quant|cant|units|unidades|uds|pcs|pieces|piezas")


class Reading(NamedTuple):
    """What the user has said of the tables, as the flags of the same names do."""

    location_pattern: str | None = None
    columns: Sequence[str] = ()
    decimal: str | None = None
    need_layouts: bool = True
    whole_orders: bool = False
    complete_orders: bool = False


def read_tables(
    orders: str, stock: str, products: str | None, layouts: list[Layout], reading: Reading
) -> Wave:
    """A checked wave, whose id is a digest of its content. Carts that limit no measure need no `products`."""
    stated = stated_headers(reading.columns)
    tables = {"orders": read_table(orders, _ORDERS, stated), "stock": read_table(stock, STOCK, stated)}
    lines = _orders(tables["orders"], reading)
    rows = stock_of(tables["stock"], layouts, reading.location_pattern, reading.decimal)
    carts = _carts_of(rows, layouts)
    if products:
        tables["products"] = read_product_table(products, stated, carts)
        goods = products_of(tables["products"], reading.decimal, carts)
    else:
        goods = _unmeasured(lines, carts)
    _check_stated_headers(reading.columns, tables)
    wave = Wave("unnamed", lines, goods, rows, layouts, reading.whole_orders, reading.complete_orders)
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


def _carts_of(stock: list[StockRow], layouts: list[Layout]) -> list[Cart] | None:
    """The carts of the zones that have stock, or None if there are no layouts to tell."""
    zones = {(row.area, row.floor) for row in stock}
    return [layout.cart for layout in layouts if layout.zone in zones or not zones] or None


def _unmeasured(lines: list[OrderLine], carts: list[Cart] | None) -> list[Product]:
    if needed := limited_measures(carts or ()):
        raise InputError(f"a wave from tables also needs --products, as a cart has {limits_in_words(needed)}")
    if carts is None:
        _log.warning("Without --products, a worker whose carts limit weight or volume will refuse the wave")
    return [Product(sku) for sku in dict.fromkeys(line.sku for line in lines)]


def _orders(table: Table, reading: Reading) -> list[OrderLine]:
    columns: list[list[Any]] = [table.read("order_id", as_text), table.read("sku", as_text)]
    if "quantity" in table.columns:
        marks = table.marks(("quantity",), reading.decimal, whole=True)
        columns.append(table.read("quantity", partial(as_whole, marks=marks)))
    elif like := [header for header in table.unused_headers if _LIKE_QUANTITY.search(fold(header))]:
        raise InputError(
            f"{table.name}: {quoted(like[0])} may be the quantity: "
            f"say so with --column {quoted(f'quantity={like[0]}')}, or else rename it"
        )
    elif table.unused_headers:
        _log.warning("%s has no column known as the quantity, so each row is one unit", table.name)
    return list(map(OrderLine, *columns))


def _in_terms_of_files(message: str, tables: dict[str, Table]) -> str:
    """`stock[12].bay is 99` becomes `stock.csv, row 14: bay is 99`."""
    found = re.match(r"(orders|stock|products)(?:\[(\d+)\])?([.: ]) ?(.*)", message)
    if not found or found[1] not in tables:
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
