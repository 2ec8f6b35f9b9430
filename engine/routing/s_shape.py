"""S-shape: walk the whole of every pass, in alternate directions."""

from ..jit import step
from .passes import Passes


@step
def s_shape(passes: Passes, count: int) -> None:
    """The picker starts on the block's far side."""
    for number in range(count):
        passes.outward[number] = number & 1
