"""Largest gap: enter each lane from both ends, and never walk its longest stretch without a pick."""

from ..jit import step
from .lanes import Lanes


@step
def largest_gap(lanes: Lanes, count: int, near: float, far: float) -> None:
    """The picker starts on the block's far side and crosses by the last lane. Ties go to the nearest gap."""
    for lane in range(count - 1):
        largest, before = 0.0, near
        for stop in range(lanes.start[lane], lanes.end[lane]):
            if lanes.depth[stop] - before > largest:
                largest, lanes.cut[lane] = lanes.depth[stop] - before, stop
            before = lanes.depth[stop]
        if far - before > largest:
            lanes.cut[lane] = lanes.end[lane]
