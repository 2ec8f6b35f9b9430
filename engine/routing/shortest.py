"""The `shortest` policy: gives each route to the method that suits it."""

from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints
from ..floors.grid import Floor
from .local_search import improve_route, make_walk
from .patterns import POLICY_CODES, pattern_order
from .points import Points, Reduction, Tours, reduce_routes
from .subsets import MOST_POINTS, make_subsets, solve_subsets
from .sweep import MOST_LABELS, make_sweep, most_labels, sweep_routes

Room = TypeVar("Room")
Chosen = NDArray[np.bool_]

# Slow guesses at what each kernel does in a second. They only keep one large route from passing a deadline.
_LABELS_A_SECOND, _SUBSETS_A_SECOND, _EFFORT_A_SECOND = 1e7, 2e6, 2e8
_QUICK_LABELS_A_POINT = 1000


def shortest_order(floor: Floor, starts: Ints, aisle: Ints, bay: Ints, deadline: float) -> Ints:
    """Indices of all stops, each route's in the shortest order found by the deadline."""
    if len(aisle) == 0 or monotonic() >= deadline:
        return np.arange(len(aisle))
    reduction = reduce_routes(floor, starts, aisle, bay)
    tours = _best_of_given_and_patterns(floor, starts, aisle, bay, reduction)
    _shorten(_Job(reduction.points, tours, deadline))
    return reduction.stops_of(tours.order)


def within_exact_range(floor: Floor, starts: Ints, aisle: Ints, bay: Ints) -> bool:
    """Whether `shortest_order`, given the time, proves every one of these routes shortest."""
    if len(aisle) == 0:
        return True
    points = reduce_routes(floor, starts, aisle, bay).points
    return bool(
        (
            (points.sizes() <= MOST_POINTS) | (most_labels(points.aisles(), points.crosses()) <= MOST_LABELS)
        ).all()
    )


@dataclass(frozen=True)
class _Job:
    """The methods, each run on a choice of routes until the deadline."""

    points: Points
    tours: Tours
    deadline: float

    def sweep(self, caps: Floats) -> Chosen:
        """Returns the routes proved shortest within their cap on labels."""
        room = make_sweep(self.points.aisles(), self.points.crosses(), caps.copy())
        self._run(sweep_routes, room, caps > 0, _LABELS_A_SECOND)
        return room.caps < caps

    def subsets(self, chosen: Chosen) -> None:
        room = make_subsets(int(self.points.sizes()[chosen].max(initial=1)))
        self._run(solve_subsets, room, chosen, _SUBSETS_A_SECOND)

    def search(self, chosen: Chosen) -> None:
        room = make_walk(int(self.points.sizes()[chosen].max(initial=1)))
        self._run(improve_route, room, chosen, _EFFORT_A_SECOND)

    def _run(
        self,
        kernel: Callable[[Points, Tours, Ints, float, Room], int],
        room: Room,
        chosen: Chosen,
        pace: float,
    ) -> None:
        routes = np.flatnonzero(chosen)
        routes = routes[np.lexsort((self.points.sizes()[routes], self.points.crosses()[routes]))]
        while len(routes) and (seconds := self.deadline - monotonic()) > 0:
            routes = routes[kernel(self.points, self.tours, routes, seconds * pace, room) :]


def _shorten(job: _Job) -> None:
    """A quick sweep settles most routes. It may cost about half of what the next method would."""
    sizes, labels = job.points.sizes(), most_labels(job.points.aisles(), job.points.crosses())
    few = sizes <= MOST_POINTS
    quick = np.where(few, 2.0 ** np.minimum(sizes, MOST_POINTS) + 200, sizes * _QUICK_LABELS_A_POINT)
    unproved = ~job.sweep(np.where(labels < np.inf, np.minimum(quick, MOST_LABELS), 0.0))
    if unproved.any():
        job.subsets(unproved & few)
        job.search(unproved & ~few)
        job.sweep(np.where(unproved & ~few & (labels <= MOST_LABELS), labels, 0.0))


def _best_of_given_and_patterns(
    floor: Floor, starts: Ints, aisle: Ints, bay: Ints, reduction: Reduction
) -> Tours:
    tours = Tours(np.empty(len(reduction.points.x), np.int64), np.full(len(starts) - 1, np.inf))
    reduction.offer(tours, np.arange(len(aisle)))
    for policy in POLICY_CODES:
        reduction.offer(tours, pattern_order(floor, starts, aisle, bay, policy))
    return tours


def warm_up_shortest(floor: Floor) -> None:
    """Run each kernel once, on a route of one stop and with nothing to spend."""
    starts, one, routes = np.arange(2), np.ones(1, np.int64), np.zeros(1, np.int64)
    reduction = reduce_routes(floor, starts, one, one)
    points, tours = reduction.points, _best_of_given_and_patterns(floor, starts, one, one, reduction)
    sweep_routes(points, tours, routes, 0.0, make_sweep(points.aisles(), points.crosses(), np.ones(1)))
    solve_subsets(points, tours, routes, 0.0, make_subsets(2))
    improve_route(points, tours, routes, 0.0, make_walk(2))
