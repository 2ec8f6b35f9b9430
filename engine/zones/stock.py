"""Each zone's stock of the ordered SKUs, as slots."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, run_starts
from ..carts import fits, shares_of
from ..floors.geometry import Geometry, geometry_of, radii
from ..floors.network import Network
from ..model import Layout, StockRow, Wave, Zone
from .problem import Slots


class ZoneStock(NamedTuple):
    """A zone's stock that its cart can carry. SKUs have their numbers in the wave; the rest is per slot."""

    layout: Layout
    geometry: Geometry
    slots: Slots
    volume: Floats
    weight: Floats
    radius: Floats
    location: Ints
    """An index into `codes`."""
    codes: list[str | None]


def stock_by_zone(wave: Wave, numbers: dict[str, int]) -> list[tuple[Layout, list[StockRow]]]:
    """The rows that hold units of these SKUs, for each zone that has any."""
    rows: dict[Zone, list[StockRow]] = {layout.zone: [] for layout in wave.layouts}
    for row in wave.stock:
        if row.sku in numbers and row.quantity:
            rows[row.area, row.floor].append(row)
    return [(layout, rows[layout.zone]) for layout in wave.layouts if rows[layout.zone]]


def zone_stock(
    layout: Layout, rows: list[StockRow], numbers: dict[str, int], litres: Floats, kilos: Floats
) -> tuple[ZoneStock, Ints]:
    """A zone's slots, and the SKUs that it holds but its cart cannot carry."""
    geometry = geometry_of(layout)
    sku = np.array([numbers[row.sku] for row in rows], np.int64)
    held = np.array([row.quantity for row in rows], np.int64)
    location, codes = _locations(rows)
    if layout.walkways:
        assert isinstance(geometry, Network)
        aisle, bay = (column[location] for column in geometry.places(codes))
    else:
        aisle = np.array([row.aisle for row in rows], np.int64)
        bay = np.array([row.bay for row in rows], np.int64)
    volume, weight = shares_of(layout.cart, litres[sku], kilos[sku])
    carried, radius = fits(volume, weight), radii(geometry, aisle, bay)

    place = [aisle * (bay.max() + 1) + bay] + [location] * (len(codes) > 1)
    order = np.lexsort((*place[::-1], radius, sku))
    order = order[carried[order]]
    starts = run_starts(*(column[order] for column in (sku, *place)))[:-1]
    first = order[starts]
    slots = Slots(sku[first], aisle[first], bay[first], np.add.reduceat(held[order], starts))
    stock = ZoneStock(
        layout, geometry, slots, volume[first], weight[first], radius[first], location[first], codes
    )
    return stock, sku[~carried]


def _locations(rows: list[StockRow]) -> tuple[Ints, list[str | None]]:
    """Each row's index into the list of distinct codes, and that list."""
    listed = [row.location for row in rows]
    index = {code: number for number, code in enumerate(dict.fromkeys(listed))}
    if len(index) == 1:
        return np.zeros(len(rows), np.int64), list(index)
    return np.array([index[code] for code in listed], np.int64), list(index)
