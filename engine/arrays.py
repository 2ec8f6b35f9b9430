"""Array types, and the few array idioms that several modules share."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Int32s = NDArray[np.int32]
Bools = NDArray[np.bool_]

# Kernels are compiled from their annotations, so an array of several dimensions says how many.
Ints2 = Annotated[Ints, 2]
Ints3 = Annotated[Ints, 3]
Int32s2 = Annotated[Int32s, 2]
Floats2 = Annotated[Floats, 2]
Floats3 = Annotated[Floats, 3]
Floats4 = Annotated[Floats, 4]


def starts_of(counts: Ints) -> Ints:
    """Offsets of consecutive groups with these sizes: group `g` is `starts[g]:starts[g + 1]`."""
    starts = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=starts[1:])
    return starts


def groups_of(starts: Ints) -> Ints:
    """The group of each element, given the groups' offsets."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def take_first(wanted: Ints, starts: Ints, held: Ints) -> Ints:
    """How much each element gives when each group's `wanted` is taken from its first elements."""
    before = starts_of(held)
    group = groups_of(starts)
    taken: Ints = np.clip(wanted[group] - (before[:-1] - before[starts[group]]), 0, held)
    return taken
