"""Routes reduced to what decides their length: distinct points, and the cross aisles that can matter."""

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, groups_of, starts_of
from ..floors.grid import Grid, shortest_way
from ..jit import inline, kernel

TINY = 1e-11
"""A share of a route's length that rounding can explain. A smaller gain is no gain."""


class Points(NamedTuple):
    """Route `r` has points `starts[r]:starts[r + 1]`, by aisle and then by y. Its depot is one of them."""

    starts: Ints
    x: Floats
    y: Floats
    front: Ints
    """The point lies between `cross_y[front]` and the next."""
    cross_starts: Ints
    cross_y: Floats
    """For each route, the depot's cross aisle and those that border a block with a stop."""

    def sizes(self) -> Ints:
        return np.diff(self.starts)

    def crosses(self) -> Ints:
        return np.diff(self.cross_starts)

    def aisles(self) -> Ints:
        opens = np.diff(self.x, prepend=0.0) != 0
        opens[self.starts[:-1]] = True
        return np.add.reduceat(opens.astype(np.int64), self.starts[:-1])


class Tours(NamedTuple):
    """Each route's points as a cycle, in its span of `order`, and its metres without the depot's offset."""

    order: Ints
    metres: Floats


class Reduction(NamedTuple):
    """Points, and how to get back from them to stops."""

    points: Points
    of_stop: Ints
    depots: Ints
    first_of_bay: Ints
    """For each stop, its route's first stop at the same bay."""

    def offer(self, tours: Tours, stops: Ints) -> None:
        """Walk the points as these stops first reach them, and keep each tour that is shorter so."""
        seen, order = np.zeros(len(tours.order), np.bool_), np.empty_like(tours.order)
        keep_shorter_tours(self.points, tours, self.depots, self.of_stop[stops], seen, order)

    def stops_of(self, order: Ints) -> Ints:
        """The stops as these tours reach them from the depot. Those of one bay stay together."""
        route = groups_of(self.points.starts)
        place = np.empty_like(order)
        place[order] = np.arange(len(order))
        rank = self.points.starts[route] + (place - place[self.depots][route]) % self.points.sizes()[route]
        return np.argsort(rank[self.of_stop] * len(self.of_stop) + self.first_of_bay, kind="stable")


def reduce_routes(grid: Grid, starts: Ints, aisle: Ints, bay: Ints) -> Reduction:
    """Some shortest path between two points uses no cross aisle but those next to one of them."""
    stops, routes, row = len(aisle), len(starts) - 1, (bay - 1) // 2

    def with_depots(of_stops: Ints, of_depot: int) -> Ints:
        return np.concatenate((of_stops, np.full(routes, of_depot)))

    route = np.concatenate((groups_of(starts), np.arange(routes)))
    aisle = with_depots(aisle, grid.depot_aisle)
    # Levels order rows and cross aisles alike.
    level = with_depots(2 * row + 1, 2 * int(np.searchsorted(grid.row_block, grid.depot_cross)))
    place = (route * (grid.aisles + 1) + aisle) * (2 * len(grid.row_y) + 1) + level
    _, first, of_stop = np.unique(place, return_index=True, return_inverse=True)
    first_of_bay = np.full(2 * len(first), stops)
    bay_id = 2 * of_stop[:stops] + bay % 2
    np.minimum.at(first_of_bay, bay_id, np.arange(stops))

    y = np.concatenate((grid.row_y[row], np.full(routes, grid.cross_y[grid.depot_cross])))
    before = (route * len(grid.cross_y) + with_depots(grid.row_block[row], grid.depot_cross))[first]
    kept = _distinct(np.concatenate((before, before[first < stops] + 1)))
    cross_starts = starts_of(np.bincount(kept // len(grid.cross_y)))
    points = Points(
        starts=starts_of(np.bincount(route[first])),
        x=aisle[first].astype(np.float64) * grid.aisle_spacing,
        y=y[first],
        front=np.minimum(np.searchsorted(kept, before), cross_starts[route[first] + 1] - 2),
        cross_starts=cross_starts,
        cross_y=grid.cross_y[kept % len(grid.cross_y)],
    )
    return Reduction(points, of_stop[:stops], of_stop[stops:], first_of_bay[bay_id])


def _distinct(values: Ints) -> Ints:
    """Several times faster than `np.unique`, which hashes."""
    values = np.sort(values)
    distinct: Ints = values[np.diff(values, prepend=-1) != 0]
    return distinct


@inline
def apart(points: Points, one: int, other: int) -> float:
    """Metres between two points of a route."""
    across, cross = abs(points.x[one] - points.x[other]), points.front[one]
    front, back = points.cross_y[cross], points.cross_y[cross + 1]
    metres: float = shortest_way(across, points.y[one], points.y[other], front, back)
    return metres


@kernel
def keep_shorter_tours(
    points: Points, tours: Tours, depots: Ints, visits: Ints, seen: Bools, order: Ints
) -> None:
    visit = 0
    for route in range(len(depots)):
        first, end = points.starts[route], points.starts[route + 1]
        order[first], metres = depots[route], 0.0
        for place in range(first + 1, end):
            while seen[visits[visit]]:
                visit += 1
            order[place], seen[visits[visit]] = visits[visit], True
            metres += apart(points, order[place - 1], order[place])
        metres += apart(points, order[end - 1], order[first])
        if metres < tours.metres[route] * (1 - TINY):
            tours.metres[route] = metres
            for place in range(first, end):
                tours.order[place] = order[place]
