"""A move: walk a part of one route the other way (2-opt). Each leg is measured as it is then walked."""

from ....jit import inline
from ..instance import Instance
from ..move_log import reprice, saved_start, touch
from ..region import Region
from ..routes import copy_picks, leg_cost, remeasure
from ..simd import LEG

_MOST_PICKS = 256


@inline
def two_opt(instance: Instance, region: Region, number: int, position: int, allowed: float) -> bool:
    """Reverse the best string that begins at this position."""
    floor, route, table = instance.floor, region.routes[number], region.table
    first = route.start + position
    least, last, turned = allowed + table[LEG, first - 1], 0, 0
    for column in range(first + 1, min(first + _MOST_PICKS, route.start + route.size + 1)):
        if not floor.constants.both_ways:
            turned += leg_cost(floor, table, column, column - 1) - table[LEG, column - 1]
        change = turned + leg_cost(floor, table, first - 1, column) - table[LEG, column]
        if change < least:
            change += leg_cost(floor, table, first, column + 1)
            if change < least and change != table[LEG, first - 1]:
                least, last = change, column
    if not last:
        return False
    touch(region, number)
    copy_picks(floor, table, first, saved_start(region, route) + last - route.start, first - last - 1)
    remeasure(floor, table, route)
    reprice(instance, region, route)
    return True
