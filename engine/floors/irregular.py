"""Builds the network of an irregular grid: one with one-way aisles, closures, uneven gaps and the like."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..model import BayNumbering, Depot, Direction, Layout
from .graph import Graph
from .grid import Grid, grid_of
from .limits import MAX_JUNCTIONS, SAME_POINT_M, check_count
from .network import Network, Spots


class _Stretch(NamedTuple):
    tail: int
    head: int
    length: float
    one_way: bool = False


def aisle_positions(layout: Layout) -> Floats:
    """The x of each aisle of any grid."""
    if not layout.aisle_gaps_m:
        return np.arange(layout.aisles, dtype=np.float64) * layout.aisle_spacing_m
    return np.append(0.0, np.cumsum(np.resize(layout.aisle_gaps_m, layout.aisles - 1)))


def rows_of_bays(layout: Layout) -> Ints:
    """The row of each bay of an aisle. Both count from 0 here."""
    rows = np.arange(sum(layout.block_rows))
    return {
        BayNumbering.FACING: np.repeat(rows, 2),
        BayNumbering.U_SHAPE: np.append(rows, rows[::-1]),
        BayNumbering.SIDE_AFTER_SIDE: np.append(rows, rows),
        BayNumbering.BY_ROW: rows,
    }[layout.bay_numbering]


def depot_point(layout: Layout, depot: Depot) -> tuple[float, float]:
    """Where a depot is drawn: its offset away from its crossing, and outside the shelves if that can be."""
    if depot.cross_aisle in (0, len(layout.block_rows)):
        dx, dy = 0.0, 1.0 if depot.cross_aisle else -1.0
    else:
        dx, dy = {layout.aisles: (1.0, 0.0), 1: (-1.0, 0.0)}.get(depot.aisle, (0.6, -0.8))
    x, y = aisle_positions(layout)[depot.aisle - 1], grid_of(layout).cross_y[depot.cross_aisle]
    return float(x + dx * depot.offset_m), float(y + dy * depot.offset_m)


def grid_network(layout: Layout) -> Network:
    """The layout's fields must have been checked. Too many junctions raise `InputError`."""
    return _Builder(layout, grid_of(layout)).network()


class _Builder:
    """The crossings are the first junctions, aisle by aisle. Dead ends and depots follow."""

    def __init__(self, layout: Layout, grid: Grid) -> None:
        self.layout, self.grid, self.aisle_x = layout, grid, aisle_positions(layout)
        check_count(layout.aisles * len(grid.cross_y), MAX_JUNCTIONS, "junctions")
        self.points = [(x, y) for x in self.aisle_x.tolist() for y in grid.cross_y.tolist()]
        self.stretches: list[_Stretch] = []
        self.row_stretch = np.full((layout.aisles, len(grid.row_y)), -1)

    def network(self) -> Network:
        layout = self.layout
        open_rows, open_gaps = open_parts(layout)
        for aisle in range(layout.aisles):
            self._add_aisle(aisle, open_rows[aisle])
        for cross, aisle in np.argwhere(open_gaps).tolist():
            gap = self.aisle_x[aisle + 1] - self.aisle_x[aisle]
            self.stretches.append(
                _Stretch(self._crossing(aisle, cross), self._crossing(aisle + 1, cross), gap)
            )
        depot = layout.depot or Depot()
        start = self._add_depot(depot)
        finish = (
            start if layout.finish_depot in (None, depot) else self._add_depot(layout.finish_depot or depot)
        )
        if not open_rows.all():
            self._add_junction(*self.points[0])  # closed bays lie at this junction, which nothing leads to

        x, y = np.array(self.points).T.copy()
        tail, head, length, one_way = np.array(self.stretches, np.float64).reshape(-1, 4).T.copy()
        graph = Graph(x, y, tail.astype(np.int64), head.astype(np.int64), length, one_way > 0)
        at = np.array([start, finish])
        ends = Spots(at, at, np.zeros(2), np.zeros(2), np.zeros(2, np.bool_), x[at], y[at])
        first_bin = np.arange(layout.aisles + 1) * layout.bays
        return Network(graph, ends, self._bays(graph), np.arange(layout.aisles) + 1, first_bin)

    def _crossing(self, aisle: int, cross: int) -> int:
        return aisle * len(self.grid.cross_y) + cross

    def _add_junction(self, x: float, y: float) -> int:
        self.points.append((x, y))
        check_count(len(self.points), MAX_JUNCTIONS, "junctions")
        return len(self.points) - 1

    def _add_depot(self, depot: Depot) -> int:
        crossing = self._crossing(depot.aisle - 1, depot.cross_aisle)
        if depot.offset_m < SAME_POINT_M:
            return crossing
        junction = self._add_junction(*depot_point(self.layout, depot))
        self.stretches.append(_Stretch(crossing, junction, depot.offset_m))
        return junction

    def _add_aisle(self, aisle: int, is_open: Bools) -> None:
        """Add a stretch for each run of open rows in a block. It ends at a crossing or at a closure."""
        directions = self.layout.aisle_directions or (Direction.BOTH,)
        direction = directions[aisle % len(directions)]
        block = self.grid.row_block
        runs = np.flatnonzero(np.diff(2 * block + is_open, prepend=-1, append=-1)).tolist()
        for first, after in pairwise(runs):
            if is_open[first]:
                front, back = self._end(aisle, first, -1), self._end(aisle, after - 1, 1)
                length = self.points[back][1] - self.points[front][1]
                tail, head = (back, front) if direction == Direction.TO_FRONT else (front, back)
                self.row_stretch[aisle, first:after] = len(self.stretches)
                self.stretches.append(_Stretch(tail, head, length, direction != Direction.BOTH))

    def _end(self, aisle: int, row: int, side: int) -> int:
        """The junction before (`side` -1) or behind (1) the last open row on that side."""
        block = self.grid.row_block
        if 0 <= row + side < len(block) and block[row + side] == block[row]:
            return self._add_junction(
                self.aisle_x[aisle], self.grid.row_y[row] + side * self.layout.bay_length_m / 2
            )
        return self._crossing(aisle, int(block[row]) + (side > 0))

    def _bays(self, graph: Graph) -> Spots:
        rows = rows_of_bays(self.layout)
        stretch = self.row_stretch[:, rows].ravel()
        x, y = np.repeat(self.aisle_x, len(rows)), np.tile(self.grid.row_y[rows], self.layout.aisles)
        nowhere, is_open = len(graph.x) - 1, stretch >= 0
        tail, head = np.append(graph.tail, nowhere)[stretch], np.append(graph.head, nowhere)[stretch]
        behind, ahead = np.abs(y - graph.y[tail]) * is_open, np.abs(graph.y[head] - y) * is_open
        return Spots(tail, head, behind, ahead, np.append(graph.one_way, False)[stretch], x, y)


def open_parts(layout: Layout) -> tuple[Bools, Bools]:
    """Whether each row of each aisle may be walked, and each cross aisle from each aisle to the next."""
    rows = np.ones((layout.aisles, sum(layout.block_rows)), np.bool_)
    gaps = np.ones((len(layout.block_rows) + 1, layout.aisles - 1), np.bool_)
    for closure in layout.closed:
        if closure.aisle is not None:
            rows[closure.aisle - 1, (closure.from_row or 1) - 1 : closure.to_row] = False
        else:
            last = closure.to_aisle or layout.aisles
            gaps[closure.cross_aisle, (closure.from_aisle or 1) - 1 : last - 1] = False
    return rows, gaps
