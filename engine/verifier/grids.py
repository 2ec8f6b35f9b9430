"""The verifier's own reading of a grid: where its bays are, and which ways it has."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate, cycle, islice, pairwise

from ..model import BayNumbering, Depot, Direction, Layout, Pick, Route, Walkway
from .walk import Walk


class GridPlan:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.rows_before = [0, *accumulate(layout.block_rows)]
        self.rows = self.rows_before[-1]
        self.bays = self.rows if layout.bay_numbering == BayNumbering.BY_ROW else 2 * self.rows
        depths = (layout.cross_aisle_width_m + rows * layout.bay_length_m for rows in layout.block_rows)
        self.cross_aisles = [0.0, *accumulate(depths)]
        self.depot = layout.depot or Depot()

    def holds(self, pick: Pick) -> bool:
        return 1 <= pick.aisle <= self.layout.aisles and 1 <= pick.bay <= self.bays

    def outside(self, picks: list[Pick]) -> dict[int, str]:
        """A fault for each pick that the grid does not hold, by its index."""
        strays = ((index, pick) for index, pick in enumerate(picks) if not self.holds(pick))
        return {index: f"aisle {pick.aisle}, bay {pick.bay} is outside the layout" for index, pick in strays}

    def row_of(self, bay: int) -> int:
        if self.layout.bay_numbering == BayNumbering.FACING:
            return (bay + 1) // 2
        if bay <= self.rows:
            return bay
        return (
            2 * self.rows + 1 - bay if self.layout.bay_numbering == BayNumbering.U_SHAPE else bay - self.rows
        )

    def depth(self, row: int) -> float:
        block = bisect_left(self.rows_before, row) - 1
        beyond = (row - self.rows_before[block] - 0.5) * self.layout.bay_length_m
        return self.cross_aisles[block] + self.layout.cross_aisle_width_m / 2 + beyond

    def plain_walk(self, route: Route) -> Walk:
        """The grid must be plain."""
        if faults := self.outside(route.picks):
            return Walk(route.distance_m, [f"pick {index}: {fault}" for index, fault in faults.items()])
        home = self.depot.aisle, self.cross_aisles[self.depot.cross_aisle]
        points = [home, *((pick.aisle, self.depth(self.row_of(pick.bay))) for pick in route.picks), home]
        legs = (self._leg(*start, *end) for start, end in pairwise(points))
        return Walk(2 * self.depot.offset_m + math.fsum(legs))

    def _leg(self, aisle1: int, y1: float, aisle2: int, y2: float) -> float:
        if aisle1 == aisle2:
            return abs(y1 - y2)
        behind = bisect_left(self.cross_aisles, y1)
        beside = self.cross_aisles[max(0, behind - 1) : behind + 1]  # no farther one can be shorter
        along = min(abs(y1 - cross) + abs(y2 - cross) for cross in beside)
        return abs(aisle1 - aisle2) * self.layout.aisle_spacing_m + along

    def aisle_xs(self) -> list[float]:
        gaps = cycle(self.layout.aisle_gaps_m or [self.layout.aisle_spacing_m])
        return [0.0, *accumulate(islice(gaps, self.layout.aisles - 1))]

    def walkways(self) -> Iterator[Walkway]:
        """The open parts of the aisles and of the cross aisles."""
        layout, xs = self.layout, self.aisle_xs()
        closed_rows: dict[int, list[tuple[int, int]]] = {}
        closed_aisles: dict[int, list[tuple[int, int]]] = {}
        for closure in layout.closed:
            if closure.aisle is not None:
                rows = closure.from_row or 1, closure.to_row or self.rows
                closed_rows.setdefault(closure.aisle, []).append(rows)
            elif closure.cross_aisle is not None:
                aisles = closure.from_aisle or 1, closure.to_aisle or layout.aisles
                closed_aisles.setdefault(closure.cross_aisle, []).append(aisles)
        directions = cycle(layout.aisle_directions or [Direction.BOTH])
        for aisle, (x, direction) in enumerate(zip(xs, directions, strict=False), 1):
            closed = [(self._before(first), self._behind(last)) for first, last in closed_rows.get(aisle, [])]
            for front, back in _open_parts(self.cross_aisles[-1], closed):
                y1, y2 = (back, front) if direction == Direction.TO_FRONT else (front, back)
                yield Walkway(x, y1, x, y2, one_way=direction != Direction.BOTH)
        for cross, y in enumerate(self.cross_aisles):
            closed = [(xs[first - 1], xs[last - 1]) for first, last in closed_aisles.get(cross, [])]
            yield from (Walkway(left, y, right, y) for left, right in _open_parts(xs[-1], closed))

    def _before(self, row: int) -> float:
        """The depth of the row or cross aisle that comes just before this row."""
        block = bisect_left(self.rows_before, row) - 1
        return self.cross_aisles[block] if row - 1 == self.rows_before[block] else self.depth(row - 1)

    def _behind(self, row: int) -> float:
        block = bisect_left(self.rows_before, row)
        return self.cross_aisles[block] if row == self.rows_before[block] else self.depth(row + 1)


def _open_parts(length: float, closed: list[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    """What remains of a way from 0 to `length` without these spans."""
    reached = 0.0
    for start, end in [*sorted(closed), (length, length)]:
        if start > reached:
            yield reached, start
        reached = max(reached, end)
