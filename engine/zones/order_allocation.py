"""Decides which zone picks each order line, once `allocation` has given each zone its quota of each SKU."""

import numpy as np

from ..arrays import Ints, pair_off, starts_of, sums_by, take_first
from ..carts import fill
from .holdings import Holdings
from .lines import Lines
from .placement import place_orders


def allocate_lines(lines: Lines, holdings: Holdings, whole_orders: bool) -> tuple[Ints, Lines]:
    """The lines, cut where several zones share one, and the zone of each part.

    Where orders should stay together, those of several units choose first. Single units fit in anywhere.
    """
    has_choice = np.bincount(lines.order, holdings.shared()[lines.sku]) > 0
    placed = (has_choice & (sums_by(lines.order, lines.quantity) > 1))[lines.order]
    if not (placed.any() and (whole_orders or _short_of_totes(holdings))):
        return _by_quota(lines, holdings, holdings.quota)
    order, row, units = place_orders(lines.only(placed), holdings)
    quota = np.maximum(0, holdings.quota - sums_by(row, units, len(holdings.sku)))
    zone, rest = _by_quota(lines.only(~placed), holdings, quota)
    parts = Lines._make(map(np.append, (order, holdings.sku[row], units), rest))
    return np.append(holdings.zone[row], zone), parts


def _short_of_totes(holdings: Holdings) -> bool:
    """Whether some zone's carts would run out of totes before room, if its orders were torn into units."""
    units, *sizes = (holdings.quota_by_zone(size) for size in (1.0, holdings.volume, holdings.weight))
    return bool((units / [cart.max_orders or np.inf for cart in holdings.carts] > fill(*sizes)).any())


def _by_quota(lines: Lines, holdings: Holdings, quota: Ints) -> tuple[Ints, Lines]:
    """Each SKU's lines, as they are listed, use up the zones' quotas in turn."""
    lines = lines.only(np.argsort(lines.sku, kind="stable"))
    starts = starts_of(np.bincount(holdings.sku))
    given = take_first(sums_by(lines.sku, lines.quantity, len(starts)), starts, quota)
    row, line, units = pair_off(given, lines.quantity)
    return holdings.zone[row], Lines(lines.order[line], lines.sku[line], units)
