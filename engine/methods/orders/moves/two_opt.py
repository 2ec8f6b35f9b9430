"""A move: walk a part of one route the other way (2-opt). Each leg is measured as it is then walked."""

from ....jit import inline
from ..instance import Instance
from ..move_log import reprice, saved_start, touch
from ..region import Region
from ..routes import copy_picks, leg_cost, remeasure
from ..simd import LEG

_MOST_PICKS = 128
"""A reversed string has no more, so that a move on a very long route stays quick."""


@inline
def two_opt(instance: Instance, region: Region, number: int, cut: int, allowed: float) -> bool:
    """Cut the leg after position `cut`, and the other leg that then gives the shortest route."""
    legs, route, table = instance.legs, region.routes[number], region.table
    one, least, best = route.start + cut, allowed, -1
    for way in (1, -1):
        turned = 0
        for step in range(2, 1 + min(_MOST_PICKS, route.size - cut if way > 0 else cut)):
            two = one + way * step
            first, last = min(one, two), max(one, two)
            if not legs.constants.both_ways:
                turned += leg_cost(legs, table, two - way + 1, two - way) - table[LEG, two - way]
            if table[LEG, two]:
                change = turned + leg_cost(legs, table, first, last) - table[LEG, one] - table[LEG, two]
                if change < least:
                    change += leg_cost(legs, table, first + 1, last + 1)
                    if change < least:
                        least, best = change, two
    if best < 0:
        return False
    touch(region, number)
    first, last = min(one, best), max(one, best)
    copy_picks(legs, table, first + 1, saved_start(region, route) + last - route.start, first - last)
    remeasure(legs, table, route)
    reprice(instance, region, route)
    return True
