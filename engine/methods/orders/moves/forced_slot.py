"""A ruin: force a pick to another of its SKU's slots, and remove the picks that could be made near there.

Greedy insertion never opens a sub-aisle for one pick, though several picks together may pay for it.
"""

from ....jit import inline
from ....jit.rng import below, uniform
from ..instance import Instance
from ..lookup import Lookup, route_near
from ..region import Region
from ..routes import cheapest_gap
from ..simd import PART, SLOT
from ..slots import slot_window
from .string_removal import cut_string, release_picks


@inline
def ruin_for_forced_slot(
    instance: Instance, region: Region, lookup: Lookup, number: int, position: int
) -> bool:
    """False, with nothing changed, if the slot drawn is no use."""
    route, table, rng, places = region.routes[number], region.table, region.rng, instance.legs.places
    home, longest = table[SLOT, route.start + position], region.round[0].longest
    first, end = slot_window(instance, region, table[PART, route.start + position], home)
    forced = first + below(rng, end - first)
    while forced > home and places[forced].radius > route.reach * (1 + 2 * uniform(rng) ** 3):
        forced = first + below(rng, forced - first)
    if forced == home or region.free[forced] == 0:
        return False
    region.log[0].forced, owner = forced, number
    release_picks(instance, region, number, position, 1)
    tied = region.removed[0].route >= 0
    for turn in range(2):
        cut_string(instance, region, number, position, below(rng, longest // 2) + turn)
        number = -1 if tied or turn else route_near(instance, region, lookup, forced, number)
        if number < 0:
            break
        _, position = cheapest_gap(instance.legs, table, region.routes[number], forced)
    cells, spread = lookup.cells, below(rng, longest)
    for rank in range(
        max(0, cells.rank[forced] - spread), min(len(cells.along), cells.rank[forced] + spread + 1)
    ):
        slot = cells.along[rank]
        if places[slot].first_label == places[forced].first_label and region.free[slot]:
            _remove_sku(instance, region, owner if tied else lookup.sku_route[places[slot].sku], slot)
    return True


@inline
def _remove_sku(instance: Instance, region: Region, number: int, slot: int) -> None:
    """Remove the picks of the slot's SKU that a route, unless it is -1, makes elsewhere."""
    log, moves, places = region.log[0], instance.moves[0], instance.legs.places
    if number < 0 or log.touched >= moves.forced_most_routes:
        return
    route = region.routes[number]
    for position in range(route.size, 0, -1):
        held = region.table[SLOT, route.start + position]
        if places[held].sku == places[slot].sku and held != slot and log.removed < moves.forced_most_picks:
            release_picks(instance, region, number, position, 1)
