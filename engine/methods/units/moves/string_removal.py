"""A ruin: take strings of picks out of a few routes that pass near one place."""

from ....jit import inline
from ....jit.rng import below, uniform
from ..instance import Terrain
from ..move_log import loosen, touch
from ..region import MOST_LOOSE, Region
from ..routes import cheapest_gap
from ..simd import LEG, SLOT
from .neighbours import route_near

_ANYWHERE = 0.1
"""The chance that a neighbour loses a string far from the place, just to make room."""
_WHOLE_BAYS = 0.5


@inline
def ruin_strings(terrain: Terrain, region: Region, number: int) -> None:
    """Cut one to three routes, and offer one more to the picks that come loose."""
    route, dice = region.routes[number], region.dice
    position = 1 + below(dice, route.size)
    site = terrain.sites[region.track[SLOT, route.start + position]]
    longest = 1 + int(region.trial[0].longest * uniform(dice) ** 2)
    for _ in range(int(1.7 + 1.5 * uniform(dice))):
        cut_string(terrain, region, number, position, 1 + below(dice, longest))
        number = route_near(terrain, region, site, number)
        if number < 0:
            return
        route = region.routes[number]
        _, after = cheapest_gap(terrain, region.track, route, site)
        position = 1 + below(dice, route.size) if uniform(dice) < _ANYWHERE else after + below(dice, 2)
    touch(region, number)


@inline
def cut_string(terrain: Terrain, region: Region, number: int, position: int, length: int) -> None:
    """Loosen about `length` consecutive picks around a position."""
    route, track = region.routes[number], region.track
    length = min(length, route.size)
    first = min(max(1, position - below(region.dice, length)), route.size + 1 - length)
    if uniform(region.dice) < _WHOLE_BAYS:
        while first > 1 and track[LEG, route.start + first - 1] == 0:
            first, length = first - 1, length + 1
        while first + length <= route.size and track[LEG, route.start + first + length - 1] == 0:
            length += 1
    loosen(terrain, region, number, first, min(length, MOST_LOOSE - region.trial[0].loose))
