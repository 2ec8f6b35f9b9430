"""After a ruin, puts the loose picks back, each at its cheapest slot, route and position."""

from typing import NamedTuple

import numpy as np

from ....jit import inline
from ....jit.rng import below, uniform
from ....jit.whole import whole
from ..instance import Records, Terrain
from ..move_log import penalty, put_units
from ..region import MOST_TOUCHED, VISITORS, Region
from ..routes import cheapest_gap, least_detour, units_that_fit

_WINDOW = 128
"""Of a SKU with more slots, only so many are tried, at about the depot distance of the one given up."""
_VISITED_SLOTS = 4
_VISITORS_A_SLOT = 2
_NOISE = 0.2
"""In temperatures. It breaks the many ties between slots on a route's way."""


class _Place(NamedTuple):
    price: float
    """For each unit."""
    route: int
    after: int
    slot: int
    units: int


@inline
def recreate(terrain: Terrain, region: Region, allowed: float) -> bool:
    """False as soon as the trial's cost passes `allowed`, since putting back more can only add to it."""
    trial = region.trial[0]
    bait, trial.bait = trial.bait, -1
    _order_loose(terrain, region, bait)
    for index in range(trial.loose):
        loose = region.loose[index]
        while loose.quantity:
            place = _best_place(terrain, region, loose, bait)
            if place.route < 0 or trial.changes == len(region.changes):
                return False
            put_units(terrain, region, place.route, place.after, place.slot, place.units)
            loose.quantity -= place.units
            bait = -1
            if trial.delta > allowed:
                return False
    return True


@inline
def _order_loose(terrain: Terrain, region: Region, bait: int) -> None:
    """The bait's SKU first; then largest first, farthest first, fewest slots first, or at random."""
    loose, way = region.loose, uniform(region.dice)
    for index in range(region.trial[0].loose):
        slot, quantity = loose[index].slot, loose[index].quantity
        sku, key = terrain.skus[terrain.sites[slot].sku], uniform(region.dice)
        if sku.first <= bait < sku.end:
            key = -np.inf
        elif way < 0.2:
            key = -max(sku.volume, sku.weight) * quantity
        elif way < 0.4:
            key -= terrain.sites[sku.first].radius
        elif way < 0.8:
            key += sku.end - sku.first
        while index and loose[index - 1].key > key:
            loose[index] = loose[index - 1]
            index -= 1
        loose[index].slot, loose[index].quantity, loose[index].key = slot, quantity, key


@inline
def _best_place(terrain: Terrain, region: Region, loose: Records, bait: int) -> _Place:
    """Try the touched routes at every slot, then at the nearest few slots the routes that pick near them."""
    trial, sku = region.trial[0], terrain.skus[terrain.sites[loose.slot].sku]
    first, end = (bait, bait + 1) if sku.first <= bait < sku.end else (sku.first, sku.end)
    if end - first > _WINDOW:
        first = min(max(first, loose.slot - below(region.dice, _WINDOW)), end - _WINDOW)
        end = first + _WINDOW
    best = _Place(np.inf, whole(-1), whole(0), whole(0), whole(0))
    for index in range(trial.touched):
        best = _try_route(terrain, region, loose, region.touched[index], first, end, best)
    looks = _VISITED_SLOTS if trial.touched < MOST_TOUCHED else 0
    for slot in range(first, end):
        if looks == 0:
            break
        if region.free[slot]:
            looks, entry = looks - 1, below(region.dice, VISITORS)
            for index in range(entry, entry + _VISITORS_A_SLOT):
                number = region.visitors[terrain.sites[slot].cell, index % VISITORS]
                if number >= 0 and not region.routes[number].touched:
                    best = _try_route(terrain, region, loose, number, slot, slot + 1, best)
    return best


@inline
def _try_route(
    terrain: Terrain, region: Region, loose: Records, number: int, first: int, end: int, best: _Place
) -> _Place:
    """The better of `best` and what one route can do with the slots from `first` to `end`."""
    route, sku = region.routes[number], terrain.skus[terrain.sites[loose.slot].sku]
    one = penalty(route, route.volume + sku.volume, route.weight + sku.weight) - route.penalty
    if one >= best.price or route.size == route.room:
        return best
    most = 1 if loose.quantity == 1 else max(1, units_that_fit(route, sku, loose.quantity))
    for slot in range(first, end):
        site, units = terrain.sites[slot], min(most, region.free[slot])
        if 2 * (site.radius - route.reach) > (best.price - one) * most:
            break
        if units == 0 or least_detour(route, site) >= (best.price - one) * units:
            continue
        price = one
        if units > 1:
            volume, weight = route.volume + units * sku.volume, route.weight + units * sku.weight
            price = penalty(route, volume, weight) - route.penalty
        detour, after = cheapest_gap(terrain, region.track, route, site)
        price += detour + _NOISE * region.trial[0].temperature * uniform(region.dice)
        if price < best.price * units:
            best = _Place(price / units, whole(number), after, whole(slot), whole(units))
    return best
