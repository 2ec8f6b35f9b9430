"""Shares a SKU's demand out among the zones that hold it, so that all zones together walk least."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints, starts_of, take_first
from .allocation_bound import share_bound
from .stock_table import Holding, Pool, pool_of

__all__ = ["Holding", "share_out"]

_ROUNDS = 4
_SHED_ROWS = 150_000
"""Rows that all attempts to save a cart may look at together."""
_SPUR_SHARE = 0.5
"""Of a spur's metres that count: the rest is saved by passing through, or by another bay."""
_SLACK = 0.04
"""The room that each cart after the first is expected to leave unused."""
_HAIR = 1e-6
"""The size of a unit that has none, so that nearer stock still wins a tie."""


def share_out(holdings: list[Holding], demand: Ints) -> tuple[list[Ints], float]:
    """Units to take from each slot of each zone, and a bound on the metres of any share-out.

    Only a zone's total of each SKU binds: its method chooses the slots again. With no SKU in two zones
    the bound is 0, as the zones' own bounds then say more.
    """
    lots = [np.flatnonzero(np.diff(zone.slots.sku, prepend=-1, append=-1)) for zone in holdings]
    skus = [zone.slots.sku[starts[:-1]] for zone, starts in zip(holdings, lots, strict=True)]
    if len(holdings) < 2 or np.bincount(np.concatenate(skus)).max() == 1:
        zones = zip(holdings, skus, lots, strict=True)
        return [take_first(demand[sku], starts, zone.slots.quantity) for zone, sku, starts in zones], 0.0

    pool = pool_of(holdings, demand)
    taken = _save_carts(pool, _settle(pool))
    edges = starts_of(np.array([len(zone.slots.sku) for zone in holdings]))
    by_slot = np.zeros(edges[-1], np.int64)
    by_slot[pool.origin] = taken
    return np.split(by_slot, edges[1:-1]), share_bound(pool, taken)


def _settle(pool: Pool) -> Ints:
    """Start from the plain fares, and let each round's picks set the next round's prices."""
    tried = [pool.take_cheapest(pool.radius * (np.maximum(pool.volume, pool.weight) + _HAIR))]
    for _ in range(_ROUNDS):
        tried.append(pool.take_cheapest(_prices(pool, tried[-1])))
        if np.array_equal(tried[-1], tried[-2]):
            break
    return min(tried, key=lambda taken: _metres(pool, taken))


def _prices(pool: Pool, taken: Ints) -> Floats:
    """A unit's share of a cart there and back, and its share of the walks that few others need."""
    fare = 2 * pool.radius * (pool.binding_size(taken) + _HAIR)
    lot = np.minimum(pool.held, pool.demand[pool.sku])
    company = pool.beyond(taken) - taken + lot
    outing = 2 * np.maximum(0, pool.radius - pool.reach(pool.firm)[pool.zone]) / company
    neighbours = np.bincount(pool.sub_aisle, taken)[pool.sub_aisle] - taken + lot
    prices: Floats = fare + outing + _SPUR_SHARE * pool.spur / neighbours
    return prices


def _metres(pool: Pool, taken: Ints) -> float:
    """An estimate: each zone's radial bound, and the deepest spur into each sub-aisle."""
    load = np.maximum(pool.beyond(taken * pool.volume), pool.beyond(taken * pool.weight))
    carts = np.maximum(np.ceil(_with_slack(load)), pool.beyond(taken) > 0)
    inner = np.append(pool.radius[1:], 0.0)
    inner[pool.zone_starts[1:] - 1] = 0.0
    spurs = np.zeros(len(taken))
    np.maximum.at(spurs, pool.sub_aisle, pool.spur * (taken > 0))
    return float(2 * (carts * (pool.radius - inner)).sum() + _SPUR_SHARE * spurs.sum())


def _with_slack(load: Floats) -> Floats:
    return load + _SLACK * np.maximum(0, load - 1)


class _Quotes(NamedTuple):
    size: Floats
    price: Floats
    order: Ints
    """The rows by SKU, cheapest first."""


def _save_carts(pool: Pool, taken: Ints) -> Ints:
    """Try to empty each zone's last cart into other zones, the emptiest cart first."""
    price, size = _prices(pool, taken), np.maximum(pool.binding_size(taken), _HAIR**2)
    quotes = _Quotes(size, price, pool.by_price(price))
    metres, last = _metres(pool, taken), _last_carts(pool, taken, size)
    movable = pool.by_zone((taken - pool.firm) * size) * (1 + 2 * _SLACK) >= last
    zones = np.flatnonzero(movable & (last > 0))
    for zone in zones[np.argsort(last[zones])][: max(2, _SHED_ROWS // (len(taken) + 1000))].tolist():
        others = (last > 0) & (np.arange(len(last)) != zone)
        for hosts in (others & (last + last[zone] <= 1), others):
            moved = _shed(pool, taken, zone, hosts, last[zone], quotes)
            if (after := _metres(pool, moved)) < metres:
                taken, metres, last = moved, after, _last_carts(pool, moved, size)
                break
    return taken


def _last_carts(pool: Pool, taken: Ints, size: Floats) -> Floats:
    """How full each zone's last cart is, if the others are full; 0 in an idle zone."""
    load = _with_slack(pool.by_zone(taken * size))
    last: Floats = load - np.maximum(0, np.ceil(load) - 1)
    return last


def _shed(pool: Pool, taken: Ints, zone: int, hosts: NDArray[np.bool_], load: float, quotes: _Quotes) -> Ints:
    """Move about `load` out of a zone, choosing the units that cost least more in the host zones."""
    size, price, order = quotes
    spare = ((pool.held - taken) * hosts[pool.zone])[order]
    wanted = np.bincount(pool.sku[order], spare, len(pool.demand)).astype(np.int64)
    free = take_first(wanted, pool.sku_starts, (taken * (pool.zone == zone))[order])
    rows, units = order[free > 0], free[free > 0]
    elsewhere = np.full(len(pool.demand), np.inf)
    np.minimum.at(elsewhere, pool.sku[order[spare > 0]], price[order[spare > 0]])

    rank = np.argsort((elsewhere[pool.sku[rows]] - price[rows]) / size[rows])
    rows, units = rows[rank], units[rank]
    left = load - (np.cumsum(units * size[rows]) - units * size[rows])
    units = np.clip(np.ceil(left / size[rows]), 0, units).astype(np.int64)

    moved = taken.copy()
    moved[rows] -= units
    shed = np.bincount(pool.sku[rows], units, len(pool.demand)).astype(np.int64)
    moved[order] += take_first(shed, pool.sku_starts, spare)
    return moved
