"""Cuts the floor into cells, by which the search finds the routes that pass near a slot.

Where the slots lie at few enough points, each point is a cell. Otherwise the cells are the leaves of a
k-d tree. So the matrix of legs between cells has a bounded size, however many bins there are.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats2, Int32s, Int32s2, Ints, groups_of
from ...floors.legs import LONGEST
from ...jit import kernel
from .instance import Legs, cost

COARSE_BITS = 10
"""A coarse length is one in ticks without so many low bits. It fits in 16 bits."""
FAR = 2 * LONGEST >> COARSE_BITS
NEIGHBOURS = 32

Shorts = NDArray[np.int16]
Shorts2 = Annotated[Shorts, 2]


class Cells(NamedTuple):
    of_slot: Int32s
    """The start and the finish are in cells of their own, which come last."""
    onward: Shorts2
    """The coarse length of the leg from each cell to each."""
    backward: Shorts2
    """The same matrix, transposed."""
    near: Int32s2
    """Each cell's nearest ones, itself first."""
    along: Ints
    """The slots in order along the aisles."""
    rank: Ints
    """Each slot's place in that order."""


def cells_of(legs: Legs, xy: Floats2, most: int) -> Cells:
    """At most about so many cells. `xy` has the coordinates of the places."""
    _, first, point = np.unique(xy[:-2, 0] + 1j * xy[:-2, 1], return_index=True, return_inverse=True)
    cell, middles = _leaves(xy[first], most) if len(first) > most else (np.arange(len(first)),) * 2
    count = len(middles)
    onward = np.empty((count + 2, count + 2), np.int16)
    measure_cells(legs, np.append(first[middles], [len(xy) - 2, len(xy) - 1]), onward)
    backward = onward if legs.constants.both_ways else np.ascontiguousarray(onward.T)
    apart = np.minimum(onward, backward)[:count, :count].astype(np.int32) << 16 | np.arange(
        count, dtype=np.int32
    )
    if count > NEIGHBOURS:
        apart = np.partition(apart, NEIGHBOURS)[:, :NEIGHBOURS]
    near = np.ascontiguousarray(np.sort(apart) & 0xFFFF)
    along = np.argsort(legs.places["label"][:-2], kind="stable")
    of_slot = np.append(cell[point], [count, count + 1]).astype(np.int32)
    return Cells(of_slot, onward, backward, near, along, np.argsort(along))


def _leaves(xy: Floats2, most: int) -> tuple[Ints, Ints]:
    """Halve the points across their wider side, again and again. Return their leaves, and the middles."""
    order, starts = np.arange(len(xy)), np.array([0, len(xy)])
    while 2 * (len(starts) - 1) <= most:
        points, leaf = xy[order], groups_of(starts)
        sides = np.maximum.reduceat(points, starts[:-1]) - np.minimum.reduceat(points, starts[:-1])
        wider, rows = sides.argmax(axis=1)[leaf], np.arange(len(xy))
        order = order[np.lexsort((points[rows, 1 - wider], points[rows, wider], leaf))]
        starts = np.unique(np.append(starts, (starts[:-1] + starts[1:]) // 2))
    leaf = np.empty_like(order)
    leaf[order] = groups_of(starts)
    return leaf, order[(starts[:-1] + starts[1:]) // 2]


@kernel
def measure_cells(legs: Legs, slots: Ints, onward: Shorts2) -> None:
    for origin in range(len(slots)):
        for goal in range(len(slots)):
            onward[origin, goal] = min(FAR, cost(legs, slots[origin], slots[goal]) >> COARSE_BITS)
