"""Aisle by aisle: finish each aisle before the next, and change by the cross aisles that cost least."""

from ..arrays import Ints
from ..floors.grid import Floor
from ..jit import step
from .lanes import Lanes


@step
def aisle_by_aisle(lanes: Lanes, count: int, floor: Floor, row: Ints) -> None:
    """A lane is a whole aisle here, front first, and `row` holds each sorted stop's row.

    The best cross aisle between two aisles follows from the last pick of one and the first of the next,
    so the only choice is each aisle's direction: down to the front (0) or up (1).
    """
    home = floor.cross_y[floor.depot_cross]
    low, high = row[lanes.start[count - 1]], row[lanes.end[count - 1] - 1]
    after_down, after_up = abs(floor.row_y[low] - home), abs(floor.row_y[high] - home)
    for lane in range(count - 2, -1, -1):
        next_low, next_high = low, high
        low, high = row[lanes.start[lane]], row[lanes.end[lane] - 1]
        down_down = _change(floor, low, next_high) + after_down
        down_up = _change(floor, low, next_low) + after_up
        up_down = _change(floor, high, next_high) + after_down
        up_up = _change(floor, high, next_low) + after_up
        # Until the pass below, bit `direction` holds the direction of the next aisle.
        lanes.outward[lane] = (down_up <= down_down) + 2 * (up_up < up_down)
        after_down, after_up = min(down_down, down_up), min(up_down, up_up)
    direction = int(abs(floor.row_y[low] - home) + after_up <= abs(floor.row_y[high] - home) + after_down)
    for lane in range(count):
        lanes.outward[lane], direction = direction, lanes.outward[lane] >> direction & 1


@step
def _change(floor: Floor, row1: int, row2: int) -> float:
    """Metres along the aisles between rows of two different aisles."""
    y1, y2, block = floor.row_y[row1], floor.row_y[row2], floor.row_block[row1]
    metres: float = abs(y1 - y2)
    if block == floor.row_block[row2]:
        metres = min(y1 + y2 - 2 * floor.cross_y[block], 2 * floor.cross_y[block + 1] - y1 - y2)
    return metres
