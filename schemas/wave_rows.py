"""What the structs' types cannot say of a wave's rows: the fields that each needs, and foreign locations."""

import logging
import re
from collections.abc import Callable, Collection
from typing import Any

import msgspec
from msgspec import Raw, Struct, field
from msgspec.structs import asdict

from ..engine.model import Cart, InputError, Layout, StockRow, Wave
from .documents import GRID_FIELDS, shows_placeholder

_log = logging.getLogger(__name__)

_NULL = Raw(b"null")
_FORGIVABLE = re.compile(
    r"(`\$\.stock\[\d+\]\.location|got `null` - at `\$\.(stock\[\d+\]\.(aisle|bay)|layouts\[\d+\]\.\w+))`$"
)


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


class _LooseRow(StockRow, frozen=True, gc=False):
    aisle: int | None = None  # type: ignore[assignment]
    bay: int | None = None  # type: ignore[assignment]
    location: Any = None

    def strict(self) -> StockRow:
        location = self.location if isinstance(self.location, str) else None
        return StockRow(
            self.sku, self.area, self.floor, self.aisle or 0, self.bay or 0, self.quantity, location
        )


class _LooseWave(Wave, frozen=True):
    stock: list[_LooseRow]  # type: ignore[assignment]
    layouts: list[dict[str, Raw]] = field(default_factory=list)  # type: ignore[assignment]


class _Layouts(Struct):
    layouts: list[Layout]


def is_forgivable(error: msgspec.ValidationError) -> bool:
    """Whether `read_loosely` may read the JSON that gave this error."""
    return bool(_FORGIVABLE.search(str(error)))


def read_loosely(data: bytes) -> Wave:
    """The wave of JSON that has null for a field that does not apply, or a `location` that is not text.

    Senders had such locations before the field was read.
    """
    wave = msgspec.json.decode(data, type=_LooseWave, strict=False)
    foreign = (row for row, stock in enumerate(wave.stock) if not isinstance(stock.location, str | None))
    if (first := next(foreign, None)) is not None:
        _log.warning("stock[%d].location is not text: it is ignored, as is every other such", first)
    given = [{name: text for name, text in one.items() if text != _NULL} for one in wave.layouts]
    layouts = msgspec.json.decode(
        msgspec.json.encode({"layouts": given}), type=_Layouts, strict=False
    ).layouts
    fields: dict[str, Any] = asdict(wave)
    fields.update(stock=[row.strict() for row in wave.stock], layouts=layouts)
    return Wave(**fields)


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
    return text != b"null" and (name == "block_rows" or b"".join(text[:100].split()) != b"[]")
