"""Largest gap: enter each pass from both ends, and never walk its longest stretch without a pick."""

from ..jit import step
from .passes import Passes


@step
def largest_gap(passes: Passes, count: int, near: float, far: float) -> None:
    """The picker starts on the block's far side and crosses by the last pass. Ties go to the nearest gap."""
    for number in range(count - 1):
        largest, before = 0.0, near
        for stop in range(passes.start[number], passes.end[number]):
            if passes.depth[stop] - before > largest:
                largest, passes.cut[number] = passes.depth[stop] - before, stop
            before = passes.depth[stop]
        if far - before > largest:
            passes.cut[number] = passes.end[number]
