"""Chooses the slot from which a route takes some units."""

from ...jit import Records, inline
from ...jit.rng import below, uniform
from .instance import Instance
from .region import Region
from .routes import cheapest_gap


@inline
def slot_window(instance: Instance, region: Region, part: int, near: int) -> tuple[int, int]:
    """The slots to try for a part: all of its SKU's, or if they are many, some around the slot `near`."""
    first, end = instance.parts[part].first_slot, instance.parts[part].end_slot
    most = instance.moves[0].slot_window
    if end - first > most:
        first = min(max(first, near - below(region.rng, most)), end - most)
        end = first + most
    return first, end


@inline
def cheapest_slot(
    instance: Instance, region: Region, route: Records, slots: tuple[int, int], units: int, limit: float
) -> tuple[float, int, int]:
    """Of a range of slots, the one that adds least to the route: what it adds, the slot and the position.

    A slot that holds only a share of the units is charged as if the rest cost as much again. The slot is -1
    if none costs less than `limit`.
    """
    legs, free, best, after = instance.legs, region.free, -1, 0
    noise = instance.moves[0].insertion_noise * region.log[0].temperature
    for slot in range(slots[0], slots[1]):
        if 2 * (legs.places[slot].radius - route.reach) >= limit:
            break
        if free[slot] > 0:
            detour, position = cheapest_gap(legs, region.table, route, slot)
            price = detour + noise * uniform(region.rng)
            if free[slot] < units:
                price = (price + 2) * units / free[slot]
            if price < limit:
                limit, best, after = price, slot, position
    return limit, best, after
