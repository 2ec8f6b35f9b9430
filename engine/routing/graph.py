"""One route's aisle graph: what each move costs, and a lower bound on all that lies ahead of the sweep.

Node `aisle * crosses + cross` is a crossing, and also names the sub-aisle behind it. The one behind the
last cross aisle is empty and endless.
"""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Floats2, Ints
from ..jit import inline, step
from .frontier import (
    AT_LEAST_TWICE,
    CROSS_ONCE,
    CROSS_TWICE,
    EVEN,
    FIRST,
    FROM_BACK,
    FROM_BOTH,
    FROM_FRONT,
    LAST,
    LEAVE,
    LEAVE_ONCE,
    LEAVE_TWICE,
    MOST_CROSSES,
    MOVES,
    NEEDS,
    NOTHING_BEFORE,
    NOTHING_BEHIND,
    ODD,
    SECOND,
    SKIP,
)
from .points import Points

_WIDTH, _LOWEST, _HIGHEST = range(NEEDS, NEEDS + 3)


class Graph(NamedTuple):
    first: Ints
    """Sub-aisle `n` holds points `first[n]:first[n + 1]`."""
    gap: Ints
    """The point behind the sub-aisle's largest gap between points."""
    cost: Floats2
    """By node and move; infinite if the move would miss a point."""
    ahead: Floats2
    """By node, and then by need: the least metres in this sub-aisle and those beside it further on. Then
    the metres to the last aisle, and the lowest and highest cross aisle that the walk is yet forced to."""


def make_graph(nodes: int) -> Graph:
    first, gap = np.empty((2, nodes + 1), np.int64)
    return Graph(first, gap, np.empty((nodes, MOVES)), np.empty((nodes + MOST_CROSSES, _HIGHEST + 1)))


@step
def lay_out(graph: Graph, points: Points, route: int) -> int:
    """Fill the graph for one route, and count its nodes."""
    point, end = points.starts[route], points.starts[route + 1]
    front, back = points.cross_starts[route], points.cross_starts[route + 1]
    nodes = 0
    graph.first[0] = point
    while point < end:
        x = points.x[point]
        for cross in range(front, back):
            while point < end and points.x[point] == x and points.front[point] == cross:
                point += 1
            graph.first[nodes + 1] = point
            behind = points.cross_y[cross + 1] if cross + 1 < back else inf
            _cost_sub_aisle(graph, points.y, nodes, points.cross_y[cross], behind)
            nodes += 1
        across = points.x[min(point, end - 1)] - x
        for node in range(nodes - (back - front), nodes):
            cost = graph.cost[node]
            cost[LEAVE], cost[LEAVE_ONCE], cost[LEAVE_TWICE] = 0.0, across, 2 * across
    _look_ahead(graph, nodes, back - front)
    return nodes


@step
def _cost_sub_aisle(graph: Graph, y: Floats, node: int, front: float, back: float) -> None:
    first, end, cost = graph.first[node], graph.first[node + 1], graph.cost[node]
    cost[SKIP] = 0.0 if first == end else inf
    cost[FROM_FRONT] = inf if first == end else 2 * (y[end - 1] - front)
    cost[FROM_BACK] = inf if first == end else 2 * (back - y[first])
    cost[FROM_BOTH], cost[CROSS_ONCE], cost[CROSS_TWICE] = inf, back - front, 2 * (back - front)
    for point in range(first + 1, end):
        both = 2 * (y[point - 1] - front + back - y[point])
        if both < cost[FROM_BOTH]:
            cost[FROM_BOTH], graph.gap[node] = both, point


@step
def _look_ahead(graph: Graph, nodes: int, crosses: int) -> None:
    """Solve each strip on its own, from the last aisle back."""
    for node in range(nodes, nodes + crosses):
        here = graph.ahead[node]
        here[EVEN] = here[NOTHING_BEHIND] = here[NOTHING_BEFORE] = here[_WIDTH] = here[_HIGHEST] = 0.0
        here[ODD] = here[AT_LEAST_TWICE] = here[_LOWEST] = inf
    for node in range(nodes - 1, -1, -1):
        cost, here, then = graph.cost[node], graph.ahead[node], graph.ahead[node + crosses]
        from_front, from_back = min(cost[SKIP], cost[FROM_FRONT]), min(cost[SKIP], cost[FROM_BACK])
        stay, once = min(min(from_front, from_back), cost[FROM_BOTH]), cost[CROSS_ONCE]
        here[EVEN] = min(stay + then[EVEN], once + then[ODD])
        here[ODD] = min(stay + then[ODD], once + then[EVEN])
        twice = min(stay + then[AT_LEAST_TWICE], once + min(then[ODD], once + then[EVEN]))
        here[AT_LEAST_TWICE] = twice
        here[NOTHING_BEHIND] = min(from_front + then[NOTHING_BEHIND], twice)
        here[NOTHING_BEFORE] = min(from_back + then[NOTHING_BEFORE], twice)
        here[_WIDTH] = then[_WIDTH] + cost[LEAVE_ONCE]
        here[_LOWEST], here[_HIGHEST] = graph.ahead[node + 1, _LOWEST], graph.ahead[node + 1, _HIGHEST]
        if cost[SKIP] > 0:
            here[_LOWEST] = min(here[_LOWEST], node % crosses + 1.0)
            here[_HIGHEST] = max(here[_HIGHEST], node % crosses + 0.0)


@inline
def least_ahead(graph: Graph, traits: NDArray[np.int8], node: int, cross: int, crosses: int) -> float:
    """No walk is finished in fewer metres from a state with these traits, just before sub-aisle `node`."""
    if traits[LAST] < 0:
        return 0.0
    here = graph.ahead[node]
    edges_laid = (traits[FIRST] < cross) + (traits[SECOND] < cross)
    metres: float = 2 * here[_WIDTH] - edges_laid * graph.cost[node, LEAVE_ONCE]
    lowest, highest = min(float(traits[FIRST]), here[_LOWEST]), max(float(traits[LAST]), here[_HIGHEST])
    for strip in range(crosses - 1):
        need = NOTHING_BEHIND if strip >= highest else NOTHING_BEFORE if strip < lowest else traits[strip]
        metres += graph.ahead[node - cross + strip + (crosses if strip < cross else 0), need]
    return metres
