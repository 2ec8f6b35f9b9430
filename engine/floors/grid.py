"""A floor of parallel aisles in blocks: where its bays are, and how far apart.

`shortest_way` is the distance rule of docs/formats.md. It is written once, and serves whole arrays,
numbers in kernels and SIMD vectors alike.
"""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Ints, groups_of, starts_of
from ..jit import greater, inline, lesser, where
from ..model import Depot, Layout

Length = Any
"""A number in any unit of length, or an array of them."""


class Grid(NamedTuple):
    """A layout in coordinates: x runs across the aisles, and y along them. Kernels take it as it is."""

    aisles: int
    aisle_spacing: float
    cross_y: Floats
    """The y of each cross aisle; block `b` lies between cross aisles `b` and `b + 1`."""
    row_y: Floats
    """The y of each row, from 0: bay `k` is in row `(k - 1) // 2`."""
    row_block: Ints
    depot_aisle: int
    """It counts from 1, as all aisles do."""
    depot_cross: int
    depot_offset: float


def grid_of(layout: Layout) -> Grid:
    first_row = starts_of(np.array(layout.block_rows, np.int64))
    width, length = float(layout.cross_aisle_width_m), float(layout.bay_length_m)
    row_block = groups_of(first_row)
    depot = layout.depot or Depot()
    return Grid(
        aisles=int(layout.aisles),
        aisle_spacing=float(layout.aisle_spacing_m),
        cross_y=np.arange(len(first_row)) * width + first_row * length,
        row_y=(row_block + 0.5) * width + (np.arange(first_row[-1]) + 0.5) * length,
        row_block=row_block,
        depot_aisle=int(depot.aisle),
        depot_cross=int(depot.cross_aisle),
        depot_offset=float(depot.offset_m),
    )


@inline
def along_aisles(y1: Length, y2: Length, front: Length, back: Length) -> Length:
    """What is walked along the aisles between points in two different ones.

    `front` and `back` are the cross aisles around the first point. If the second lies between them too,
    the picker goes round by the better one. Otherwise a cross aisle lies on the way.
    """
    both = y1 + y2
    return greater(abs(y1 - y2), lesser(both - front - front, back + back - both))


@inline
def shortest_way(across: Length, y1: Length, y2: Length, front: Length, back: Length) -> Length:
    """The distance between two points whose aisles lie `across` apart."""
    return across + where(across > 0, along_aisles(y1, y2, front, back), abs(y1 - y2))


def distances(grid: Grid, aisle1: Ints, bay1: Ints, aisle2: Ints, bay2: Ints) -> Floats:
    """Metres between places, pair by pair."""
    row1, row2 = (bay1 - 1) // 2, (bay2 - 1) // 2
    across, block = np.abs(aisle1 - aisle2) * grid.aisle_spacing, grid.row_block[row1]
    front, back = grid.cross_y[block], grid.cross_y[block + 1]
    metres: Floats = shortest_way(across, grid.row_y[row1], grid.row_y[row2], front, back)
    return metres


def depot_distances(grid: Grid, aisle: Ints, bay: Ints) -> Floats:
    """Metres from the depot to each place, one way, with the depot's offset.

    The depot lies on a cross aisle, so no way from it has to go round a block.
    """
    across = np.abs(aisle - grid.depot_aisle) * grid.aisle_spacing
    along = np.abs(grid.row_y[(bay - 1) // 2] - grid.cross_y[grid.depot_cross])
    metres: Floats = across + along + grid.depot_offset
    return metres


def route_distances(grid: Grid, starts: Ints, aisle: Ints, bay: Ints) -> Floats:
    """Metres of each route, depot to depot. Route `r` visits `starts[r]:starts[r + 1]`; none is empty."""
    if len(aisle) == 0:
        return np.zeros(0)
    first, last = starts[:-1], starts[1:] - 1
    legs = distances(grid, np.roll(aisle, 1), np.roll(bay, 1), aisle, bay)
    legs[first] = depot_distances(grid, aisle[first], bay[first])
    metres: Floats = np.add.reduceat(legs, first) + depot_distances(grid, aisle[last], bay[last])
    return metres


def sub_aisles(grid: Grid, aisle: Ints, bay: Ints) -> Ints:
    """A number for each place's sub-aisle, which is the part of one aisle within one block."""
    numbers: Ints = aisle * len(grid.cross_y) + grid.row_block[(bay - 1) // 2]
    return numbers


def spurs(grid: Grid, bay: Ints) -> Floats:
    """Metres from the nearer cross aisle to each bay and back."""
    row = (bay - 1) // 2
    y, block = grid.row_y[row], grid.row_block[row]
    metres: Floats = along_aisles(y, y, grid.cross_y[block], grid.cross_y[block + 1])
    return metres
