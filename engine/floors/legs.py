"""Legs in whole numbers, for kernels, on a grid or a network and with no matrix of places.

A point is four numbers. On a grid they are its x, its y, and the y of the cross aisles before and behind
it. On a network they are its stretch, and its distances from the stretch's tail and to its head.
"""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Int32s2, Ints
from ..jit import inline, lesser, where
from .geometry import Geometry
from .grid import Grid, Length, shortest_way
from .network import Network, chained

LONGEST = 2**22
"""In ticks. Callers choose their ticks so that no real leg is longer."""
NO_WAY = 4 * LONGEST
"""The length of a leg that cannot be walked. A sum of a few still has room in 32 bits."""

_JUNCTION_BITS = 15
_JUNCTION = 2**_JUNCTION_BITS - 1


class Points(NamedTuple):
    """Some places, and after them the start and the finish."""

    numbers: Int32s2
    """A row of four for each."""
    x: Floats
    y: Floats
    between: Int32s2
    """Ticks from junction to junction. It is empty on a grid."""
    both_ways: bool
    """Whether every leg is as long as the leg back."""


def longest_leg(geometry: Geometry) -> float:
    """Metres that no leg which can be walked exceeds."""
    if isinstance(geometry, Grid):
        return float(geometry.aisles * geometry.aisle_spacing + geometry.cross_y[-1])
    between = geometry.between
    farthest = between.max(initial=0.0, where=between < np.inf)
    return float(farthest + 2 * geometry.graph.length.max(initial=0.0))


def offset_metres(geometry: Geometry) -> float:
    """What every route walks besides its legs."""
    return 2 * geometry.depot_offset if isinstance(geometry, Grid) else 0.0


def points_of(geometry: Geometry, aisle: Ints, bay: Ints, ticks: float) -> Points:
    """`ticks` is the number of them in a metre."""
    if isinstance(geometry, Grid):
        return _on_grid(geometry, aisle, bay, ticks)
    return _on_network(geometry, aisle, bay, ticks)


def _on_grid(grid: Grid, aisle: Ints, bay: Ints, ticks: float) -> Points:
    row, depot = (bay - 1) // 2, [grid.cross_y[grid.depot_cross]] * 2
    aisle, block = np.append(aisle, [grid.depot_aisle] * 2), grid.row_block[row]
    y, front, back = (
        np.append(y, depot) for y in (grid.row_y[row], grid.cross_y[block], grid.cross_y[block + 1])
    )
    columns = (aisle * max(1, round(grid.aisle_spacing * ticks)), y * ticks, front * ticks, back * ticks)
    x = aisle.astype(np.float64) * grid.aisle_spacing
    return Points(_whole(np.column_stack(columns)), x, y, np.zeros((0, 0), np.int32), both_ways=True)


def _on_network(network: Network, aisle: Ints, bay: Ints, ticks: float) -> Points:
    spots = chained(network.spots(aisle, bay), network.ends)
    stretch = (spots.one_way << _JUNCTION_BITS | spots.head) << _JUNCTION_BITS | spots.tail
    columns = (stretch, spots.behind * ticks, spots.ahead * ticks, np.zeros(len(stretch)))
    between = np.empty(network.between.shape, np.int32)
    for row, metres in zip(between, network.between, strict=True):
        row[:] = np.rint(np.minimum(metres * ticks, NO_WAY))
    return Points(
        _whole(np.column_stack(columns)), spots.x, spots.y, between, not network.graph.one_way.any()
    )


def _whole(numbers: Floats) -> Int32s2:
    return np.rint(numbers).astype(np.int32)


@inline
def grid_leg(one: Any, other: Any) -> Length:
    """Only the first two numbers of the other point are read."""
    return shortest_way(abs(one[0] - other[0]), one[1], other[1], one[2], one[3])


@inline
def ends_of(point: Any) -> tuple[Any, Any]:
    """The junctions at the tail and at the head of a point's stretch."""
    return point[0] & _JUNCTION, point[0] >> _JUNCTION_BITS & _JUNCTION


@inline
def network_leg(origin: Any, goal: Any, ways: tuple[Length, Length, Length, Length]) -> Length:
    """`ways` lead from the origin's tail to the goal's tail and head, and then from its head likewise."""
    back_out, back_in = _against(origin), _against(goal)
    by_tail = origin[1] + back_out + lesser(ways[0] + goal[1], ways[1] + goal[2] + back_in)
    by_head = origin[2] + lesser(ways[2] + goal[1], ways[3] + goal[2] + back_in)
    direct = abs(goal[1] - origin[1]) + where(origin[1] > goal[1], back_out, 0)
    return lesser(
        lesser(by_tail, by_head), where(abs(origin[0] - goal[0]) > 0, NO_WAY, lesser(direct, NO_WAY))
    )


@inline
def _against(point: Any) -> Length:
    """What it adds to walk a point's stretch from head to tail."""
    return (point[0] >> 2 * _JUNCTION_BITS) * NO_WAY


@inline
def leg(between: Int32s2, origin: Any, goal: Any) -> Length:
    """The ticks from one point to another."""
    if len(between) == 0:
        ticks = grid_leg(origin, goal)
    else:
        (a, b), (c, d) = ends_of(origin), ends_of(goal)
        ticks = network_leg(origin, goal, (between[a, c], between[a, d], between[b, c], between[b, d]))
    return ticks
