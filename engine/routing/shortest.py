"""The `shortest` policy: gives each route to the method that suits it."""

from collections.abc import Callable
from time import monotonic
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ..arrays import Ints
from ..geometry import Floor
from .local_search import improve_route, make_walk
from .patterns import POLICY_CODES, pattern_order
from .points import Points, Reduction, Tours, reduce_routes
from .subsets import MOST_POINTS, make_subsets, solve_subsets
from .sweep import MOST_LABELS, make_sweep, most_labels, sweep_routes

Room = TypeVar("Room")

# Slow guesses at what each kernel does in a second. They only keep one large route from passing a deadline.
_LABELS_A_SECOND, _SUBSETS_A_SECOND, _EFFORT_A_SECOND = 2e7, 2e6, 2e8
_LABELS_A_SUBSET = 100
"""A subset costs about as much as this many of the labels that a sweep might need, since most are pruned."""


def shortest_order(floor: Floor, starts: Ints, aisle: Ints, bay: Ints, deadline: float) -> Ints:
    """Indices of all stops, each route's in the shortest order found by the deadline."""
    if len(aisle) == 0 or monotonic() >= deadline:
        return np.arange(len(aisle))
    reduction = reduce_routes(floor, starts, aisle, bay)
    points = reduction.points
    tours = _best_of_given_and_patterns(floor, starts, aisle, bay, reduction)
    sizes, aisles, crosses = points.sizes(), points.aisles(), points.crosses()
    by_sweep, by_subsets = _exact_methods(points)

    def run(
        kernel: Callable[[Points, Tours, Ints, float, Room], int],
        room: Room,
        chosen: NDArray[np.bool_],
        pace: float,
    ) -> None:
        routes = np.flatnonzero(chosen)
        routes = routes[np.lexsort((sizes[routes], crosses[routes]))]
        while len(routes) and (seconds := deadline - monotonic()) > 0:
            routes = routes[kernel(points, tours, routes, seconds * pace, room) :]

    if by_sweep.any():
        run(sweep_routes, make_sweep(aisles[by_sweep], crosses[by_sweep]), by_sweep, _LABELS_A_SECOND)
    if by_subsets.any():
        run(solve_subsets, make_subsets(int(sizes[by_subsets].max())), by_subsets, _SUBSETS_A_SECOND)
    if (inexact := ~(by_sweep | by_subsets)).any():
        run(improve_route, make_walk(int(sizes[inexact].max())), inexact, _EFFORT_A_SECOND)
    return reduction.stops_of(tours.order)


def within_exact_range(floor: Floor, starts: Ints, aisle: Ints, bay: Ints) -> bool:
    """Whether `shortest_order`, given the time, proves every one of these routes shortest."""
    if len(aisle) == 0:
        return True
    by_sweep, by_subsets = _exact_methods(reduce_routes(floor, starts, aisle, bay).points)
    return bool((by_sweep | by_subsets).all())


def _exact_methods(points: Points) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """The routes to sweep, and those to solve by subsets."""
    sizes, labels = points.sizes(), most_labels(points.aisles(), points.crosses())
    subsets = 2 ** (np.minimum(sizes, MOST_POINTS) - 1)
    by_subsets = (sizes <= MOST_POINTS) & (subsets * _LABELS_A_SUBSET < labels)
    return (labels <= MOST_LABELS) & ~by_subsets, by_subsets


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
    sweep_routes(points, tours, routes, 0.0, make_sweep(points.aisles(), points.crosses()))
    solve_subsets(points, tours, routes, 0.0, make_subsets(2))
    improve_route(points, tours, routes, 0.0, make_walk(2))
