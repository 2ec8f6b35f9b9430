"""Finds routes that pass near a slot."""

from ....jit import inline
from ....jit.rng import below, uniform
from ..instance import Records, Terrain
from ..region import VISITORS, Region

_ATTEMPTS = 8


@inline
def route_near(terrain: Terrain, region: Region, site: Records, but: int) -> int:
    """An untouched route other than `but`, from cells ever farther off, or else from anywhere; or -1."""
    rules, dice = terrain.rules, region.dice
    for attempt in range(_ATTEMPTS + 1):
        spread = 1 + 0.7 * attempt
        column = site.cell // rules.bands + round(spread * (uniform(dice) - uniform(dice)))
        band = site.cell % rules.bands + round(1.5 * spread * (uniform(dice) - uniform(dice)))
        number = -1
        if attempt == _ATTEMPTS:
            number = below(dice, len(region.routes))
        elif 0 <= column < rules.columns and 0 <= band < rules.bands:
            number = region.visitors[column * rules.bands + band, below(dice, VISITORS)]
        if number >= 0 and number != but and region.routes[number].size and not region.routes[number].touched:
            return number
    return -1
