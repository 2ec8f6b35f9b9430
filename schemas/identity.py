"""The digest of a wave, and the id derived from one. Sites store both, so neither may ever change.

Both hash the wave as JSON. The fields of format version 1 are always written, in the order listed here. A
later field is written only where it differs from its default, so adding one changes nothing for a wave that
does not use it. A stock row's location on a grid never counts, since senders gave it before it was read.
"""

import hashlib
from collections.abc import Iterable, Sequence
from functools import cache
from operator import attrgetter
from typing import Any

import msgspec
from msgspec import NODEFAULT, UNSET, Raw, Struct
from msgspec.structs import FieldInfo, replace

from ..engine.model import Depot, StockRow, Wave

_FIRST_FIELDS = {
    "": "wave_id orders products stock layouts",
    ".orders": "order_id sku quantity",
    ".products": "sku weight_kg volume_l length_cm width_cm height_cm",
    ".stock": "sku area floor aisle bay quantity",
    ".layouts": "area floor aisles aisle_spacing_m block_rows bay_length_m cross_aisle_width_m cart depot",
    ".layouts.cart": "volume_l max_weight_kg fill",
    ".layouts.depot": "aisle cross_aisle offset_m",
}
"""By their place in the wave. Never add a name here."""
_LEFT_OUT_IF_NULL = {".products": ("volume_l", "length_cm", "width_cm", "height_cm")}


def wave_digest(wave: Wave) -> str:
    """The same for the same content, whether it came as Avro or as JSON."""
    layouts = [replace(layout, depot=layout.depot or Depot()) for layout in wave.layouts]
    return hashlib.sha256(
        _encoded(replace(wave, stock=_counted_stock(wave), layouts=layouts), "")
    ).hexdigest()


def derived_wave_id(wave: Wave) -> str:
    """An id for a wave that has none, made of all its other content.

    Products that nobody ordered, a line of totals among them, do not make it another wave.
    """
    ordered = {line.sku for line in wave.orders}
    products = [product for product in wave.products if product.sku in ordered]
    wave = replace(wave, products=products, stock=_counted_stock(wave))
    tables = [
        _encoded(getattr(wave, name), f".{name}") for name in ("orders", "products", "stock", "layouts")
    ]
    later = {name: _encoded(getattr(wave, name), f".{name}") for name in _later_fields_in_use([wave], "")}
    content = msgspec.json.encode([*tables, later] if later else tables)
    return f"wave-{hashlib.sha256(content).hexdigest()[:12]}"


def _counted_stock(wave: Wave) -> list[StockRow]:
    """A row is on a grid if it has an aisle, unless the wave's own layout of its zone has walkways."""
    walked = {layout.zone for layout in wave.layouts if layout.walkways}
    return [
        replace(row, location=None)
        if row.location is not None and row.aisle and (row.area, row.floor) not in walked
        else row
        for row in wave.stock
    ]


def _encoded(value: Any, place: str) -> Raw:
    if isinstance(value, Struct):
        value = _reduced([value], place)[0]
    elif isinstance(value, list | tuple) and value and isinstance(value[0], Struct):
        value = _reduced(value, place)
    return Raw(msgspec.json.encode(value))


def _reduced(rows: Sequence[Struct], place: str) -> list[Struct]:
    """The rows with only the fields that count. It works a column at a time, as there may be millions."""
    names = (*_FIRST_FIELDS.get(place, "").split(), *_later_fields_in_use(rows, place))
    row_type = _row_type(names, _LEFT_OUT_IF_NULL.get(place, ()))
    columns = [_column(rows, name, f"{place}.{name}") for name in names]
    return list(map(row_type, *columns)) if columns else [row_type()] * len(rows)


def _column(rows: Sequence[Struct], name: str, place: str) -> Iterable[Any]:
    values = map(attrgetter(name), rows)
    if not _holds_structs(_fields(type(rows[0]))[name].type):
        return values
    return (None if value is None else _encoded(value, place) for value in values)


def _later_fields_in_use(rows: Sequence[Struct], place: str) -> list[str]:
    """Sorted by name, so that it does not matter where in its struct a field is declared."""
    fields = _fields(type(rows[0]))
    later = fields.keys() - _FIRST_FIELDS.get(place, "").split()
    return [name for name in sorted(later) if _in_use(rows, fields[name])]


def _in_use(rows: Sequence[Struct], field: FieldInfo) -> bool:
    default = field.default if field.default_factory is NODEFAULT else field.default_factory()
    return any(value != default for value in map(attrgetter(field.name), rows))


@cache
def _fields(struct: type[Struct]) -> dict[str, FieldInfo]:
    return {field.name: field for field in msgspec.structs.fields(struct)}


@cache
def _holds_structs(annotation: Any) -> bool:
    is_struct = isinstance(annotation, type) and issubclass(annotation, Struct)
    return is_struct or any(map(_holds_structs, getattr(annotation, "__args__", ())))


@cache
def _row_type(names: tuple[str, ...], left_out_if_null: tuple[str, ...]) -> type[Struct]:
    fields = [(name, Any, None if name in left_out_if_null else UNSET) for name in names]
    return msgspec.defstruct("Row", fields, omit_defaults=True, gc=False)
