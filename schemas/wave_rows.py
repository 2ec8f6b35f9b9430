"""What the structs' types cannot say of a wave's rows: the fields that each needs, and foreign locations."""

import logging
from collections.abc import Callable, Collection
from typing import Any

import msgspec
from msgspec import Raw
from msgspec.structs import asdict, astuple, replace

from ..engine.model import Cart, InputError, Layout, StockRow, Wave
from .documents import GRID_FIELDS, shows_placeholder

_log = logging.getLogger(__name__)


def check_stock_fields(given: Collection[str]) -> None:
    """Name the first field that a stock row with these fields needs and lacks."""
    on_walkways = "location" in given and "aisle" not in given and "bay" not in given
    _require(("quantity",) if on_walkways else ("aisle", "bay", "quantity"), given)


def check_layout_fields(given: Collection[str]) -> None:
    """Name the first field that a layout with these fields needs and lacks."""
    on_walkways = "walkways" in given or ("bins" in given and "aisles" not in given)
    needed = ["walkways"] if on_walkways else list(GRID_FIELDS)
    if "aisle_gaps_m" in given and not on_walkways:
        needed.remove("aisle_spacing_m")
    _require([*needed, "cart"], given)


def layout_fields(layout: dict[str, Any]) -> dict[str, Any]:
    """The fields of a decoded layout, checked. An empty list counts as left out, if it may be."""
    check_layout_fields([name for name, value in layout.items() if value != [] or name == "block_rows"])
    return layout


class StockFields:
    """Checks the fields of one wave's decoded stock rows, and drops nulls and foreign locations."""

    def __init__(self) -> None:
        self._warned = False

    def __call__(self, row: dict[str, Any]) -> dict[str, Any]:
        if "location" not in row and "quantity" in row and row.get("aisle") and row.get("bay"):
            return row
        if not isinstance(row.get("location"), str | None):
            if not self._warned:
                _log.warning("stock has a location that is not text: it is ignored, as is every other such")
            row["location"], self._warned = None, True
        given = {name: value for name, value in row.items() if value is not None}
        check_stock_fields(given)
        return given


class _ForeignRow(StockRow, frozen=True, gc=False):
    location: Any = None


class _ForeignWave(Wave, frozen=True):
    stock: list[_ForeignRow]  # type: ignore[assignment]


def without_foreign_locations(data: bytes) -> Wave:
    """The wave of JSON in which some `location` is not text. Senders had such a field before it was read."""
    wave = msgspec.json.decode(data, type=_ForeignWave, strict=False)
    foreign = [row for row, stock in enumerate(wave.stock) if not isinstance(stock.location, str | None)]
    _log.warning("stock[%d].location is not text: it is ignored, as is every other such", foreign[0])
    stock = [StockRow(*astuple(row)) for row in wave.stock]
    for row in foreign:
        stock[row] = replace(stock[row], location=None)
    return Wave(**asdict(wave) | {"stock": stock})


def check_given(wave: Wave, data: bytes) -> None:
    """Refuse the JSON of a wave if it lacks a needed field. It is read again only if a placeholder shows."""
    for row, stock in enumerate(wave.stock):
        if shows_placeholder(stock):
            _check_rows(data, "stock", [row], check_stock_fields)
            break  # If the row lacks nothing, it has a wrong value, for which the wave is refused later.
    if doubtful := [row for row, layout in enumerate(wave.layouts) if _may_lack_a_field(layout)]:
        _check_rows(data, "layouts", doubtful, check_layout_fields)


def _require(needed: Collection[str], given: Collection[str]) -> None:
    for name in needed:
        if name not in given:
            raise InputError(f"{name} is missing")


def _may_lack_a_field(layout: Layout) -> bool:
    has_grid = all(getattr(layout, name) for name in GRID_FIELDS)
    return layout.cart == Cart() or not (layout.walkways or has_grid)


def _check_rows(data: bytes, table: str, rows: list[int], check: Callable[[Collection[str]], None]) -> None:
    texts = msgspec.json.decode(msgspec.json.decode(data, type=dict[str, Raw])[table], type=list[Raw])
    for row in rows:
        fields = msgspec.json.decode(texts[row], type=dict[str, Raw])
        try:
            check([name for name, text in fields.items() if _is_given(name, bytes(text))])
        except InputError as error:
            raise InputError(f"{table}[{row}].{error}") from None


def _is_given(name: str, text: bytes) -> bool:
    if name == "location":
        return text.startswith(b'"')
    return name == "block_rows" or b"".join(text[:100].split()) != b"[]"
