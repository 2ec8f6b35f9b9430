"""A ruin: force a pick to another of its SKU's slots, and remove the picks that could be made near there.

Greedy insertion never opens a sub-aisle for one pick, though several picks together may pay for it.
"""

from ....jit import inline
from ....jit.rng import below, uniform
from ..cells import COARSE_BITS
from ..instance import Instance
from ..lookup import Lookup, route_near
from ..move_log import slot_window
from ..region import Region
from ..simd import PART, SLOT
from .string_removal import release_picks


@inline
def ruin_for_forced_slot(
    instance: Instance, region: Region, lookup: Lookup, number: int, position: int
) -> bool:
    """False, with nothing changed, if the slot drawn is no use."""
    route, table, rng, log = region.routes[number], region.table, region.rng, region.log[0]
    home = table[SLOT, route.start + position]
    first, end = slot_window(instance, region, table[PART, route.start + position], home)
    forced = first + below(rng, end - first)
    too_far = instance.floor.places[forced].radius > route.reach * (1 + 2 * uniform(rng) ** 3)
    if forced == home or region.free[forced] == 0 or too_far:
        return False
    log.forced, moves = forced, instance.moves[0]
    reach = int(moves.forced_range * uniform(rng) ** 2 * route.length / (route.size + 1)) >> COARSE_BITS
    for turn in range(2):
        route, at = region.routes[number], position if turn == 0 else region.routes[number].size
        while at and log.removed < moves.forced_most_picks:
            if log.removed == 0 or _could_join(instance, region, lookup, route.start + at, forced, reach):
                release_picks(instance, region, number, at, 1)
                at = route.size + 1 if log.removed == 1 else at
            at -= 1
        number = route_near(instance, region, lookup, forced, number) if region.removed[0].route < 0 else -1
        if number < 0:
            break
    return True


@inline
def _could_join(
    instance: Instance, region: Region, lookup: Lookup, column: int, forced: int, reach: int
) -> bool:
    """Whether the pick in a column has another slot within a coarse length of the forced one."""
    cells, home = lookup.cells, region.table[SLOT, column]
    first, end = slot_window(instance, region, region.table[PART, column], home)
    cell = cells.of_slot[forced]
    for slot in range(first, end):
        other = cells.of_slot[slot]
        if (
            slot != home
            and region.free[slot] > 0
            and min(cells.onward[cell, other], cells.backward[cell, other]) <= reach
        ):
            return True
    return False
