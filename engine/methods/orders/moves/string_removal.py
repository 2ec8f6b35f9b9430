"""A ruin: take strings of picks out of a few routes that pass near one place.

This is the adjacent string removal of SISR (Christiaens and Vanden Berghe, 2020). A pick that is only a
part of its job must return to the same route, though from any slot and at any position.
"""

from ....jit import inline
from ....jit.rng import below, uniform
from ..instance import Instance
from ..lookup import Lookup, route_near
from ..move_log import is_whole_job, remove_picks, reprice, shift_load, touch
from ..region import MOST_REMOVED, Region
from ..routes import cheapest_gap
from ..simd import LEG, PART, QUANTITY, SLOT


@inline
def remove_strings(instance: Instance, region: Region, lookup: Lookup, number: int, position: int) -> None:
    """Cut one to three routes, and offer one more to the picks that were removed."""
    route, rng, table = region.routes[number], region.rng, region.table
    slot, longest = table[SLOT, route.start + position], 1 + int(region.round[0].longest * uniform(rng) ** 2)
    alone = not is_whole_job(
        instance, table[PART, route.start + position], table[QUANTITY, route.start + position]
    )
    for _ in range(int(1.7 + 1.5 * uniform(rng))):
        cut_string(instance, region, number, position, 1 + below(rng, longest))
        number = -1 if alone else route_near(instance, region, lookup, slot, number)
        if number < 0:
            return
        route = region.routes[number]
        _, after = cheapest_gap(instance.legs, table, route, slot)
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
    release_picks(instance, region, number, first, length)


@inline
def release_picks(instance: Instance, region: Region, number: int, first: int, count: int) -> None:
    """Remove consecutive picks, and free those that are whole jobs to join any route."""
    route, log = region.routes[number], region.log[0]
    before = log.removed
    remove_picks(instance, region, number, first, min(count, MOST_REMOVED - before))
    for index in range(before, log.removed):
        removed = region.removed[index]
        if is_whole_job(instance, removed.part, removed.quantity):
            shift_load(instance, region, route, removed.part, -1.0)
            removed.route = -1
    reprice(instance, region, route)
