"""The ways of a network as a few long lines, for drawing."""

import math
from collections import defaultdict
from collections.abc import Iterator

from msgspec.structs import replace

from ..model import Layout, Walkway
from .geometry import network_of
from .limits import JOIN_M

Line = tuple[float, float]
"""A straight line without ends: its angle and its distance from the origin, both rounded."""


def line_through(x1: float, y1: float, x2: float, y2: float) -> Line:
    """It is the same for all stretches that lie in one line and point the same way."""
    angle = math.atan2(y2 - y1 + 0.0, x2 - x1)  # adding 0.0 turns -0.0 into 0.0
    return round(angle, 5), round(y1 * math.cos(angle) - x1 * math.sin(angle), 3)


def lines_of(layout: Layout) -> list[Walkway]:
    """The walkways of a layout that is no plain grid. Those that only continue each other become one."""
    alike: dict[tuple[Line, bool, int | None], list[Walkway]] = defaultdict(list)
    for way in layout.walkways or _grid_walkways(layout):
        if not way.one_way and (way.x2, way.y2) < (way.x1, way.y1):
            way = replace(way, x1=way.x2, y1=way.y2, x2=way.x1, y2=way.y1)
        alike[line_through(way.x1, way.y1, way.x2, way.y2), way.one_way, way.aisle].append(way)
    return [way for ((angle, _), _, _), ways in alike.items() for way in _merged(ways, angle)]


def _merged(ways: list[Walkway], angle: float) -> Iterator[Walkway]:
    dx, dy = math.cos(angle), math.sin(angle)
    line, *others = sorted(ways, key=lambda way: way.x1 * dx + way.y1 * dy)
    for way in others:
        if math.hypot(way.x1 - line.x2, way.y1 - line.y2) <= JOIN_M:
            line = replace(line, x2=way.x2, y2=way.y2)
        else:
            yield line
            line = way
    yield line


def _grid_walkways(layout: Layout) -> Iterator[Walkway]:
    """A stretch is part of an aisle if bays lie on it."""
    network = network_of(layout)
    graph, bays, each = network.graph, network.bins, layout.bays
    aisle_of = dict(
        zip(zip(bays.tail.tolist(), bays.head.tolist(), strict=True), range(len(bays.x)), strict=True)
    )
    x, y = graph.x.tolist(), graph.y.tolist()
    for tail, head, one_way in zip(
        graph.tail.tolist(), graph.head.tolist(), graph.one_way.tolist(), strict=True
    ):
        index = aisle_of.get((tail, head))
        aisle = None if index is None else index // each + 1
        yield Walkway(x[tail], y[tail], x[head], y[head], one_way, aisle)
