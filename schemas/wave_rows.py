"""What the structs' types cannot say of a wave's rows: the fields that each needs, and foreign locations."""

import logging
from collections.abc import Callable, Collection
from typing import Any

import msgspec
from msgspec import Raw
from msgspec.structs import astuple

from ..engine.model import Cart, InputError, Layout, StockRow, Wave
from .documents import GRID_FIELDS

_log = logging.getLogger(__name__)


def missing_from_stock(given: Collection[str]) -> str | None:
    """The first field that a stock row with these fields needs and lacks."""
    on_walkways = "location" in given and "aisle" not in given and "bay" not in given
    return _first_missing(("quantity",) if on_walkways else ("aisle", "bay", "quantity"), given)


def missing_from_layout(given: Collection[str]) -> str | None:
    """The first field that a layout with these fields needs and lacks."""
    on_walkways = "walkways" in given or ("bins" in given and "aisles" not in given)
    needed = ("walkways",) if on_walkways else GRID_FIELDS
    if "aisle_gaps_m" in given:
        needed = tuple(name for name in needed if name != "aisle_spacing_m")
    return _first_missing((*needed, "cart"), given)


def given_fields(row: dict[str, Any]) -> list[str]:
    """Null and an empty list both stand for a field that is left out. Only `block_rows` was never so."""
    return [name for name, value in row.items() if value not in (None, []) or name == "block_rows"]


def check_given(wave: Wave, data: bytes) -> None:
    """Refuse the JSON of a wave if it lacks a needed field. It is read again only if a placeholder shows."""
    for row, stock in enumerate(wave.stock):
        if stock.quantity < 0 or not (stock.location or (stock.aisle and stock.bay)):
            _check_rows(data, "stock", [row], missing_from_stock)
            break  # If the row lacks nothing, it has a wrong value, for which the wave is refused later.
    if doubtful := [row for row, layout in enumerate(wave.layouts) if _shows_placeholder(layout)]:
        _check_rows(data, "layouts", doubtful, missing_from_layout)


class _ForeignRow(StockRow, frozen=True, gc=False):
    location: Any = None


class _ForeignWave(Wave, frozen=True):
    stock: list[_ForeignRow]  # type: ignore[assignment]


def without_foreign_locations(data: bytes) -> Wave:
    """The wave of JSON in which some `location` is not text. Senders had such a field before it was read."""
    wave = msgspec.json.decode(data, type=_ForeignWave, strict=False)
    foreign = [row for row, stock in enumerate(wave.stock) if not isinstance(stock.location, str | None)]
    warn_of_foreign_location(f"stock[{foreign[0]}]")
    stock = [StockRow(*astuple(row)) for row in wave.stock]
    for row in foreign:
        stock[row] = msgspec.structs.replace(stock[row], location=None)
    return Wave(**msgspec.structs.asdict(wave) | {"stock": stock})


def warn_of_foreign_location(where: str) -> None:
    _log.warning("%s.location is not text, so it is ignored, as is every other such location", where)


def _first_missing(needed: Collection[str], given: Collection[str]) -> str | None:
    return next((name for name in needed if name not in given), None)


def _shows_placeholder(layout: Layout) -> bool:
    return layout.cart == Cart() or not (
        layout.walkways or all(getattr(layout, name) for name in GRID_FIELDS)
    )


def _check_rows(
    data: bytes, table: str, rows: list[int], missing_from: Callable[[Collection[str]], str | None]
) -> None:
    texts = msgspec.json.decode(msgspec.json.decode(data, type=dict[str, Raw])[table], type=list[Raw])
    for row in rows:
        fields = msgspec.json.decode(texts[row], type=dict[str, Raw])
        given = [name for name, text in fields.items() if _is_given(name, bytes(text))]
        if missing := missing_from(given):
            raise InputError(f"{table}[{row}].{missing} is missing")


def _is_given(name: str, text: bytes) -> bool:
    if name == "location":
        return text.startswith(b'"')
    return name == "block_rows" or b"".join(text[:100].split()) != b"[]"
