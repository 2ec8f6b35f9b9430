"""Aisle by aisle: finish each aisle before the next, and change by the cross aisles that cost least."""

from ..arrays import Ints
from ..floors.grid import Grid, along_aisles
from ..jit import step
from .passes import Passes


@step
def aisle_by_aisle(passes: Passes, count: int, grid: Grid, row: Ints) -> None:
    """A pass is a whole aisle here, front first, and `row` holds each sorted stop's row.

    The best cross aisle between two aisles follows from the last pick of one and the first of the next,
    so the only choice is each aisle's direction: down to the front (0) or up (1).
    """
    home = grid.cross_y[grid.depot_cross]
    low, high = row[passes.start[count - 1]], row[passes.end[count - 1] - 1]
    after_down, after_up = abs(grid.row_y[low] - home), abs(grid.row_y[high] - home)
    for number in range(count - 2, -1, -1):
        next_low, next_high = low, high
        low, high = row[passes.start[number]], row[passes.end[number] - 1]
        down_down = _change(grid, low, next_high) + after_down
        down_up = _change(grid, low, next_low) + after_up
        up_down = _change(grid, high, next_high) + after_down
        up_up = _change(grid, high, next_low) + after_up
        # Until the pass below, bit `direction` holds the direction of the next aisle.
        passes.outward[number] = (down_up <= down_down) + 2 * (up_up < up_down)
        after_down, after_up = min(down_down, down_up), min(up_down, up_up)
    direction = int(abs(grid.row_y[low] - home) + after_up <= abs(grid.row_y[high] - home) + after_down)
    for number in range(count):
        passes.outward[number], direction = direction, passes.outward[number] >> direction & 1


@step
def _change(grid: Grid, row1: int, row2: int) -> float:
    """Metres along the aisles between rows of two different aisles."""
    front, back = grid.cross_y[grid.row_block[row1]], grid.cross_y[grid.row_block[row1] + 1]
    metres: float = along_aisles(grid.row_y[row1], grid.row_y[row2], front, back)
    return metres
