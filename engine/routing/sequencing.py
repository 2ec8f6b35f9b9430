"""Puts every route of a solution in the order of a policy."""

from math import inf

import numpy as np

from ..arrays import Ints, groups_of
from ..geometry import Floor, floor_of, route_distances
from ..model import Cart, Layout
from ..options import Policy
from ..problem import Picks, Problem
from .patterns import POLICY_CODES, make_scratch, order_routes


def sequence(problem: Problem, picks: Picks, policy: Policy, deadline: float = inf) -> Picks:
    """The same routes, each in the policy's order. `deadline` is on the `time.monotonic` clock."""
    aisle, bay = problem.slots.aisle[picks.slot], problem.slots.bay[picks.slot]
    order = visiting_order(problem.floor, picks.starts, aisle, bay, policy, deadline)
    return Picks(picks.starts, picks.slot[order], picks.quantity[order])


def visiting_order(
    floor: Floor, starts: Ints, aisle: Ints, bay: Ints, policy: Policy, deadline: float = inf
) -> Ints:
    """Indices of all stops, each route's in visiting order. Route `r` is `starts[r]:starts[r + 1]`."""
    order = np.arange(len(aisle))
    if policy != Policy.SHORTEST:
        scratch = make_scratch(int(np.diff(starts).max(initial=1)))
        order_routes(POLICY_CODES[policy], floor, starts, aisle, bay, scratch, order)
        return order
    for pattern in POLICY_CODES:
        other = visiting_order(floor, starts, aisle, bay, pattern)
        gains = route_distances(floor, starts, aisle[other], bay[other]) < route_distances(
            floor, starts, aisle[order], bay[order]
        )
        order = np.where(gains[groups_of(starts)], other, order)
    return order


def warm_up() -> None:
    """Load or compile every kernel that `sequence` can reach."""
    floor = floor_of(Layout("", 0, 1, 1.0, (1,), 1.0, 1.0, Cart(1.0, 1.0)))
    visiting_order(floor, np.arange(2), np.ones(1, np.int64), np.ones(1, np.int64), Policy.SHORTEST)
