"""Routes as lines along the aisles, and how often each stretch is walked."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from ..engine.floors.grid import Floor
from ..engine.model import Route

Point = tuple[int, float]
"""An aisle, and metres from the front cross aisle."""
Stretch = tuple[float, float, float, float, int]
"""From a point to a point, and the number of passes."""


def depth_of(floor: Floor, bay: int) -> float:
    return float(floor.row_y[(bay - 1) // 2])


def walk_of(floor: Floor, route: Route) -> list[Point]:
    """The stops and corners of a shortest walk from the depot past each pick in turn, and back."""
    home = floor.depot_aisle, float(floor.cross_y[floor.depot_cross])
    stops = [home, *((pick.aisle, depth_of(floor, pick.bay)) for pick in route.picks), home]
    points = [home]
    for start, end in pairwise(stops):
        if start[0] != end[0]:
            cross = _cross_aisle(floor, start[1], end[1])
            points += (start[0], cross), (end[0], cross)
        points.append(end)
    return [home, *(point for last, point in pairwise(points) if point != last)]


def _cross_aisle(floor: Floor, start: float, end: float) -> float:
    """The cross aisle of the shortest way; of equals, the one nearest the depot's."""
    depot = floor.cross_y[floor.depot_cross]
    way = (abs(floor.cross_y - start) + abs(floor.cross_y - end)).round(9)
    best = floor.cross_y[way == way.min()]
    return float(best[abs(best - depot).argmin()])


def traffic_of(walks: Iterable[list[Point]]) -> list[Stretch]:
    """The stretches that the walks cover, least walked first."""
    along: dict[float, Counter[float]] = defaultdict(Counter)
    across: dict[float, Counter[float]] = defaultdict(Counter)
    for walk in walks:
        for (aisle1, y1), (aisle2, y2) in pairwise(walk):
            changes, ends = (along[aisle1], (y1, y2)) if aisle1 == aisle2 else (across[y1], (aisle1, aisle2))
            changes[min(ends)] += 1
            changes[max(ends)] -= 1
    stretches = [(aisle, a, aisle, b, passes) for aisle in along for a, b, passes in _runs(along[aisle])]
    stretches += [(a, y, b, y, passes) for y in across for a, b, passes in _runs(across[y])]
    return sorted(stretches, key=lambda stretch: stretch[-1])


def _runs(changes: Counter[float]) -> Iterator[tuple[float, float, int]]:
    passes = 0
    for start, end in pairwise(sorted(at for at, change in changes.items() if change)):
        passes += changes[start]
        if passes:
            yield start, end, passes
