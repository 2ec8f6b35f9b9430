"""Random numbers for kernels, from the linear congruential generator of Knuth's MMIX.

The state is an array of one integer that the caller owns, so threads share nothing.
"""

import numpy as np

from ..arrays import Ints
from .steps import inline


@inline
def bits(rng: Ints) -> int:
    """31 random bits."""
    rng[0] = np.uint64(rng[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(np.uint64(rng[0]) >> np.uint64(33))  # type: ignore[return-value]


@inline
def below(rng: Ints, bound: int) -> int:
    """A whole number from 0 to `bound - 1`."""
    return (bits(rng) * bound) >> 31


@inline
def uniform(rng: Ints) -> float:
    """A number above 0 and below 1."""
    return (bits(rng) + 0.5) / 2**31
