"""A move: walk a stretch of one route the other way round (2-opt)."""

from ....jit import inline
from ....jit.rng import below
from ..instance import Terrain
from ..move_log import reprice, touch
from ..region import Region
from ..routes import leg_cost
from ..simd import LEG, QUANTITY, SLOT, X, Y


@inline
def reverse_stretch(terrain: Terrain, region: Region, number: int, allowed: float) -> bool:
    """Cut a random leg, and the other leg that then gives the shortest route."""
    track, route = region.track, region.routes[number]
    one = route.start + below(region.dice, route.size + 1)
    best, least = -1, allowed
    for two in range(route.start, route.start + route.size + 1):
        cut = track[LEG, one] + track[LEG, two]
        if abs(two - one) > 1 and track[LEG, two]:
            change = leg_cost(terrain, track, one, two) + leg_cost(terrain, track, one + 1, two + 1) - cut
            if change < least:
                best, least = two, change
    if best < 0:
        return False
    touch(region, number)
    first, last = min(one, best), max(one, best)
    track[LEG, first] = leg_cost(terrain, track, first, last)
    track[LEG, last] = leg_cost(terrain, track, first + 1, last + 1)
    for offset in range(1, (last - first) // 2 + 1):
        near, far = first + offset, last + 1 - offset
        for row in (X, Y, SLOT, QUANTITY):
            track[row, near], track[row, far] = track[row, far], track[row, near]
        track[LEG, near], track[LEG, far - 1] = track[LEG, far - 1], track[LEG, near]
    route.cost += int(least)
    reprice(region, route, route.cost - int(least))
    return True
