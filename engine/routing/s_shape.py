"""S-shape: walk the whole of every lane, in alternate directions."""

from ..jit import step
from .lanes import Lanes


@step
def s_shape(lanes: Lanes, count: int) -> None:
    """The picker starts on the block's far side."""
    for lane in range(count):
        lanes.outward[lane] = lane & 1
