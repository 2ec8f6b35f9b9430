"""A ruin: force a pick to another of its SKU's slots, and remove the picks that could be made near there.

Greedy insertion never opens a sub-aisle for one pick, though several picks together may pay for it.
"""

from ....jit import Records, inline
from ....jit.rng import below, uniform
from ..instance import Instance
from ..move_log import remove_picks
from ..region import Region
from ..routes import cheapest_gap
from ..simd import SLOT
from .neighbours import route_near
from .string_removal import cut_string


@inline
def ruin_for_forced_slot(instance: Instance, region: Region, number: int) -> bool:
    """False, with nothing changed, if the slot drawn is no use."""
    route, rng, log = region.routes[number], region.rng, region.log[0]
    position, longest = 1 + below(rng, route.size), region.round[0].longest
    home = region.table[SLOT, route.start + position]
    forced = _draw_slot(instance, region, route, home)
    if forced == home or region.free[forced] == 0:
        return False
    log.forced, place = forced, instance.places[forced]
    for _ in range(2):
        cut_string(instance, region, number, position, 1 + below(rng, longest // 2))
        number = route_near(instance, region, place, number)
        if number < 0:
            break
        _, position = cheapest_gap(instance, region.table, region.routes[number], place)
    spread = below(rng, longest)
    for rank in range(max(0, place.rank - spread), min(len(instance.along), place.rank + spread + 1)):
        slot = instance.along[rank]
        near = instance.places[slot]
        if near.x == place.x and near.front == place.front and region.free[slot]:
            _remove_sku(instance, region, slot)
    return True


@inline
def _draw_slot(instance: Instance, region: Region, route: Records, home: int) -> int:
    """A slot of the same SKU, seldom much farther out than the route goes already."""
    sku, rng = instance.skus[instance.places[home].sku], region.rng
    slot: int = sku.first + below(rng, sku.end - sku.first)
    while slot > home and instance.places[slot].radius > route.reach * (1 + 2 * uniform(rng) ** 3):
        slot = sku.first + below(rng, slot - sku.first)
    return slot


@inline
def _remove_sku(instance: Instance, region: Region, slot: int) -> None:
    """Remove the picks of the slot's SKU that the route which last took it makes elsewhere."""
    log, sku = region.log[0], instance.skus[instance.places[slot].sku]
    number = region.sku_route[instance.places[slot].sku]
    if number < 0 or log.touched >= instance.moves[0].forced_most_routes:
        return
    route = region.routes[number]
    for position in range(route.size, 0, -1):
        held = region.table[SLOT, route.start + position]
        if sku.first <= held < sku.end and held != slot and log.removed < instance.moves[0].forced_most_picks:
            remove_picks(instance, region, number, position, 1)
