"""Puts every route of a solution in the order of a policy."""

from math import inf

from ..arrays import Ints
from ..floors.grid import Floor, floor_of
from ..model import Cart, Layout
from ..options import Policy
from ..zones.problem import Picks, Problem
from .patterns import pattern_order
from .shortest import shortest_order, warm_up_shortest, within_exact_range


def sequence(problem: Problem, picks: Picks, policy: Policy, deadline: float = inf) -> Picks:
    """The same routes, each in the policy's order.

    Only `shortest` heeds the deadline, which is on the `time.monotonic` clock. It lengthens no route: one
    that it has no time for keeps its order, or takes a pattern's if that is shorter.
    """
    aisle, bay = problem.slots.aisle[picks.slot], problem.slots.bay[picks.slot]
    order = visiting_order(problem.floor, picks.starts, aisle, bay, policy, deadline)
    return Picks(picks.starts, picks.slot[order], picks.quantity[order])


def visiting_order(
    floor: Floor, starts: Ints, aisle: Ints, bay: Ints, policy: Policy, deadline: float = inf
) -> Ints:
    """Indices of all stops, each route's in visiting order. Route `r` is `starts[r]:starts[r + 1]`."""
    if policy == Policy.SHORTEST:
        return shortest_order(floor, starts, aisle, bay, deadline)
    return pattern_order(floor, starts, aisle, bay, policy)


def is_exact(problem: Problem, picks: Picks) -> bool:
    """Whether all routes lie in the range where `shortest`, given the time, finds the very shortest order."""
    aisle, bay = problem.slots.aisle[picks.slot], problem.slots.bay[picks.slot]
    return within_exact_range(problem.floor, picks.starts, aisle, bay)


def warm_up() -> None:
    """Load or compile every kernel that `sequence` can reach."""
    warm_up_shortest(floor_of(Layout("", 0, 1, 1.0, (1,), 1.0, 1.0, Cart(1.0, 1.0))))
