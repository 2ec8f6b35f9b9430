"""Under a regular routing policy, measures each changed route in the policy's order."""

from typing import NamedTuple

import numpy as np

from ...arrays import Ints, Ints2
from ...floors.grid import Grid
from ...jit import inline
from ...options import Policy
from ...routing.patterns import POLICY_CODES, Scratch, make_scratch, order_stops
from ...zones.problem import Problem, Slots
from .instance import Instance
from .move_log import reprice
from .region import Region
from .routes import put_pick, remeasure
from .simd import PART, QUANTITY, SLOT


class PolicyOrder(NamedTuple):
    """A regular policy, and the room that it needs to put one route in order."""

    code: int
    grid: Grid
    slots: Slots
    aisle: Ints
    bay: Ints
    picks: Ints2
    """Room for one route's slots, quantities and parts."""
    scratch: Scratch


def policy_order_for(problem: Problem, policy: Policy, region: Region) -> PolicyOrder:
    most = int(region.routes["room"].max())
    aisle, bay = np.zeros((2, most), np.int64)
    picks = np.zeros((most, 3), np.int64)
    return PolicyOrder(
        POLICY_CODES[policy], problem.grid, problem.slots, aisle, bay, picks, make_scratch(most)
    )


@inline
def follow_policy(instance: Instance, region: Region, policy: PolicyOrder) -> None:
    """Reorder every route that the move touched."""
    table = region.table
    for index in range(region.log[0].touched):
        route = region.routes[region.touched[index]]
        for stop in range(route.size):
            column, pick = route.start + 1 + stop, policy.picks[stop]
            pick[0], pick[1], pick[2] = table[SLOT, column], table[QUANTITY, column], table[PART, column]
            policy.aisle[stop], policy.bay[stop] = policy.slots.aisle[pick[0]], policy.slots.bay[pick[0]]
        order_stops(policy.code, policy.grid, policy.aisle, policy.bay, route.size, policy.scratch)
        for position in range(route.size):
            pick = policy.picks[policy.scratch.order[position]]
            put_pick(instance.legs, table, route.start + 1 + position, pick[0], pick[1], pick[2])
        remeasure(instance.legs, table, route)
        reprice(instance, region, route)
