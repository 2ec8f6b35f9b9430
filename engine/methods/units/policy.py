"""Under a regular routing policy, measures each changed route in the policy's order."""

from typing import NamedTuple

import numpy as np

from ...floors.grid import Floor
from ...jit import inline
from ...jit.whole import whole
from ...options import Policy
from ...routing.patterns import POLICY_CODES, Scratch, make_scratch, order_stops
from ...zones.problem import Problem, Slots
from .instance import Records, Terrain
from .move_log import reprice
from .region import Region
from .routes import put_pick, remeasure
from .simd import QUANTITY, SLOT

FREE_ORDER = -1


class Pattern(NamedTuple):
    code: int
    floor: Floor
    slots: Slots
    stops: Slots
    """Room for one route's picks. Its `sku` column holds their slots."""
    scratch: Scratch


def pattern_for(problem: Problem, policy: Policy, region: Region) -> Pattern:
    code = POLICY_CODES.get(policy, FREE_ORDER)
    most = 2 if code == FREE_ORDER else int(region.routes["room"].max())
    return Pattern(
        code, problem.floor, problem.slots, Slots(*np.zeros((4, most), np.int64)), make_scratch(most)
    )


@inline
def follow_pattern(terrain: Terrain, region: Region, pattern: Pattern) -> None:
    """Reorder every route that the trial touched."""
    trial = region.trial[0]
    for index in range(trial.touched):
        route = region.routes[region.touched[index]]
        before = route.cost
        _reorder(terrain, region, pattern, route)
        reprice(region, route, before)


@inline
def _reorder(terrain: Terrain, region: Region, pattern: Pattern, route: Records) -> None:
    stops, first = pattern.stops, route.start + 1
    for stop in range(route.size):
        slot = region.track[SLOT, first + stop]
        stops.sku[stop], stops.quantity[stop] = slot, region.track[QUANTITY, first + stop]
        stops.aisle[stop], stops.bay[stop] = pattern.slots.aisle[slot], pattern.slots.bay[slot]
    order_stops(pattern.code, pattern.floor, stops.aisle, stops.bay, whole(route.size), pattern.scratch)
    for position in range(route.size):
        stop = pattern.scratch.order[position]
        put_pick(terrain, region.track, first + position, stops.sku[stop], stops.quantity[stop])
    remeasure(terrain, region.track, route)
