"""A ruin: take strings of picks out of a few routes that pass near one place.

This is the adjacent string removal of SISR (Christiaens and Vanden Berghe, 2020).
"""

from ....jit import inline
from ....jit.rng import below, uniform
from ..instance import Instance
from ..move_log import remove_picks, touch
from ..region import MOST_REMOVED, Region
from ..routes import cheapest_gap
from ..simd import LEG, SLOT
from .neighbours import route_near


@inline
def remove_strings(instance: Instance, region: Region, number: int) -> None:
    """Cut one to three routes, and offer one more to the picks that were removed."""
    route, rng = region.routes[number], region.rng
    position = 1 + below(rng, route.size)
    place = instance.places[region.table[SLOT, route.start + position]]
    longest = 1 + int(region.round[0].longest * uniform(rng) ** 2)
    for _ in range(int(1.7 + 1.5 * uniform(rng))):
        cut_string(instance, region, number, position, 1 + below(rng, longest))
        number = route_near(instance, region, place, number)
        if number < 0:
            return
        route = region.routes[number]
        _, after = cheapest_gap(instance, region.table, route, place)
        anywhere = uniform(rng) < instance.moves[0].far_string_chance
        position = 1 + below(rng, route.size) if anywhere else after + below(rng, 2)
    touch(region, number)


@inline
def cut_string(instance: Instance, region: Region, number: int, position: int, length: int) -> None:
    """Remove about `length` consecutive picks around a position."""
    route, table = region.routes[number], region.table
    length = min(length, route.size)
    first = min(max(1, position - below(region.rng, length)), route.size + 1 - length)
    if uniform(region.rng) < instance.moves[0].whole_bay_chance:
        while first > 1 and table[LEG, route.start + first - 1] == 0:
            first, length = first - 1, length + 1
        while first + length <= route.size and table[LEG, route.start + first + length - 1] == 0:
            length += 1
    remove_picks(instance, region, number, first, min(length, MOST_REMOVED - region.log[0].removed))
