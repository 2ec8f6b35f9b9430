"""Makes every cart's load legal, by moving units out of the overloaded ones."""

import numpy as np

from ...jit import inline, kernel
from ...zones.problem import FULL
from .context import Zone
from .instance import Records, Terrain
from .region import Draft, Region, close_region, open_region
from .routes import cheapest_gap, drop_unit, insert, units_that_fit
from .simd import SLOT


def make_legal(zone: Zone, draft: Draft) -> Draft:
    """The last resort for what the fines left overloaded: each unit shed goes wherever there is room."""
    finished = False
    while not finished and (overloaded := zone.overloaded(draft.picks)):
        members = np.arange(len(draft.fines))
        region = open_region(zone.terrain, draft, members, zone.free_stock(draft.picks), 0, overloaded)
        finished = _unload(zone.terrain, region)
        picks, fines = close_region(region)
        draft = Draft(zone.in_pattern(picks), fines)
    return draft


@kernel
def _unload(terrain: Terrain, region: Region) -> bool:
    """False if the region ran out of empty routes first: open it again and repeat."""
    for giver in range(len(region.routes)):
        route = region.routes[giver]
        while route.volume > FULL or route.weight > FULL:
            position = _pick_to_shed(terrain, region, route)
            slot = region.track[SLOT, route.start + position]
            number, after = _cheapest_with_room(terrain, region, terrain.sites[slot])
            if number < 0:
                return False
            insert(terrain, region.track, region.routes[number], after, slot, 1)
            drop_unit(terrain, region.track, route, position)
    return True


@inline
def _pick_to_shed(terrain: Terrain, region: Region, route: Records) -> int:
    """The smallest unit that ends the overload, or else the one that lessens it most."""
    best, least = 0, np.inf
    bulky, heavy = max(0.0, route.volume - FULL), max(0.0, route.weight - FULL)
    for position in range(1, route.size + 1):
        sku = terrain.skus[terrain.sites[region.track[SLOT, route.start + position]].sku]
        left = (max(0.0, bulky - sku.volume) + max(0.0, heavy - sku.weight)) / (bulky + heavy)
        score = 2 + left if left else max(sku.volume, sku.weight)
        if score < least:
            best, least = position, score
    return best


@inline
def _cheapest_with_room(terrain: Terrain, region: Region, site: Records) -> tuple[int, int]:
    best, least = (-1, 0), 2**62
    for number in range(len(region.routes)):
        route = region.routes[number]
        if route.size < route.room and units_that_fit(route, terrain.skus[site.sku], 1):
            detour, after = cheapest_gap(terrain, region.track, route, site)
            if detour < least:
                best, least = (number, after), detour
    return best
