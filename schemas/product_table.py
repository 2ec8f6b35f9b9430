"""A wave's products from a table of weights and sizes. It needs only the measures that carts limit."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..engine.model import Cart, InputError, Product
from .cells import as_number, as_text, is_blank
from .headers import UNITS, Meanings
from .sheets import Cell
from .tables import Kind, MissingColumns, Table, read_table
from .text import quoted

_log = logging.getLogger(__name__)

_SIDES = ("length", "width", "height")
_KIND = Kind(
    ("products", "productos", "items", "articulos"),
    ("sku", *UNITS),
    (("sku", "weight", "volume"), ("sku", "weight", *_SIDES)),
    {},
)
_LIMITS = {"weight": "max_weight_kg", "volume": "volume_l"}


def limited_measures(carts: Sequence[Cart]) -> list[str]:
    """Which of weight and volume some cart limits."""
    return [name for name, key in _LIMITS.items() if any(getattr(cart, key) is not None for cart in carts)]


def limits_in_words(measures: Sequence[str]) -> str:
    return " and ".join(_LIMITS[name] for name in measures)


def read_product_table(path: str, stated: Meanings, carts: Sequence[Cart] | None) -> Table:
    """The table, without its rows that say nothing. `carts` is None where a worker holds them."""
    needed = limited_measures(carts or ())
    weight = ("weight",) * ("weight" in needed)
    sizes = (("volume",), _SIDES) if "volume" in needed else ((),)
    kind = _KIND._replace(also_enough=tuple(("sku", *weight, *size) for size in sizes))
    try:
        table = read_table(path, kind, stated)
    except MissingColumns as error:
        if "sku" in error.fields:
            raise
        lacking = dict.fromkeys("weight" if field == "weight" else "volume" for field in error.fields)
        raise InputError(f"{error}, or take {limits_in_words([*lacking])} out of the cart") from None
    if carts is None:
        _warn_of_absent_measures(table)
    else:
        table = _without_idle_columns(table, needed)
    cells = zip(*(column.cells for column in table.columns.values()), strict=True)
    return table.only([index for index, row in enumerate(cells) if not all(map(is_blank, row))])


def products_of(table: Table, decimal: str | None, carts: Sequence[Cart] | None) -> list[Product]:
    marks = table.marks(UNITS, decimal, whole=False)
    always_weighed = carts is not None and all(cart.max_weight_kg is not None for cart in carts)
    _check_units(table)

    def measure(field: str, cell: Cell) -> float | None:
        if is_blank(cell) and not (field == "weight" and always_weighed):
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


def _without_idle_columns(table: Table, needed: Sequence[str]) -> Table:
    """A measure that no cart limits is only reported, so one that has no unit is ignored and not refused."""
    idle = {"weight"} - {*needed} | (set() if "volume" in needed else {"volume", *_SIDES})
    kept = {field: column for field, column in table.columns.items() if column.unit or field not in idle}
    return replace(table, columns=kept)


def _warn_of_absent_measures(table: Table) -> None:
    given = table.columns.keys() | ({"volume"} if table.columns.keys() >= {*_SIDES} else set())
    if absent := [name for name in _LIMITS if name not in given]:
        _log.warning(
            "%s has no column for %s: a worker whose carts have %s will refuse the wave",
            *(table.name, " or ".join(absent), limits_in_words(absent)),
        )
