"""A move: walk a stretch of one route the other way round (2-opt)."""

from ....jit import inline
from ....jit.rng import below
from ..instance import Instance
from ..move_log import reprice, touch
from ..region import Region
from ..routes import leg_cost
from ..simd import LEG, QUANTITY, SLOT, X, Y


@inline
def two_opt(instance: Instance, region: Region, number: int, allowed: float) -> bool:
    """Cut a random leg, and the other leg that then gives the shortest route."""
    table, route = region.table, region.routes[number]
    one = route.start + below(region.rng, route.size + 1)
    best, least = -1, allowed
    for two in range(route.start, route.start + route.size + 1):
        cut = table[LEG, one] + table[LEG, two]
        if abs(two - one) > 1 and table[LEG, two]:
            change = leg_cost(instance, table, one, two) + leg_cost(instance, table, one + 1, two + 1) - cut
            if change < least:
                best, least = two, change
    if best < 0:
        return False
    touch(region, number)
    first, last = min(one, best), max(one, best)
    table[LEG, first] = leg_cost(instance, table, first, last)
    table[LEG, last] = leg_cost(instance, table, first + 1, last + 1)
    for offset in range(1, (last - first) // 2 + 1):
        near, far = first + offset, last + 1 - offset
        for row in (X, Y, SLOT, QUANTITY):
            table[row, near], table[row, far] = table[row, far], table[row, near]
        table[LEG, near], table[LEG, far - 1] = table[LEG, far - 1], table[LEG, near]
    route.cost += int(least)
    reprice(region, route, route.cost - int(least))
    return True
