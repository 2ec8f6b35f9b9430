"""The path that a route takes on a grid, as the corners of a line to draw."""

from itertools import pairwise

from ..model import Route
from .grid import Grid

Point = tuple[int, float]
"""An aisle, and metres from the front cross aisle."""


def depth_of(grid: Grid, bay: int) -> float:
    return float(grid.row_y[(bay - 1) // 2])


def path_of(grid: Grid, route: Route) -> list[Point]:
    """The stops and corners of a shortest walk from the depot past each pick in turn, and back."""
    home = grid.depot_aisle, float(grid.cross_y[grid.depot_cross])
    stops = [home, *((pick.aisle, depth_of(grid, pick.bay)) for pick in route.picks), home]
    points = [home]
    for start, end in pairwise(stops):
        if start[0] != end[0]:
            cross = _cross_aisle(grid, start[1], end[1])
            points += (start[0], cross), (end[0], cross)
        points.append(end)
    return [home, *(point for last, point in pairwise(points) if point != last)]


def _cross_aisle(grid: Grid, start: float, end: float) -> float:
    """The cross aisle of the shortest way; of equals, the one nearest the depot's."""
    depot = grid.cross_y[grid.depot_cross]
    way = (abs(grid.cross_y - start) + abs(grid.cross_y - end)).round(9)
    best = grid.cross_y[way == way.min()]
    return float(best[abs(best - depot).argmin()])
