"""Puts every route of a solution in the order of a policy."""

from typing import Any

from ..arrays import Ints
from ..budget import UNLIMITED, Budget
from ..floors.grid import Grid
from ..jit import Kernel
from ..options import Policy
from ..zones.problem import Picks, Problem
from .patterns import order_routes, pattern_order
from .shortest import KERNELS, shortest_order


def kernels(policy: Policy) -> list[Kernel[..., Any]]:
    """The kernels that `sequence` needs for a policy."""
    return [order_routes, *(KERNELS if policy == Policy.SHORTEST else ())]


def sequence(problem: Problem, picks: Picks, policy: Policy, budget: Budget = UNLIMITED) -> Picks:
    """The same routes, each in the policy's order.

    A regular policy takes one pass over the picks, so only `shortest` heeds the budget. It lengthens no
    route: one that it has no time for keeps its order, or takes a regular policy's if that is shorter.
    """
    aisle, bay = problem.slots.aisle[picks.slot], problem.slots.bay[picks.slot]
    order = visiting_order(problem.grid, picks.starts, aisle, bay, policy, budget)
    return Picks(picks.starts, picks.slot[order], picks.quantity[order])


def visiting_order(
    grid: Grid, starts: Ints, aisle: Ints, bay: Ints, policy: Policy, budget: Budget = UNLIMITED
) -> Ints:
    """Indices of all stops, each route's in visiting order. Route `r` is `starts[r]:starts[r + 1]`."""
    if policy == Policy.SHORTEST:
        return shortest_order(grid, starts, aisle, bay, budget)
    return pattern_order(grid, starts, aisle, bay, policy)
