"""The stock of all zones in one table, for the allocation to choose from."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, starts_of, take_first
from ..carts import SHRINK
from ..floors.grid import Grid, spurs, sub_aisles
from .stock import ZoneStock

_SPARE_SLOTS = 2
"""A zone's slots of a SKU that are weighed besides the nearest ones that hold its demand."""


@dataclass(frozen=True)
class StockTable:
    """One row a slot, zone by zone and farthest from the depot first."""

    demand: Ints
    """By SKU, as is `sku_starts`: the offsets of the rows once they are sorted by SKU."""
    sku_starts: Ints
    zone_starts: Ints
    origin: Ints
    """The row's place among the slots of all zones, laid end to end."""
    zone: Ints
    sku: Ints
    held: Ints
    firm: Ints
    """Units that the zone cannot leave to others, placed nearest its depot."""
    volume: Floats
    weight: Floats
    radius: Floats
    sub_aisle: Ints
    spur: Floats
    """Metres from the nearer cross aisle and back."""

    def take_cheapest(self, price: Floats) -> Ints:
        order = self.by_price(price)
        taken = np.empty_like(self.held)
        taken[order] = take_first(self.demand, self.sku_starts, self.held[order])
        return taken

    def by_price(self, price: Floats) -> Ints:
        """The rows by SKU, cheapest first."""
        return np.lexsort((price, self.sku))

    def beyond(self, amounts: Floats | Ints) -> Floats:
        """For each row, the sum over its zone's rows that are at least as far out."""
        running = np.cumsum(amounts, dtype=np.float64)
        before = np.concatenate(([0.0], running))[self.zone_starts[:-1]]
        return running - before[self.zone]

    def by_zone(self, amounts: Floats | Ints) -> Floats:
        return np.asarray(np.bincount(self.zone, amounts, len(self.zone_starts) - 1), np.float64)

    def reach(self, rows: Floats | Ints) -> Floats:
        """By zone, the radius of the farthest row that is not 0."""
        farthest = np.zeros(len(self.zone_starts) - 1)
        np.maximum.at(farthest, self.zone, self.radius * (rows != 0))
        return farthest

    def binding_size(self, taken: Ints) -> Floats:
        """Each row's volume or weight, whichever fills its zone's carts; in an idle zone, its stock's."""
        lead = self.by_zone((taken + 1e-9 * np.minimum(self.held, 10)) * (self.volume - self.weight))
        return np.where(lead[self.zone] >= 0, self.volume, self.weight)


def stock_table(zone_stocks: list[ZoneStock], demand: Ints) -> StockTable:
    """Slots that a sensible allocation might use. They include each zone's nearest stock of every SKU."""
    zone = np.repeat(np.arange(len(zone_stocks)), [len(zone_stock.slots.sku) for zone_stock in zone_stocks])
    sku, held, volume, weight, radius, sub_aisle, spur = map(
        np.concatenate, zip(*map(_columns, zone_stocks), strict=True)
    )
    first = np.flatnonzero(np.diff(zone * len(demand) + sku, prepend=-1))
    groups = np.append(first, len(sku))
    surplus = np.bincount(sku, held, len(demand)).astype(np.int64) - demand
    firm = take_first(np.maximum(0, np.add.reduceat(held, first) - surplus[sku[first]]), groups, held)

    needed = np.add.reduceat(take_first(demand[sku[first]], groups, held) > 0, first, dtype=np.int64)
    shared = (np.bincount(sku[first], minlength=len(demand))[sku[first]] > 1) & (needed > 0)
    rows = np.flatnonzero(
        np.arange(len(sku)) < np.repeat(first + needed + _SPARE_SLOTS * shared, np.diff(groups))
    )
    rows = rows[np.lexsort((-radius[rows], zone[rows]))]
    _, sub_aisle = np.unique(sub_aisle[rows] * len(zone_stocks) + zone[rows], return_inverse=True)
    return StockTable(
        demand=demand,
        sku_starts=starts_of(np.bincount(sku[rows], minlength=len(demand))),
        zone_starts=starts_of(np.bincount(zone[rows], minlength=len(zone_stocks))),
        origin=rows,
        zone=zone[rows],
        sku=sku[rows],
        held=held[rows],
        firm=firm[rows],
        volume=volume[rows] * SHRINK,
        weight=weight[rows] * SHRINK,
        radius=radius[rows],
        sub_aisle=sub_aisle,
        spur=spur[rows],
    )


def _columns(zone_stock: ZoneStock) -> tuple[Ints, Ints, Floats, Floats, Floats, Ints, Floats]:
    geometry, (sku, aisle, bay, held) = zone_stock.geometry, zone_stock.slots
    if isinstance(geometry, Grid):
        sub_aisle, spur = sub_aisles(geometry, aisle, bay), spurs(geometry, bay)
    else:
        sub_aisle, spur = aisle, np.zeros(len(aisle))
    return sku, held, zone_stock.volume, zone_stock.weight, zone_stock.radius, sub_aisle, spur
