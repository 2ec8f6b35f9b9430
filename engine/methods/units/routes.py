"""Routes as the kernels hold and edit them.

Each route has a stretch of the track: the depot, its picks, the depot again, then room to grow.
A column's `LEG` is the cost to the next column. Positions count from the first depot, so picks are 1 to size.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...jit import inline
from ...zones.problem import FULL
from .instance import Records, Terrain, cost, record
from .simd import LANES, LEG, QUANTITY, SLOT, X, Y, cheapest_of_15, copy_16

Track = NDArray[np.int32]

ROUTE = record(
    whole="start size room touched reach left right front back",
    wide="cost",
    real="volume weight soft_volume soft_weight stiffness fine penalty",
)
"""`reach` and the box from `left` to `back` only grow as picks come and go, until `remeasure`."""
PADDING = LANES + 2
"""Columns that a stretch has beyond its room for picks."""


class Fleet(NamedTuple):
    routes: Records
    track: Track


@inline
def cheapest_gap(terrain: Terrain, track: Track, route: Records, site: Records) -> tuple[int, int]:
    """What the route pays to visit one more slot, and the position after which it goes."""
    place, tolls = (
        (site.x, site.y, site.front, site.back),
        (terrain.rules.aisle_toll, terrain.rules.stop_toll),
    )
    gaps = route.size + 1
    best, best_offset = cheapest_of_15(track, route.start, gaps, place, tolls), 0
    offset = LANES - 1
    while offset < gaps:
        key = cheapest_of_15(track, route.start + offset, gaps - offset, place, tolls)
        best_offset = offset if key < best else best_offset
        best = min(best, key)
        offset += LANES - 1
    return (best >> 4) + (0 if route.size else terrain.rules.route_toll), best_offset + (best & 15)


@inline
def copy_columns(track: Track, to: int, source: int, count: int) -> None:
    """Copy leftward or to another stretch. Up to 15 columns after the copy are overwritten."""
    for offset in range(0, count, LANES):
        copy_16(track, to + offset, source + offset)


@inline
def leg_cost(terrain: Terrain, track: Track, a: int, b: int) -> int:
    """Between two columns, either of which may be the depot."""
    if track[SLOT, a] < 0:
        a, b = b, a
    if track[SLOT, a] < 0:
        return 0
    return cost(terrain.rules, terrain.sites[track[SLOT, a]], track[X, b], track[Y, b])


@inline
def put_pick(terrain: Terrain, track: Track, column: int, slot: int, quantity: int) -> None:
    site = terrain.sites[slot]
    track[X, column], track[Y, column] = site.x, site.y
    track[SLOT, column], track[QUANTITY, column] = slot, quantity


@inline
def put_depot(terrain: Terrain, track: Track, column: int) -> None:
    track[X, column], track[Y, column] = terrain.rules.depot_x, terrain.rules.depot_y
    track[SLOT, column], track[QUANTITY, column], track[LEG, column] = -1, 0, 0


@inline
def add_load(terrain: Terrain, route: Records, slot: int, quantity: int) -> None:
    sku = terrain.skus[terrain.sites[slot].sku]
    route.volume += quantity * sku.volume
    route.weight += quantity * sku.weight


@inline
def _widen(route: Records, site: Records) -> None:
    route.reach = max(route.reach, site.radius)
    route.left, route.right = min(route.left, site.x), max(route.right, site.x)
    route.front, route.back = min(route.front, site.y), max(route.back, site.y)


@inline
def least_detour(route: Records, site: Records) -> int:
    """A quick floor under `cheapest_gap`: out to the slot from the box around the route, and back."""
    across = max(0, route.left - site.x, site.x - route.right)
    along = max(0, route.front - site.y, site.y - route.back)
    ticks: int = 2 * (across + along)
    return ticks


@inline
def remeasure(terrain: Terrain, track: Track, route: Records) -> None:
    """Close a route whose picks were written anew, and work out its legs, cost and load."""
    put_depot(terrain, track, route.start)
    put_depot(terrain, track, route.start + route.size + 1)
    route.cost = terrain.rules.route_toll if route.size else 0
    route.volume = route.weight = route.reach = 0
    route.left = route.right = terrain.rules.depot_x
    route.front = route.back = terrain.rules.depot_y
    for column in range(route.start, route.start + route.size + 1):
        track[LEG, column] = leg_cost(terrain, track, column, column + 1)
        route.cost += track[LEG, column]
        if column > route.start:
            add_load(terrain, route, track[SLOT, column], track[QUANTITY, column])
            _widen(route, terrain.sites[track[SLOT, column]])


@inline
def insert(terrain: Terrain, track: Track, route: Records, after: int, slot: int, quantity: int) -> None:
    """Add units after a position, or to the route's pick of that slot if it has one there."""
    site, before = terrain.sites[slot], route.start + after
    add_load(terrain, route, slot, quantity)
    _widen(route, site)
    column = before
    while track[X, column] == site.x and track[Y, column] == site.y and track[SLOT, column] >= 0:
        if track[SLOT, column] == slot:
            track[QUANTITY, column] += quantity
            return
        column += 1
    for offset in range((route.size - after) // LANES * LANES, -1, -LANES):
        copy_16(track, before + 2 + offset, before + 1 + offset)
    put_pick(terrain, track, before + 1, slot, quantity)
    coming = cost(terrain.rules, site, track[X, before], track[Y, before])
    going = cost(terrain.rules, site, track[X, before + 2], track[Y, before + 2])
    route.cost += coming + going - track[LEG, before] + (0 if route.size else terrain.rules.route_toll)
    track[LEG, before], track[LEG, before + 1] = coming, going
    route.size += 1


@inline
def remove(terrain: Terrain, track: Track, route: Records, first: int, count: int) -> None:
    """Drop `count` picks from position `first` on."""
    start = route.start + first
    route.cost -= track[LEG, start - 1]
    for column in range(start, start + count):
        route.cost -= track[LEG, column]
        add_load(terrain, route, track[SLOT, column], -track[QUANTITY, column])
    track[LEG, start - 1] = leg_cost(terrain, track, start - 1, start + count)
    route.cost += track[LEG, start - 1]
    copy_columns(track, start, start + count, route.size + 2 - first - count)
    route.size -= count
    if route.size == 0:
        route.cost, route.volume, route.weight = 0, 0.0, 0.0


@inline
def drop_unit(terrain: Terrain, track: Track, route: Records, position: int) -> None:
    if track[QUANTITY, route.start + position] == 1:
        remove(terrain, track, route, position, 1)
    else:
        track[QUANTITY, route.start + position] -= 1
        add_load(terrain, route, track[SLOT, route.start + position], -1)


@inline
def units_that_fit(route: Records, sku: Records, most: int) -> int:
    """How many of `most` units keep the load legal."""
    if route.volume + most * sku.volume <= FULL and route.weight + most * sku.weight <= FULL:
        return most
    if route.volume + sku.volume > FULL or route.weight + sku.weight > FULL:
        return 0
    by_volume = (FULL - route.volume) / max(sku.volume, 1e-30)
    by_weight = (FULL - route.weight) / max(sku.weight, 1e-30)
    return max(1, int(min(by_volume, by_weight, most)))
