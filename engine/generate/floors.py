"""Generated floors that are no plain grid, and the places of any floor that stock may be put in."""

from math import ceil, sqrt

import numpy as np
from msgspec.structs import replace

from ..arrays import Ints
from ..floors.geometry import network_of, radii
from ..model import Bin, Direction, InputError, Layout, Point, Walkway

_ROWS, _LEVELS = 20, 4
"""Of a sub-aisle. A row is 1 m long, and has a bin at each level on both sides."""
_BLOCK_M = _ROWS + 3.0
_GAPS_M = (3.0, 2.6, 3.4)
_REACH_M = 0.9
"""From the middle of an aisle to its bins."""


def walkway_floor(layout: Layout, bins: int) -> Layout:
    """The layout's zone and cart on an L-shaped floor with unevenly spaced aisles, and exactly so many bins.

    Routes start in one front corner and finish in the other.
    """
    sub_aisles = ceil(bins / (2 * _ROWS * _LEVELS))
    short = max(1, round(sqrt(sub_aisles / _BLOCK_M)))
    half = max(2, ceil(sub_aisles / (3 * short)))
    xs = np.cumsum([0.0, *np.resize(_GAPS_M, 2 * half - 1)]).round(3)
    blocks = np.repeat((2 * short, short), half)
    walkways = [
        Walkway(x, 0.0, x, count * _BLOCK_M, aisle=aisle)
        for aisle, (x, count) in enumerate(zip(xs.tolist(), blocks.tolist(), strict=True), 1)
    ]
    for cross in range(2 * short + 1):
        walkways.append(Walkway(0.0, cross * _BLOCK_M, float(xs[blocks >= cross][-1]), cross * _BLOCK_M))

    aisle, block, row, side, level = np.indices((2 * half, 2 * short, _ROWS, 2, _LEVELS)).reshape(5, -1)
    there = np.flatnonzero(block < blocks[aisle])
    x, y = (xs[aisle] + (2 * side - 1) * _REACH_M).round(3), block * _BLOCK_M + row + 2.0
    columns = (aisle + 1, 2 * (block * _ROWS + row) + side + 1, level + 1, x, y)
    kept = there[np.arange(bins) * len(there) // bins]
    rows = zip(*(column[kept].tolist() for column in columns), strict=True)
    return Layout(
        *layout.zone,
        cart=layout.cart,
        walkways=tuple(walkways),
        bins=tuple(Bin(f"{aisle:03d}-{bay:03d}-{level}", x, y) for aisle, bay, level, x, y in rows),
        start=Point(0.0, 0.0),
        finish=Point(float(xs[-1]), 0.0),
    )


def with_one_way_aisles(layout: Layout) -> Layout:
    """Odd aisles are walked one way, and even aisles the other."""
    if not layout.walkways:
        return replace(layout, aisle_directions=(Direction.TO_BACK, Direction.TO_FRONT))
    return replace(layout, walkways=tuple(map(_one_way, layout.walkways)))


def _one_way(walkway: Walkway) -> Walkway:
    if walkway.aisle is None:
        return walkway
    if walkway.aisle % 2:
        return replace(walkway, one_way=True)
    return Walkway(walkway.x2, walkway.y2, walkway.x1, walkway.y1, True, walkway.aisle)


def open_places(layout: Layout) -> Ints | None:
    """The bins, or the bays aisle by aisle, that a route can visit. None stands for all of a plain grid."""
    if layout.is_plain_grid:
        return None
    geometry = network_of(layout)
    if layout.walkways:
        aisle, bay = geometry.places([bin.location for bin in layout.bins])
    else:
        aisle, bay = np.indices((layout.aisles, layout.bays)).reshape(2, -1) + 1
    places = np.flatnonzero(np.isfinite(radii(geometry, aisle, bay)))
    if len(places) == 0:
        raise InputError(f"area {layout.area!r}, floor {layout.floor} has no place that a route can visit")
    return places
