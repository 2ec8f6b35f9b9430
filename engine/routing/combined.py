"""Combined: visit each pass once, and either cross it or return, whichever makes the block shortest."""

from math import inf

from ..jit import step
from .passes import Passes


@step
def combined(passes: Passes, count: int, near: float, far: float) -> None:
    """The picker starts on the block's far side (0) and ends on its near side (1). Ties go to crossing."""
    from_far, from_near = inf, 0.0
    for number in range(count - 1, -1, -1):
        return_far = 2 * (far - passes.depth[passes.start[number]]) + from_far
        return_near = 2 * (passes.depth[passes.end[number] - 1] - near) + from_near
        cross_in, cross_out = far - near + from_near, far - near + from_far
        # Until the pass below, bit `side` holds the side on which a picker who enters by `side` leaves.
        passes.outward[number] = (cross_in <= return_far) + 2 * (return_near < cross_out)
        from_far, from_near = min(cross_in, return_far), min(cross_out, return_near)
    side = 0
    for number in range(count):
        passes.outward[number], side = side, passes.outward[number] >> side & 1
