"""What each zone holds of each SKU, in total."""

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, run_starts
from ..model import Cart
from .stock import ZoneStock


class Holdings(NamedTuple):
    """One row for each SKU and each zone that holds it, by SKU and then by zone."""

    sku: Ints
    zone: Ints
    held: Ints
    quota: Ints
    """The units that the zone would best pick, if units were independent."""
    volume: Floats
    weight: Floats
    radius: Floats
    """That of the nearest slot."""
    carts: list[Cart]
    """By zone."""

    def shared(self, skus: int = 0) -> Bools:
        """For each SKU, whether it lies in several zones. There are at least `skus` of them."""
        return np.bincount(self.sku, minlength=skus) > 1

    def quota_by_zone(self, size: Floats | Bools | float) -> Floats:
        """The sum of each zone's quotas, with each unit counted at its size."""
        return np.asarray(np.bincount(self.zone, self.quota * size), np.float64)


def holdings_of(stocks: list[ZoneStock], taken: list[Ints]) -> Holdings:
    """`taken` has the units that the allocation takes from each slot of each zone."""
    parts = []
    for zone, (stock, units) in enumerate(zip(stocks, taken, strict=True)):
        first = run_starts(stock.slots.sku)[:-1]
        sums = (np.add.reduceat(column, first) for column in (stock.slots.quantity, units))
        nearest = (column[first] for column in (stock.volume, stock.weight, stock.radius))
        parts.append((stock.slots.sku[first], np.full(len(first), zone), *sums, *nearest))
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    return Holdings._make([*(column[order] for column in columns), [stock.layout.cart for stock in stocks]])
