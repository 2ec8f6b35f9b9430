"""The `shortest` policy: gives each route to the solver that suits it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..budget import Budget, Halt
from ..floors.grid import Grid
from ..jit import Kernel, halted
from .local_search import improve_route, make_tour_state
from .patterns import POLICY_CODES, pattern_order
from .points import Points, Tours, keep_shorter_tours, reduce_routes
from .subsets import MOST_POINTS, make_subsets, solve_subsets
from .sweep import MOST_LABELS, make_sweep, most_labels, sweep_routes

KERNELS: list[Kernel[..., Any]] = [keep_shorter_tours, sweep_routes, solve_subsets, improve_route]

Room = TypeVar("Room")

_QUICK_LABELS_A_POINT = 1000


def shortest_order(grid: Grid, starts: Ints, aisle: Ints, bay: Ints, budget: Budget) -> Ints:
    """Indices of all stops, each route's in the shortest order found within the budget."""
    if len(aisle) == 0 or not budget.remaining():
        return np.arange(len(aisle))
    reduction = reduce_routes(grid, starts, aisle, bay)
    tours = Tours(np.empty(len(reduction.points.x), np.int64), np.full(len(starts) - 1, np.inf))
    reduction.offer(tours, np.arange(len(aisle)))
    with budget.halt() as halt:
        for policy in POLICY_CODES:
            if not halted(halt):
                reduction.offer(tours, pattern_order(grid, starts, aisle, bay, policy))
        if not halted(halt):
            _shorten(_Solvers(reduction.points, tours, halt))
    return reduction.stops_of(tours.order)


@dataclass(frozen=True)
class _Solvers:
    """Three ways to shorten tours, each run on a choice of routes until the flag is raised."""

    points: Points
    tours: Tours
    halt: Halt

    def sweep(self, caps: Floats) -> Bools:
        """Return the routes that were proved shortest within their cap on labels."""
        room = make_sweep(self.points.aisles(), self.points.crosses(), caps.copy())
        self._run(sweep_routes, room, caps > 0)
        return room.caps < caps

    def subsets(self, chosen: Bools) -> None:
        room = make_subsets(int(self.points.sizes()[chosen].max(initial=1)))
        self._run(solve_subsets, room, chosen)

    def search(self, chosen: Bools) -> None:
        room = make_tour_state(int(self.points.sizes()[chosen].max(initial=1)))
        self._run(improve_route, room, chosen)

    def _run(
        self, kernel: Callable[[Points, Tours, Ints, Halt, Room], int], room: Room, chosen: Bools
    ) -> None:
        routes = np.flatnonzero(chosen)
        routes = routes[np.lexsort((self.points.sizes()[routes], self.points.crosses()[routes]))]
        while len(routes) and not halted(self.halt):
            routes = routes[kernel(self.points, self.tours, routes, self.halt, room) :]


def _shorten(solvers: _Solvers) -> None:
    """A quick sweep settles most routes. It may cost about half of what the next solver would."""
    sizes, labels = solvers.points.sizes(), most_labels(solvers.points.aisles(), solvers.points.crosses())
    few = sizes <= MOST_POINTS
    quick = np.where(few, 2.0 ** np.minimum(sizes, MOST_POINTS) + 200, sizes * _QUICK_LABELS_A_POINT)
    unproved = ~solvers.sweep(np.where(labels < np.inf, np.minimum(quick, MOST_LABELS), 0.0))
    if unproved.any():
        solvers.subsets(unproved & few)
        solvers.search(unproved & ~few)
        solvers.sweep(np.where(unproved & ~few & (labels <= MOST_LABELS), labels, 0.0))
