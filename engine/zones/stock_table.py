"""The stock of all zones in one table, for the allocation to choose from."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Floats2, Ints, Ints2, starts_of, sums_by, take_first
from ..carts import SHRINK, count_shares
from ..floors.geometry import spurs, sub_aisles
from .lines import Lines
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
    sizes: Floats2
    """For volume, weight and each count that some cart limits, the least share that a unit takes."""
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
        """Each row's size by the limit that fills its zone's carts; in an idle zone, by its stock's."""
        units = taken + 1e-9 * np.minimum(self.held, 10)
        limit = np.argmax([self.by_zone(units * row) for row in self.sizes], axis=0)
        size: Floats = self.sizes[limit[self.zone], np.arange(len(taken))]
        return size


def stock_table(zone_stocks: list[ZoneStock], lines: Lines) -> StockTable:
    """Slots that a sensible allocation might use. They include each zone's nearest stock of every SKU."""
    demand = demand_of(zone_stocks, lines)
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
    shares = np.array([count_shares(zone_stock.layout.cart) for zone_stock in zone_stocks]).T
    counts = (
        share[zone[rows]] / most[sku[rows]]
        for share, most in zip(shares, _most_units(lines), strict=True)
        if share.any()
    )
    return StockTable(
        demand=demand,
        sku_starts=starts_of(np.bincount(sku[rows], minlength=len(demand))),
        zone_starts=starts_of(np.bincount(zone[rows], minlength=len(zone_stocks))),
        origin=rows,
        zone=zone[rows],
        sku=sku[rows],
        held=held[rows],
        firm=firm[rows],
        sizes=np.vstack((volume[rows], weight[rows], *counts)) * SHRINK,
        radius=radius[rows],
        sub_aisle=sub_aisle,
        spur=spur[rows],
    )


def demand_of(zone_stocks: list[ZoneStock], lines: Lines) -> Ints:
    """The units to pick of each SKU, up to the last that any zone holds."""
    return sums_by(lines.sku, lines.quantity, max(zone.slots.sku[-1] for zone in zone_stocks) + 1)


def _most_units(lines: Lines) -> Ints2:
    """For the limits on units, lines and orders: by SKU, the most units that count as one."""
    most = np.ones((3, lines.sku.max() + 1), np.int64)
    np.maximum.at(most[1], lines.sku, lines.quantity)
    np.maximum.at(most[2], lines.sku, sums_by(lines.order, lines.quantity)[lines.order])
    return most


def _columns(zone_stock: ZoneStock) -> tuple[Ints, Ints, Floats, Floats, Floats, Ints, Floats]:
    geometry, (sku, aisle, bay, held) = zone_stock.geometry, zone_stock.slots
    sub_aisle, spur = sub_aisles(geometry, aisle, bay), spurs(geometry, aisle, bay)
    return sku, held, zone_stock.volume, zone_stock.weight, zone_stock.radius, sub_aisle, spur
