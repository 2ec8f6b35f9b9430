"""After a ruin, greedy insertion puts each removed pick back at its cheapest slot, route and position.

A ruin and this together are one move of ruin and recreate (Schrimpf and others, 2000).
"""

from typing import NamedTuple

import numpy as np

from ....jit import Records, inline
from ....jit.rng import below, uniform
from ..instance import Instance
from ..move_log import penalty, put_units
from ..region import CELL_ROUTES, MOST_TOUCHED, Region
from ..routes import cheapest_gap, least_detour, room_for


class _Insertion(NamedTuple):
    price: float
    """The cost for each unit."""
    route: int
    after: int
    slot: int
    units: int


@inline
def recreate(instance: Instance, region: Region, allowed: float) -> bool:
    """False as soon as the move's cost passes `allowed`, since putting back more can only add to it."""
    log = region.log[0]
    forced, log.forced = log.forced, -1
    _order_removed(instance, region, forced)
    for index in range(log.removed):
        removed = region.removed[index]
        while removed.quantity:
            insertion = _best_insertion(instance, region, removed, forced)
            if insertion.route < 0 or log.changes == len(region.changes):
                return False
            put_units(instance, region, insertion.route, insertion.after, insertion.slot, insertion.units)
            removed.quantity -= insertion.units
            forced = -1
            if log.delta > allowed:
                return False
    return True


@inline
def _order_removed(instance: Instance, region: Region, forced: int) -> None:
    """A forced slot's SKU goes first. Then the largest, farthest or least scattered do, or any."""
    removed, way = region.removed, uniform(region.rng)
    for index in range(region.log[0].removed):
        slot, quantity = removed[index].slot, removed[index].quantity
        sku, key = instance.skus[instance.places[slot].sku], uniform(region.rng)
        if sku.first <= forced < sku.end:
            key = -np.inf
        elif way < 0.2:
            key = -max(sku.volume, sku.weight) * quantity
        elif way < 0.4:
            key -= instance.places[sku.first].radius
        elif way < 0.8:
            key += sku.end - sku.first
        while index and removed[index - 1].key > key:
            removed[index] = removed[index - 1]
            index -= 1
        removed[index].slot, removed[index].quantity, removed[index].key = slot, quantity, key


@inline
def _best_insertion(instance: Instance, region: Region, removed: Records, forced: int) -> _Insertion:
    """Try the touched routes at every slot, then at the nearest few slots the routes that pick near them."""
    log, moves = region.log[0], instance.moves[0]
    sku = instance.skus[instance.places[removed.slot].sku]
    first, end = (forced, forced + 1) if sku.first <= forced < sku.end else (sku.first, sku.end)
    if end - first > moves.slot_window:
        first = min(max(first, removed.slot - below(region.rng, moves.slot_window)), end - moves.slot_window)
        end = first + moves.slot_window
    best = _Insertion(np.inf, -1, 0, 0, 0)
    for index in range(log.touched):
        best = _try_route(instance, region, removed, region.touched[index], first, end, best)
    looks = moves.slots_with_neighbours if log.touched < MOST_TOUCHED else 0
    for slot in range(first, end):
        if looks == 0:
            break
        if region.free[slot]:
            looks, entry = looks - 1, below(region.rng, CELL_ROUTES)
            for index in range(entry, entry + moves.neighbours_a_slot):
                number = region.cell_routes[instance.places[slot].cell, index % CELL_ROUTES]
                if number >= 0 and not region.routes[number].touched:
                    best = _try_route(instance, region, removed, number, slot, slot + 1, best)
    return best


@inline
def _try_route(
    instance: Instance, region: Region, removed: Records, number: int, first: int, end: int, best: _Insertion
) -> _Insertion:
    """The better of `best` and what one route can do with the slots from `first` to `end`."""
    route, sku = region.routes[number], instance.skus[instance.places[removed.slot].sku]
    one = penalty(route, route.volume + sku.volume, route.weight + sku.weight) - route.penalty
    if one >= best.price or route.size == route.room:
        return best
    most = 1 if removed.quantity == 1 else max(1, room_for(route, sku, removed.quantity))
    for slot in range(first, end):
        place, units = instance.places[slot], min(most, region.free[slot])
        if 2 * (place.radius - route.reach) > (best.price - one) * most:
            break
        if units == 0 or least_detour(route, place) >= (best.price - one) * units:
            continue
        price = one
        if units > 1:
            volume, weight = route.volume + units * sku.volume, route.weight + units * sku.weight
            price = penalty(route, volume, weight) - route.penalty
        detour, after = cheapest_gap(instance, region.table, route, place)
        price += detour + instance.moves[0].insertion_noise * region.log[0].temperature * uniform(region.rng)
        if price < best.price * units:
            best = _Insertion(price / units, number, after, slot, units)
    return best
