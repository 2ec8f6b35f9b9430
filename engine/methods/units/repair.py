"""Makes every cart's load legal, by moving units out of the overloaded ones."""

import numpy as np

from ...budget import Budget, Halt
from ...carts import fill, fits, overload
from ...jit import Records, halted, inline, kernel
from .context import Context
from .instance import Instance
from .region import Draft, Region, close_region, open_region
from .routes import cheapest_gap, drop_unit, insert, room_for
from .simd import SLOT


def make_legal(context: Context, draft: Draft, budget: Budget) -> Draft:
    """The last resort for what is still overloaded: each unit taken off goes wherever there is room.

    If the budget ends first, some carts stay overloaded.
    """
    while (overloaded := context.overloaded(draft.picks)) and budget.remaining():
        members, free = np.arange(len(draft.overload_rates)), context.free_stock(draft.picks)
        region = open_region(context.instance, draft, members, free, 0, overloaded)
        with budget.halt() as halt:
            finished = unload(context.instance, region, halt)
        picks, overload_rates = close_region(region)
        draft = Draft(context.in_policy_order(picks), overload_rates)
        if finished:
            break
    return draft


@kernel
def unload(instance: Instance, region: Region, halt: Halt) -> bool:
    """False if the region ran out of empty routes first, or the flag was raised."""
    for giver in range(len(region.routes)):
        route = region.routes[giver]
        while not fits(route.volume, route.weight):
            position = _pick_to_unload(instance, region, route)
            slot = region.table[SLOT, route.start + position]
            number, after = _cheapest_with_room(instance, region, instance.places[slot])
            if number < 0 or halted(halt):
                return False
            insert(instance, region.table, region.routes[number], after, slot, 1)
            drop_unit(instance, region.table, route, position)
    return True


@inline
def _pick_to_unload(instance: Instance, region: Region, route: Records) -> int:
    """The smallest unit that ends the overload, or else the one that lessens it most."""
    best, least = 0, np.inf
    excess = overload(route.volume, route.weight)
    for position in range(1, route.size + 1):
        sku = instance.skus[instance.places[region.table[SLOT, route.start + position]].sku]
        left = overload(route.volume - sku.volume, route.weight - sku.weight) / excess
        score = 2 + left if left else fill(sku.volume, sku.weight)
        if score < least:
            best, least = position, score
    return best


@inline
def _cheapest_with_room(instance: Instance, region: Region, place: Records) -> tuple[int, int]:
    best, least = (-1, 0), 2**62
    for number in range(len(region.routes)):
        route = region.routes[number]
        if route.size < route.room and room_for(route, instance.skus[place.sku], 1):
            detour, after = cheapest_gap(instance, region.table, route, place)
            if detour < least:
                best, least = (number, after), detour
    return best
