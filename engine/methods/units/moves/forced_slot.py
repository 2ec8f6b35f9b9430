"""A ruin: force a pick to another of its SKU's slots, and loosen the picks that could be made near there.

Greedy insertion never opens a sub-aisle for one pick, though several picks together may pay for it.
"""

from ....jit import inline
from ....jit.rng import below, uniform
from ..instance import Records, Terrain
from ..move_log import loosen
from ..region import Region
from ..routes import cheapest_gap
from ..simd import SLOT
from .neighbours import route_near
from .string_removal import cut_string

_MOST_PICKS = 24
_MOST_ROUTES = 8


@inline
def ruin_for_lure(terrain: Terrain, region: Region, number: int) -> bool:
    """False, with nothing changed, if the slot drawn is no use."""
    route, dice, trial = region.routes[number], region.dice, region.trial[0]
    position = 1 + below(dice, route.size)
    home = region.track[SLOT, route.start + position]
    bait = _draw_slot(terrain, region, route, home)
    if bait == home or region.free[bait] == 0:
        return False
    trial.bait, site = bait, terrain.sites[bait]
    for _ in range(2):
        cut_string(terrain, region, number, position, 1 + below(dice, trial.longest // 2))
        number = route_near(terrain, region, site, number)
        if number < 0:
            break
        _, position = cheapest_gap(terrain, region.track, region.routes[number], site)
    spread = below(dice, trial.longest)
    for rank in range(max(0, site.rank - spread), min(len(terrain.along), site.rank + spread + 1)):
        slot = terrain.along[rank]
        near = terrain.sites[slot]
        if near.x == site.x and near.front == site.front and region.free[slot]:
            _loosen_sku(terrain, region, slot)
    return True


@inline
def _draw_slot(terrain: Terrain, region: Region, route: Records, home: int) -> int:
    """A slot of the same SKU, seldom much farther out than the route goes already."""
    sku, dice = terrain.skus[terrain.sites[home].sku], region.dice
    slot: int = sku.first + below(dice, sku.end - sku.first)
    while slot > home and terrain.sites[slot].radius > route.reach * (1 + 2 * uniform(dice) ** 3):
        slot = sku.first + below(dice, slot - sku.first)
    return slot


@inline
def _loosen_sku(terrain: Terrain, region: Region, slot: int) -> None:
    """Loosen the picks of the slot's SKU that the route which last took it makes elsewhere."""
    trial, sku = region.trial[0], terrain.skus[terrain.sites[slot].sku]
    number = region.takers[terrain.sites[slot].sku]
    if number < 0 or trial.touched >= _MOST_ROUTES:
        return
    route = region.routes[number]
    for position in range(route.size, 0, -1):
        held = region.track[SLOT, route.start + position]
        if sku.first <= held < sku.end and held != slot and trial.loose < _MOST_PICKS:
            loosen(terrain, region, number, position, 1)
