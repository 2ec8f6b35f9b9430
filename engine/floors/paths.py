"""The path of a route on any floor: the one source of the lines that the report and the stations draw."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Ints, groups_of, starts_of
from ..model import Depot, Layout, Route, Waypoint
from .geometry import geometry_of
from .grid import Grid
from .irregular import depot_point
from .limits import SAME_POINT_M
from .network import Network, chained, ways

Path = tuple[Waypoint, ...]

_STRAIGHT_ON_M = 1e-7
"""What going straight on is worth at a junction. It only decides between ways of the same length."""


def paths_of(layout: Layout, routes: Sequence[Route]) -> list[Path]:
    """For each route, the start, its picks, the corners of a shortest way between them, and the finish."""
    geometry = geometry_of(layout)
    if not isinstance(geometry, Grid):
        return _network_paths(geometry, routes) if routes else []
    depot = Waypoint(*depot_point(layout, layout.depot or Depot()))
    return [_plain([depot, *_grid_points(geometry, route), depot]) for route in routes]


def _plain(points: list[Waypoint]) -> Path:
    """Drop the points that are neither an end, nor a pick, nor a corner."""
    kept = points[:1]
    for here, after in pairwise(points[1:]):
        if here.pick is None:
            before = kept[-1]
            dx1, dy1, dx2, dy2 = here.x - before.x, here.y - before.y, after.x - here.x, after.y - here.y
            if abs(dx1 * dy2 - dy1 * dx2) <= SAME_POINT_M * (dx1 * dx2 + dy1 * dy2):
                continue
        kept.append(here)
    return (*kept, points[-1])


def _grid_points(grid: Grid, route: Route) -> Iterator[Waypoint]:
    rows = [(pick.bay - 1) // 2 for pick in route.picks]
    home = Waypoint((grid.depot_aisle - 1) * grid.aisle_spacing, float(grid.cross_y[grid.depot_cross]))
    stops = [
        Waypoint((pick.aisle - 1) * grid.aisle_spacing, y, index)
        for index, (pick, y) in enumerate(zip(route.picks, grid.row_y[rows].tolist(), strict=True))
    ]
    yield from (home, Waypoint(stops[0].x, home.y), stops[0])
    for (here, block), (there, next_block) in pairwise(
        zip(stops, grid.row_block[rows].tolist(), strict=True)
    ):
        if here.x != there.x:
            y = _cross_aisle(grid, block, next_block, here.y + there.y)
            yield from (Waypoint(here.x, y), Waypoint(there.x, y))
        yield there
    yield from (Waypoint(stops[-1].x, home.y), home)


def _cross_aisle(grid: Grid, block: int, next_block: int, both_y: float) -> float:
    """The y at which a shortest way changes aisles; of equals, the one nearest the depot's."""
    if block != next_block:
        first, last = min(block, next_block) + 1, max(block, next_block)
    else:
        lead = both_y - grid.cross_y[block] - grid.cross_y[block + 1]
        first, last = block + int(lead > _STRAIGHT_ON_M), block + int(lead >= -_STRAIGHT_ON_M)
    return float(grid.cross_y[min(max(grid.depot_cross, first), last)])


def _network_paths(network: Network, routes: Sequence[Route]) -> list[Path]:
    """The legs of all routes are traced together. Each route's last leg leads to the finish."""
    aisle, bay = np.array([(pick.aisle, pick.bay) for route in routes for pick in route.picks], np.int64).T
    starts = starts_of(np.array([len(route.picks) + 1 for route in routes], np.int64))
    route = groups_of(starts)
    nth = np.arange(len(route)) - starts[route]
    last = nth == np.diff(starts)[route] - 1
    stops, stop = chained(network.ends, network.spots(aisle, bay)), np.arange(len(route)) - route + 2
    origins, goals = stops.take(np.where(nth == 0, 0, stop - 1)), stops.take(np.where(last, 1, stop))

    between = network.between
    way = np.argmin(ways(origins, goals, lambda first, second: between[first, second]), axis=0)
    around = np.flatnonzero(way > 0)
    first = np.where(way <= 2, origins.head, origins.tail)[around]
    second = np.where(way % 2 == 1, goals.tail, goals.head)[around]
    leg, junction = _junctions(network, origins.x[around] + 1j * origins.y[around], first, second)

    leg = np.append(around[leg], np.arange(len(route)))
    order = np.argsort(leg, kind="stable")
    x, y = np.append(network.graph.x[junction], goals.x), np.append(network.graph.y[junction], goals.y)
    pick = np.append(np.full(len(junction), -1), np.where(last, -1, nth))
    picks = [None if index < 0 else index for index in pick[order].tolist()]
    points = list(map(Waypoint, x[order].tolist(), y[order].tolist(), picks))
    start = Waypoint(float(network.ends.x[0]), float(network.ends.y[0]))
    return [_plain([start, *points[a:b]]) for a, b in pairwise(np.searchsorted(leg[order], starts).tolist())]


def _junctions(network: Network, came_from: Floats, here: Ints, goal: Ints) -> tuple[Ints, Ints]:
    """Step along a shortest way from each junction to its goal. Points are complex numbers here.

    Returns each leg's first and last junction and those at which it turns, as the leg and the junction.
    """
    arcs, between, points = network.graph.arcs, network.between, network.graph.x + 1j * network.graph.y
    first_arc = starts_of(np.bincount(arcs.source, minlength=len(points)))
    direction = np.sign(points[arcs.target] - points[arcs.source])
    leg, heading = np.arange(len(here)), np.sign(points[here] - came_from)
    legs, junctions, goals = [leg], [here], goal
    for _ in range(len(points)):
        going = here != goal
        leg, here, goal, heading = leg[going], here[going], goal[going], heading[going]
        if not len(leg):
            break
        starts = starts_of(first_arc[here + 1] - first_arc[here])
        owner = groups_of(starts)
        arc = np.arange(len(owner)) + (first_arc[here] - starts[:-1])[owner]
        straight = (direction[arc] * heading[owner].conj()).real
        metres = arcs.length[arc] + between[arcs.target[arc], goal[owner]] - _STRAIGHT_ON_M * straight
        best = np.flatnonzero(metres == np.minimum.reduceat(metres, starts[:-1])[owner])
        taken = arc[best[np.diff(owner[best], prepend=-1) > 0]]
        turns = np.abs(direction[taken] - heading) > SAME_POINT_M
        legs.append(leg[turns])
        junctions.append(here[turns])
        here, heading = arcs.target[taken], direction[taken]
    return np.concatenate((*legs, legs[0])), np.concatenate((*junctions, goals))
