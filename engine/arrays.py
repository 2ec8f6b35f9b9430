"""Array types, and the few array idioms that several modules share."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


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
