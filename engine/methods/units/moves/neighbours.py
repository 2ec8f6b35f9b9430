"""Finds routes that pass near a slot."""

from ....jit import Records, inline
from ....jit.rng import below, uniform
from ..instance import Instance
from ..region import CELL_ROUTES, Region


@inline
def route_near(instance: Instance, region: Region, place: Records, but: int) -> int:
    """An untouched route other than `but`, from cells ever farther off, or else from anywhere; or -1."""
    constants, rng, attempts = instance.constants, region.rng, instance.moves[0].neighbour_attempts
    for attempt in range(attempts + 1):
        spread = 1 + 0.7 * attempt
        column = place.cell // constants.bands + round(spread * (uniform(rng) - uniform(rng)))
        band = place.cell % constants.bands + round(1.5 * spread * (uniform(rng) - uniform(rng)))
        number = -1
        if attempt == attempts:
            number = below(rng, len(region.routes))
        elif 0 <= column < constants.columns and 0 <= band < constants.bands:
            number = region.cell_routes[column * constants.bands + band, below(rng, CELL_ROUTES)]
        if number >= 0 and number != but and region.routes[number].size and not region.routes[number].touched:
            return number
    return -1
