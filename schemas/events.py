"""The events on the waves, assignments and results topics."""

from collections.abc import Sequence

from msgspec import Struct, field

from ..engine.floors.limits import MAX_AISLES, MAX_BINS, MAX_BLOCKS, MAX_WALKWAYS
from ..engine.model import (
    Bin,
    Closure,
    InputError,
    Layout,
    OrderLine,
    Plan,
    Product,
    Route,
    SplitOrder,
    StockRow,
    Unfilled,
    Walkway,
    Wave,
    ZoneSummary,
)
from ..engine.validate import MAX_STOCK_ROWS, MAX_UNITS, MAX_ZONES, check_wave
from .avro import CONFLUENT, Codec, Registry, usable_value
from .avro_reader import Rows
from .avro_versions import SINGLE_OBJECT
from .documents import route_document, wave_document
from .wave_json import parse_wave_json, with_layouts
from .wave_rows import StockFields, layout_fields


class Result(Struct, frozen=True):
    """A plan without its routes."""

    wave_id: str
    distance_m: float
    lower_bound_m: float
    solve_seconds: float
    route_count: int
    unfilled: list[Unfilled]
    zones: list[ZoneSummary] = field(default_factory=list)
    split_orders: list[SplitOrder] = field(default_factory=list)

    @classmethod
    def of(cls, plan: Plan) -> "Result":
        figures = plan.distance_m, plan.lower_bound_m, plan.solve_seconds
        return cls(plan.wave_id, *figures, len(plan.routes), plan.unfilled, plan.zones, plan.split_orders)

    def plan(self, routes: list[Route]) -> Plan:
        figures = self.distance_m, self.lower_bound_m, self.solve_seconds
        return Plan(self.wave_id, *figures, routes, self.unfilled, self.zones, self.split_orders)


_WAVE_ROWS = {
    "orders": Rows(OrderLine, MAX_STOCK_ROWS, "order lines", most_units=MAX_UNITS),
    "products": Rows(Product, MAX_STOCK_ROWS, "products"),
    "stock": Rows(StockRow, MAX_STOCK_ROWS, "stock rows", fields=StockFields),
    "layouts": Rows(Layout, MAX_ZONES, "zones", fields=lambda: layout_fields),
    "layouts.block_rows": Rows(int, MAX_BLOCKS, "blocks"),
    "layouts.aisle_gaps_m": Rows(float, MAX_AISLES, "gaps"),
    "layouts.closed": Rows(Closure, MAX_WALKWAYS, "closures"),
    "layouts.walkways": Rows(Walkway, MAX_WALKWAYS, "walkways"),
    "layouts.bins": Rows(Bin, MAX_BINS, "bins"),
}

WAVE = Codec("wave", Wave, _WAVE_ROWS, document=wave_document)
ROUTE = Codec("route", Route, document=route_document)
RESULT = Codec("result", Result)


def parse_wave(data: bytes | None, registry: Registry | None = None) -> Wave:
    """The wave in a message's value, Avro or JSON, not yet checked against itself."""
    data = usable_value(data, "wave")
    if data.startswith((SINGLE_OBJECT, CONFLUENT)):
        return WAVE.decode(data, registry)
    if data.startswith(b"Obj\x01"):
        raise InputError("the value is an Avro container file: send one wave in the single-object encoding")
    return parse_wave_json(data)


def decode_wave(data: bytes | None, registry: Registry | None = None, layouts: Sequence[Layout] = ()) -> Wave:
    """A checked wave. Raises `InputError` with the cause, or `RegistryUnavailable`."""
    wave = with_layouts(parse_wave(data, registry), layouts)
    check_wave(wave)
    return wave


def needs_later_versions(wave: Wave) -> bool:
    """Whether the wave's routes or its result may need a later version of their schema than the first."""
    bare = Wave("", [], [], [], wave.layouts, wave.whole_orders, wave.complete_orders)
    return not all(layout.is_plain_grid for layout in wave.layouts) or not WAVE.fits_first_version(bare)


def route_key(route: Route) -> bytes:
    """The zone, so that its routes share a partition and keep their order."""
    return f"{route.area}/{route.floor}".encode()
