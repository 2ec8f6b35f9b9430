"""Decides which zone picks each order line, once `allocation` has given each zone its quota of each SKU."""

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, pair_off, run_starts, starts_of, sums_by, take_first
from ..model import Cart
from .lines import Lines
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

    def shared(self, skus: int) -> Bools:
        """For each SKU, whether it lies in several zones."""
        return np.bincount(self.sku, minlength=skus) > 1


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


def allocate_lines(lines: Lines, holdings: Holdings, whole_orders: bool) -> tuple[Ints, Lines]:
    """The lines, cut where several zones share one, and the zone of each part."""
    return _by_quota(lines, holdings, holdings.quota)


def _by_quota(lines: Lines, holdings: Holdings, quota: Ints) -> tuple[Ints, Lines]:
    """Each SKU's lines, as they are listed, use up the zones' quotas in turn."""
    lines = lines.only(np.argsort(lines.sku, kind="stable"))
    starts = starts_of(np.bincount(holdings.sku))
    given = take_first(sums_by(lines.sku, lines.quantity, len(starts)), starts, quota)
    row, line, units = pair_off(given, lines.quantity)
    return holdings.zone[row], Lines(lines.order[line], lines.sku[line], units)
