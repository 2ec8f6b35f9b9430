"""A floor as the pages draw it, in metres. Both the report and the layout's page start from here."""

from functools import cached_property
from typing import Any

import numpy as np

from ..engine.arrays import Floats, Floats2, Ints
from ..engine.floors.geometry import network_of
from ..engine.floors.grid import grid_of
from ..engine.floors.irregular import aisle_positions, depot_point, rows_of_bays
from ..engine.floors.lines import lines_of
from ..engine.model import Cart, Closure, Depot, Layout
from .figures import counted, limits_of

_RACK = 0.29
"""The depth of one side's racks, as a share of the least aisle spacing."""
_USUAL_SPACING_M = 2.5


def millimetres(metres: Floats) -> Any:
    """Lengths as lists, rounded so that a page stays small."""
    return np.round(metres, 3).tolist()


def cart_in_words(cart: Cart) -> str:
    sizes = [(limit, unit.removesuffix("s") if limit == 1 else unit) for _, limit, unit, _ in limits_of(cart)]
    return ", ".join(f"{limit:,.6g} {unit}" for limit, unit in sizes)


class GridScene:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.grid, self.aisle_x = layout, grid_of(layout), aisle_positions(layout)
        self.spacing = float(min(layout.aisle_gaps_m or (layout.aisle_spacing_m,)))

    @property
    def words(self) -> str:
        layout = self.layout
        size = f"{counted(layout.aisles, 'aisle')} of {counted(layout.bays, 'bay')}"
        return f"{size}, {counted(len(layout.block_rows), 'block')}"

    def shelves(self, aisle: Ints, bay: Ints) -> Floats2:
        """The middle of each place's rack, as a row of x and y. The lower of two facing bays is left."""
        rows = rows_of_bays(self.layout)
        left = np.zeros(len(rows), np.bool_)
        left[np.unique(rows, return_index=True)[1]] = True
        x = self.aisle_x[aisle - 1] + np.where(left[bay - 1], -1, 1) * (1 - _RACK) * self.spacing / 2
        return np.column_stack((x, self.grid.row_y[rows[bay - 1]]))

    def data(self) -> dict[str, Any]:
        """A depot far outside the racks lies outside the bounds, and is drawn at their edge."""
        layout, depot = self.layout, self.layout.depot or Depot()
        ends = np.array([depot_point(layout, end) for end in (depot, layout.finish_depot or depot)])
        margin = np.array((self.spacing, layout.cross_aisle_width_m)) / 2
        low, high = -margin, np.array((self.aisle_x[-1], self.grid.cross_y[-1])) + margin
        near = np.clip(ends, low - (high - low) / 8, high + (high - low) / 8)
        return _common(self, np.vstack((low, high, near)), ends) | {
            "spacing": self.spacing,
            "cell": (_RACK * self.spacing, layout.bay_length_m),
            "closed": [self._closed(closure) for closure in layout.closed],
            "grid": {
                "aisleX": millimetres(self.aisle_x),
                "crossY": self.grid.cross_y.tolist(),
                "blockRows": layout.block_rows,
                "crossWidth": layout.cross_aisle_width_m,
                "sides": self._sides(),
            },
        }

    def _sides(self) -> list[tuple[int, int]]:
        """For the left side and any right one: the front row's bay, and what each next row adds to it."""
        rows = rows_of_bays(self.layout)
        front, second = (np.flatnonzero(rows == row).tolist() for row in (0, min(1, rows.max())))
        return [(bay + 1, after - bay) for bay, after in zip(front, second, strict=True)]

    def _closed(self, closure: Closure) -> list[float]:
        if closure.aisle is None:
            y = float(self.grid.cross_y[closure.cross_aisle])
            x1, x2 = self.aisle_x[[(closure.from_aisle or 1) - 1, (closure.to_aisle or 0) - 1]].tolist()
            return [x1, y, x2, y]
        x, half = float(self.aisle_x[closure.aisle - 1]), self.layout.bay_length_m / 2
        y1, y2 = self.grid.row_y[[(closure.from_row or 1) - 1, (closure.to_row or 0) - 1]].tolist()
        return [x, y1 - half, x, y2 + half]


class WalkwayScene:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.network = layout, network_of(layout)

    @property
    def words(self) -> str:
        aisles, bins, walkways = len(self.network.aisles), len(self.layout.bins), len(self.layout.walkways)
        return f"{counted(aisles, 'aisle')}, {counted(bins, 'bin')}, {counted(walkways, 'walkway')}"

    @cached_property
    def rows(self) -> Ints:
        """For each of the network's bins, its row in the layout."""
        return np.argsort(
            self.network.index(*self.network.places([one.location for one in self.layout.bins]))
        )

    @cached_property
    def bins(self) -> Floats2:
        """Where the layout puts each of the network's bins, as a row of x and y."""
        return np.array([(one.x, one.y) for one in self.layout.bins], np.float64)[self.rows]

    def shelves(self, aisle: Ints, bay: Ints) -> Floats2:
        return self.bins[self.network.index(aisle, bay)]

    def data(self) -> dict[str, Any]:
        corners = np.array([(way.x1, way.y1, way.x2, way.y2) for way in self.layout.walkways]).reshape(-1, 2)
        points, side = np.vstack((corners, self.bins)), self._bin_side()
        frame = np.array((points.min(axis=0) - side - 0.5, points.max(axis=0) + side + 0.5))
        ends = np.column_stack((self.network.ends.x, self.network.ends.y))
        return _common(self, frame, ends) | {"spacing": _USUAL_SPACING_M, "cell": (side, side)}

    def _bin_side(self) -> float:
        """A layout gives no size of a bin, so it is drawn about as large as bins lie apart along an aisle."""
        gaps = np.hypot(np.diff(self.network.bins.x), np.diff(self.network.bins.y))
        return float(np.clip(0.9 * np.median(gaps[gaps > 0.05]), 0.1, 0.8)) if (gaps > 0.05).any() else 0.8


Scene = GridScene | WalkwayScene


def scene_of(layout: Layout) -> Scene:
    return WalkwayScene(layout) if layout.walkways else GridScene(layout)


def _common(scene: Scene, points: Floats2, ends: Floats2) -> dict[str, Any]:
    layout = scene.layout
    lines = [] if layout.is_plain_grid else lines_of(layout)
    return {
        "name": f"{layout.area}, floor {layout.floor}",
        "words": scene.words,
        "cart": cart_in_words(layout.cart),
        "bounds": np.append(points.min(axis=0), points.max(axis=0)).tolist(),
        "ends": millimetres(ends),
        "ways": [(way.x1, way.y1, way.x2, way.y2, way.one_way, way.aisle) for way in lines],
    }
