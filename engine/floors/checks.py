"""Refuses a floor that is malformed or too large, and stock that no route could pick."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from ..arrays import Ints
from ..fields import check_text, zone_name
from ..model import InputError, Layout, StockRow, Wave, Zone
from .geometry import network_of
from .layout_fields import check_fields
from .limits import MAX_BINS, MAX_SITE_JUNCTIONS, check_count
from .network import Network

_ALL_ZONES = "in all zones together"


def check_floors(layouts: Sequence[Layout]) -> None:
    """Check all that the layouts say of their geometry. That builds their networks."""
    bins = junctions = 0
    for row, layout in enumerate(layouts):
        path = f"layouts[{row}]"
        with _under(f"{path}.bins"):
            check_count(bins := bins + len(layout.bins), MAX_BINS, "bins", _ALL_ZONES)
        check_fields(path, layout)
        if not layout.is_plain_grid:
            with _under(f"{path}.walkways" if layout.walkways else f"{path}, a grid that is not plain"):
                check_count(bins := bins + layout.aisles * layout.bays, MAX_BINS, "bays", _ALL_ZONES)
                junctions += len(network_of(layout).graph.x)
                check_count(junctions, MAX_SITE_JUNCTIONS, "junctions", _ALL_ZONES)


def check_places(wave: Wave) -> None:
    """Every location must be a bin, and ordered stock must lie where a route can get to and away from.

    The layouts, and the aisles and bays of stock on grids, must have been checked.
    """
    layouts = {layout.zone: layout for layout in wave.layouts if not layout.is_plain_grid}
    if not layouts:
        return
    ordered = {line.sku for line in wave.orders if line.quantity}
    for zone, rows in rows_by_zone(wave.stock).items():
        if zone not in layouts:
            continue
        network, stock = network_of(layouts[zone]), [wave.stock[row] for row in rows]
        aisle, bay = stock_places(network, stock)
        if not bay.all():
            _refuse_location(rows[bay.argmin()], stock[bay.argmin()])
        for nth in np.flatnonzero(np.isinf(network.round_trips(network.spots(aisle, bay)))).tolist():
            if stock[nth].quantity and stock[nth].sku in ordered:
                (fault,) = dead_ends(network, network.index(aisle[[nth]], bay[[nth]]))
                raise InputError(f"stock[{rows[nth]}]: in the layout of {zone_name(zone)}, {fault}")


def rows_by_zone(stock: Sequence[StockRow]) -> dict[Zone, list[int]]:
    rows = defaultdict(list)
    for row, held in enumerate(stock):
        rows[held.area, held.floor].append(row)
    return rows


def stock_places(network: Network, stock: Sequence[StockRow]) -> tuple[Ints, Ints]:
    """The aisle and the bay of each row. On walkways the bay is 0 if the location is no bin."""
    if network.codes:
        return network.places([row.location for row in stock])
    return np.array([row.aisle for row in stock], np.int64), np.array([row.bay for row in stock], np.int64)


def dead_ends(network: Network, indexes: Ints) -> list[str]:
    """Name each of these bins, which no route can pick from, and say why."""
    reached = np.isfinite(network.from_start(network.bins.take(indexes))).tolist()
    aisles, bays = network.places_at(indexes)
    return [
        (f"bin {network.codes[index]!r} in aisle {aisle}" if network.codes else f"aisle {aisle}, bay {bay}")
        + (
            " can be reached, but no way leads on to the finish"
            if gets_in
            else " cannot be reached from the start"
        )
        for index, aisle, bay, gets_in in zip(
            indexes.tolist(), aisles.tolist(), bays.tolist(), reached, strict=True
        )
    ]


def _refuse_location(row: int, held: StockRow) -> None:
    layout = f"the layout of {zone_name((held.area, held.floor))}"
    if held.location is None:
        raise InputError(f"stock[{row}].location is missing: {layout} has walkways, so stock must name a bin")
    check_text(f"stock[{row}].location", held.location)
    raise InputError(f"stock[{row}].location {held.location!r} is no bin in {layout}")


@contextmanager
def _under(path: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
