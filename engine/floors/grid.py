"""Where bays are and how far apart: the distance rules of docs/formats.md, on whole arrays."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, groups_of, starts_of
from ..model import Depot, Layout


class Floor(NamedTuple):
    """A layout in coordinates. Kernels take it as it is."""

    aisles: int
    aisle_spacing: float
    cross_y: Floats
    """The y of each cross aisle; block `b` lies between cross aisles `b` and `b + 1`."""
    row_y: Floats
    """The y of each row, from 0: bay `k` is in row `(k - 1) // 2`."""
    row_block: Ints
    depot_aisle: int
    """Counts from 1, as all aisles do."""
    depot_cross: int
    depot_offset: float


def floor_of(layout: Layout) -> Floor:
    first_row = starts_of(np.array(layout.block_rows, np.int64))
    width, length = float(layout.cross_aisle_width_m), float(layout.bay_length_m)
    row_block = groups_of(first_row)
    depot = layout.depot or Depot()
    return Floor(
        aisles=layout.aisles,
        aisle_spacing=float(layout.aisle_spacing_m),
        cross_y=np.arange(len(first_row)) * width + first_row * length,
        row_y=(row_block + 0.5) * width + (np.arange(first_row[-1]) + 0.5) * length,
        row_block=row_block,
        depot_aisle=depot.aisle,
        depot_cross=depot.cross_aisle,
        depot_offset=float(depot.offset_m),
    )


def depot_distances(floor: Floor, aisle: Ints, bay: Ints) -> Floats:
    """Metres from the depot to each place, one way, with the depot's offset."""
    across = np.abs(aisle - floor.depot_aisle) * floor.aisle_spacing
    along = np.abs(floor.row_y[(bay - 1) // 2] - floor.cross_y[floor.depot_cross])
    metres: Floats = across + along + floor.depot_offset
    return metres


def distances(floor: Floor, aisle1: Ints, bay1: Ints, aisle2: Ints, bay2: Ints) -> Floats:
    """Metres between places, pair by pair."""
    row1, row2 = (bay1 - 1) // 2, (bay2 - 1) // 2
    y1, y2, block = floor.row_y[row1], floor.row_y[row2], floor.row_block[row1]
    around = np.minimum(y1 + y2 - 2 * floor.cross_y[block], 2 * floor.cross_y[block + 1] - y1 - y2)
    walled = (aisle1 != aisle2) & (block == floor.row_block[row2])
    metres: Floats = np.abs(aisle1 - aisle2) * floor.aisle_spacing + np.where(walled, around, np.abs(y1 - y2))
    return metres


def route_distances(floor: Floor, starts: Ints, aisle: Ints, bay: Ints) -> Floats:
    """Metres of each route, depot to depot. Route `r` visits `starts[r]:starts[r + 1]`; none is empty."""
    if len(aisle) == 0:
        return np.zeros(0)
    first, last = starts[:-1], starts[1:] - 1
    legs = distances(floor, np.roll(aisle, 1), np.roll(bay, 1), aisle, bay)
    legs[first] = depot_distances(floor, aisle[first], bay[first])
    metres: Floats = np.add.reduceat(legs, first) + depot_distances(floor, aisle[last], bay[last])
    return metres
