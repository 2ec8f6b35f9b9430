"""Allocates a SKU's demand to the zones that hold it, so that all zones together walk least."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints, starts_of, take_first
from .allocation_bound import allocation_bound
from .lines import Lines
from .stock import ZoneStock
from .stock_table import StockTable, demand_of, stock_table

_ROUNDS = 4
_MOST_ROWS = 150_000
"""Rows that all attempts to save a cart may look at together."""
_SPUR_SHARE = 0.5
"""Of a spur's metres that count: the rest is saved by passing through, or by another bay."""
_SLACK = 0.04
"""The room that each cart after the first is expected to leave unused."""
_LEAST_SIZE = 1e-6
"""The size of a unit that has none, so that nearer stock still wins a tie."""


def allocate(zone_stocks: list[ZoneStock], lines: Lines) -> tuple[list[Ints], float]:
    """Units to take from each slot of each zone, and a bound on the metres of any allocation.

    Only a zone's total of each SKU binds: its method chooses the slots again. With no SKU in two zones
    the bound is 0, as the zones' own bounds then say more.
    """
    groups = [np.flatnonzero(np.diff(zone.slots.sku, prepend=-1, append=-1)) for zone in zone_stocks]
    skus = [zone.slots.sku[starts[:-1]] for zone, starts in zip(zone_stocks, groups, strict=True)]
    if len(zone_stocks) < 2 or np.bincount(np.concatenate(skus)).max() == 1:
        demand, zones = demand_of(zone_stocks, lines), zip(zone_stocks, skus, groups, strict=True)
        return [take_first(demand[sku], starts, zone.slots.quantity) for zone, sku, starts in zones], 0.0

    stock = stock_table(zone_stocks, lines)
    taken = _save_carts(stock, _settle(stock))
    edges = starts_of(np.array([len(zone.slots.sku) for zone in zone_stocks]))
    by_slot = np.zeros(edges[-1], np.int64)
    by_slot[stock.origin] = taken
    return np.split(by_slot, edges[1:-1]), allocation_bound(stock, taken)


def _settle(stock: StockTable) -> Ints:
    """Start from each unit's radial cost, and let each round's picks set the next round's prices."""
    tried = [stock.take_cheapest(stock.radius * (stock.sizes.max(axis=0) + _LEAST_SIZE))]
    for _ in range(_ROUNDS):
        tried.append(stock.take_cheapest(_prices(stock, tried[-1])))
        if np.array_equal(tried[-1], tried[-2]):
            break
    return min(tried, key=lambda taken: _metres(stock, taken))


def _prices(stock: StockTable, taken: Ints) -> Floats:
    """A unit's share of a cart there and back, and its share of the walks that few others need."""
    radial_cost = 2 * stock.radius * (stock.binding_size(taken) + _LEAST_SIZE)
    available = np.minimum(stock.held, stock.demand[stock.sku])
    company = stock.beyond(taken) - taken + available
    outing = 2 * np.maximum(0, stock.radius - stock.reach(stock.firm)[stock.zone]) / company
    neighbours = np.bincount(stock.sub_aisle, taken)[stock.sub_aisle] - taken + available
    prices: Floats = radial_cost + outing + _SPUR_SHARE * stock.spur / neighbours
    return prices


def _metres(stock: StockTable, taken: Ints) -> float:
    """An estimate: each zone's radial bound, and the deepest spur into each sub-aisle."""
    load = np.max([stock.beyond(taken * size) for size in stock.sizes], axis=0)
    carts = np.maximum(np.ceil(_with_slack(load)), stock.beyond(taken) > 0)
    inner = np.append(stock.radius[1:], 0.0)
    inner[stock.zone_starts[1:] - 1] = 0.0
    spurs = np.zeros(len(taken))
    np.maximum.at(spurs, stock.sub_aisle, stock.spur * (taken > 0))
    return float(2 * (carts * (stock.radius - inner)).sum() + _SPUR_SHARE * spurs.sum())


def _with_slack(load: Floats) -> Floats:
    return load + _SLACK * np.maximum(0, load - 1)


class _Prices(NamedTuple):
    size: Floats
    price: Floats
    order: Ints
    """The rows by SKU, cheapest first."""


def _save_carts(stock: StockTable, taken: Ints) -> Ints:
    """Try to empty each zone's last cart into other zones, the emptiest cart first."""
    price, size = _prices(stock, taken), np.maximum(stock.binding_size(taken), _LEAST_SIZE**2)
    prices = _Prices(size, price, stock.by_price(price))
    metres, last = _metres(stock, taken), _last_carts(stock, taken, size)
    movable = stock.by_zone((taken - stock.firm) * size) * (1 + 2 * _SLACK) >= last
    zones = np.flatnonzero(movable & (last > 0))
    for zone in zones[np.argsort(last[zones])][: max(2, _MOST_ROWS // (len(taken) + 1000))].tolist():
        others = (last > 0) & (np.arange(len(last)) != zone)
        for hosts in (others & (last + last[zone] <= 1), others):
            moved = _move_out(stock, taken, zone, hosts, last[zone], prices)
            if (after := _metres(stock, moved)) < metres:
                taken, metres, last = moved, after, _last_carts(stock, moved, size)
                break
    return taken


def _last_carts(stock: StockTable, taken: Ints, size: Floats) -> Floats:
    """How full each zone's last cart is, if the others are full; 0 in an idle zone."""
    load = _with_slack(stock.by_zone(taken * size))
    last: Floats = load - np.maximum(0, np.ceil(load) - 1)
    return last


def _move_out(
    stock: StockTable, taken: Ints, zone: int, hosts: NDArray[np.bool_], load: float, prices: _Prices
) -> Ints:
    """Move about `load` out of a zone, choosing the units that cost least more in the host zones."""
    size, price, order = prices
    spare = ((stock.held - taken) * hosts[stock.zone])[order]
    wanted = np.bincount(stock.sku[order], spare, len(stock.demand)).astype(np.int64)
    free = take_first(wanted, stock.sku_starts, (taken * (stock.zone == zone))[order])
    rows, units = order[free > 0], free[free > 0]
    elsewhere = np.full(len(stock.demand), np.inf)
    np.minimum.at(elsewhere, stock.sku[order[spare > 0]], price[order[spare > 0]])

    rank = np.argsort((elsewhere[stock.sku[rows]] - price[rows]) / size[rows])
    rows, units = rows[rank], units[rank]
    left = load - (np.cumsum(units * size[rows]) - units * size[rows])
    units = np.clip(np.ceil(left / size[rows]), 0, units).astype(np.int64)

    moved = taken.copy()
    moved[rows] -= units
    moved_units = np.bincount(stock.sku[rows], units, len(stock.demand)).astype(np.int64)
    moved[order] += take_first(moved_units, stock.sku_starts, spare)
    return moved
