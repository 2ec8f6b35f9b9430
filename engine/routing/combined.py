"""Combined: visit each lane once, and either cross it or return, whichever makes the block shortest."""

from math import inf

from ..jit import step
from .lanes import Lanes


@step
def combined(lanes: Lanes, count: int, near: float, far: float) -> None:
    """The picker starts on the block's far side (0) and ends on its near side (1). Ties go to crossing."""
    from_far, from_near = inf, 0.0
    for lane in range(count - 1, -1, -1):
        return_far = 2 * (far - lanes.depth[lanes.start[lane]]) + from_far
        return_near = 2 * (lanes.depth[lanes.end[lane] - 1] - near) + from_near
        cross_in, cross_out = far - near + from_near, far - near + from_far
        # Until the pass below, bit `side` holds the side on which a picker who enters by `side` leaves.
        lanes.outward[lane] = (cross_in <= return_far) + 2 * (return_near < cross_out)
        from_far, from_near = min(cross_in, return_far), min(cross_out, return_near)
    side = 0
    for lane in range(count):
        lanes.outward[lane], side = side, lanes.outward[lane] >> side & 1
