"""Under a regular routing policy, measures each changed route in the policy's order."""

from typing import NamedTuple

import numpy as np

from ...floors.grid import Grid
from ...jit import Records, inline
from ...options import Policy
from ...routing.patterns import POLICY_CODES, Scratch, make_scratch, order_stops
from ...zones.problem import Problem, Slots
from .instance import Instance
from .move_log import reprice
from .region import Region
from .routes import put_pick, remeasure
from .simd import QUANTITY, SLOT


class PolicyOrder(NamedTuple):
    """A regular policy, and the room that it needs to put one route in order."""

    code: int
    grid: Grid
    slots: Slots
    stops: Slots
    """Room for one route's picks. Its `sku` column holds their slots."""
    scratch: Scratch


def policy_order_for(problem: Problem, policy: Policy, region: Region) -> PolicyOrder:
    most = int(region.routes["room"].max())
    stops = Slots(*np.zeros((4, most), np.int64))
    return PolicyOrder(POLICY_CODES[policy], problem.grid, problem.slots, stops, make_scratch(most))


@inline
def follow_policy(instance: Instance, region: Region, policy: PolicyOrder) -> None:
    """Reorder every route that the move touched."""
    log = region.log[0]
    for index in range(log.touched):
        route = region.routes[region.touched[index]]
        before = route.cost
        _reorder(instance, region, policy, route)
        reprice(region, route, before)


@inline
def _reorder(instance: Instance, region: Region, policy: PolicyOrder, route: Records) -> None:
    stops, first = policy.stops, route.start + 1
    for stop in range(route.size):
        slot = region.table[SLOT, first + stop]
        stops.sku[stop], stops.quantity[stop] = slot, region.table[QUANTITY, first + stop]
        stops.aisle[stop], stops.bay[stop] = policy.slots.aisle[slot], policy.slots.bay[slot]
    order_stops(policy.code, policy.grid, stops.aisle, stops.bay, route.size, policy.scratch)
    for position in range(route.size):
        stop = policy.scratch.order[position]
        put_pick(instance, region.table, first + position, stops.sku[stop], stops.quantity[stop])
    remeasure(instance, region.table, route)
