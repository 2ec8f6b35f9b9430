"""The shortest tour of a few points on any floor, by Held and Karp's dynamic programming over subsets."""

from math import inf
from typing import NamedTuple

import numpy as np

from ..arrays import Floats2, Ints
from ..budget import Halt
from ..jit import halted, kernel
from .points import TINY, Points, Tours, apart

MOST_POINTS = 16
"""With the depot."""


class Subsets(NamedTuple):
    between: Floats2
    path: Floats2
    """By subset and point: the least metres from the route's last point, through the subset, to the point."""


def make_subsets(size: int) -> Subsets:
    return Subsets(np.zeros((size, MOST_POINTS)), np.empty((1 << size - 1, MOST_POINTS)))


@kernel
def solve_subsets(points: Points, tours: Tours, routes: Ints, halt: Halt, subsets: Subsets) -> int:
    """Make the first route shortest, unless the flag is raised first. Return 1, the routes dealt with."""
    route, between, path = routes[0], subsets.between, subsets.path
    first = points.starts[route]
    home = points.starts[route + 1] - first - 1
    for point in range(home + 1):
        for other in range(home + 1):
            between[point, other] = apart(points, first + point, first + other)
        path[0, point] = between[point, home]
    for subset in range(1, 1 << home):
        if halted(halt):
            return 1
        row = path[subset]
        for point in range(len(row)):
            row[point] = inf
        for last in range(home):
            if subset >> last & 1:
                metres, onward = path[subset ^ 1 << last, last], between[last]
                for point in range(len(row)):
                    row[point] = min(row[point], metres + onward[point])
    subset, point = (1 << home) - 1, home
    if path[subset, home] < tours.metres[route] * (1 - TINY):
        tours.metres[route], tours.order[first] = path[subset, home], first + home
        for position in range(1, home + 1):
            last = 0
            while (
                not subset >> last & 1
                or path[subset ^ 1 << last, last] + between[last, point] > path[subset, point]
            ):
                last += 1
            tours.order[first + position], subset, point = first + last, subset ^ 1 << last, last
    return 1
